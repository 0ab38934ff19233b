"""Reopening a saved analysis. A file that cannot be read leaves the current work as it is."""

import streamlit as st

from gnies_core.errors import DataError
from gnies_core.storage import SUFFIX, open_analysis
from gnies_ui.frame import navigation, state
from gnies_ui.frame.parts import widgets


def show_opener() -> None:
    st.header("Reopen a saved analysis", anchor=False)
    upload = st.file_uploader(
        f"A {SUFFIX} file that was saved here or on the command line", key="saved analysis"
    )
    if upload is None:
        return
    try:
        analysis = open_analysis(upload.getvalue())
        state.open_analysis(analysis)
    except DataError as error:
        widgets.problem(error)
        return
    navigation.go_to_results()
