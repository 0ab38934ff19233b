"""The tab I-CPDAG: what the best-scoring graph has."""

import streamlit as st

from gnies_core.search.result import Result
from gnies_ui.frame import navigation, state
from gnies_ui.frame.parts import widgets
from gnies_ui.present import text
from gnies_ui.present.results import sentences, tables
from gnies_ui.views.paper.advice import show_advice

_ICONS = {
    "targets": ":orange[:material/target:]",
    "strongest edge": ":primary[:material/trending_flat:]",
    "truth": ":primary[:material/rule:]",
}
_NUMBER = st.column_config.NumberColumn


def show(result: Result) -> None:
    truth, lines = state.workspace().truth, sentences.findings(result)
    if truth is not None:
        lines["truth"] = sentences.truth_sentence(result, truth)
    st.markdown(f"**{text.markdown(lines.pop('edges'))}**")
    widgets.icon_lines((_ICONS[topic], line) for topic, line in lines.items())
    st.caption(
        "The search gives its best guess, and no probabilities. To see which arrows are firm, "
        "choose **Four questions** in the sidebar."
    )
    st.caption(f"{text.DEFINITIONS['target']} **Click an edge or a variable** for its evidence.")
    with st.container(gap="xsmall"):
        show_advice(result)
        _mention_checks(result)
    notes = [note for note in result.notes if note != sentences.shortage(result)]
    if notes:
        with st.expander(f"{text.count(len(notes), 'caveat')} about this graph"):
            st.markdown(text.bullets(notes))
    if result.edges:
        # Only when open: a table makes the browser load a large script before the graph shows.
        with (box := st.expander("Its coefficients", key="coefficients", on_change="rerun")):
            if box.open:
                _show_edges(result)


def _mention_checks(result: Result) -> None:
    if (review := state.current_review(result)) is not None and review.warnings:
        doubted = text.count(len(review.warnings), "assumption")
        navigation.link("checks", f"The checks cast doubt on {doubted} of this model")


def _show_edges(result: Result) -> None:
    columns = {
        "Edge": st.column_config.TextColumn("", width=32),
        "Strength": _NUMBER(format="%.2f", help="In standard deviations of both variables."),
        "Coefficient": _NUMBER(format="%.3g", help="In their units, after any transform."),
    }
    widgets.table(tables.edge_table(result), "edges", column_config=columns, row_height=29)
