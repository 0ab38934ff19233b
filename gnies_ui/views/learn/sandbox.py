"""Build a small model, intervene, sample, and watch the search."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from gnies_core.analysis.metrics import shd
from gnies_core.errors import DataError
from gnies_core.monitor import Monitor
from gnies_core.search.fit import fit_with
from gnies_core.search.result import Result
from gnies_core.search.settings import Settings
from gnies_core.simulation.scenario import INTERVENTIONS, Scenario, random_model, simulate
from gnies_ui.frame import jobs, navigation, state
from gnies_ui.frame.parts import widgets
from gnies_ui.frame.parts.binding import bound
from gnies_ui.frame.parts.player import show_steps
from gnies_ui.frame.settings import link_parameters
from gnies_ui.present import text
from gnies_ui.present.pictures.placement.layout import layout
from gnies_ui.present.results.drawings import overlay_drawing
from gnies_ui.present.results.sentences import targets_sentence, truth_sentence
from gnies_ui.present.views import BEST_SCORING
from gnies_ui.views.learn import lesson_links
from gnies_ui.views.learn.lessons.lesson import Outcome, truth_beside
from gnies_ui.views.learn.view import Change, View, show_outcome, show_sample_buttons

_START = {
    "graph": "Sun -> Warmth -> Growth\nRain -> Moisture -> Growth",
    "targets": "Warmth",
    "intervention": "noise",
    "rows": "500",
    "seed": "0",
    "steps": "0",
}
_ROWS = ("10", "30", "100", "500", "2000", "10000")
_KINDS = {
    "noise": "Its noise",
    "hard": "Cut from its causes",
    "scale": "Weaker causes",
    "mean": "Its mean",
}
_MOST_VARIABLES = 15


def show_sandbox(query: Mapping[str, str]) -> None:
    # The text is kept as typed, so that a mistake can be corrected.
    typed = {name: query.get(name, value) for name, value in _START.items()}

    def change(changes: Mapping[str, str]) -> None:
        lesson_links.write("sandbox", {**typed, **changes}, _START)

    st.markdown("Type a world and choose your experiments. The search sees only the sample.")
    build, watch = st.columns([1, 2], gap="medium")
    with build:
        _show_editor(typed, change)
    with watch, st.container(gap="xsmall"):
        try:
            scenario = _scenario(typed)
        except DataError as error:
            widgets.problem(error)
            st.button("Back to the example", on_click=change, args=(_START,))
            return
        with st.container(horizontal=True, gap="xsmall"):
            show_sample_buttons(typed, "seed", change)
            if st.button("Open on the Graph page", icon=":material/open_in_new:"):
                state.load_scenario(scenario)
                navigation.go_to_tab("graph", BEST_SCORING, "I-CPDAG")
        outcome = jobs.background(("sandbox", scenario), partial(_run, scenario), "Fitting")
        if outcome is not None and typed["steps"] == "1":
            show_steps(outcome.result, "sandbox steps", outcome.panels[1].drawing.positions, 410)
        elif outcome is not None:
            show_outcome(outcome)


def _scenario(typed: View) -> Scenario:
    if not typed["graph"].strip():
        raise DataError("The model is empty. Type an edge, such as A -> B.")
    scenario = link_parameters.read_scenario({**typed, "conditions": "1"})
    if len(random_model(scenario).variables) > _MOST_VARIABLES:
        raise DataError(
            f"The sandbox takes {_MOST_VARIABLES} variables. Simulate more on the Data page."
        )
    return scenario


def _run(scenario: Scenario, monitor: Monitor) -> Outcome:
    dataset, truth, model = simulate(scenario)
    result = fit_with(dataset, Settings(), monitor)
    found = overlay_drawing(model.variables, result.icpdag, truth.dag, result.targets)
    places = dict(zip(model.variables, layout(truth.dag, model.variables), strict=True))
    sentences = [truth_sentence(result, truth), targets_sentence(result), _advice(scenario, result)]
    return Outcome(dataset, result, truth_beside(model, found, places), " ".join(sentences))


def _show_editor(typed: View, change: Change) -> None:
    def binding(name: str, shown: str) -> dict[str, Any]:
        return bound(f"sandbox {name}", shown, lambda value: change({name: value}))

    st.text_area(
        "Your model: cause -> effect",
        height=190,
        help="One edge or chain per line. Effects are drawn between 0.5 and 1; set one with "
        "`A -> B: -0.8`. Click outside the box to apply.",
        **binding("graph", typed["graph"]),
    )
    st.text_area(
        "Targets: one line per experiment",
        height=110,
        help=f"{text.DEFINITIONS['target']} Separate several with commas. A control is added.",
        **binding("targets", typed["targets"]),
    )
    kind, rows = st.columns([3, 2])
    chosen = typed["intervention"] if typed["intervention"] in _KINDS else _START["intervention"]
    kind.selectbox(
        "What changes",
        _KINDS,
        format_func=_KINDS.__getitem__,
        help=" ".join(f"**{_KINDS[name]}**: {meaning}" for name, meaning in INTERVENTIONS.items()),
        **binding("intervention", chosen),
    )
    options = list(dict.fromkeys([*_ROWS, typed["rows"]]))
    rows.selectbox("Rows each", options, **binding("rows", typed["rows"]))


def _advice(scenario: Scenario, result: Result) -> str:
    truth = random_model(scenario).truth
    if shd(result.icpdag, truth.equivalence_class) == 0:
        settled = all(edge.directed for edge in result.edges)
        return (
            ""
            if settled
            else "More rows will not turn a line into an arrow. Target one of its ends."
        )
    if truth.targets and scenario.intervention == "mean":
        return "The default score ignores a shift in the mean (lesson 3)."
    if truth.targets and scenario.intervention != "noise":
        return "The paper's model assumes that the effects stay the same (lesson 6)."
    if result.score_of(truth.dag, truth.targets) > result.score + 1e-3:
        return "The truth scores higher, so the greedy search stopped short (lesson 6)."
    return "This sample favours another graph. Try more rows (lesson 5)."
