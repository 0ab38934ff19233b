"""Kernels: the compiled functions that Python calls. numba is imported by the first such call."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from functools import cached_property, update_wrapper
from types import ModuleType
from typing import Any, cast

import numpy as np

from gnies_core.compiled import addresses, store
from gnies_core.compiled.source import Function, fingerprint, mark, plain

# Entries in the largest matrix, or stack of them, that plain Python gets through in seconds.
_SMALL = 1500
_POLL_SECONDS = 0.1
_USUAL, _INTERPRETING, _INSISTING = range(3)

_kernels: list["Kernel"] = []
_mode = ContextVar("mode", default=_USUAL)
_compiles_elsewhere: Callable[[str], bool] | None = None


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code between runs."""
    return cast(Function, Kernel(function, is_light=False))


def light_kernel(function: Function) -> Function:
    """A kernel that answers small problems as plain Python while another process compiles it.

    It must mean the same either way, and give its answer if it is broken off and called again.
    """
    return cast(Function, Kernel(function, is_light=True))


def rely_on(compiles_elsewhere: Callable[[str], bool] | None) -> None:
    """While this holds of its module, a kernel that the store lacks waits, or runs as Python."""
    global _compiles_elsewhere
    _compiles_elsewhere = compiles_elsewhere


def only_machine_code() -> AbstractContextManager[None]:
    """The kernels called in here are compiled first, and stay so: for work that will be timed."""
    return _in_mode(_INSISTING)


@contextmanager
def _in_mode(mode: int) -> Iterator[None]:
    token = _mode.set(mode)
    try:
        yield
    finally:
        _mode.reset(token)


def all_stored() -> bool:
    """Does the store hold every kernel that has been imported?"""
    return all(store.holds(each.fingerprint) for each in _kernels)


class Kernel:
    def __init__(self, function: Callable[..., Any], is_light: bool) -> None:
        update_wrapper(self, mark(function))
        self._is_light = is_light
        self._dispatcher: Any = None
        _kernels.append(self)

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self)

    def __call__(self, *arguments: Any) -> Any:
        if self._dispatcher is None:
            if _mode.get() == _INTERPRETING:
                return plain(self)(*arguments)
            may_interpret = self._is_light and _mode.get() != _INSISTING and _is_small(arguments)
            if may_interpret and self._is_on_its_way():
                # Python raises where machine code goes on with an infinity.
                with suppress(ArithmeticError, ValueError), _in_mode(_INTERPRETING):
                    return _builtin(np.errstate(all="ignore")(plain(self))(*arguments))
            self._dispatcher = self.await_compiler().dispatcher_of(self)
        if addresses.unlinked:
            addresses.link_all_in(arguments, _entry_point)
        return self._dispatcher(*arguments)

    def await_compiler(self) -> ModuleType:
        while self._is_on_its_way():
            time.sleep(_POLL_SECONDS)
        from gnies_core.compiled import machine_code

        return machine_code

    def _is_on_its_way(self) -> bool:
        elsewhere = _compiles_elsewhere
        if elsewhere is None or store.holds(self.fingerprint):
            return False
        return elsewhere(self.__module__)


def _is_small(value: Any) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_small, value))
    return not isinstance(value, np.ndarray) or value.ndim < 2 or value.size <= _SMALL


def _builtin(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_builtin, value))
    return value.item() if isinstance(value, np.generic) else value


def _entry_point(callee: Kernel, arguments: tuple[Any, ...], by_reference: bool) -> int:
    return int(callee.await_compiler().entry_point(callee, arguments, by_reference))
