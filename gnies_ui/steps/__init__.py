"""A search told step by step, and the player that shows it."""
