"""The checks of the best-scoring graph."""

import streamlit as st

from gnies_core.analysis.checks import Review
from gnies_core.analysis.checks.residuals import Residuals
from gnies_ui.frame import state
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.present import text
from gnies_ui.present.checks import comparisons, residual_plots, tables
from gnies_ui.views.checks.check_list import show_checks


def show() -> None:
    widgets.heading(
        "Checks",
        "Each check tests one assumption of the best-scoring graph on your data.",
    )
    review = state.current_review(state.require_result())
    if review is not None:
        _show_review(review)


def _show_review(review: Review) -> None:
    _show_summary(review)
    verdicts, residuals, ratios = st.tabs(["Verdicts", "Residuals", "Changes in variability"])
    with verdicts:
        show_checks(review)
    with residuals:
        _show_residuals(review.residuals)
    with ratios:
        _show_ratios(review)


def _show_summary(review: Review) -> None:
    better = review.better_graph
    alert = st.warning if review.model_fit != "fits" else st.info if better else st.success
    with st.container(horizontal=True, vertical_alignment="center"):
        alert(text.markdown(review.summary))
        if better is not None and review.model_fit != "unknown":
            label = f"Use the {better.settings.approach} search"
            st.button(label, type="primary", on_click=state.adopt, args=(better,))
    if notes := review.residuals.rows.notes:
        st.caption(text.markdown(" ".join(notes)))


def _show_residuals(residuals: Residuals) -> None:
    dataset = residuals.dataset
    left, right = st.columns(2)
    j = dataset.variables.index(left.selectbox("Variable", dataset.variables))
    e = dataset.conditions.index(right.selectbox("Condition", dataset.conditions))
    with left:
        theme.show(residual_plots.against_cause(residuals, j, e), "residual plot", height=290)
        st.caption(
            "A residual is what is left of a value once its causes are accounted for: the "
            "variable's own noise. The cloud should be level and evenly thick."
        )
    with right:
        theme.show(residual_plots.quantiles(residuals, j, e), "quantile plot", height=290)
        st.caption("Bell-shaped noise follows the line.", help="A normal quantile plot.")


def _show_ratios(review: Review) -> None:
    dataset, control = review.residuals.dataset, review.residuals.control
    others = [name for e, name in enumerate(dataset.conditions) if e != control]
    if not others:
        widgets.next_step("Ratios compare conditions, and these data have only one.", "data")
        return
    st.caption(
        "How much each variable varies beyond what its causes explain, as a multiple of the "
        f"control, {text.markdown(text.listing([dataset.conditions[control]]))}: 1 is no change. "
        f"The 95% intervals take the graph as given. {text.DEFINITIONS['target']}",
        help="The ratio of noise variances. A ratio of 4 is twice the standard deviation.",
    )
    table = tables.interval_table(review)
    left, right = st.columns(2)
    with left:
        clearest = others.index(table["Condition"].iloc[0])
        e = dataset.conditions.index(st.selectbox("Condition to compare", others, clearest))
        theme.show(comparisons.ratios(review.residuals, e), "ratio plot", height=280)
    with right:
        digits = dict.fromkeys(table.columns[2:], st.column_config.NumberColumn(format="%.3g"))
        height = 320 if len(table) > 8 else "auto"
        widgets.table(table, "noise-variance ratio intervals", height=height, column_config=digits)
