"""Raise, lower or block variables, and see the predicted change spread through the graph."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from gnies_core.support.result import FIRM, Support
from gnies_ui.frame import navigation, state
from gnies_ui.frame.judgement import current_judgement
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.frame.parts.binding import bound
from gnies_ui.frame.parts.graph_explorer import explore_graph
from gnies_ui.present import text
from gnies_ui.present.pictures.drawing import Selection
from gnies_ui.present.verdict import predictions
from gnies_ui.present.verdict.claims import prediction_sentences
from gnies_ui.present.verdict.spreading import prediction_drawing

RAISE, LOWER, BLOCK = ACTIONS = "Raise", "Lower", "Block"
_CHOSEN, _AMOUNT = "what if", "what if, by how much"
_AMOUNTS = (0.5, 1.0, 2.0, 3.0, 5.0)  # in SD
_USUAL_AMOUNT, _MOST_CHOSEN = 2.0, 5


def show(support: Support) -> None:
    chosen = _chosen(support)
    left, right = st.columns([11, 9], gap="medium")
    with right:
        amount = _ask(support, chosen)
    signs = {RAISE: 1, LOWER: -1}
    changes = {name: signs[action] * amount for name, action in chosen.items() if action in signs}
    blocked = [name for name, action in chosen.items() if action == BLOCK]
    if not chosen:
        right.markdown("Choose a variable to raise, lower or block.")
        return
    prediction = support.predict(dict(changes.items()), blocked)
    with left:
        drawing = prediction_drawing(support, prediction, changes, blocked)
        explore_graph(drawing, "what if graph", 480, partial(_choose_clicked, support))
    others = prediction[~prediction["variable"].isin(chosen)]
    others = others.sort_values("change", key=abs, ascending=False, kind="stable")
    with right:
        sentences = prediction_sentences(support, changes, blocked, prediction)
        st.markdown(text.markdown(" ".join(sentences)))
        _warn_of_doubts(support)
        _show_plot(support, others)
    _show_table(predictions.in_own_units(support, others))


def _chosen(support: Support) -> dict[str, str]:
    """At first, lowering the variable that firmly reaches the most others."""
    chances = np.asarray(support.reach_probability)
    reach = (chances >= FIRM).sum(axis=1) + chances.mean(axis=1)
    first = {support.variables[int(np.argmax(reach))]: LOWER}
    kept = state.workspace().page_state.get(_CHOSEN, first)
    return {name: action for name, action in kept.items() if name in support.variables}


def _ask(support: Support, chosen: dict[str, str]) -> float:
    """Returns the size of each change, in SD."""
    kept = state.workspace().page_state
    st.multiselect(
        "Variables to change",
        support.variables,
        max_selections=_MOST_CHOSEN,
        help="You can also click a variable in the graph.",
        **bound(_CHOSEN, list(chosen), partial(_choose, chosen)),
    )
    for name, action in chosen.items():

        def act(new: str, name: str = name) -> None:
            kept[_CHOSEN] = chosen | {name: new}

        with st.container(horizontal=True, vertical_alignment="center"):
            st.segmented_control(
                text.markdown(name),
                ACTIONS,
                required=True,
                label_visibility="collapsed",
                **bound(f"{_CHOSEN}: {name}", action, act),
            )
            st.markdown(f"**{text.markdown(name)}**")
    if BLOCK in chosen.values():
        st.caption(
            "An inhibitor leaves the amount of its target alone. For all other variables, the "
            "prediction treats it as if the target had fallen by two standard deviations."
        )
    if set(chosen.values()) - {BLOCK}:
        st.select_slider(
            "By how many standard deviations (SD)",
            _AMOUNTS,
            format_func="{:g}".format,
            help="One SD is how much the variable usually differs between rows of one condition. "
            "A prediction far beyond the values that you measured is less reliable.",
            **bound(_AMOUNT, kept.get(_AMOUNT, _USUAL_AMOUNT), partial(kept.__setitem__, _AMOUNT)),
        )
    return kept.get(_AMOUNT, _USUAL_AMOUNT)


def _choose(before: dict[str, str], names: list[str]) -> None:
    state.workspace().page_state[_CHOSEN] = {name: before.get(name, LOWER) for name in names}


def _choose_clicked(support: Support, clicked: Selection) -> None:
    if len(clicked) == 1 and clicked[0] < len(support.variables):
        _choose(_chosen(support), [support.variables[clicked[0]]])


def _warn_of_doubts(support: Support) -> None:
    judgement = current_judgement(support)
    if judgement is not None and judgement.grade != "passed":
        sign = ":orange[:material/warning:] " * judgement.warns
        with st.container(gap="xxsmall"):
            st.markdown(f"{sign}:small[{text.markdown(judgement.sentence)}]")
            navigation.link("checks")


def _show_plot(support: Support, prediction: pd.DataFrame) -> None:
    """Of the variables that may move, as fold changes if they all have them."""
    moving = prediction[(prediction["low"] != 0) | (prediction["high"] != 0)]
    if len(moving):
        own = predictions.in_own_units(support, moving)
        folds = bool((own["scale"] == "log").all())
        theme.show(predictions.prediction_figure(own if folds else moving, folds), "what if plot")


def _show_table(prediction: pd.DataFrame) -> None:
    with st.expander("All predictions as a table, in your own units"):
        widgets.table(predictions.prediction_table(prediction), "predictions", in_full=prediction)
