"""Which treatment to add: a ranking, a sufficient set, and a trial run on simulated data."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from gnies_core.analysis.next_experiment import (
    Experiment,
    open_links,
    rank_experiments,
    smallest_orienting_set,
)
from gnies_core.errors import DataError
from gnies_core.simulation.scenario import add_condition
from gnies_core.support.result import FIRM, Support
from gnies_ui.frame import browser_tab, choices, jobs, state
from gnies_ui.frame.parts import widgets
from gnies_ui.frame.parts.graph_component import show_graph
from gnies_ui.frame.parts.positions import in_place
from gnies_ui.present import text
from gnies_ui.present.pictures.drawing import LIKELY
from gnies_ui.present.results.phrases import names_of
from gnies_ui.present.verdict.drawings import support_drawing
from gnies_ui.present.verdict.summary import firm_counts

ROWS_TAB = "How many rows do I need?"
_LAST_RUN = "last experiment"
_MOST_NAMED = 8
_HOW = (
    "This holds for a treatment that clearly changes that variable, and no other one directly. "
    "Measure it side by side with a control, add its rows on the Data page, and name its target "
    "under “What you already know”."
)


def show(support: Support) -> None:
    left, right = st.columns([11, 9])
    drawing = in_place(support_drawing(support, state.workspace().settings.knowledge))
    with right:
        _report_last_run(support)
        chosen = _plan(support)
    with left:
        selected = () if chosen is None else (chosen,)
        show_graph(replace(drawing.probable(LIKELY), selected=selected), "experiment", 450)


def _plan(support: Support) -> int | None:
    """Returns the variable that is proposed, if any."""
    is_open, names = open_links(support), support.variables
    if not is_open.any():
        _explain_no_ranking(support)
        return None
    found = jobs.background(
        ("next experiment", state.require_data(), support),
        lambda monitor: (rank_experiments(support, monitor), smallest_orienting_set(is_open)),
        "Trying each variable",
    )
    if found is None:
        return None
    ranking, enough = found
    if not firm_counts(support)[0]:
        st.warning("No link is firm, so this ranking may rest on chance. Measure more rows first.")
    st.markdown(_advice(names, ranking[0], int(is_open.sum()) // 2))
    if len(enough) > 1:
        st.markdown(
            f"To test them all, you would need at least {len(enough)} treatments, "
            f"one each on "
            f"{text.markdown(names_of(names, enough, _MOST_NAMED))}."
        )
    chosen = _offer_run(support, ranking)
    _show_ranking(names, ranking)
    return chosen


def _explain_no_ranking(support: Support) -> None:
    if (support.link_probability >= LIKELY).any():
        st.markdown("No likely link has an open direction, so another treatment would add little.")
    else:
        st.markdown("No link is more likely than not, so there is no direction to settle yet.")
    st.button(
        "Would more rows help?",
        on_click=choices.open_tab,
        args=("experiment", ROWS_TAB),
    )


def _advice(names: list[str], best: Experiment, lines: int) -> str:
    opening = f"Next, raise or lower **{text.markdown(names[best.variable])}**. That could settle"
    if not round(best.directions):
        return f"{opening} a direction, but you may have to change the link's other end too."
    if round(best.directions) == lines:
        return f"{opening} {f'all {lines} open directions' if lines > 1 else 'the open direction'}."
    return f"{opening} about {best.directions:.0f} of the {lines} open directions."


def _show_ranking(names: list[str], ranking: list[Experiment]) -> None:
    table = pd.DataFrame(
        [(names[e.variable], e.share, round(e.directions, 1)) for e in ranking],
        columns=["Variable to change", "Doubt removed", "Directions settled"],
    )
    share = st.column_config.ProgressColumn(
        format="percent",
        step=0.01,
        min_value=0,
        max_value=1,
        help="How much of the uncertainty about directions this treatment should remove.",
    )
    height = 8 + 29 * min(len(table) + 1, 7)
    options = {"column_config": {"Doubt removed": share}, "row_height": 29, "height": height}
    widgets.table(table, "next experiment", **options)


def _offer_run(support: Support, ranking: list[Experiment]) -> int:
    if state.workspace().scenario is None:
        st.caption(_HOW)
        return ranking[0].variable
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            "Variable to change",
            [support.variables[experiment.variable] for experiment in ranking],
            label_visibility="collapsed",
        )
        chosen = support.variables.index(name)
        st.button("Run this experiment", type="primary", on_click=_run, args=(support, chosen))
    return chosen


def _run(support: Support, variable: int) -> None:
    work = state.workspace()
    if work.scenario is None:
        return
    title, control = work.title, work.control
    try:
        state.load_scenario(add_condition(work.scenario, [variable]), keep_settings=True)
    except DataError as error:
        browser_tab.notify(str(error))
        return
    work.title, work.control = title, control
    work.extras[_LAST_RUN] = (work.scenario, work.settings, variable, firm_counts(support)[1])


def _report_last_run(support: Support) -> None:
    work = state.workspace()
    scenario, settings, variable, before = work.extras.get(_LAST_RUN, (None,) * 4)
    if scenario is not work.scenario or settings != work.settings:
        return
    name = text.markdown(support.variables[variable])
    outcome = (
        f"A simulated treatment of {name} was added. "
        f"The number of firm directions went from {before} to {firm_counts(support)[1]}."
    )
    if support.target_probability[-1, variable] >= FIRM:
        st.success(outcome)
    else:
        st.warning(f"{outcome} Its effect on {name} was too small to show in these rows.")
