"""Long work behind a page: progress, a stop button, and an answer that is never stale.

A key is a tuple that starts with a name and holds all that the answer depends on. The work runs
in another thread, so it must not call Streamlit. Visitors with the same example or simulation
share the jobs whose key holds that data set, so an answer must never be changed in place.
"""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

import streamlit as st

from gnies_core.errors import DataError, NeedsJointSearch
from gnies_core.monitor import Monitor
from gnies_ui.frame import browser_tab
from gnies_ui.frame.parts import widgets
from gnies_ui.frame.server import engine
from gnies_ui.frame.server.background_threads import Job
from gnies_ui.frame.server.public_data import is_public
from gnies_ui.frame.server.registry import REGISTRY, Workspace
from gnies_ui.frame.server.turns import TURNS, Priority
from gnies_ui.present import text

T = TypeVar("T")

PATIENCE = 0.4  # seconds; quicker work appears without a progress bar
_LEAST_PATIENCE = 0.1
_POLL = 0.3
_SWEEP_SECONDS = 0.5

_page_began: ContextVar[float] = ContextVar("page began")


@contextmanager
def drawing(page: str, work: Workspace) -> Iterator[None]:
    """Jobs give way meanwhile. Soon after, those that only other pages asked for are stopped."""
    _start_sweeping()
    work.page, work.is_drawn = page, False
    _page_began.set(time.monotonic())
    try:
        with TURNS.taking(Priority.PAGE):
            yield
    finally:
        if work.page == page:  # else the visitor has already moved on
            work.is_drawn = True


def background(
    key: Hashable,
    work: Callable[[Monitor], T],
    label: str,
    keep: int = 4,
    priority: Priority = Priority.AWAITED,
) -> T | None:
    """The answer for ``key``; or None, having drawn its progress or why there is none.

    A new key under the same label stops the old job, and so does leaving the page. ``keep``
    answers per label are remembered.
    """
    return _answer(key, _ensure(key, work, label, keep, priority), _patience(priority))


def on_request(
    key: Hashable, work: Callable[[Monitor], T], label: str, button: str = "Run", keep: int = 4
) -> T | None:
    """As `background`, but it starts with ``button``, and goes on when the page is left."""

    def start() -> Any:
        return _ensure(key, work, label, keep, Priority.AWAITED, ends_with_page=False)

    if browser_tab.workspace().jobs.find(key) is not None:
        return _answer(key, start(), _patience(Priority.AWAITED))
    st.button(button, f"start {label}", on_click=start, type="primary")
    return None


def quietly(key: Hashable, work: Callable[[Monitor], T], label: str) -> T | None:
    """As `background`, for work that nobody asked for: it goes last, and no page waits for it."""
    return _answer(key, _ensure(key, work, label, 4, Priority.SPARE), 0)


def finished(key: Hashable) -> Any:
    """The answer for ``key`` if there is one, or None. Starts and draws nothing."""
    job = browser_tab.workspace().jobs.find(key)
    return None if job is None or job.stopped else job.value


def explain(error: DataError, key: str = "switch") -> None:
    """Show what is wrong, with the way out where one click can take it."""
    widgets.problem(error)
    if isinstance(error, NeedsJointSearch):
        st.button("Switch to the joint search", key, on_click=_use_joint_search, type="primary")


def _ensure(
    key: Hashable,
    work: Callable[[Monitor], Any],
    label: str,
    keep: int,
    priority: Priority,
    ends_with_page: bool = True,
) -> Job:
    own = browser_tab.workspace()
    holds_data = isinstance(key, tuple) and any(part is own.dataset for part in key)
    share = holds_data and is_public(own.dataset, own.truth)
    page = own.page if ends_with_page else None
    return own.jobs.ensure(key, work, label, keep, priority, page, share)


def _patience(priority: Priority) -> float:
    """A page that is already late shows a progress bar rather than wait for a job in the queue."""
    now = time.monotonic()
    spent = 0 if priority == Priority.PAGE else now - _page_began.get(now)
    return max(PATIENCE - spent, min(PATIENCE, _LEAST_PATIENCE))


def _answer(key: Hashable, job: Job, patience: float) -> Any:
    if patience > 0 and not job.ended.is_set():
        with TURNS.standing_aside():
            job.ended.wait(patience)
    if job.stopped:
        _offer_restart(key)
    elif not job.ended.is_set():
        _progress(key, job)
    elif isinstance(job.error, DataError):
        explain(job.error, _widget_key("switch", key))
    elif job.error is not None:
        browser_tab.workspace().jobs.forget(key)  # so that a reload tries again
        raise job.error
    else:
        return job.value
    return None


@cache
def _start_sweeping() -> None:
    def sweep() -> None:
        while True:
            time.sleep(_SWEEP_SECONDS)
            REGISTRY.stop_unwanted_jobs()

    threading.Thread(target=sweep, name="unwanted jobs", daemon=True).start()


def _use_joint_search() -> None:
    browser_tab.workspace().change_settings(approach="joint")


@st.fragment(run_every=_POLL)
def _progress(key: Hashable, job: Job) -> None:
    board, stop_key = browser_tab.workspace().jobs, _widget_key("stop", key)
    if job.ended.is_set() or board.find(key) is not job:
        st.rerun()
    detail = job.monitor.message
    caption = f"{job.label}: {detail}" if detail else f"{job.label}…"
    with st.container(horizontal=True, vertical_alignment="center", key=f"working {stop_key}"):
        st.progress(
            min(max(float(job.monitor.fraction), 0.0), 1.0),
            text.markdown(caption if engine.is_ready() else engine.PREPARING),
        )
        st.button("Stop", stop_key, on_click=board.stop, args=(key,), icon=":material/stop_circle:")


def _offer_restart(key: Hashable) -> None:
    board = browser_tab.workspace().jobs
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("Stopped before it finished.", width="content")
        st.button("Start again", _widget_key("again", key), on_click=board.forget, args=(key,))


def _widget_key(action: str, key: Hashable) -> str:
    return f"{action} {hash(key)}"
