"""The names of the two views. Start needs them, and must not wait for what draws a graph."""

SUPPORTED, BEST_SCORING = "What the data support", "Best-scoring graph"
