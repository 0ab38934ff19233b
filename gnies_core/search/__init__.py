"""The greedy, rank, joint and exact searches, their settings and their result."""
