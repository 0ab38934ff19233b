"""Lesson 1: three graphs with the same correlations."""

import numpy as np

from gnies_core.graph.members import list_members
from gnies_core.search.fit import fit
from gnies_ui.lessons.lesson import (
    Choices,
    Control,
    Lesson,
    Outcome,
    Question,
    alternatives,
    rows_control,
    small_model,
    tally,
    truth_beside,
)
from gnies_ui.results.drawings import result_drawing

_GRAPHS = {
    "chain": "Sleep -> Mood -> Exercise",
    "reversed": "Exercise -> Mood -> Sleep",
    "fork": "Mood -> Sleep; Mood -> Exercise",
}


def _run(choices: Choices, seed: int) -> Outcome:
    model = small_model(f"Sleep; Mood; Exercise; {_GRAPHS[choices['truth']]}")
    dataset = model.sample(int(choices["rows"]), seed)
    result = fit(dataset)
    panels = truth_beside(model, result_drawing(result))
    r = np.corrcoef(dataset.samples[0].T)
    members = list_members(model.truth.equivalence_class)
    return Outcome(
        result,
        panels,
        f"Mood correlates with Sleep (r = {r[0, 1]:.2f}) and with Exercise (r = {r[1, 2]:.2f}). "
        f"{tally(result)} Below, three graphs and how well each fits these data.",
        alternatives(panels[0], ((f"Score {result.score_of(dag):,.2f}", dag) for dag in members)),
    )


LESSON = Lesson(
    "Correlation",
    "We invent a world, sample people from it, and show the search only the numbers. It answers "
    "with an I-CPDAG: an arrow where the data settle the direction, a line where they cannot.",
    (
        Control(
            "truth",
            "The truth",
            {
                "chain": "Sleep → Mood → Exercise",
                "reversed": "Sleep ← Mood ← Exercise",
                "fork": "Sleep ← Mood → Exercise",
            },
            "chain",
        ),
        rows_control(200, 2000, 100_000, start=200),
    ),
    (
        Question(
            "With 200 people the search draws lines. What will it draw with 100,000?",
            ("Both true arrows", "One arrow", "Still two lines"),
            2,
            "The chain, the reversed chain and the fork can produce exactly the same "
            "correlations, so their scores tie at any sample size. Change the truth: the answer "
            "stays the same. More data cannot help; an experiment can.",
            {"rows": "100000"},
        ),
    ),
    _run,
)
