"""What a lesson is made of."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from plotly.graph_objects import Figure

from gnies_core.data.dataset import Dataset
from gnies_core.search.result import Result
from gnies_core.simulation.linear_model import LinearModel
from gnies_core.simulation.scenario import Scenario, random_model
from gnies_core.support.result import Support
from gnies_ui.present import text
from gnies_ui.present.pictures.drawing import Drawing

Choices = Mapping[str, str]  # the chosen option of each control, as it is spelt in a link
Places = Mapping[str, tuple[int, int]]  # where each variable is drawn: across, down

CHAIN = "A -> B -> C -> D"
CHAIN_PLACES = {name: (86 * n, 0) for n, name in enumerate("ABCD")}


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
    holds: Callable[["Outcome"], bool]  # False for the odd sample that contradicts the answer


class Panel(NamedTuple):
    caption: str
    drawing: Drawing


class Card(NamedTuple):
    headline: str
    caption: str


class Outcome(NamedTuple):
    """All that is shown of one live fit. The words speak only of graphs that are in `panels`."""

    dataset: Dataset
    result: Result
    panels: tuple[Panel, ...]  # the truth, then the estimates
    sentence: str
    cards: tuple[Card, ...] = ()
    figure: Figure | None = None
    support: Support | None = None  # only if a panel draws it


class Lesson(NamedTuple):
    title: str
    introduction: str
    controls: tuple[Control, ...]
    questions: tuple[Question, ...]
    run: Callable[[Choices, int], Outcome]  # the second argument seeds the sample
    has_steps: bool = True  # can its search be watched?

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


def truth_beside(model: LinearModel, found: Drawing, places: Places) -> tuple[Panel, Panel]:
    return truth_panel(model, places), Panel("What the search finds", placed(found, places))


def truth_panel(model: LinearModel, places: Places) -> Panel:
    truth = Drawing(model.variables, model.truth.dag, model.truth.targets or ())
    return Panel("The truth", placed(truth, places))


def placed(drawing: Drawing, places: Places) -> Drawing:
    return drawing.placed(np.array([places[name] for name in drawing.names], float))


def count_errors(found: np.ndarray, truth: np.ndarray) -> tuple[int, int]:
    """Extra and missing edges, whatever their direction."""
    joined, true = np.triu(found + found.T) > 0, np.triu(truth + truth.T) > 0
    return int((joined & ~true).sum()), int((true & ~joined).sum())


def count_arrows_and_lines(result: Result) -> tuple[int, int]:
    arrows = sum(edge.directed for edge in result.edges)
    return arrows, len(result.edges) - arrows


def finds(arrows: int, lines: int) -> Callable[[Outcome], bool]:
    return lambda outcome: count_arrows_and_lines(outcome.result) == (arrows, lines)


def tally(result: Result) -> str:
    counts = zip(count_arrows_and_lines(result), ("arrow", "line"), strict=True)
    found = [text.count(number, noun) for number, noun in counts if number]
    return f"The search finds {text.join(found) or 'no edge'}."


def spell_chain(names: list[str], graph: np.ndarray) -> str:
    """A graph that joins each variable to the next, such as A – B → C."""
    marks = {(1, 1): "–", (1, 0): "→", (0, 1): "←"}
    links = (
        f" {marks[graph[i, j], graph[j, i]]} {names[j]}" for i, j in pairwise(range(len(names)))
    )
    return names[0] + "".join(links)
