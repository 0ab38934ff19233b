"""Every edge and target across the range of λ."""
