"""The way back to the visitor's own data: those still open, and those kept on this computer."""

from collections.abc import Callable

import streamlit as st

from gnies_core.errors import DataError
from gnies_core.storage import open_analysis
from gnies_ui.frame import browser_tab, navigation, recent, state
from gnies_ui.frame.parts import widgets
from gnies_ui.frame.parts.binding import bound
from gnies_ui.present import text

_IN_VIEW = 3


def offer_earlier_work() -> None:
    kept = []
    if recent.on_own_computer():
        recent.wait_until_written()
        recent.remove_drafts()
        kept = recent.entries()
    current = state.workspace()
    offered, listed = {id(current.dataset)}, {entry.data_id for entry in kept}
    offered |= {id(work.dataset) for work in browser_tab.workspaces() if work.data_id in listed}
    for work in browser_tab.workspaces():
        if work.irreplaceable and id(work.dataset) not in offered:
            offered.add(id(work.dataset))
            label = f"Back to {text.markdown(work.title)}"
            if st.button(label, f"back {work.id}", icon=":material/history:"):
                browser_tab.attach(work)
                navigation.go_to_results()
    if kept:
        with st.container(border=True, gap="xsmall"):
            _list(kept)


def offer_keeping() -> None:
    """The switch and the folder. A classroom's visitors are told that nothing is stored."""
    if not recent.on_own_computer():
        st.caption("Your files are not stored: they stay in the server's memory while it runs.")
        return
    st.toggle(
        "Keep recent analyses on this computer",
        help=f"The last {recent.MOST_KEPT} analyses of your own files, with their data, so that "
        "closing the app loses nothing. Switching off leaves those already kept.",
        **bound("keep recent", recent.is_on(), lambda on: _reporting(recent.switch, on)),
    )
    st.caption(f"In {text.markdown(recent.folder())}")


def _list(kept: list[recent.Entry]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header(":material/history: Recent analyses", anchor=False)
        if len(kept) > 1:
            _offer_deletion("Delete all", "all", *kept)
    for entry in kept[:_IN_VIEW]:
        _row(entry)
    if older := kept[_IN_VIEW:]:
        with st.expander(f"{len(older)} older"):
            for entry in older:
                _row(entry)


def _row(entry: recent.Entry) -> None:
    # On one line, so that each Delete stays beside what it deletes.
    with st.container(
        horizontal=True, vertical_alignment="center", wrap=False, key=f"recent {entry.path.name}"
    ):
        clicked = st.button(text.markdown(entry.title), f"open {entry.path.name}")
        st.caption(f"{entry.saved.day} {entry.saved:%b %Y, %H:%M}")
        _offer_deletion("Delete", entry.path.name, entry)
    if clicked:
        try:
            _open(entry)
        except DataError as error:
            widgets.problem(error)
            return
        navigation.go_to_results()


def _open(entry: recent.Entry) -> None:
    """Work that is still in memory has its files too, so they can be read in another way."""
    for work in browser_tab.workspaces():
        if work.data_id == entry.data_id:
            browser_tab.attach(work)
            return
    state.open_analysis(open_analysis(entry.path))
    state.workspace().data_id = entry.data_id


def _offer_deletion(label: str, key: str, *unwanted: recent.Entry) -> None:
    with st.popover(label, type="tertiary", icon=":material/delete:", key=f"deletion {key}"):
        st.markdown("This removes the app's own copy. Your original files stay as they are.")
        st.button(
            "Delete for good",
            f"delete {key}",
            on_click=_reporting,
            args=(recent.delete, *unwanted),
            type="primary",
        )


def _reporting(action: Callable[..., None], *arguments: object) -> None:
    try:
        action(*arguments)
    except DataError as error:
        browser_tab.notify(str(error))
