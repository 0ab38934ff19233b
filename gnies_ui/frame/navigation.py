"""The pages, in the order of the work, and the addresses that lead to their tabs."""

from functools import partial
from pathlib import Path
from typing import NamedTuple, NoReturn

import streamlit as st

from gnies_ui.frame import browser_tab, choices
from gnies_ui.present.views import BEST_SCORING, SUPPORTED

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries app.py, pages/ and .streamlit/ inside the package; a checkout has them beside it.
APP_FOLDER = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent


class _Entry(NamedTuple):
    title: str | None  # among the four questions; None where the page is no part of that view
    paper_title: str | None
    icon: str

    def title_in(self, view: str) -> str | None:
        return self.paper_title if view == BEST_SCORING else self.title


class _Place(NamedTuple):
    page: str
    view: str
    tab: str


PAGES = {
    "start": _Entry("Start", "Start", "home"),
    "data": _Entry("Data", "Data", "table"),
    "changes": _Entry("What changed?", None, "bar_chart"),
    "graph": _Entry("What drives what?", "Graph", "account_tree"),
    "experiment": _Entry("What if?", None, "science"),
    "checks": _Entry("Can I believe it?", "Checks", "fact_check"),
    "compare": _Entry(None, "Compare", "compare_arrows"),
    "keep": _Entry("Save and share", "Save and share", "save"),
    "learn": _Entry("Lessons", "Lessons", "school"),
}
# Links to these addresses have been handed out.
MOVED = {
    "evidence": _Place("graph", SUPPORTED, "All links"),
    "steps": _Place("graph", BEST_SCORING, "Steps"),
    "stability": _Place("graph", BEST_SCORING, "Bootstrap"),
    "penalty": _Place("graph", BEST_SCORING, "λ path"),
    "studies": _Place("compare", BEST_SCORING, "Studies"),
}


def current(view: str) -> st.Page:
    """Draw the navigation bar of a view; returns the page that the visitor is on."""
    forwarding = [
        st.Page(partial(go_to_tab, *place), title=place.tab, url_path=name, visibility="hidden")
        for name, place in MOVED.items()
    ]
    return st.navigation([*(_page(name, view) for name in PAGES), *forwarding], position="top")


def view_for(name: str) -> str:
    """The current view, unless the page belongs to the other one alone."""
    view = choices.view()
    if name not in PAGES or PAGES[name].title_in(view):
        return view
    return SUPPORTED if view == BEST_SCORING else BEST_SCORING


def title(name: str) -> str:
    return _page(name, choices.view()).title


def link(name: str, label: str | None = None) -> None:
    st.page_link(_page(name, choices.view()), label=label, icon=f":material/{PAGES[name].icon}:")


def go(name: str) -> NoReturn:
    st.switch_page(_page(name, choices.view()))


def go_to_results() -> NoReturn:
    """To the first page that has something to say about the current data."""
    dataset = browser_tab.workspace().dataset
    treated = dataset is not None and (len(dataset.conditions) > 1 or dataset.design is not None)
    go("changes" if treated and not choices.in_paper_view() else "graph")


def go_to_tab(page: str, view: str, tab: str) -> NoReturn:
    choices.open_view(view)
    choices.open_tab(page, tab)
    go(page)


def _page(name: str, view: str) -> st.Page:
    """Without an icon, so that all fit in the bar of a 1280-pixel window."""
    entry = PAGES[name]
    return st.Page(
        APP_FOLDER / "pages" / f"{name}.py",
        title=entry.title_in(view) or entry.title or entry.paper_title,
        default=name == "start",
        visibility="visible" if entry.title_in(view) else "hidden",
    )
