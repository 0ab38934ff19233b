"""The model of a system, and the evidence that the data give for each part of a graph."""
