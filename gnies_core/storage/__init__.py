"""Saved analyses: one versioned file, with no pickle. docs/file-format.md describes it."""

from gnies_core.storage.analysis import Analysis
from gnies_core.storage.archive import SUFFIX, is_analysis, open_analysis, save_analysis, to_bytes

__all__ = ["SUFFIX", "Analysis", "is_analysis", "open_analysis", "save_analysis", "to_bytes"]
