"""Lesson 1: three graphs with the same correlations."""

import numpy as np

from gnies_core.graph.members import list_members
from gnies_core.search.fit import fit
from gnies_ui.present.results.drawings import result_drawing
from gnies_ui.views.learn.lessons.lesson import (
    Card,
    Choices,
    Control,
    Lesson,
    Outcome,
    Question,
    finds,
    rows_control,
    small_model,
    spell_chain,
    tally,
    truth_beside,
)

_GRAPHS = {
    "chain": "Sleep -> Mood -> Sport",
    "reversed": "Sport -> Mood -> Sleep",
    "fork": "Mood -> Sleep; Mood -> Sport",
}
_PLACES = {"Sleep": (0, 0), "Mood": (118, 0), "Sport": (236, 0)}


def _run(choices: Choices, seed: int) -> Outcome:
    model = small_model(f"Sleep; Mood; Sport; {_GRAPHS[choices['truth']]}")
    dataset = model.sample(int(choices["rows"]), seed)
    result = fit(dataset)
    r = np.corrcoef(dataset.samples[0].T)
    return Outcome(
        dataset,
        result,
        truth_beside(model, result_drawing(result), _PLACES),
        f"{tally(result)} Mood correlates with Sleep (r = {r[0, 1]:.2f}) and with Sport "
        f"(r = {r[1, 2]:.2f}). The score says how well each story fits the data:",
        tuple(
            Card(spell_chain(model.variables, dag), f"Score {result.score_of(dag):,.2f}")
            for dag in list_members(model.truth.equivalence_class)
        ),
    )


LESSON = Lesson(
    "Correlation",
    "We invent a world and give its measurements to a search for the graph that fits them best. "
    "If several graphs tie, it draws an arrow where they agree and a line where they differ. The "
    "paper calls this an I-CPDAG.",
    (
        Control(
            "truth",
            "The truth",
            {
                "chain": "Sleep → Mood → Sport",
                "reversed": "Sleep ← Mood ← Sport",
                "fork": "Sleep ← Mood → Sport",
            },
            "chain",
        ),
        rows_control(200, 2000, 100_000, start=200, label="People"),
    ),
    (
        Question(
            "With 200 people the search draws two lines. What will it draw with 100,000?",
            ("Both true arrows", "One arrow", "Still two lines"),
            2,
            "The chain, the reversed chain and the fork can produce exactly the same "
            "correlations, so their scores tie at any sample size. More data cannot help. "
            "An experiment can.",
            {"rows": "100000"},
            finds(arrows=0, lines=2),
        ),
        Question(
            "Change the world, so that Mood drives both Sleep and Sport. Will the search notice?",
            ("Yes, it draws the fork", "No, the same two lines"),
            1,
            "In all three worlds, Sleep tells you nothing more about Sport once you know Mood. "
            "That is all the search can see, so its two lines stand for all three graphs.",
            {"truth": "fork", "rows": "100000"},
            finds(arrows=0, lines=2),
        ),
    ),
    _run,
)
