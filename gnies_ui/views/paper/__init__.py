"""The paper's method in one place: the I-CPDAG, its targets, the steps, the bootstrap and λ."""
