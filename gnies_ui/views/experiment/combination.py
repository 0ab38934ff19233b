"""Predict a combination of treatments from those that were run. It needs no graph."""

from functools import partial

import streamlit as st

from gnies_core.changes.combinations import predict_combination, was_run
from gnies_core.errors import DataError
from gnies_ui.frame import state
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.frame.parts.binding import bound
from gnies_ui.present import text
from gnies_ui.present.verdict import combinations, predictions

_CHOSEN = "combination"


def show() -> None:
    if (changes := state.current_changes()) is None:
        return
    options, kept = combinations.treatments_of(changes), state.workspace().page_state
    chosen = kept[_CHOSEN] if _CHOSEN in kept else combinations.first_not_run(changes, options)
    chosen = [label for label in chosen if label in options]
    left, right = st.columns([9, 11], gap="medium")
    left.multiselect(
        "Treatments to combine",
        list(options),
        **bound(_CHOSEN, chosen, partial(kept.__setitem__, _CHOSEN)),
    )
    if not chosen:
        left.markdown("Choose the treatments that you would give together.")
        return
    try:
        combination = combinations.combination_of(changes, [options[label] for label in chosen])
        prediction = predict_combination(changes, combination)
    except DataError as error:
        with left:
            widgets.problem(error)
        return
    size = (prediction["change"] / changes.spread).abs()
    prediction = prediction.loc[size.sort_values(ascending=False, kind="stable").index]
    with left:
        first, *others = combinations.sentences(chosen, prediction, was_run(changes, combination))
        st.markdown(text.markdown(first))
        st.caption(text.markdown(" ".join(others)))
    with right:
        theme.show(combinations.figure(changes, prediction), "combination plot")
        table = predictions.prediction_table(prediction)
        widgets.table(table, "predicted combination", in_full=prediction, row_height=29)
