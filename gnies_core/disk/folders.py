"""Where the program keeps things for this user between launches."""

import os
from pathlib import Path

from platformdirs import user_cache_path, user_data_path

_NAME = "gnies-explorer"


def data_folder() -> Path:
    """For what cannot be made again: the recent analyses."""
    chosen = os.environ.get("GNIES_EXPLORER_DATA")
    return Path(chosen or user_data_path(_NAME, appauthor=False))


def cache_folder(variable: str = "XDG_CACHE_HOME") -> Path:
    """For machine code and downloads. The environment ``variable`` moves it, on any system."""
    if chosen := os.environ.get(variable) or os.environ.get("XDG_CACHE_HOME"):
        return Path(chosen).expanduser() / _NAME
    return user_cache_path(_NAME, appauthor=False, opinion=False)
