"""The program's own folders, and how it writes and locks files."""
