"""The frame of the page: the verdict, the tabs, and the graph."""

from functools import partial

import streamlit as st

from gnies_core.support.result import Support
from gnies_ui.frame import choices, navigation, state
from gnies_ui.frame.parts import widgets
from gnies_ui.frame.parts.evidence_table import show_evidence
from gnies_ui.frame.parts.graph_panel import GraphAndPanel
from gnies_ui.frame.parts.positions import in_place
from gnies_ui.frame.parts.verdict_banner import show_verdict
from gnies_ui.present.verdict.drawings import support_drawing
from gnies_ui.present.verdict.evidence import link_table
from gnies_ui.present.verdict.summary import Verdict
from gnies_ui.views.graph import ask, summary, targets

_TABS = ("Summary", "Direct effects", "Ask the graph", "All links")
_SUMMARY, _TARGETS, _ASK, _LINKS = _TABS


def show() -> None:
    st.title(navigation.title("graph"), anchor=False)
    state.require_data()
    if (found := show_verdict()) is not None:
        tab = choices.tabs("graph", _TABS)
        if tab == _LINKS:
            _show_links(found[0])
        else:
            _show_graph(tab, *found)


def _show_graph(tab: str, support: Support, verdict: Verdict) -> None:
    drawing = in_place(support_drawing(support, state.workspace().settings.knowledge, True))
    page = GraphAndPanel(drawing, tab == _SUMMARY, len(support.conditions) * (tab == _TARGETS))
    if tab == _ASK:
        with page.panel:
            drawing = ask.show(drawing, support, verdict.hedged)
    open_tab = partial(choices.open_tab, "graph")
    page.draw(drawing, partial(open_tab, _ASK), partial(open_tab, _TARGETS))
    with page.panel:
        if tab == _SUMMARY:
            summary.show(support, verdict)
        elif tab == _TARGETS:
            targets.show(support)


def _show_links(support: Support) -> None:
    if (table := link_table(support)).empty:
        widgets.next_step("No link is at all probable. Try other variables.", "data")
    else:
        show_evidence(table, "links")
        st.caption("Point at a heading for its meaning.")
