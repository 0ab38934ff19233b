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
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc"},  # not the flags that assume away infinities
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code between runs."""
    compiled = _compiled(function)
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
    return cast(Function, _compiled(function, no_cpython_wrapper=True))


def inlined(function: Function) -> Function:
    """A subroutine so short that passing its records would cost more than running it."""
    return cast(Function, _compiled(function, no_cpython_wrapper=True, forceinline=True))


def address_of(function: Any, *arguments: Any) -> int:
    """Where a kernel's machine code for arguments of these types lies, for `call_at`."""
    function(*arguments)
    compiled = function.overloads[tuple(numba.typeof(value) for value in arguments)]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


@intrinsic
def call_at(_: Any, address: Any, arguments: Any) -> Any:
    """Call a kernel that returns a float, with a tuple of the types given to `address_of`.

    A plain call copies the callee into every caller above it and optimises each copy, which
    takes minutes for a large callee.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kinds, convention = tuple(arguments), context.call_conv
        pointer = convention.get_function_type(numba.float64, kinds).as_pointer()
        callee = builder.inttoptr(values[0], pointer)
        given = [builder.extract_value(values[1], i) for i in range(len(kinds))]
        return convention.call_function(builder, callee, numba.float64, kinds, given)[1]

    return numba.float64(address, arguments), emit


def _compiled(function: Callable[..., Any], **options: Any) -> Any:
    compiled = numba.njit(**_OPTIONS, **options)(function)
    resolve = compiled.get_call_template
    # Else numba compiles one more copy for each constant that a caller passes.
    compiled.get_call_template = lambda kinds, named: resolve(
        tuple(numba.types.unliteral(kind) for kind in kinds), named
    )
    return compiled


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
