"""Climbs and random walks over graphs, and what is read from the graphs that were drawn."""
