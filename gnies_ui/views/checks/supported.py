"""Can I believe it?"""

import streamlit as st

from gnies_core.support.self_test import SelfTest
from gnies_ui.frame import navigation, state
from gnies_ui.frame.judgement import current_support_review
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.present import text
from gnies_ui.present.checks import self_test
from gnies_ui.present.verdict.judgement import LIMITS, judge
from gnies_ui.views.checks.check_list import show_checks


def show() -> None:
    widgets.heading(
        navigation.title("checks"), "Tests of the model behind the graph, on your own data."
    )
    state.require_data()
    support = state.current_support()
    if support is None or (review := current_support_review(support)) is None:
        return
    judgement = judge(support, review)
    alert = {"passed": st.success, "untested": st.info, "doubtful": st.warning}[judgement.grade]
    alert(f"**{text.markdown(judgement.sentence)}**")
    if review.self_test is None:
        return
    tested = review.self_test.skill is not None
    words, plot = st.columns([2, 3], gap="medium") if tested else (st.container(), st.container())
    with words:
        st.markdown(text.bullets([*judgement.reasons, *support.warnings]))
        st.caption(LIMITS)
    if tested:
        with plot:
            _show_predictions(review.self_test)
    st.header("The checks", anchor=False)
    show_checks(review)


def _show_predictions(test: SelfTest) -> None:
    theme.show(self_test.prediction_figure(test), "self-test", height=330)
    st.caption(self_test.READING)
    with st.expander("The predictions as a table"):
        table = self_test.prediction_table(test)
        widgets.table(table.round(2), "self-test", in_full=table)
