"""A lock between processes that ends with its holder, however that ends."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from socket import gethostname


@contextmanager
def locked(folder: Path | None, name: str, patience: float = 0) -> Iterator[bool]:
    """Yields False if another holder still has it after ``patience`` seconds.

    Our locks only save work, so where the disk offers none this yields True.
    """
    from filelock import FileLock, Timeout  # it loads asyncio, which most commands never need

    with ExitStack() as stack:
        is_ours = True
        try:
            if folder is not None:
                path = folder / f"{name}-{gethostname()}.lock"  # labs share their home folders
                stack.enter_context(FileLock(path, patience, fallback_to_soft=False))
        except (OSError, NotImplementedError) as error:
            is_ours = not isinstance(error, Timeout)
        yield is_ours
