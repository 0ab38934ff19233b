"""Machine code on disk: a folder for each fingerprint, with a file for each signature.

A file starts with the checksum of the rest. A damaged one counts as absent, and is replaced.
"""

import hashlib
import os
import re
import shutil
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from gnies_core.disk.atomic import replacing
from gnies_core.disk.folders import cache_folder
from gnies_core.errors import DataError

# Several versions of the program may share the store, so only age tells what is abandoned.
_UNUSED_SECONDS = 30 * 24 * 3600
_FINGERPRINT = re.compile("[0-9a-f]{16}")
_CHECKSUM_BYTES = 32
_BESIDE_THE_SOURCE = Path(__file__).parent / "__pycache__" / "gnies-explorer"


@cache
def root() -> Path | None:
    """A writable folder; None means compile on every run."""
    for find in lambda: cache_folder("NUMBA_CACHE_DIR"), lambda: _BESIDE_THE_SOURCE:
        with suppress(OSError, RuntimeError):  # the latter where there is no home folder
            folder = find()
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def holds(fingerprint: str) -> bool:
    folder = root()
    with suppress(OSError):
        return folder is not None and any(map(_intact, (folder / fingerprint).glob("*.code")))
    return False


def load(fingerprint: str, signature: str) -> bytes | None:
    path = _path(fingerprint, signature)
    return None if path is None else _intact(path)


def save(fingerprint: str, signature: str, code: bytes) -> None:
    """A full disk costs only the next run's time, so a failure is passed over."""
    path = _path(fingerprint, signature)
    if path is None:
        return
    with suppress(OSError, DataError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as file:
            file.write(hashlib.sha256(code).digest() + code)
    clear_unused()


def clear_unused() -> None:
    """Remove the code that nothing has loaded for a month."""
    folder = root()
    for entry in [] if folder is None else folder.glob("*"):
        with suppress(OSError):
            unused = time.time() - entry.stat().st_mtime > _UNUSED_SECONDS
            if unused and _FINGERPRINT.fullmatch(entry.name):
                shutil.rmtree(entry)


def _path(fingerprint: str, signature: str) -> Path | None:
    folder, name = root(), hashlib.sha256(signature.encode()).hexdigest()[:16]
    return None if folder is None else folder / fingerprint / f"{name}.code"


def _intact(path: Path) -> bytes | None:
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    if hashlib.sha256(code).digest() != checksum:
        return None
    with suppress(OSError):
        os.utime(path.parent)  # marks it as in use
    return code
