"""The page What drives what?: the firm claims as a graph, and a tab about it beside it."""
