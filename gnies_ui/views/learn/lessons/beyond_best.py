"""Lesson 7: why the best-scoring graph is not the whole story."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from gnies_core.search.fit import fit
from gnies_core.simulation.scenario import Scenario, random_model
from gnies_core.simulation.worlds import ANIMALS, WORLDS, sample_world
from gnies_core.support.result import FIRM, Support, firm_graph
from gnies_ui.present.results.drawings import overlay_drawing
from gnies_ui.views.learn.lessons.lesson import (
    Choices,
    Control,
    Lesson,
    Outcome,
    Panel,
    Question,
    count_errors,
    placed,
    truth_panel,
)


class _Study(NamedTuple):
    title: str
    world: str  # a key of `WORLDS`
    rows: int  # per condition
    sentence: str
    labelled: bool = True


_CELLS = f"Each group is 500 cells from {ANIMALS} mice"
_STUDIES = {
    "plenty": _Study("500 mice a group", "shift", 500, "Each row is a mouse of its own."),
    "few": _Study("8 mice a group", "shift", 8, "That is 32 rows for 36 possible links."),
    "hidden": _Study(
        "A hidden factor", "hidden-factor", 500, "Cell size was not measured, and adds to all nine."
    ),
    "cells": _Study(
        f"Cells from {ANIMALS} mice", "animals", 500, f"{_CELLS}, and a column names the mouse."
    ),
    "unlabelled": _Study(
        "Cells, mouse not noted",
        "animals",
        500,
        f"{_CELLS}, but they are analysed as 500 mice.",
        False,
    ),
}
_NAMES = "ABCDEFGHI"
_EDGES = "A -> D: 0.9; B -> E: -0.9; C -> F: 0.9; D -> G: -0.9; E -> H: 0.9; F -> H: -0.9"
_MODEL = random_model(
    Scenario(
        graph=f"{'; '.join(_NAMES)}; {_EDGES}", targets="A\nE\nF", world="shift", variance_max=1.0
    )
)
# A ring, so that false edges have room to show.
_PLACES = {
    name: (round(112 * np.sin(angle)), round(-140 * np.cos(angle)))
    for name, angle in zip("IBEHFCGDA", np.arange(9) * 2 * np.pi / 9, strict=True)
}
_MANY_FALSE = 3


def _run(choices: Choices, seed: int) -> Outcome:
    from gnies_core import assess

    study = _STUDIES[choices["study"]]
    dataset = sample_world(WORLDS[study.world], _MODEL, study.rows, seed)
    if not study.labelled:
        dataset = replace(dataset, replicates=None)
    result, support = fit(dataset, approach="exact", center=False), assess(dataset)
    hit = np.flatnonzero((support.target_probability >= FIRM).any(axis=0)).tolist()
    panels = (
        truth_panel(_MODEL, _PLACES),
        _judged("Best graph", result.icpdag, result.targets),
        _judged("Firm links", firm_graph(support), hit),
    )
    found = " The firm links allow for a hidden factor." * (support.hidden_factor is not None)
    return Outcome(dataset, result, panels, study.sentence + found, support=support)


def _judged(name: str, graph: np.ndarray, targets: Collection[int]) -> Panel:
    false, missed = count_errors(graph, _MODEL.truth.dag)
    drawing = overlay_drawing(_MODEL.variables, graph, _MODEL.truth.dag, targets)
    return Panel(f"{name}: {false} false, {missed} missed", placed(drawing, _PLACES))


def _false_links(outcome: Outcome) -> tuple[int, int]:
    """In the best-scoring graph, and among the firm links."""
    assert outcome.support is not None
    best, firm = outcome.result.icpdag, firm_graph(outcome.support)
    return count_errors(best, _MODEL.truth.dag)[0], count_errors(firm, _MODEL.truth.dag)[0]


def _only_the_best_is_fooled(outcome: Outcome) -> bool:
    best, firm = _false_links(outcome)
    return best >= _MANY_FALSE and firm <= 1


def _mostly_the_best_is_fooled(notices: Callable[[Support], bool], outcome: Outcome) -> bool:
    best, firm = _false_links(outcome)
    noticed = outcome.support is not None and notices(outcome.support)
    return noticed and best >= max(_MANY_FALSE, 3 * firm)


LESSON = Lesson(
    "Firm links",
    "We measure nine proteins under a control and three drugs. The search finds one best graph. "
    "Weighing all graphs gives each link a probability, and from 80% we call it firm.",
    (Control("study", "The study", {name: s.title for name, s in _STUDIES.items()}, "plenty"),),
    (
        Question(
            "You can afford only 8 mice a group. What happens to the best-scoring graph?",
            ("It stays the same", "It gains false edges", "It goes empty"),
            1,
            "With so few rows, chance alone can earn an edge, and a single graph draws it as "
            "boldly as a true one. Many other graphs score almost as well, with other false edges. "
            "Only what most of them share is firm.",
            {"study": "few"},
            _only_the_best_is_fooled,
        ),
        Question(
            "You have many rows again, but big cells have more of every protein, and nobody "
            "measured their size. What does the best-scoring graph do?",
            ("It ignores size", "It draws edges to explain it"),
            1,
            "Its model has only edges to explain a correlation, so more rows make it surer, not "
            "better. The probabilities also allow for something unmeasured that moves many "
            "variables together, so few or none of those false edges are firm.",
            {"study": "hidden"},
            partial(_mostly_the_best_is_fooled, lambda support: support.hidden_factor is not None),
        ),
        Question(
            f"You measure 500 cells a group, from {ANIMALS} mice, and do not note which mouse "
            "each came from. Which answer is fooled?",
            ("Neither: 500 rows are plenty", "Mostly the best-scoring graph", "Both alike"),
            1,
            "A few mice make a chance pattern, and their cells repeat it until it looks certain. "
            "The probabilities notice that neighbouring rows are alike and count them as fewer, "
            "but a false link can still be firm. Set the study to "
            f"“{_STUDIES['cells'].title}”: naming the mouse mends both answers.",
            {"study": "unlabelled"},
            partial(_mostly_the_best_is_fooled, lambda support: "runs" in support.concerns),
        ),
    ),
    _run,
    has_steps=False,
)
