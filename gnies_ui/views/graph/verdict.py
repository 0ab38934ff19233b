"""The verdict that heads the page."""

import streamlit as st

from gnies_core.support.result import Support
from gnies_ui.frame import navigation, state
from gnies_ui.frame.judgement import current_support_review
from gnies_ui.frame.parts import widgets
from gnies_ui.present import text
from gnies_ui.present.verdict.summary import Verdict, verdict_of


def show_verdict() -> tuple[Support, Verdict] | None:
    """None, having drawn the progress of the probabilities or why there are none."""
    with st.container(gap="xxsmall"):
        heading = st.container(horizontal=True, vertical_alignment="center")
        heading.title(navigation.title("graph"), anchor=False, width="content")
        if (support := state.current_support()) is None:
            return None
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            review = current_support_review(support, wait=False)
            knowledge = state.workspace().settings.knowledge
            verdict = verdict_of(support, review, state.require_data(), knowledge)
            if review is not None:
                sign = f"{widgets.WARNING} " * verdict.poor_fit
                st.markdown(sign + text.markdown(verdict.fit), width="content")
                navigation.link("checks", "See why")
        heading.header(text.markdown(verdict.headline), anchor=False, width="content")
        widgets.cautions(verdict.warnings)
    return support, verdict
