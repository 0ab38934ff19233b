"""Independent tasks on local threads or on a Dask cluster."""

import os
import pickle
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from gnies_core.errors import DataError
from gnies_core.monitor import Monitor

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_POLL_SECONDS = 0.2
_CONNECT_SECONDS = 10
_CLUSTER_WINDOW = 512


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_tasks(
    function: Callable[[Item], Outcome],
    items: Iterable[Item],
    workers: int | None = None,
    scheduler: str | None = None,
    monitor: Monitor | None = None,
) -> Iterator[tuple[int, Outcome]]:
    """Yield (index, function(item)) as tasks finish.

    ``scheduler`` is the address of a Dask scheduler, to which function and items are sent;
    without it, ``workers`` threads run here (by default, one per core).
    """
    monitor = monitor or Monitor()
    queue = enumerate(items)
    runner = _threads(function, workers) if scheduler is None else _cluster(function, scheduler)
    with runner as (submit, window):
        pending: dict[Future[Outcome], int] = {}
        try:
            while True:
                monitor.check()
                for index, item in islice(queue, window - len(pending)):
                    pending[submit(item)] = index
                if not pending:
                    return
                for future in wait(pending, _POLL_SECONDS, FIRST_COMPLETED).done:
                    yield pending.pop(future), future.result()
        finally:
            for future in pending:
                future.cancel()


@contextmanager
def _threads(function: Callable[..., Any], workers: int | None) -> Iterator[tuple[Any, int]]:
    count = available_cores() if workers is None else workers
    if not isinstance(count, int) or count < 1:
        raise DataError(f"workers must be a whole number, 1 or more; got {workers!r}.")
    with ThreadPoolExecutor(count) as pool:
        yield partial(pool.submit, function), 2 * count


@contextmanager
def _cluster(function: Callable[..., Any], address: str) -> Iterator[tuple[Any, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise DataError(
            "A scheduler needs Dask. Install it with: pip install 'gnies-explorer[cluster]'"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise DataError(
            f"No Dask scheduler answers at {address!r}. Start one with 'dask scheduler' and give "
            "the address that it prints, or leave the scheduler out to run on this machine."
        ) from None
    with client:
        # Sent once, as a task: unlike scattered data, that outlives the worker which held it.
        shared = client.submit(pickle.loads, pickle.dumps(function), pure=False)
        yield partial(client.get_executor(pure=False).submit, _call, shared), _CLUSTER_WINDOW


def _call(function: Callable[[Item], Outcome], item: Item) -> Outcome:
    return function(item)
