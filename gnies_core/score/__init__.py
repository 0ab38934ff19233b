"""Sufficient statistics, local scores and fitted parameters."""
