"""What the app understood of the experiment. It stands before the results, to be checked."""

import streamlit as st

from gnies_ui.frame import navigation, state
from gnies_ui.present import text


def show_understood(in_one_paragraph: bool) -> None:
    from gnies_core.data.overview import overview

    found = state.remembered("overview", overview)
    lines = [f"**{line.label}:** {text.markdown(line.text)}." for line in found]
    with st.container(
        horizontal=in_one_paragraph, wrap=not in_one_paragraph, vertical_alignment="center"
    ):
        st.caption((" " if in_one_paragraph else "  \n").join(lines), width="stretch")
        navigation.link("data", "Change this")
