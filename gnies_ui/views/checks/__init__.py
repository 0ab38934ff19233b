"""The page of checks: "Can I believe it?" for scientists, and those of the best-scoring graph."""
