"""The Checks page: verdicts, their plots, residuals and noise-variance ratios."""
