"""Bootstrap frequencies as a graph, a matrix and tables."""
