"""The λ path: which edges and targets the search finds at each penalty."""

from functools import partial

import streamlit as st

from gnies_core.analysis.penalty_path import penalty_path
from gnies_ui.frame import jobs, state
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.present import text
from gnies_ui.present.results.penalty_grid import grid_figure, grid_of, grid_summary, grid_table


def show() -> None:
    work = partial(penalty_path, state.require_data(), state.workspace().settings)
    if (path := jobs.background(state.penalty_path_key(), work, "Searching at each λ")) is None:
        return
    grid = grid_of(path, state.require_data().variables)
    if not grid.labels:
        widgets.next_step("No edge or target is found at any λ. Try other variables.", "data")
        return
    st.markdown(f"{grid_summary(grid)} :gray[{text.DEFINITIONS['λ']}]")
    theme.show(grid_figure(grid), "penalty path")
    with st.expander("As a table"):
        widgets.table(grid_table(grid), "penalty path")
