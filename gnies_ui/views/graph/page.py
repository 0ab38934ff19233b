"""The frame of the page: the verdict, the tabs, and the graph."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gnies_core.support.result import FIRM, Support
from gnies_ui.frame import choices, state
from gnies_ui.frame.parts import widgets
from gnies_ui.frame.parts.evidence_table import show_evidence
from gnies_ui.frame.parts.graph_panel import GraphAndPanel
from gnies_ui.frame.parts.positions import in_place
from gnies_ui.present.pictures.shapes import ROOM_FOR_SOURCES
from gnies_ui.present.verdict.drawings import drawable, support_drawing
from gnies_ui.present.verdict.evidence import link_table
from gnies_ui.present.verdict.sources import sources_of
from gnies_ui.present.verdict.summary import Verdict
from gnies_ui.views.graph import ask, direct_effects, pathway, summary
from gnies_ui.views.graph.verdict import show_verdict

_TABS = ("Summary", "Direct effects", "Ask the graph", "My pathway", "All links")
_SUMMARY, _TARGETS, _ASK, _PATHWAY, _LINKS = _TABS


def show() -> None:
    if (found := show_verdict()) is None:
        if state.support_refusal():
            sentence = "You can still see what each treatment changed, since that needs no graph."
            widgets.next_step(sentence, "changes", "data")
        return
    support, verdict = found
    with (toolbar := st.container(horizontal=True, horizontal_alignment="distribute")):
        tab = choices.tabs("graph", _TABS)
    if tab == _LINKS:
        _show_links(support)
    elif tab == _PATHWAY:
        pathway.show(support)
    else:
        _show_graph(tab, support, verdict, toolbar)


def _show_graph(tab: str, support: Support, verdict: Verdict, toolbar: DeltaGenerator) -> None:
    dataset, knowledge = state.require_data(), state.workspace().settings.knowledge
    sources = sources_of(support, dataset)
    arrows = sum(int((source.probability >= FIRM).sum()) for source in sources)
    arrows += 2 * sum(link.shared >= FIRM for link in support.links)
    few = arrows <= ROOM_FOR_SOURCES * len(support.variables)
    with toolbar:
        with_sources = drawable(sources) and choices.switch("Draw the treatments", few)
    drawing = in_place(support_drawing(support, knowledge, dataset if with_sources else None))
    page = GraphAndPanel(drawing, tab == _SUMMARY, len(sources) * (tab == _TARGETS))
    if tab == _ASK:
        with page.panel:
            drawing = ask.show(drawing, support, verdict.hedged)
    open_tab = partial(choices.open_tab, "graph")
    page.draw(drawing, partial(open_tab, _ASK), partial(open_tab, _TARGETS))
    with page.panel:
        if tab == _SUMMARY:
            summary.show(support, verdict)
        elif tab == _TARGETS:
            direct_effects.show(support, sources)


def _show_links(support: Support) -> None:
    if (table := link_table(support)).empty:
        widgets.next_step("No pair of variables shows any sign of a link.", "data")
    else:
        show_evidence(table, "links")
        st.caption("Point at a heading for its meaning.")
