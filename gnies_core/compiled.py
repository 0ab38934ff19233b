"""Decorators for the compiled hot loops, and the place where their machine code is kept.

Compiled code allocates nothing: callers hand it records of ready arrays. That lets numba drop
reference counting, which would cost more than the arithmetic, and release the GIL.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_OPTIONS = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc"},  # not the flags that assume away infinities
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code between runs."""
    compiled = numba.njit(**_OPTIONS)(function)
    folder = _cache_folder()
    if folder is not None:
        previous = numba.config.CACHE_DIR  # type: ignore[attr-defined]
        numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = previous  # type: ignore[attr-defined]
    return cast(Function, compiled)


def subroutine(function: Function) -> Function:
    """Compile a function that only compiled code calls."""
    return cast(Function, numba.njit(**_OPTIONS, no_cpython_wrapper=True)(function))


def inlined(function: Function) -> Function:
    """A subroutine so short that passing its records would cost more than running it."""
    options = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": True}
    return cast(Function, numba.njit(**options)(function))


@cache
def _cache_folder() -> Path | None:
    """A writable folder named after all compiled sources; None means compile on every run.

    numba alone notices a change only in a kernel's own file, not in the files that it calls.
    """
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for package in ("graph", "score", "search"):
        for path in sorted((_PACKAGE / package).glob("*.py")):
            source = path.read_bytes()
            if b"gnies_core.compiled" in source:
                digest.update(source)
    user_cache = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    for root in (user_cache or "~/.cache", _PACKAGE / "__pycache__"):
        try:
            folder = Path(root).expanduser() / "gnies-explorer" / digest.hexdigest()[:16]
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except (OSError, RuntimeError):
            continue
        return folder
    return None
