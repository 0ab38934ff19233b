"""The view, and what each page shows. They belong to the data, and survive a reload."""

from collections.abc import Sequence
from functools import partial
from typing import Literal

import streamlit as st

from gnies_ui.frame.browser_tab import workspace
from gnies_ui.frame.parts.binding import bound
from gnies_ui.frame.server.registry import Workspace
from gnies_ui.present.views import BEST_SCORING, SUPPORTED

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


def pick(
    label: str,
    options: Sequence[str],
    first: str,
    width: int | Literal["stretch"] = "stretch",
    quiet: bool = False,
) -> str:
    """One of ``options``: ``first``, until the visitor picks another."""
    chosen = kept if (kept := workspace().page_state.get(label, first)) in options else first
    st.selectbox(
        label,
        options,
        width=width,
        label_visibility="collapsed" if quiet else "visible",
        **bound(f"pick {label}", chosen, partial(keep, label)),
    )
    return chosen


def switch(label: str, first: bool) -> bool:
    on = workspace().page_state.setdefault(label, first)
    return st.toggle(label, **bound(f"switch {label}", on, partial(keep, label)))


def keep(label: str, value: object) -> None:
    workspace().page_state[label] = value


def tab_of(page: str) -> str:
    """Empty until the visitor has chosen one."""
    return workspace().page_state.get((page, "tab"), "")


def open_tab(page: str, name: str) -> None:
    workspace().page_state[page, "tab"] = name
