"""The graph against the true graph, or against a reference network that the user loads."""

from typing import NamedTuple

import streamlit as st

from gnies_core.data.truth import Truth
from gnies_core.errors import DataError
from gnies_core.reading.reference_network import read_reference
from gnies_ui.frame import jobs, state
from gnies_ui.frame.parts import widgets
from gnies_ui.frame.parts.graph_component import show_graph
from gnies_ui.frame.parts.positions import in_place
from gnies_ui.present import text
from gnies_ui.present.pictures.drawing import Drawing
from gnies_ui.present.results import sentences, tables
from gnies_ui.present.results.drawings import overlay_drawing, result_drawing

_UPLOAD, _REFUSAL, _LOADED = "reference file", "reference refusal", "loaded reference"


class _Loaded(NamedTuple):
    truth: Truth
    notes: list[str]
    replaced: Truth | None  # the one that came with the data


def show_reference() -> None:
    truth = state.workspace().truth
    if truth is None:
        st.markdown("Load a network that you trust, to see which of its edges were found.")
        _loader()
        return
    left, right = st.columns([11, 9])
    with right:
        drawing = _best_scoring(truth)
        names, graph = drawing.names, drawing.graph
        if (loaded := _loaded()) and loaded.notes:
            st.info(text.markdown(" ".join(loaded.notes)))
        table = tables.overlay_table(names, graph, truth.dag)
        widgets.table(table, "reference", height=250, row_height=29)
        with st.expander("Load another reference network"):
            _loader()
        if loaded:
            was = loaded.replaced
            back = f"Back to the {was.label}" if was else "Remove the reference"
            st.button(text.markdown(back), on_click=_restore, args=(was,))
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


def _loaded() -> _Loaded | None:
    work = state.workspace()
    loaded = work.extras.get(_LOADED)
    return loaded if loaded and loaded.truth is work.truth else None


def _loader() -> None:
    upload = st.file_uploader(
        "Reference network (CSV, text or Excel)", key=_UPLOAD, on_change=_load
    )
    if upload is not None and (refusal := st.session_state.get(_REFUSAL)):
        widgets.problem(refusal)
    st.caption(
        "Either an edge list, with the cause and the effect in each row; or a matrix with the "
        "variables' names on both sides, and 1 where the row causes the column."
    )


def _load() -> None:
    upload, work = st.session_state[_UPLOAD], state.workspace()
    st.session_state[_REFUSAL] = None
    if upload is None:
        return
    try:
        truth, notes = read_reference(
            upload.name, upload.getvalue(), state.require_data().variables
        )
    except DataError as error:
        st.session_state[_REFUSAL] = str(error)
        return
    earlier = _loaded()
    work.extras[_LOADED] = _Loaded(truth, notes, earlier.replaced if earlier else work.truth)
    work.truth = truth


def _restore(truth: Truth | None) -> None:
    state.workspace().truth = truth
