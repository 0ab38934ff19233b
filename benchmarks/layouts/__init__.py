"""Seeded studies with a known design, written in many layouts, and read back."""
