"""The page "What if?": predictions, and the experiment that would help most."""
