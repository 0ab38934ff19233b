"""The page What changed?: the response of every variable to each treatment."""
