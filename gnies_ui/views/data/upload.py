"""The two ways in: files, or a simulation."""

import streamlit as st

from gnies_core.reading import Upload
from gnies_ui.frame import state
from gnies_ui.frame.parts.binding import bound
from gnies_ui.present import text
from gnies_ui.views.data import draft

_SOURCES = {"files": "My files", "simulate": "Simulate"}
_UPLOADS = "uploads"


def choose_source() -> str:
    extras = state.workspace().extras
    source = extras.get("data_source", "files")
    st.segmented_control(
        "Where the data come from",
        list(_SOURCES),
        format_func=_SOURCES.__getitem__,
        required=True,
        label_visibility="collapsed",
        **bound("data source", source, lambda chosen: extras.update(data_source=chosen)),
    )
    return source


def ask_for_files() -> None:
    st.file_uploader(
        "Drop your files here as they were saved, with any sample sheet: CSV, Excel, FCS, Prism, "
        "SPSS, Stata, AnnData, 10x Genomics, Parquet or a zip",
        accept_multiple_files=True,
        key=_UPLOADS,
        on_change=_take_uploads,
    )
    # The box forgets its files on a page switch or a reload, though they are still in use.
    edited = draft.current()
    if edited and not st.session_state[_UPLOADS]:
        names = text.listing([file.name for file in edited.files] or [state.workspace().title], 3)
        st.caption(f"Showing {text.markdown(names)}. Files that you drop here take their place.")


def explain_files() -> None:
    st.markdown(
        "Each **row** is one cell, animal or reading, and each **column** is a variable. "
        "Say which condition a row was measured under in any of these ways:"
    )
    shapes = {
        "One file per condition": "control.csv\ndrug A.csv\ndrug B.csv",
        "One sheet per condition": "results.xlsx\n  Sheet “control”\n  Sheet “drug A”",
        "A column for it": "group    Raf   Mek\ncontrol  26.4  13.2\ndrug A   35.9  16.5",
    }
    for column, (title, picture) in zip(st.columns(3, border=True), shapes.items(), strict=True):
        column.markdown(f"**{title}**")
        column.code(picture, language=None)
    st.caption(
        "Titles, units, ID columns and missing values can stay in. "
        "You will see how each was handled, and can change it."
    )


def _take_uploads() -> None:
    draft.start([Upload(file.name, file.getvalue()) for file in st.session_state[_UPLOADS]])
