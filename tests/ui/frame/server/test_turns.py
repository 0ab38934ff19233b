"""Who goes first. The clock is the test's own, and each wait moves it on by 0.05 s."""

from types import SimpleNamespace

import pytest

from gnies_core.monitor import Monitor
from gnies_ui.frame.server import turns
from gnies_ui.frame.server.turns import Priority, Turn, Turns


@pytest.fixture
def pause_of(monkeypatch):
    """How long a job is held at one check while ``others`` are at work, up to 60 s."""

    def pause_of(job, *others, others_check_in=True):
        clock, queue, monitor = SimpleNamespace(now=0.0), Turns(), Monitor()

        def wait(seconds):
            clock.now += seconds
            for other in others if others_check_in else ():
                other.checked = clock.now
            if clock.now > 60:
                monitor.stop()

        monkeypatch.setattr(turns, "time", SimpleNamespace(monotonic=lambda: clock.now))
        monkeypatch.setattr(queue._changed, "wait", wait)
        for turn in job, *others:
            queue._enter(turn)
        queue.wait(job, monitor.silent())
        return round(clock.now)

    return pause_of


def job(arrived, used=0.0, priority=Priority.AWAITED):
    return Turn(priority, arrived, used=used)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (job(1, used=1), job(2, used=1)),
        (job(2), job(1, used=1)),
        (job(2, used=1), job(1, priority=Priority.SPARE)),
        (job(2, priority=Priority.SPARE), job(1, used=100)),
    ],
    ids=["the earlier", "the short", "the awaited", "not the endless"],
)
def test_one_job_goes_on_and_the_other_waits(pause_of, first, second):
    assert (pause_of(first, second), pause_of(second, first)) == (0, 60)


def test_pages_go_first_but_cannot_halt_the_jobs(pause_of):
    page = job(2, priority=Priority.PAGE)
    assert (pause_of(page, job(1)), pause_of(job(1), page)) == (0, 1)


def test_a_job_that_never_checks_in_does_not_halt_the_others(pause_of):
    assert pause_of(job(2), job(1), others_check_in=False) == 2
