"""The view, and the tab of each page. They belong to the data, and survive a reload."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from gnies_ui.frame.browser_tab import workspace
from gnies_ui.frame.parts.binding import bound
from gnies_ui.frame.server.registry import Workspace
from gnies_ui.present.verdict.drawings import BEST_SCORING, SUPPORTED

_VIEW = "view"


def view() -> str:
    """`SUPPORTED` for the scientist's four questions, or `BEST_SCORING` for the paper's method."""
    return view_of(workspace())


def in_paper_view() -> bool:
    return view() == BEST_SCORING


def view_of(work: Workspace) -> str:
    return work.page_state.get(_VIEW) or first_view(work)


def first_view(work: Workspace) -> str:
    """The paper's examples open on the paper's answer."""
    if work.dataset is None or work.irreplaceable or work.dataset.design is not None:
        return SUPPORTED
    return SUPPORTED if work.scenario is not None and work.scenario.world else BEST_SCORING


def open_view(name: str) -> None:
    workspace().page_state[_VIEW] = name


def tabs(page: str, names: Sequence[str]) -> str:
    """Unlike with `st.tabs`, only the open one is computed."""
    chosen = tab if (tab := tab_of(page)) in names else names[0]
    st.segmented_control(
        "Show",
        names,
        required=True,
        label_visibility="collapsed",
        **bound(f"tab of {page}", chosen, partial(open_tab, page)),
    )
    return chosen


def tab_of(page: str) -> str:
    """Empty until the visitor has chosen one."""
    return workspace().page_state.get((page, "tab"), "")


def open_tab(page: str, name: str) -> None:
    workspace().page_state[page, "tab"] = name
