from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from gnies_core import Knowledge, assess, fit
from gnies_core.simulation.scenario import Scenario, simulate
from gnies_core.storage import Analysis, open_analysis, to_bytes
from tests.ui.pages import workspace_of

DATA = simulate(Scenario(variables=4, rows=50)).dataset


def script():
    import streamlit as st

    from gnies_ui.frame import state

    if saved := st.session_state.pop("saved", None):
        state.open_analysis(saved)
    state.current_support()
    st.session_state["shown"] = state.finished_analysis(state.workspace())


@pytest.mark.usefixtures("open_page")
def test_saved_support_and_positions_come_back_and_support_follows_only_what_it_rests_on():
    places = {"X0": (1.0, 2.0), "X0 (treatment)": (90.0, 2.0)}
    saved = Analysis(DATA, fit(DATA), support=assess(DATA), positions=places)
    page = AppTest.from_function(script, default_timeout=300)
    page.session_state["saved"] = saved = open_analysis(to_bytes(saved))

    def support():
        return page.run().session_state["shown"].support

    assert support() is saved.support and page.session_state["shown"].positions == places
    work = workspace_of(page)
    work.change_settings(lmbda=9.0, approach="joint")
    assert support() is saved.support
    work.control = 1
    assert support().control == 1
    work.settings = replace(work.settings, knowledge=Knowledge(required=[("X3", "X0")]))
    assert support().arrow_probability[3, 0] == pytest.approx(1)
