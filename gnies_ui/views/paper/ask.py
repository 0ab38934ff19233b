"""The tab Ask the graph: the evidence for one link or one variable."""

from dataclasses import replace

import streamlit as st

from gnies_core.analysis import evidence
from gnies_core.search.result import Result
from gnies_ui.frame import state
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.frame.parts.binding import bound
from gnies_ui.frame.parts.graph_panel import choose_part
from gnies_ui.present import text
from gnies_ui.present.pictures.drawing import Drawing
from gnies_ui.present.results import explanations, sentences, tables
from gnies_ui.present.results import scatter_plots as plots
from gnies_ui.present.results.frequencies import link_frequency
from gnies_ui.present.results.phrases import edge_name, names_of, number
from gnies_ui.views.paper import classes

_QUESTION = "question"
_ONE = "Why this edge, or this variable?"
_OF_THE_CLASS = {
    "What is the total effect of one on another?": classes.effect_panel,
    "Which DAGs does this graph stand for?": classes.members_panel,
}
_MOST_POINTS = 2000


def about_one_part() -> None:
    state.workspace().page_state[_QUESTION] = _ONE


def show(drawing: Drawing, result: Result) -> Drawing:
    """Returns the drawing to show beside it."""
    kept = state.workspace().page_state
    question = st.selectbox(
        "Question",
        [_ONE, *_OF_THE_CLASS],
        label_visibility="collapsed",
        **bound(_QUESTION, kept.get(_QUESTION, _ONE), lambda to: kept.update({_QUESTION: to})),
    )
    if question != _ONE:
        return _OF_THE_CLASS[question](result, drawing) or drawing
    chosen = choose_part(drawing)
    with st.container(gap="xsmall"):
        if len(chosen) == 1:
            _variable(chosen[0], result)
        else:
            _edge(result, *evidence.as_fitted(result, *chosen))
    return replace(drawing, selected=chosen)


def _edge(result: Result, cause: int, effect: int) -> None:
    reason, term = evidence.arrow_reasons(result).get((cause, effect)), None
    if reason is None:
        question, why = "Why no arrow?", explanations.why_undirected(result, cause, effect)
    else:
        question, why = "Why this way?", explanations.why_directed(result, (cause, effect), reason)
        term = explanations.technical_term(reason)
    st.markdown(f"**{question}** {text.markdown(why)}", help=term)
    coefficients = evidence.coefficients_of(result, cause, effect)
    facts = {"Coefficient": _size(coefficients)}
    facts["Score"] = explanations.what_it_is_worth(result, cause, effect)
    widgets.facts(facts | {"Bootstrap": _stability(result, cause, effect)})
    points = evidence.partial_regression(state.require_data(), result, cause, effect, _MOST_POINTS)
    theme.show(plots.partial_plot(result, cause, effect, points), key="partial regression")
    fitted = text.markdown(edge_name(result.variables, result.dag, cause, effect))
    st.caption(
        "The interval ignores the search that chose this graph, so it is too narrow. "
        "The line's slope is the coefficient; noisier conditions count less towards it. "
        "It uses the values as given, so it can differ, even in sign, from the strength under "
        "Four questions, which may be on a log scale."
        + ("" if reason else f" The numbers are for one DAG of the class, which has {fitted}.")
        + (" A sample of the rows is shown." if result.statistics.rows > _MOST_POINTS else "")
    )
    with st.expander("Coefficients as a table"):
        widgets.table(tables.coefficient_table(result, coefficients), "coefficients")


def _size(coefficients: list[evidence.Coefficient]) -> str:
    control = state.workspace().control
    estimate, low, high, _ = next(c for c in coefficients if control in c.conditions)
    size = f"{number(estimate)} (95% interval {number(low)} to {number(high)})"
    if len(coefficients) == 1:
        return size
    others = [c.estimate for c in coefficients if control not in c.conditions]
    extremes = dict.fromkeys([number(min(others)), number(max(others))])
    return f"{size} in the control; {' to '.join(extremes)} in other conditions"


def _stability(result: Result, cause: int, effect: int) -> str:
    bootstrap, names = state.current_bootstrap(), result.variables
    if bootstrap is None:
        return "not run yet; it starts when you open its tab"
    if not bootstrap.has_frequencies:
        return "most resamples could not be fitted"
    return (
        f"linked in {link_frequency(bootstrap)[cause, effect]:.0%} of resamples, "
        f"as {names[cause]} → {names[effect]} in {bootstrap.arrow_frequency[cause, effect]:.0%}"
    )


def _variable(j: int, result: Result) -> None:
    role = [f"In this graph it is {'a' if j in result.targets else 'not a'} target."]
    into, out_of = result.icpdag[:, j], result.icpdag[j]
    kin = {"Arrows from": into > out_of, "Arrows to": out_of > into, "Lines to": into & out_of}
    for title, members in kin.items():
        if members.any():
            role.append(f"{title}: {names_of(result.variables, members.nonzero()[0], limit=5)}.")
    st.markdown(text.markdown(" ".join(role)))
    spread = evidence.spread_of(state.require_data(), result, j)
    theme.show(plots.spread_plot(result, spread), key="spread")
    st.caption(
        "Boxes hold the middle half of the rows, whiskers 95%. "
        "Noise is what the best-scoring graph leaves unexplained."
    )
    changes = result.changes(state.workspace().control)
    changes = [change for change in changes if change.variable == j]
    with st.expander("In words and as a table" if changes else "As a table"):
        for change in changes:
            st.markdown(text.markdown(sentences.change_sentence(result, change)))
        widgets.table(tables.spread_table(result, j, spread), "distribution")
