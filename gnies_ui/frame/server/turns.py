"""Whose turn it is, when pages and background jobs all need the one Python interpreter.

Threads share it equally, so ten busy jobs would make a page take eleven times as long. Here a job
waits at its monitor's checks while a page is being drawn or a more deserving job is at work.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import IntEnum

from gnies_core.monitor import Monitor

# All in seconds.
_SHORT = 0.15  # a job goes before the longer ones until it has run this long
_ROUND = 3.0  # jobs that are longer than this take turns of this length
_SILENT = 2.0  # who has not checked in for this long is in compiled code, or waiting for it
_LONGEST_PAUSE, _GUARANTEED = 0.8, 0.1  # so that a stream of pages cannot halt the jobs
_POLL = 0.05


class Priority(IntEnum):
    PAGE = 0  # also the paper's search: neither ever waits
    AWAITED = 1  # a page has nothing to show without it
    SPARE = 2  # nobody asked for it


@dataclass(eq=False)
class Turn:
    priority: Priority
    arrived: float = field(default_factory=time.monotonic)
    checked: float = field(default_factory=time.monotonic)
    used: float = 0.0
    free_until: float = 0.0

    def rank(self) -> tuple[float, ...]:
        return self.used // _ROUND, self.priority, self.used > _SHORT, self.arrived


class Turns:
    def __init__(self) -> None:
        self._turns: set[Turn] = set()
        self._changed = threading.Condition()
        self._own = threading.local()

    @contextmanager
    def taking(self, priority: Priority) -> Iterator[Turn]:
        self._own.turn = turn = Turn(priority)
        self._enter(turn)
        try:
            yield turn
        finally:
            self._leave(turn)
            self._own.turn = None

    @contextmanager
    def standing_aside(self) -> Iterator[None]:
        """For a page that waits for a job."""
        if (turn := getattr(self._own, "turn", None)) is None:
            yield
            return
        self._leave(turn)
        try:
            yield
        finally:
            self._enter(turn)

    def wait(self, turn: Turn, monitor: Monitor) -> None:
        """Returns when the job may go on, or has been stopped. Any of its threads may call it."""
        if turn.priority == Priority.PAGE:
            return
        with self._changed:
            began = now = time.monotonic()
            turn.used += now - turn.checked
            while not monitor.stop_flag[0]:
                turn.checked = now
                others = [other for other in self._turns if now - other.checked < _SILENT]
                jobs = [other for other in others if other.priority != Priority.PAGE]
                if min(jobs, key=Turn.rank, default=turn) is not turn:
                    began = now
                elif len(jobs) == len(others) or now < turn.free_until:
                    break
                elif now - began > _LONGEST_PAUSE:
                    turn.free_until = now + _GUARANTEED
                    break
                self._changed.wait(_POLL)
                now = time.monotonic()

    def _enter(self, turn: Turn) -> None:
        with self._changed:
            turn.checked = time.monotonic()
            self._turns.add(turn)

    def _leave(self, turn: Turn) -> None:
        with self._changed:
            self._turns.discard(turn)
            self._changed.notify_all()


TURNS = Turns()
