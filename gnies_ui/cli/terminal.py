"""Text and progress for a terminal."""

import codecs
import re
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gnies_core.monitor import Monitor

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_LOGGED_STEPS = 20
_IN_ASCII = {"→": "->", "–": "--", "−": "-", "×": "x", "…": "...", "λ": "lambda"}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """For a console or a pipe that lacks a character, as those of Windows lack →."""
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start]
    return _IN_ASCII.get(lacking, ascii(lacking)[1:-1]), error.start + 1


SPELL_OUT = "gnies-explorer"  # the name of that error handler
codecs.register_error(SPELL_OUT, _spell_out)


def printable(text: str) -> str:
    """Names come from files, and a terminal would obey the control characters in them."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def warn(message: str) -> None:
    print(f"gnies-explorer: {printable(message)}", file=sys.stderr, flush=True)


@contextmanager
def progress(logged: bool = False) -> Iterator[Monitor]:
    """A monitor that keeps one line of progress on a terminal.

    Where stderr is not a terminal it is silent, or, if ``logged``, prints a line every 5%.
    """
    watched = sys.stderr.isatty()
    monitor = Monitor(_show if watched else _logger() if logged else None)
    try:
        yield monitor
    finally:
        monitor.stop()  # after Ctrl-C, so that worker threads end too
        if watched:
            _overwrite("")


def _line(fraction: float, message: str) -> str:
    return f"{fraction:4.0%} {printable(message)}"


def _show(fraction: float, message: str) -> None:
    _overwrite(_line(fraction, message))


def _logger() -> Callable[[float, str], None]:
    reached = set()

    def log(fraction: float, message: str) -> None:
        if (step := int(fraction * _LOGGED_STEPS)) not in reached:
            reached.add(step)
            print(_line(fraction, message), file=sys.stderr, flush=True)

    return log


def _overwrite(line: str) -> None:
    width = shutil.get_terminal_size().columns - 1
    print(f"{line:{width}.{width}}", end="\r", file=sys.stderr, flush=True)
