"""What each column holds, judged from its name and its values."""
