"""Progress out of a long computation, and a request to stop into it."""

from collections.abc import Callable

import numpy as np

from gnies_core.errors import Stopped


class Monitor:
    """Shared between the thread that works and the thread that watches."""

    def __init__(self, on_progress: Callable[[float, str], None] | None = None) -> None:
        self.fraction = 0.0
        self.message = ""
        self.stop_flag = np.zeros(1, np.uint8)  # an array, so that compiled code sees it change
        # Called at every check. It may hold the work up, to let other work go first.
        self.on_check: Callable[[Monitor], None] | None = None
        self._on_progress = on_progress

    def stop(self) -> None:
        self.stop_flag[0] = 1

    def check(self) -> None:
        """Raise `Stopped` if a stop was requested."""
        if self.on_check is not None:
            self.on_check(self)
        if self.stop_flag[0]:
            raise Stopped

    def report(self, fraction: float, message: str) -> None:
        """Record progress in [0, 1]; raises `Stopped` if a stop was requested."""
        self.check()
        self.fraction, self.message = fraction, message
        if self._on_progress is not None:
            self._on_progress(fraction, message)

    def part(self, start: float, end: float) -> "Monitor":
        """A monitor for a subtask that takes this one from ``start`` to ``end``."""
        return self._child(lambda done, message: self.report(start + done * (end - start), message))

    def silent(self) -> "Monitor":
        """A monitor for a subtask: it stops with this one and keeps its progress to itself."""
        return self._child(None)

    def _child(self, on_progress: Callable[[float, str], None] | None) -> "Monitor":
        child = Monitor(on_progress)
        child.stop_flag, child.on_check = self.stop_flag, self.on_check
        return child
