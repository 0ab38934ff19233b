"""Keeping the address bar and the workspace in step."""

import time

import streamlit as st

from gnies_core.errors import DataError
from gnies_ui.frame import browser_tab, choices, navigation, state
from gnies_ui.frame.server.registry import Workspace
from gnies_ui.frame.settings import link_parameters
from gnies_ui.present.views import BEST_SCORING, SUPPORTED

_SLOWEST_RELOAD = 60.0  # seconds
_VIEW, _VIEWS = "view", {SUPPORTED: "questions", BEST_SCORING: "paper"}


def synchronise(page: str, page_owns_address: bool) -> None:
    """A new tab follows its address; from then on, the address follows the work."""
    query = st.query_params.to_dict()
    if browser_tab.WORKSPACE not in st.session_state:
        _arrive({} if page_owns_address else query)
    work = browser_tab.attach(browser_tab.workspace())
    if (view := navigation.view_for(page)) != choices.view():
        choices.open_view(view)
    if not page_owns_address and query != (link := _link(work)):
        st.query_params.from_dict(link)


def _link(work: Workspace) -> dict[str, str]:
    if not work.source or work.dataset is None:
        return {}
    link = work.source | link_parameters.spell_settings(work.settings, work.dataset)
    view = choices.view_of(work)
    return link if view == choices.first_view(work) else link | {_VIEW: _VIEWS[view]}


def _arrive(query: dict[str, str]) -> None:
    """Go back to the work that has this address. A link never overwrites other work."""
    earlier = sorted(browser_tab.workspaces(), key=_seconds_since_closed)
    wanted = query if link_parameters.names_data(query) else {}
    same = [work for work in earlier if _link(work) == wanted and (work.dataset or work.uploads)]
    if same or not wanted:
        browser_tab.attach(next(iter(same or earlier), None))
        return
    browser_tab.attach()
    try:
        _follow(query)
    except DataError as error:
        browser_tab.notify(f"This link could not be followed in full. {error}")


def _seconds_since_closed(work: Workspace) -> float:
    """A reload looks like a tab that closes and another that opens soon after."""
    if work.tab is None or work.tab.closed_at is None:
        return _SLOWEST_RELOAD
    return min(time.monotonic() - work.tab.closed_at, _SLOWEST_RELOAD)


def _follow(query: dict[str, str]) -> None:
    if link_parameters.EXAMPLE in query:
        state.load_example(query[link_parameters.EXAMPLE])
    else:
        state.load_scenario(link_parameters.read_scenario(query))
    work = browser_tab.workspace()
    work.settings = link_parameters.read_settings(query, state.require_data())
    if _VIEW in query:
        views = {word: view for view, word in _VIEWS.items()}
        if query[_VIEW] not in views:
            raise DataError(f"{_VIEW} must be {' or '.join(views)}.")
        choices.open_view(views[query[_VIEW]])
