"""Which Python functions are compiled, what each refers to, and a fingerprint of all that."""

import hashlib
import pickle
import sys
from collections.abc import Callable, Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])


def subroutine(function: Function) -> Function:
    """Compile a function into the kernels that call it. Called from Python, it stays Python."""
    return mark(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """A subroutine so short that passing its records would cost more than running it."""
    return mark(function, no_cpython_wrapper=True, forceinline=True)


def mark(function: Function, **options: bool) -> Function:
    vars(function)["numba_options"] = options
    return function


def options_of(value: Any) -> dict[str, bool] | None:
    """None unless ``value`` is a kernel or a subroutine."""
    return getattr(value, "numba_options", None) if callable(value) else None


def is_kernel(value: Any) -> bool:
    """Python can call the machine code of a kernel, but not that of a subroutine."""
    options = options_of(value)
    return options is not None and "no_cpython_wrapper" not in options


def plain(function: Any) -> FunctionType:
    return getattr(function, "__wrapped__", function)


def references(function: Any) -> dict[str, Any]:
    """The global names that a function mentions, with their values."""
    function = plain(function)
    names = (name for code in _nested(function.__code__) for name in code.co_names)
    return {name: function.__globals__[name] for name in names if name in function.__globals__}


def fingerprint(kernel: Any) -> str:
    """Changes with the kernel, any function or constant that it reaches, or the compiler.

    numba alone notices a change only in a kernel's own file, not in the files that it calls.
    """
    digest, reached = hashlib.sha256(_compiler()), [kernel]
    for function in reached:
        source = plain(function)
        facts: list[Any] = [source.__module__, source.__qualname__]
        facts += [source.__defaults__, options_of(function)]
        for code in _nested(source.__code__):
            constants = [value for value in code.co_consts if not isinstance(value, CodeType)]
            facts += [code.co_code, code.co_names, code.co_argcount, constants]
        for value in references(function).values():
            if options_of(value) is None:
                facts.append(_described(value))
            else:
                reached += [] if value in reached else [value]
                facts.append(reached.index(value))
        digest.update(repr(facts).encode())
    return digest.hexdigest()[:16]


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _described(value: Any) -> Any:
    if isinstance(value, ModuleType) or callable(value):
        return getattr(value, "__name__", None), getattr(value, "_fields", None)
    return pickle.dumps(value)  # unlike repr, it holds all of an array


@cache
def _compiler() -> bytes:
    """Read from files, since importing numba takes longer than many fits."""
    files = [Path(__file__).with_name(name) for name in ("machine_code.py", "pointers.py")]
    for package, name in ("numba", "_version.py"), ("llvmlite", "_version.py"):
        found = find_spec(package)
        files += [Path(found.origin).with_name(name)] if found and found.origin else []
    return sys.version.encode() + b"".join(file.read_bytes() for file in files if file.exists())
