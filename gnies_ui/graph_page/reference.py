"""The graph against the true graph, or against a reference network that the user loads."""

import streamlit as st

from gnies_core.data.reference_network import read_reference
from gnies_core.errors import DataError
from gnies_core.search.result import Result
from gnies_ui import jobs, state, text, widgets
from gnies_ui.graph_page.findings import bullets
from gnies_ui.network.drawing import Drawing
from gnies_ui.results import sentences, tables
from gnies_ui.results.drawings import overlay_drawing

_UPLOAD, _OUTCOME = "reference file", "reference outcome"


def panel(result: Result, drawing: Drawing) -> Drawing | None:
    truth = state.workspace().truth
    if truth is None:
        st.markdown("Load a network that you trust, to see which of its edges were found.")
        _loader(result)
        return None
    _show_outcome()
    lines = [sentences.truth_sentence(result, truth)]
    accuracy = jobs.background(
        ("accuracy", result, truth),
        lambda _: sentences.accuracy_sentences(result, truth),
        "Comparing",
    )
    bullets(lines + (accuracy or []))
    with st.expander("Edge by edge"):
        widgets.table(tables.overlay_table(result.variables, result.icpdag, truth.dag), "reference")
    with st.expander("Load another reference network"):
        _loader(result)
    return overlay_drawing(
        result.variables, result.icpdag, truth.dag, result.targets, drawing.positions
    )


def _loader(result: Result) -> None:
    st.file_uploader(
        "Reference network (CSV, text or Excel)", key=_UPLOAD, on_change=_load, args=(result,)
    )
    st.caption(
        "Either an edge list, with the cause and the effect in each row; or a matrix with the "
        "variables' names on both sides, and 1 where the row causes the column."
    )
    if state.workspace().truth is None:
        _show_outcome()


def _load(result: Result) -> None:
    upload = st.session_state[_UPLOAD]
    if upload is None:
        return
    try:
        truth, notes = read_reference(upload.name, upload.getvalue(), result.variables)
    except DataError as error:
        st.session_state[_OUTCOME] = error
        return
    state.workspace().truth = truth
    st.session_state[_OUTCOME] = " ".join(notes)


def _show_outcome() -> None:
    outcome = st.session_state.pop(_OUTCOME, None)
    if isinstance(outcome, DataError):
        widgets.problem(outcome)
    elif outcome:
        st.info(text.markdown(outcome))
