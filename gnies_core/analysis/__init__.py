"""What can be asked of a result: stability, checks, evidence and accuracy."""
