"""The settings, shown beside every page."""
