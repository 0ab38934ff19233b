"""Getting the searches ready without making anyone wait.

Compiling holds the interpreter, so a helper process does it: this module, run as a script.
Meanwhile small problems are answered by the same kernels as plain Python, and large ones wait.
A helper starts with what is being waited for, and goes on to the rest.
"""

import gc
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module

from gnies_core.compiled import kernels, store
from gnies_core.disk.locks import locked

PREPARING = (
    "Preparing the searches for this computer, once. For about a minute, some answers take longer."
)

# Each has a `warm_up` that calls all of its kernels.
_SEARCHES, _SUPPORT = _COMPILED = ("gnies_core.search.fit", "gnies_core.support.assess")
_FOR_THE_FIRST_GRAPH = ("pandas", "networkx")
_LONGEST_COMPILE = 900  # seconds

_helpers: dict[str, subprocess.Popen[bytes] | None] = {}  # by what each compiles first
_starting = threading.Lock()
_postponed = threading.Event()  # a helper is needed, and would slow the first pages


def start() -> None:
    """For the server: prepare in the background."""
    kernels.rely_on(_helper_is_compiling)
    threading.Thread(target=_prepare, name="warm-up", daemon=True).start()


@contextmanager
def answering_early(announce: Callable[[str], None]) -> Iterator[None]:
    """For one command: if it finds no machine code, the helper leaves some for the next."""

    def is_compiling(module: str) -> bool:
        if not _helpers:
            announce(PREPARING)
        return _helper_is_compiling(module)

    kernels.rely_on(is_compiling)
    try:
        yield
    finally:
        kernels.rely_on(None)


@contextmanager
def pausing_collection() -> Iterator[None]:
    """Imports make many objects that stay and no garbage, so collecting would only slow them."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def is_ready() -> bool:
    return not _postponed.is_set() and not any(map(_is_running, list(_helpers.values())))


def _prepare() -> None:
    """In the order of need, and in the pauses of the pages, which need the same interpreter."""
    try:
        with pausing_collection():
            searches = import_module(_SEARCHES)
            if kernels.all_stored():
                searches.warm_up()
            else:
                _postponed.set()
            _await_lull(0.04, tries=25)
            for library in _FOR_THE_FIRST_GRAPH:
                import_module(library)
        _await_lull(1, tries=4)
        if _postponed.is_set():
            _helper(_SEARCHES)
    finally:
        _postponed.clear()
    with kernels.only_machine_code():
        for name in _COMPILED:
            import_module(name).warm_up()  # waits for the helper, or compiles if that fails
    store.clear_unused()


def _await_lull(seconds: float, tries: int) -> None:
    for _ in range(tries):
        before = time.process_time()
        time.sleep(seconds)
        if time.process_time() - before < seconds / 10:
            return


def _helper_is_compiling(module: str) -> bool:
    is_support = module.startswith("gnies_core.support.")
    return _postponed.is_set() or _is_running(_helper(_SUPPORT if is_support else _SEARCHES))


def _is_running(helper: subprocess.Popen[bytes] | None) -> bool:
    return helper is not None and helper.poll() is None


def _helper(first: str) -> subprocess.Popen[bytes] | None:
    with _starting:
        if first not in _helpers:
            _helpers[first] = _start_helper(first)
        return _helpers[first]


def _start_helper(first: str) -> subprocess.Popen[bytes] | None:
    if store.root() is None:
        return None
    windows_flags = ("BELOW_NORMAL_PRIORITY_CLASS", "CREATE_NO_WINDOW")
    try:
        return subprocess.Popen(
            # -P: import nothing from the user's folder
            [sys.executable, "-P", "-m", __name__, first],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=sum(getattr(subprocess, flag, 0) for flag in windows_flags),
        )
    except OSError:
        return None


def _compile_in_turn(first: list[str]) -> None:
    """Commands in a loop start a helper each. One compiles, and the others find it done."""
    if hasattr(os, "nice"):
        os.nice(2)  # no more, or on a busy computer it would take minutes
    for name in dict.fromkeys([*first, *_COMPILED]):
        with locked(store.root(), name, _LONGEST_COMPILE):
            import_module(name).warm_up()


if __name__ == "__main__":
    _compile_in_turn(sys.argv[1:])
