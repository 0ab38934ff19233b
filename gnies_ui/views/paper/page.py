"""The frame of the page: its tabs, and the best-scoring graph."""

import streamlit as st

from gnies_core.search.result import Result
from gnies_ui.frame import choices, state
from gnies_ui.frame.parts import widgets
from gnies_ui.frame.parts.graph_panel import GraphAndPanel
from gnies_ui.frame.parts.positions import in_place
from gnies_ui.present import text
from gnies_ui.present.results.drawings import strength_drawing
from gnies_ui.present.results.sentences import shortage
from gnies_ui.views.paper import ask, bootstrap, penalties, steps, summary, targets

_TABS = ("I-CPDAG", "Targets and noise ratios", "Steps", "Bootstrap", "λ path", "Ask the graph")
_SUMMARY, _TARGETS, _STEPS, _BOOTSTRAP, _PATH, _ASK = _TABS


def show() -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.title("Graph", anchor=False, width="content")
        st.caption(text.DEFINITIONS["I-CPDAG"])
    state.require_data()
    tab = choices.tabs("graph", _TABS)
    if (result := state.current_result()) is None:
        if state.fit_refusal():
            sentence = "The four questions ask less of the data, and may still have answers."
            widgets.next_step(sentence, "changes")
        return
    if too_few := shortage(result):
        widgets.cautions([too_few])
    if tab == _STEPS:
        steps.show()
    elif tab == _BOOTSTRAP:
        bootstrap.show(result)
    elif tab == _PATH:
        penalties.show()
    else:
        _show_result(tab, result)


def _show_result(tab: str, result: Result) -> None:
    drawing = in_place(strength_drawing(result))
    page = GraphAndPanel(drawing, tab == _SUMMARY, len(result.conditions) * (tab == _TARGETS))
    if tab == _ASK:
        with page.panel:
            drawing = ask.show(drawing, result)
    page.draw(drawing, _open_ask, None)
    with page.panel:
        if tab == _SUMMARY:
            summary.show(result)
        elif tab == _TARGETS:
            targets.show(result)


def _open_ask() -> None:
    ask.about_one_part()
    choices.open_tab("graph", _ASK)
