"""Data sets: reading, preparing and simulating them."""
