"""Compiling the search in the background, so that the app opens at once."""

import threading

_ready = threading.Event()

PREPARING = (
    "Preparing the search. The first launch on a computer takes about half a minute; "
    "later ones take a moment."
)


def start() -> None:
    threading.Thread(target=prepare, name="warm-up", daemon=True).start()


def prepare() -> None:
    """Return once the search is compiled, in this thread or another."""
    if _ready.is_set():
        return
    try:
        from gnies_core.search.fit import warm_up

        warm_up()
    finally:
        _ready.set()  # after a failure too: the next fit then reports it


def is_ready() -> bool:
    return _ready.is_set()
