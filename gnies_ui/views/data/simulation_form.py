"""The controls of a simulation. Their defaults are the paper's."""

from dataclasses import asdict
from typing import Any

import streamlit as st

from gnies_core.errors import DataError
from gnies_core.simulation.scenario import INTERVENTIONS, RANGES, Scenario
from gnies_core.simulation.worlds import WORLDS
from gnies_ui.frame import navigation, state
from gnies_ui.frame.parts import widgets
from gnies_ui.present import text

_NUMBERS = {
    "variables": ("Variables", None),
    "degree": ("Edges per variable", "The average number of edges that touch a variable."),
    "conditions": ("Conditions", "The control counts as one."),
    "targets_per_condition": ("Targets per condition", text.DEFINITIONS["target"]),
    "rows": ("Rows per condition", None),
    "seed": ("Seed", "The same seed gives the same model and data."),
    "weight_min": ("Effects, from", None),
    "weight_max": ("Effects, to", None),
    "variance_min": ("Noise variance, from", None),
    "variance_max": ("Noise variance, to", None),
    "target_variance_min": ("A target's variance, from", None),
    "target_variance_max": ("A target's variance, to", None),
    "effect_factor": ("Factor on scaled effects", "Used where a condition scales the effects."),
    "mean_shift": ("Shift of the mean", "Used where a condition shifts the mean."),
}
_KINDS = {
    "noise": "Changes the noise",
    "hard": "Cuts off the causes",
    "scale": "Scales the effects",
    "mean": "Shifts the mean",
}


def simulation_form() -> None:
    """On submission, the simulated data become the current data and their graph is shown."""
    work = state.workspace()
    values = asdict(work.scenario or Scenario())
    with st.form("simulation", border=False):
        _ask_numbers(values, "variables", "conditions", "rows")
        _ask_numbers(values, "degree", "targets_per_condition", "seed")
        _ask_kind(values)
        _ask_own_graph(values)
        _ask_strengths(values)
        submitted = st.form_submit_button("Simulate and show the graph", type="primary")
    if submitted:
        try:
            state.load_scenario(Scenario(**values), keep_settings=work.origin == "simulation")
        except DataError as error:
            widgets.problem(error)
        else:
            navigation.go("graph")


def _ask_kind(values: dict[str, Any]) -> None:
    """One list, since a world decides its own interventions."""
    labels = {(kind, ""): f"{name}. {INTERVENTIONS[kind]}" for kind, name in _KINDS.items()}
    for name, world in WORLDS.items():
        labels[Scenario.intervention, name] = (
            f"Lab data: {world.title.lower()}. {world.description}"
        )
    now = (Scenario.intervention if values["world"] else values["intervention"], values["world"])
    values["intervention"], values["world"] = st.selectbox(
        "What a condition does to its targets, or a kind of lab data",
        list(labels),
        list(labels).index(now),
        format_func=labels.__getitem__,
        help="Lab data break the paper's model, each in one way. Their effects have either sign, "
        "and their treatments shift a mean unless the description says otherwise.",
    )


def _ask_own_graph(values: dict[str, Any]) -> None:
    with st.expander("Use my own graph or targets", bool(values["graph"] or values["targets"])):
        values["graph"] = st.text_area(
            "Graph, in place of a random one",
            values["graph"],
            placeholder="A -> B -> C\nA -> C: 0.8",
            help="One edge or chain a line. A number after a colon fixes the effect.",
        )
        values["targets"] = st.text_input(
            "Targets, in place of random conditions",
            values["targets"],
            placeholder="B; A, C",
            help="Semicolons separate the conditions that follow the control.",
        )


def _ask_strengths(values: dict[str, Any]) -> None:
    with st.expander("Strengths of effects and noise"):
        _ask_numbers(values, "weight_min", "variance_min", "target_variance_min", "effect_factor")
        _ask_numbers(values, "weight_max", "variance_max", "target_variance_max", "mean_shift")
        values["standardise"] = st.checkbox(
            "Standardise the variables",
            values["standardise"],
            help="So that no method can read the causal order from the variances.",
        )


def _ask_numbers(values: dict[str, Any], *names: str) -> None:
    for column, name in zip(st.columns(len(names)), names, strict=True):
        (label, hint), (low, high) = _NUMBERS[name], RANGES[name]
        whole = isinstance(low, int)
        value = values[name] if whole else float(values[name])
        values[name] = column.number_input(
            label, low, high, value, step=1 if whole else 0.1, help=hint
        )
