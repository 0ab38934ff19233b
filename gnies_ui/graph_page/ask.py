"""The evidence for one edge or one variable."""

from dataclasses import replace

import streamlit as st

from gnies_core.analysis import evidence
from gnies_core.search.result import Result
from gnies_ui import navigation, state, text, theme, widgets
from gnies_ui.graph_page import plots
from gnies_ui.network.drawing import Drawing, Selection
from gnies_ui.results import explanations, sentences, tables
from gnies_ui.results.phrases import edge_name, names_of, number

_KEY = "asked about"
_MOST_POINTS = 2000


def select(result: Result, clicked: Selection) -> bool:
    """Follow a click; False if it hit nothing that this result has."""
    choice = _by_name(result, clicked) if clicked else None
    known = choice in _choices(result)
    st.session_state[_KEY] = choice if known else None
    return known


def _by_name(result: Result, indices: Selection) -> tuple[str, ...]:
    """Names, in column order, still mean the same after the graph or the columns change."""
    return tuple(name for j, name in enumerate(result.variables) if j in indices)


def _choices(result: Result) -> dict[tuple[str, ...], Selection]:
    edges = [edge[:2] for edge in Drawing(result.variables, result.icpdag).edges()]
    variables = [(j,) for j in range(len(result.variables))]
    return {_by_name(result, indices): indices for indices in [*edges, *variables]}


def panel(result: Result, drawing: Drawing) -> Drawing | None:
    choices = _choices(result)

    def label(choice: tuple[str, ...]) -> str:
        if len(choice) == 1:
            return choice[0]
        return edge_name(result.variables, result.icpdag, *choices[choice])

    choice = st.selectbox(
        "Edge or variable",
        list(choices),
        index=None,
        format_func=label,
        key=_KEY,
        placeholder="Choose an edge or a variable",
        label_visibility="collapsed",
    )
    if choice is None:
        st.markdown(
            "Click an **edge** to see how strong it is and why it points that way, "
            "or a **variable** to see how it differs between conditions."
        )
        return None
    if len(choice) == 1:
        _variable(result, *choices[choice])
    else:
        _edge(result, *evidence.as_fitted(result, *choices[choice]))
    return replace(drawing, selected=choices[choice])


def _edge(result: Result, cause: int, effect: int) -> None:
    reason = evidence.arrow_reasons(result).get((cause, effect))
    if reason is None:
        why = "**Why no arrow?** " + text.markdown(
            explanations.why_undirected(result, cause, effect)
        )
    else:
        sentence = explanations.why_directed(result, (cause, effect), reason)
        why = "**Why this way?** " + text.markdown(sentence)
    st.markdown(why)
    coefficients = evidence.coefficients_of(result, cause, effect)
    st.markdown("  \n".join(_edge_facts(result, cause, effect, coefficients)))
    points = evidence.partial_regression(state.require_data(), result, cause, effect, _MOST_POINTS)
    theme.show(plots.partial_plot(result, cause, effect, points), key="partial regression")
    fitted = text.markdown(edge_name(result.variables, result.dag, cause, effect))
    st.caption(
        ("" if reason else f"The numbers are for one DAG of the class, which has {fitted}. ")
        + "The slope is the coefficient. Its interval ignores that the search chose this graph "
        "from the same data, so it is too narrow."
        + (" A sample of the rows is shown." if result.statistics.rows > _MOST_POINTS else "")
    )
    with st.expander("Coefficients as a table"):
        widgets.table(tables.coefficient_table(result, coefficients), "coefficients")
    if reason is None:
        navigation.link("experiment", "Plan the next experiment")


def _edge_facts(
    result: Result, cause: int, effect: int, coefficients: list[evidence.Coefficient]
) -> list[str]:
    control, bootstrap = state.workspace().control, state.current_bootstrap()
    estimate, low, high, _ = next(c for c in coefficients if control in c.conditions)
    size = f"Coefficient **{number(estimate)}** (95% interval {number(low)} to {number(high)})"
    if len(coefficients) > 1:
        others = [c.estimate for c in coefficients if control not in c.conditions]
        extremes = dict.fromkeys([number(min(others)), number(max(others))])
        size += f" in the control; {' to '.join(extremes)} where it changed"
    lost = evidence.score_lost_without(result, cause, effect)
    worth = f"Without this edge the score {'falls' if lost >= 0 else 'rises'} by "
    if bootstrap is None:
        stability = ":gray[not run yet; see Trust › Stability]"
    else:
        same = tables.edge_frequency(result, bootstrap, cause, effect)
        stability = f"**{same:.0%}** of resamples have this edge as drawn"
    return [size, f"{worth}**{number(abs(lost))}**", f"Bootstrap: {stability}"]


def _variable(result: Result, j: int) -> None:
    control = state.workspace().control
    st.markdown(text.markdown(" ".join(_role(result, j))))
    spread = evidence.spread_of(state.require_data(), result, j)
    theme.show(plots.spread_plot(result, spread), key="spread")
    st.caption(
        "Boxes hold the middle half of the rows, whiskers 95%. "
        "Noise is what the variable's causes leave unexplained."
    )
    changes = [change for change in result.changes(control) if change.variable == j]
    with st.expander("In words and as a table" if changes else "As a table"):
        for change in changes:
            st.markdown(text.markdown(sentences.change_sentence(result, change)))
        widgets.table(tables.spread_table(result, j, spread), "distribution")


def _role(result: Result, j: int) -> list[str]:
    into, out_of = result.icpdag[:, j], result.icpdag[j]
    groups = {
        "Direct causes": into > out_of,
        "Direct effects": out_of > into,
        "Linked without a direction": into & out_of,
    }
    return [f"{result.variables[j]} is {'a' if j in result.targets else 'not a'} target."] + [
        f"{title}: {names_of(result.variables, members.nonzero()[0], limit=5)}."
        for title, members in groups.items()
        if members.any()
    ]
