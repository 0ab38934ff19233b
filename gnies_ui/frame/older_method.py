"""Probabilities that an older release saved, with the offer to compute them again."""

import streamlit as st

from gnies_core.support.result import METHOD
from gnies_ui.frame import state
from gnies_ui.frame.server.registry import Workspace

_PAGES = ("changes", "graph", "experiment", "checks", "keep")


def offer_to_compute_again(work: Workspace, page: str) -> None:
    key = state.support_key()
    if page not in _PAGES or (support := work.jobs.answer(key)) is None or support.method >= METHOD:
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.info(
            "These probabilities are shown as they were saved. They come from an older method, "
            "which allowed for neither feedback loops nor causes that two variables share."
        )
        st.button("Compute them again", on_click=work.jobs.forget, args=(key,), type="primary")
