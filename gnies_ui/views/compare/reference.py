"""The graph against the true graph, or against a reference network that the user loads."""

import streamlit as st

from gnies_core.data.truth import Truth
from gnies_ui.frame import jobs, state
from gnies_ui.frame.parts import reference_loader, widgets
from gnies_ui.frame.parts.graph_component import show_graph
from gnies_ui.frame.parts.positions import in_place
from gnies_ui.present import text
from gnies_ui.present.pictures.drawing import Drawing
from gnies_ui.present.results import sentences, tables
from gnies_ui.present.results.drawings import overlay_drawing, result_drawing


def show_reference() -> None:
    truth = state.workspace().truth
    if truth is None:
        st.markdown("Load a network that you trust, to see which of its edges were found.")
        reference_loader.offer("reference network")
        return
    left, right = st.columns([11, 9])
    with right:
        drawing = _best_scoring(truth)
        names, graph = drawing.names, drawing.graph
        table = tables.overlay_table(names, graph, truth.dag)
        widgets.table(table, "reference", height=250, row_height=29)
        reference_loader.offer_another("reference network")
    with left:
        overlay = overlay_drawing(names, graph, truth.dag, drawing.targets, drawing.positions)
        show_graph(overlay, "reference graph", 420)


def _best_scoring(truth: Truth) -> Drawing:
    result = state.require_result()
    accuracy = jobs.background(
        ("accuracy", result, truth),
        lambda _: sentences.accuracy_sentences(result, truth),
        "Comparing",
    )
    st.markdown(text.bullets([sentences.truth_sentence(result, truth), *(accuracy or [])]))
    return in_place(result_drawing(result))
