"""Writing a file so that it is either complete or untouched."""

import os
import re
import secrets
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from gnies_core.errors import DataError

_DRAFT_NAME = re.compile(r".*\.[0-9a-f]{16}\.part")
_ENDINGS = [getattr(signal, name) for name in ("SIGHUP", "SIGTERM") if hasattr(signal, name)]

_unfinished: set[Path] = set()


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that takes the place of ``path`` once the block ends without an error."""
    try:
        if Path(path).exists() and not Path(path).is_file():
            with Path(path).open("wb") as stream:  # a pipe or a device must not be replaced
                yield stream
        else:
            with _draft_of(Path(os.path.realpath(path))) as draft:
                yield draft
    except BrokenPipeError:
        raise
    except OSError as error:
        raise DataError(
            f"'{path}' could not be written: {error.strerror or error}. Choose another place."
        ) from error


def drafts_in(folder: Path) -> list[Path]:
    """The half-written files: those under way, and those that a power cut or a kill left."""
    return [path for path in folder.glob("*.part") if _DRAFT_NAME.fullmatch(path.name)]


@contextmanager
def leaving_no_drafts() -> Iterator[None]:
    """If the terminal closes meanwhile, the drafts are removed before the process ends.

    Not for a thread that runs compiled code: Python handles no signal until that returns.
    """
    is_main = threading.current_thread() is threading.main_thread()  # no other may handle signals
    fatal = [
        number for number in _ENDINGS if is_main and signal.getsignal(number) == signal.SIG_DFL
    ]
    for number in fatal:
        signal.signal(number, _remove_drafts_and_end)
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


def _remove_drafts_and_end(number: int, _frame: object) -> None:
    for draft in list(_unfinished):
        with suppress(OSError):
            draft.unlink()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


@contextmanager
def _draft_of(path: Path) -> Iterator[BinaryIO]:
    # Not hidden, and named after its file, so that a user finds one that was left behind.
    draft = path.with_name(f"{path.name[:50]}.{secrets.token_hex(8)}.part")
    _unfinished.add(draft)
    try:
        with leaving_no_drafts():
            with draft.open("xb") as file:
                if path.exists():
                    shutil.copymode(path, draft)
                yield file
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    finally:
        _unfinished.discard(draft)
        draft.unlink(missing_ok=True)
