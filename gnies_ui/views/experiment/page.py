"""The frame of the page."""

import streamlit as st

from gnies_core.data.factors import factors_of
from gnies_ui.frame import choices, navigation, state
from gnies_ui.frame.parts import widgets
from gnies_ui.views.experiment import change, combination, rows, treatment

_CHANGE, _COMBINE = "Change a variable", "Combine treatments"
_WITH_MODEL = {
    _CHANGE: change.show,
    "Which experiment next?": treatment.show,
    treatment.ROWS_TAB: rows.show,
}


def show() -> None:
    widgets.heading(
        navigation.title("experiment"), "Predict an experiment before you run it, or plan the next."
    )
    names = list(_WITH_MODEL)
    factors = factors_of(state.require_data(), state.workspace().control)
    if sum(not factor.covariate for factor in factors) > 1:
        names.insert(1, _COMBINE)
    tab = choices.tabs("experiment", names)
    if tab == _COMBINE:
        combination.show()
    elif (support := state.current_support()) is None:
        return
    elif support.method == 1:
        st.info(
            "An older release computed these probabilities. Compute them again to use them here."
        )
    else:
        _WITH_MODEL[tab](support)
