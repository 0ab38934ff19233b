"""Partially directed graphs. ``graph[i, j] == 1`` alone means i → j; both ways, i – j."""
