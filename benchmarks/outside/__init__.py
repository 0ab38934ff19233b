"""`assess` on other people's data, with a plain baseline beside each figure."""
