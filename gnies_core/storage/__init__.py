"""Saved analyses: one versioned file, with no pickle. docs/file-format.md describes it."""

from gnies_core.storage.analysis import Analysis

__all__ = ["Analysis"]
