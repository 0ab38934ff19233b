"""Lesson 6: a search that gets stuck, and two worlds that the model does not describe."""

from dataclasses import replace
from typing import Any

import numpy as np

from gnies_core.analysis.metrics import shd
from gnies_core.data.dataset import Dataset
from gnies_core.search.fit import fit
from gnies_core.search.result import Result
from gnies_core.simulation.linear_model import Condition, Intervention, LinearModel
from gnies_ui.present import text
from gnies_ui.present.results.drawings import overlay_drawing
from gnies_ui.views.learn.lessons.lesson import (
    Card,
    Choices,
    Control,
    Lesson,
    Outcome,
    Question,
    small_model,
    truth_beside,
)

_HIDDEN = "Sun"
_KNOCK_OUT = Condition("knock-out", (Intervention(target=1, variance=1.0, effect_factor=0.0),))
_GRAPHS = {
    "tangled": "Sport -> Appetite -> Weight; Sport -> Burn; Burn -> Weight: -0.8",
    "hidden": "Price -> Ice cream: -0.8; Sunburn; Sun -> Ice cream; Sun -> Sunburn",
    "knockout": "Hormone -> Receptor -> Growth",
}
_PLACES = {
    **{"Sport": (0, 40), "Appetite": (125, 0), "Burn": (125, 80), "Weight": (250, 40)},
    **{"Price": (0, 70), "Ice cream": (122, 70), "Sunburn": (256, 70), "Sun": (189, 0)},
    **{"Hormone": (0, 0), "Receptor": (132, 0), "Growth": (258, 0)},
}
_SEARCHES: dict[str, dict[str, Any]] = {
    "greedy": {},
    "exact": {"approach": "exact"},
    "flexible": {"approach": "exact", "model": "flexible"},
}
_SAME_SCORE = 0.05


def _world(name: str) -> LinearModel:
    model = small_model(_GRAPHS[name])
    if name == "knockout":
        return replace(model, conditions=(*model.conditions, _KNOCK_OUT))
    return model


def _run(choices: Choices, seed: int) -> Outcome:
    model = _world(choices["world"])
    dataset = _without_hidden(model.sample(20_000, seed))
    result = fit(dataset, **_SEARCHES[choices["search"]])
    seen = len(dataset.variables)  # the hidden variable comes last
    dag = model.truth.dag[:seen, :seen]
    found = overlay_drawing(dataset.variables, result.icpdag, dag, result.targets)
    truth, estimate = truth_beside(model, found, _PLACES)
    if seen < len(model.variables):
        truth = truth._replace(caption=f"The truth ({_HIDDEN} is not measured)")
    wrong = sum(edge.mark.style in ("extra", "reversed", "missing") for edge in found.edges())
    true_score = result.score_of(dag, model.truth.targets)
    return Outcome(
        dataset,
        result,
        (truth, estimate),
        _diagnose(wrong, result.score - true_score),
        (
            Card(f"Score {true_score:,.1f}", "The true edges"),
            Card(f"Score {result.score:,.1f}", "What the search finds"),
        ),
    )


def _diagnose(wrong: int, lead: float) -> str:
    if not wrong:
        return "The search gets no edge wrong."
    start = f"The search gets {text.count(wrong, 'edge')} wrong."
    if lead < -_SAME_SCORE:
        return f"{start} The truth scores {-lead:,.1f} higher, so the search stopped short."
    return f"{start} Yet its graph scores {lead:,.1f} above the truth: a better search cannot help."


def _without_hidden(dataset: Dataset) -> Dataset:
    seen = np.array(dataset.variables) != _HIDDEN
    return replace(
        dataset,
        variables=[name for name in dataset.variables if name != _HIDDEN],
        samples=[sample[:, seen] for sample in dataset.samples],
    )


def _recovers(world: str, result: Result) -> bool:
    return shd(result.icpdag, _world(world).truth.equivalence_class) == 0


LESSON = Lesson(
    "When it fails",
    "A graph can be wrong because the search missed the best score, or because the model does "
    "not fit the world and the wrong graph scores best.",
    (
        Control(
            "world",
            "World",
            {"tangled": "Opposing paths", "hidden": "Hidden cause", "knockout": "Changed effect"},
            "tangled",
        ),
        Control(
            "search",
            "Search",
            {"greedy": "Greedy", "exact": "Exact", "flexible": "Exact, flexible model"},
            "greedy",
        ),
    ),
    (
        Question(
            "Sport raises Weight by one path and lowers it by another, and the greedy search "
            "goes wrong. Will the exact search do better?",
            ("Yes, it finds the true graph", "No, the data mislead any search"),
            0,
            "The two paths cancel, so Sport and Weight look unrelated. The greedy search builds on "
            "that, and stops where no single step helps. The exact search compares all graphs, and "
            "the true one wins because it needs fewer edges.",
            {"search": "exact"},
            lambda outcome: _recovers("tangled", outcome.result),
        ),
        Question(
            "Sun drives both ice cream sales and sunburn, but nobody measured it. What does the "
            "exact search say about those two?",
            ("They are unrelated", "Ice cream causes sunburn", "Sunburn causes ice cream"),
            2,
            "The paper's model assumes that every shared cause is measured, so only an edge can "
            "explain the correlation. Together with Price, it even looks like a collider, and the "
            "wrong graph fits perfectly. Lesson 8 shows what helps.",
            {"world": "hidden", "search": "exact"},
            lambda outcome: ("Sunburn", "Ice cream", True) in outcome.result.edges,
        ),
        Question(
            "A knock-out stops Receptor responding to Hormone. What does it take to find the "
            "true graph?",
            ("The exact search", "The flexible model"),
            1,
            "The paper's model keeps every effect the same in all conditions, so under it a wrong "
            "graph scores best. Set Search to Exact to see it. The flexible model lets a target "
            "respond differently to its causes.",
            {"world": "knockout", "search": "flexible"},
            lambda outcome: _recovers("knockout", outcome.result),
        ),
    ),
    _run,
)
