"""Running the bootstrap, and its frequencies as a graph and a matrix."""

from functools import partial

import pandas as pd
import streamlit as st

from gnies_core.analysis.bootstrap import Bootstrap, bootstrap_with
from gnies_core.search.result import Result
from gnies_core.support.result import FIRM
from gnies_ui.frame import jobs, state
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.frame.parts.binding import LARGEST_WHOLE, bound
from gnies_ui.frame.parts.graph_component import show_graph
from gnies_ui.frame.parts.positions import stable_positions
from gnies_ui.present import text
from gnies_ui.present.results import frequencies, maps

MOST_RUNS = 1000


def show(result: Result) -> None:
    work = state.workspace()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            "Resamples",
            min_value=1,
            max_value=max(MOST_RUNS, work.bootstrap_runs),
            step=50,
            width=160,
            **bound("runs", work.bootstrap_runs, partial(setattr, work, "bootstrap_runs")),
        )
        st.number_input(
            "Seed of the resampling",
            min_value=0,
            max_value=LARGEST_WHOLE,
            width=160,
            **bound("seed", work.bootstrap_seed, partial(setattr, work, "bootstrap_seed")),
        )
        st.caption(
            "Would other rows give the same graph? The bootstrap redraws the rows of each "
            "condition, searches again, and counts how often each edge and target comes back."
        )
    arguments = state.require_data(), work.settings, work.bootstrap_runs, work.bootstrap_seed
    bootstrap = jobs.background(
        state.bootstrap_key(),
        lambda monitor: bootstrap_with(*arguments, monitor=monitor),
        state.RESAMPLING,
    )
    if bootstrap is None:
        return
    for note in bootstrap.notes:
        st.warning(text.markdown(note))
    if bootstrap.has_frequencies:
        _show_graph(bootstrap, result)
        _show_matrix(bootstrap)


def _show_graph(bootstrap: Bootstrap, result: Result) -> None:
    picture, side = st.columns([2, 1])
    with side:
        percent = st.slider(
            "Show what was found in at least",
            min_value=5,
            max_value=100,
            value=round(100 * FIRM),
            step=5,
            format="%d%%",
            key="threshold",
            persist_state="session",
        )
        st.markdown(frequencies.stability_sentence(bootstrap, result, percent / 100))
        st.caption(
            "An arrow is drawn if that direction was found at least this often, and twice as often "
            "as its reverse. A line means that only the link was. An edge with no number was found "
            "in every resample."
        )
        st.markdown(
            "**A search can be steady and wrong.** A frequency is not the probability that an "
            "edge is true."
        )
    with picture:
        drawing = frequencies.stable_drawing(bootstrap, percent / 100)
        show_graph(drawing.placed(stable_positions(result)), "stable graph", height=400)


def _show_matrix(bootstrap: Bootstrap) -> None:
    st.header("How often each variable on the left pointed at each on top", anchor=False)
    theme.show(maps.frequency_map(bootstrap), "frequency matrix")
    with st.expander("As tables"):
        names = bootstrap.variables
        kinds = {"arrow": bootstrap.arrow_frequency, "line": bootstrap.line_frequency}
        for kind, shares in kinds.items():
            st.caption(f"The share of resamples with that {kind}")
            widgets.table(pd.DataFrame(shares, names, names), f"{kind} frequencies")
