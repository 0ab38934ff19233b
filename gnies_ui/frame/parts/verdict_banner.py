"""The verdict that heads a page."""

import streamlit as st

from gnies_core.support.result import Support
from gnies_ui.frame import navigation, state
from gnies_ui.frame.parts import widgets
from gnies_ui.present import text
from gnies_ui.present.verdict.summary import Verdict, verdict_of


def show_verdict() -> tuple[Support, Verdict] | None:
    """None, having drawn the progress of the probabilities or why there are none."""
    with st.container(border=True, gap="xxsmall", key="verdict"):
        if (support := state.current_support()) is None:
            return None
        knowledge = state.workspace().settings.knowledge
        verdict = verdict_of(support, None, state.require_data(), knowledge)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.header(text.markdown(verdict.headline), anchor=False, width="content")
            navigation.link("checks")
        widgets.cautions(verdict.warnings)
    return support, verdict
