"""Build a small model, intervene, sample, and watch the search."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from gnies_core.data.simulation import INTERVENTIONS, Scenario, random_model, simulate
from gnies_core.errors import DataError
from gnies_core.monitor import Monitor
from gnies_core.search.fit import fit_with
from gnies_core.search.result import Result
from gnies_core.search.settings import Settings
from gnies_ui import engine, jobs, links, navigation, state, text, widgets
from gnies_ui.binding import bound
from gnies_ui.lessons import address
from gnies_ui.lessons.lesson import truth_beside
from gnies_ui.lessons.view import show_panels, show_tables
from gnies_ui.results.drawings import result_drawing
from gnies_ui.results.sentences import accuracy_sentences, truth_sentence
from gnies_ui.steps.player import show_steps

_START = {
    "graph": "Sun -> Warmth -> Growth\nRain -> Moisture -> Growth",
    "targets": "Warmth",
    "intervention": "noise",
    "rows": "500",
    "seed": "0",
}
_ROWS = (10, 30, 100, 500, 2000, 10_000)
_KINDS = {"noise": "Its noise", "hard": "Cut from causes", "scale": "Weaker causes", "mean": "Its mean"}
_MOST_VARIABLES = 15


def show_sandbox(query: Mapping[str, str]) -> None:
    # The text is kept as typed, so that a mistake can be corrected.
    typed = {name: query.get(name, value) for name, value in _START.items()}
    build, watch = st.columns([1, 2], gap="medium")
    with build:
        _show_editor(typed)
    try:
        scenario = _scenario(typed)
    except DataError as error:
        with watch:
            widgets.problem(error)
        return
    with build, st.container(horizontal=True):
        st.button(
            "New sample",
            icon=":material/casino:",
            on_click=_change,
            args=(typed, "seed", scenario.seed + 1),
        )
        if st.button("Use in the app", help="Open these data on the Graph page."):
            state.load_scenario(scenario)
            navigation.go("graph")
    with watch:
        result = jobs.background(("sandbox", scenario), partial(_fit, scenario), "Fitting")
        if result is not None:
            _show_result(scenario, result)


def _scenario(typed: Mapping[str, str]) -> Scenario:
    if not typed["graph"].strip():
        raise DataError("The model is empty. Type an edge, such as A -> B.")
    scenario = links.read_scenario({**typed, "conditions": "1"})
    if len(random_model(scenario).variables) > _MOST_VARIABLES:
        raise DataError(
            f"The sandbox takes {_MOST_VARIABLES} variables. Simulate more on the Data page."
        )
    return scenario


def _fit(scenario: Scenario, monitor: Monitor) -> Result:
    engine.prepare()
    return fit_with(simulate(scenario).dataset, Settings(), monitor)


def _change(typed: dict[str, str], name: str, value: object) -> None:
    changed = typed | {name: str(value)}
    address.write("sandbox", {k: v for k, v in changed.items() if v != _START[k]})


def _show_editor(typed: dict[str, str]) -> None:
    def binding(name: str, shown: str) -> dict:
        return bound(f"sandbox {name}", shown, partial(_change, typed, name))

    st.text_area(
        "Your model: cause -> effect",
        height=120,
        help="One edge or chain per line. Effects are drawn between 0.5 and 1; set one with "
        "`A -> B: -0.8`. Click outside the box to apply.",
        **binding("graph", typed["graph"]),
    )
    st.text_area(
        "Targets: one line per condition",
        height=68,
        help=f"{text.DEFINITIONS['target']} Separate several with commas. A control is added.",
        **binding("targets", typed["targets"]),
    )
    kind, rows = st.columns([3, 2])
    kind.selectbox(
        "What changes",
        _KINDS,
        format_func=_KINDS.__getitem__,
        help=" ".join(f"**{_KINDS[name]}**: {meaning}" for name, meaning in INTERVENTIONS.items()),
        **binding("intervention", typed["intervention"] if typed["intervention"] in _KINDS else "noise"),
    )
    options = list(dict.fromkeys([*map(str, _ROWS), typed["rows"]]))
    rows.selectbox("Rows each", options, **binding("rows", typed["rows"]))


def _show_result(scenario: Scenario, result: Result) -> None:
    model = random_model(scenario)
    panels = truth_beside(model, result_drawing(result))
    answer, steps = st.tabs(["Result", "Watch the search"], key="sandbox view", on_change="rerun")
    with answer:
        show_panels(panels, "sandbox graph", height=300)
        sentences = [truth_sentence(result, model.truth), *accuracy_sentences(result, model.truth)]
        st.markdown(text.markdown(" ".join(sentences)))
        show_tables(panels)
    if steps.open:
        with steps:
            show_steps(result, "sandbox steps", panels[1].drawing.positions, 340)
