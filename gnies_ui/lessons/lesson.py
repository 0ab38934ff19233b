"""What a lesson is made of."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from plotly.graph_objects import Figure

from gnies_core.data.linear_model import LinearModel
from gnies_core.data.simulation import Scenario, random_model
from gnies_core.search.result import Result
from gnies_ui import text
from gnies_ui.network.drawing import Drawing
from gnies_ui.network.layout import layout

Choices = Mapping[str, str]  # the chosen option of each control, as it is spelt in a link


class Control(NamedTuple):
    name: str
    label: str
    options: Mapping[str, str]  # as in a link → as shown
    start: str


class Question(NamedTuple):
    text: str
    options: tuple[str, ...]
    correct: int
    explanation: str
    choices: Choices  # the controls that differ from the start when the answer is on screen


class Panel(NamedTuple):
    caption: str
    drawing: Drawing


class Outcome(NamedTuple):
    """All that is shown of one live fit."""

    result: Result
    panels: tuple[Panel, ...]  # the truth, then the estimate
    sentence: str
    comparison: tuple[Panel, ...] = ()
    figure: Figure | None = None


class Lesson(NamedTuple):
    title: str
    introduction: str
    controls: tuple[Control, ...]
    questions: tuple[Question, ...]
    run: Callable[[Choices, int], Outcome]  # the second argument seeds the sample

    @property
    def start(self) -> dict[str, str]:
        return {control.name: control.start for control in self.controls}


def rows_control(*rows: int, start: int, label: str = "Rows") -> Control:
    return Control("rows", label, {str(n): f"{n:,}" for n in rows}, str(start))


def small_model(graph: str, targets: str = "", intervention: str = "noise") -> LinearModel:
    """Effects of 0.8 unless typed, noise variances of 1, and 4 under an intervention."""
    scenario = Scenario(
        graph=graph,
        targets=targets,
        intervention=intervention,
        conditions=1,
        weight_min=0.8,
        weight_max=0.8,
        variance_max=1.0,
        target_variance_min=4.0,
    )
    return random_model(scenario)


def truth_beside(model: LinearModel, found: Drawing) -> tuple[Panel, Panel]:
    """Both with the same positions."""
    truth = model.truth
    positions = layout(truth.dag, model.variables)
    return (
        Panel("The truth", Drawing(model.variables, truth.dag, truth.targets or (), {}, positions)),
        Panel("What the search finds", replace(found, positions=positions)),
    )


def alternatives(beside: Panel, graphs: Iterable[tuple[str, np.ndarray]]) -> tuple[Panel, ...]:
    """Other graphs on the same nodes, each with its caption."""
    return tuple(Panel(caption, replace(beside.drawing, graph=graph)) for caption, graph in graphs)


def tally(result: Result) -> str:
    arrows = sum(edge.directed for edge in result.edges)
    lines = len(result.edges) - arrows
    return f"The search finds {text.count(arrows, 'arrow')} and {text.count(lines, 'line')}."
