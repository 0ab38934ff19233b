"""Lesson 3: a change in noise orients edges; a change in the mean alone does not."""

import numpy as np
import plotly.graph_objects as go

from gnies_core.search.fit import fit
from gnies_core.simulation.model_text import NO_TARGET
from gnies_ui.present import palette
from gnies_ui.present.results.drawings import result_drawing
from gnies_ui.present.results.sentences import targets_sentence
from gnies_ui.views.learn.lessons.lesson import (
    CHAIN,
    CHAIN_PLACES,
    Choices,
    Control,
    Lesson,
    Outcome,
    Question,
    finds,
    small_model,
    tally,
    truth_beside,
)

_BOX = {"lowerfence": 0.025, "q1": 0.25, "median": 0.5, "q3": 0.75, "upperfence": 0.975}


def _run(choices: Choices, seed: int) -> Outcome:
    target = NO_TARGET if choices["target"] == "none" else choices["target"]
    model = small_model(CHAIN, target, choices["change"])
    dataset = model.sample(20_000, seed)
    result = fit(dataset, center=choices["score"] == "default")
    figure = go.Figure(layout={"boxmode": "group", "yaxis_title": "Value"})
    for e, (name, sample) in enumerate(zip(dataset.conditions, dataset.samples, strict=True)):
        summary = dict(zip(_BOX, np.quantile(sample, list(_BOX.values()), axis=0), strict=True))
        figure.add_box(
            x=dataset.variables,
            name=name,
            **summary,
            marker_color=palette.condition_colour(e),
        )
    return Outcome(
        dataset,
        result,
        truth_beside(model, result_drawing(result), CHAIN_PLACES),
        f"{tally(result)} {targets_sentence(result).replace('The search', 'It', 1)}",
        figure=figure,
    )


LESSON = Lesson(
    "Interventions",
    "Beside the control we run a second condition that disturbs one variable, its target. The "
    "search is not told which one.",
    (
        Control("target", "Target", {"none": "None"} | {name: name for name in "ABCD"}, "none"),
        Control("change", "What changes", {"noise": "Its noise", "mean": "Its mean"}, "noise"),
        Control("score", "Score", {"default": "Default", "means": "Uses means"}, "default"),
    ),
    (
        Question(
            "We make B noisier. Which edges get an arrow?",
            ("Only B → C", "The two at B", "All three"),
            2,
            "The extra spread flows on to C and D but not back to A, which shows the direction of "
            "both edges at B. Then C → D follows, because the reverse would make a collider at C. "
            "Now try A and D as the target: which is the better experiment?",
            {"target": "B"},
            finds(arrows=3, lines=0),
        ),
        Question(
            "We raise the mean of B and leave its noise alone. What does the search find?",
            ("Three arrows", "Three lines and no target", "The target, but no arrows"),
            1,
            "The paper's default score subtracts each condition's means, so it never sees a "
            "shift. Set Score to “Uses means”, and the arrows return. That score assumes that the "
            "other variables move only when their causes do.",
            {"target": "B", "change": "mean"},
            finds(arrows=0, lines=3),
        ),
    ),
    _run,
)
