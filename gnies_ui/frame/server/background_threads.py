"""Long computations: each runs in its own thread, and each visitor's answers are remembered."""

import threading
from collections.abc import Callable, Hashable
from typing import Any
from weakref import WeakSet, WeakValueDictionary

from gnies_core.errors import Stopped
from gnies_core.monitor import Monitor
from gnies_ui.frame.server.turns import TURNS, Priority

Work = Callable[[Monitor], Any]
MAX_JOBS = 40


class Job:
    def __init__(self, label: str) -> None:
        self.label = label
        self.monitor = Monitor()
        self.value: Any = None
        self.error: Exception | None = None
        self.ended = threading.Event()
        self.boards: WeakSet[JobBoard] = WeakSet()  # of the visitors who want it

    @property
    def stopped(self) -> bool:
        return bool(self.monitor.stop_flag[0])

    def stop(self) -> None:
        if not self.ended.is_set():
            self.monitor.stop()

    def run(self, work: Work, priority: Priority) -> None:
        try:
            with TURNS.taking(priority) as turn:
                self.monitor.on_check = lambda monitor: TURNS.wait(turn, monitor)
                self.monitor.check()
                self.value = work(self.monitor)
        except Stopped:
            self.monitor.stop()
        except Exception as error:  # shown by the page that asks for the answer
            self.error = error
        finally:
            self.ended.set()


_lock = threading.RLock()  # one for all boards, since they share jobs
_shared: WeakValueDictionary[Hashable, Job] = WeakValueDictionary()


class JobBoard:
    """Jobs by key, least recently used first. Of those with one label, only the newest runs."""

    def __init__(self) -> None:
        self._jobs: dict[Hashable, Job] = {}
        self._pages: dict[Hashable, str] = {}  # that asked last, if the job is to end with it

    def find(self, key: Hashable) -> Job | None:
        return self._jobs.get(key)

    def answer(self, key: Hashable) -> Any:
        """None unless the job has finished."""
        job = self.find(key)
        return None if job is None or job.stopped else job.value

    def ensure(
        self,
        key: Hashable,
        work: Work,
        label: str,
        keep: int,
        priority: Priority = Priority.AWAITED,
        page: str | None = None,
        share: bool = False,
    ) -> Job:
        """The job for ``key``, started if need be. ``keep`` jobs with this label are remembered.

        With ``share``, it is the job of every other board that shares this key.
        """
        with _lock:
            job = self._jobs.pop(key, None) or (_usable(_shared.get(key)) if share else None)
            if job is None:
                job = Job(label)
                if share:
                    _shared[key] = job
                arguments = work, priority
                threading.Thread(target=job.run, args=arguments, name=label, daemon=True).start()
            self.discard(lambda _, other: other.label == label and not other.ended.is_set())
            self._jobs[key] = job
            job.boards.add(self)
            if page is not None:
                self._pages[key] = page
            namesakes = [k for k, other in self._jobs.items() if other.label == label]
            surplus = {*namesakes[:-keep], *list(self._jobs)[:-MAX_JOBS]}
            self.discard(lambda k, _: k in surplus)
            return job

    def remember(self, key: Hashable, value: object, label: str) -> None:
        """Record an answer that was computed elsewhere."""
        job = Job(label)
        job.value = value
        self._replace(key, job)

    def stop(self, key: Hashable) -> None:
        """For this board, which then knows it as stopped. Others that share the job keep it."""
        with _lock:
            if (job := self.find(key)) is not None and not job.ended.is_set():
                stopped = Job(job.label)
                stopped.stop()
                self._replace(key, stopped)

    def leave_pages(self, but: str | None = None) -> None:
        """Drop the unfinished jobs of other pages. They start again if a page asks for them."""
        self.discard(lambda key, job: self._pages.get(key, but) != but and not job.ended.is_set())

    def finished_only(self) -> "JobBoard":
        """A board of its own with the same answers."""
        board = JobBoard()
        with _lock:
            board._jobs = {key: job for key, job in self._jobs.items() if job.ended.is_set()}
        return board

    def forget(self, key: Hashable) -> None:
        self.discard(lambda other, _: other == key)

    def discard(self, unwanted: Callable[[Hashable, Job], bool]) -> None:
        with _lock:
            for key, job in list(self._jobs.items()):
                if unwanted(key, job):
                    del self._jobs[key]
                    self._pages.pop(key, None)
                    job.boards.discard(self)
                    if not job.boards:
                        job.stop()

    def _replace(self, key: Hashable, finished: Job) -> None:
        finished.ended.set()
        with _lock:
            self.forget(key)
            self._jobs[key] = finished


def _usable(job: Job | None) -> Job | None:
    return None if job is None or job.stopped or job.error is not None else job
