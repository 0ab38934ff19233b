"""The paper's experiments: what they run on, running them, and their tables."""
