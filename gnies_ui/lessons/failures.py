"""Lesson 6: a search that gets stuck, and two worlds that the model does not describe."""

from dataclasses import replace

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.search.fit import fit
from gnies_ui import text
from gnies_ui.lessons.lesson import (
    Choices,
    Control,
    Lesson,
    Outcome,
    Panel,
    Question,
    small_model,
    truth_beside,
)
from gnies_ui.results.drawings import overlay_drawing

_WORLDS = {
    "tangled": ("A -> B -> C -> D; A -> C; B -> D", "B"),
    "hidden": ("Ice cream; Sunburn; Price -> Ice cream; Sun -> Ice cream; Sun -> Sunburn", ""),
    "knockout": ("A -> C -> D; B -> C", "C", "hard"),
}
_SEARCHES: dict[str, dict] = {
    "greedy": {},
    "exact": {"approach": "exact"},
    "flexible": {"approach": "exact", "model": "flexible"},
}
_HIDDEN = "Sun"


def _run(choices: Choices, seed: int) -> Outcome:
    model = small_model(*_WORLDS[choices["world"]])
    dataset = _without_hidden(model.sample(1000, seed))
    result = fit(dataset, **_SEARCHES[choices["search"]])
    seen = len(dataset.variables)
    dag = model.truth.dag[:seen, :seen]
    found = overlay_drawing(dataset.variables, result.icpdag, dag, result.targets)
    truth, estimate = truth_beside(model, found)
    if seen < len(model.variables):
        assert truth.drawing.positions is not None
        estimate = Panel(estimate.caption, found.placed(truth.drawing.positions[:seen]))
        truth = truth._replace(caption=f"The truth ({_HIDDEN} is not measured)")
    wrong = sum(edge.mark.style in ("extra", "reversed", "missing") for edge in found.edges())
    gap = result.score - result.score_of(dag, model.truth.targets)
    standing = f"{abs(gap):,.1f} {'above' if gap > 0 else 'below'}" if abs(gap) > 0.05 else "as"
    return Outcome(
        result,
        (truth, estimate),
        f"The search gets {text.count(wrong, 'edge')} wrong. Its graph scores "
        f"{standing.replace('as', 'the same as')} the true one.",
    )


def _without_hidden(dataset: Dataset) -> Dataset:
    seen = np.array(dataset.variables) != _HIDDEN
    return replace(
        dataset,
        variables=[name for name in dataset.variables if name != _HIDDEN],
        samples=[sample[:, seen] for sample in dataset.samples],
    )


LESSON = Lesson(
    "When it fails",
    "A wrong graph has one of two causes: the search missed the best score, or the best score "
    "belongs to the wrong graph because the model does not fit the world.",
    (
        Control(
            "world",
            "World",
            {"tangled": "Tangled graph", "hidden": "Hidden cause", "knockout": "Changed effects"},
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
            "The greedy search gets this graph wrong. Does the exact search, which rules out "
            "every other graph, get it right?",
            ("Yes", "No"),
            0,
            "Greedy takes the best single step each time, and stops where no single step helps. "
            "Its graph scored below the true one, so the search was at fault and the model is fine.",
            {"search": "exact"},
        ),
        Question(
            "Sun drives both ice cream sales and sunburn, but nobody measured it. What does the "
            "exact search say about those two?",
            ("They are unrelated", "One causes the other"),
            1,
            "The model assumes that every common cause is measured, so an edge is its only way to "
            "explain the correlation. No search can fix that, and no check can see it: the "
            "wrong graph fits perfectly. Measure the cause, or intervene.",
            {"world": "hidden", "search": "exact"},
        ),
        Question(
            "A knock-out stops C responding to its causes. What recovers the true graph?",
            ("The exact search is enough", "It takes the flexible model"),
            1,
            "The paper's model keeps every effect the same in all conditions, so under it a wrong "
            "graph scores best: set Search to Exact to see it. The flexible model lets a target's "
            "effects change.",
            {"world": "knockout", "search": "flexible"},
        ),
    ),
    _run,
)
