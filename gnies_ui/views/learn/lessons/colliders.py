"""Lesson 2: the one pattern that observation alone can orient."""

import numpy as np
import plotly.graph_objects as go

from gnies_core.search.fit import fit
from gnies_ui.present import palette
from gnies_ui.present.results.drawings import result_drawing
from gnies_ui.views.learn.lessons.lesson import (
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

_POINTS = 600  # in the plot
_COLLIDER = "Talent -> Fame; Luck -> Fame"
_GRAPHS = {
    "chain": "Talent -> Fame -> Luck",
    "collider": _COLLIDER,
    "child": f"{_COLLIDER}; Fame -> Wealth",
    "shielded": f"{_COLLIDER}; Talent -> Luck: 0.3",
}
_PLACES = {"Talent": (0, 0), "Luck": (0, 76), "Fame": (118, 38), "Wealth": (236, 38)}


def _run(choices: Choices, seed: int) -> Outcome:
    model = small_model(f"Talent; Luck; Fame; {_GRAPHS[choices['truth']]}")
    dataset = model.sample(20_000, seed)
    result = fit(dataset)
    talent, luck, fame = dataset.samples[0].T[:3]
    famous = fame > np.quantile(fame, 0.8)
    overall, selected = np.corrcoef(talent, luck), np.corrcoef(talent[famous], luck[famous])
    figure = go.Figure(layout={"xaxis_title": "Talent", "yaxis_title": "Luck"})
    shown = np.arange(len(fame)) < _POINTS
    for name, rows, marker in (
        ("everyone else", shown & ~famous, {"color": palette.GREY, "opacity": 0.5}),
        (
            "the most famous fifth",
            shown & famous,
            {"color": palette.VERMILLION, "symbol": "diamond"},
        ),
    ):
        figure.add_scatter(x=talent[rows], y=luck[rows], mode="markers", name=name, marker=marker)
    return Outcome(
        dataset,
        result,
        truth_beside(model, result_drawing(result), _PLACES),
        f"{tally(result)} Talent and Luck have r = {overall[0, 1]:.2f} among everyone, and "
        f"r = {selected[0, 1]:.2f} among the most famous fifth.",
        figure=figure,
    )


LESSON = Lesson(
    "Colliders",
    "A collider is a variable where two arrows meet. It leaves a mark in the data that no chain "
    "or fork leaves.",
    (
        Control(
            "truth",
            "The truth",
            {
                "chain": "Talent → Fame → Luck",
                "collider": "Talent → Fame ← Luck",
                "child": "The collider, and Fame → Wealth",
                "shielded": "The collider, and Talent → Luck",
            },
            "chain",
        ),
    ),
    (
        Question(
            "Turn one arrow round, to Talent → Fame ← Luck. What does the search find, without "
            "any experiment?",
            ("Two lines, as for the chain", "Both arrows", "No edges"),
            1,
            "Talent and Luck are unrelated, yet among the famous the less talented must have "
            "been lucky. Of the graphs with these two edges, only the collider does that, so "
            "both arrows are found.",
            {"truth": "collider"},
            finds(arrows=2, lines=0),
        ),
        Question(
            "Add Fame → Wealth to that collider. Is its direction found too?",
            ("Yes", "No, it stays a line"),
            0,
            "If it pointed the other way, Wealth would collide with Talent and Luck at Fame, and "
            "the data show no such collider. Arrows that follow in this way come from the "
            "Meek rules.",
            {"truth": "child"},
            finds(arrows=3, lines=0),
        ),
        Question(
            "Talent and Luck both cause Fame, and Talent also causes Luck. How many arrows "
            "are found?",
            ("None", "Two", "All three"),
            0,
            "Now every pair is joined. A triangle can produce any correlations, whichever way its "
            "arrows point. A collider shows only when its two causes have no edge between them.",
            {"truth": "shielded"},
            finds(arrows=0, lines=3),
        ),
    ),
    _run,
)
