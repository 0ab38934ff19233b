"""Lesson 5: λ and the sample size."""

import math

import plotly.graph_objects as go

from gnies_core.search.fit import fit_penalties
from gnies_core.search.settings import Settings
from gnies_ui.present import palette, text
from gnies_ui.present.results.drawings import overlay_drawing
from gnies_ui.views.learn.lessons.lesson import (
    Choices,
    Control,
    Lesson,
    Outcome,
    Question,
    count_errors,
    rows_control,
    small_model,
    truth_beside,
)

_GRAPH = "A -> C -> D; B -> C; A -> E: 0.15; B -> F: 0.15"
_PLACES = {"E": (0, 0), "F": (0, 76), "A": (100, 0), "B": (100, 76), "C": (190, 38), "D": (280, 38)}
_MULTIPLES = ("0.01", "0.05", "0.1", "0.25", "0.5", "1", "2")


def _run(choices: Choices, seed: int) -> Outcome:
    model, rows = small_model(_GRAPH), int(choices["rows"])
    penalties = [float(multiple) * math.log(rows) for multiple in _MULTIPLES]
    dataset = model.sample(rows, seed)
    results = fit_penalties(dataset, Settings(), penalties)
    dag, chosen = model.truth.dag, _MULTIPLES.index(choices["lambda"])
    errors = [count_errors(result.icpdag, dag) for result in results]
    extra, missing = errors[chosen]
    return Outcome(
        dataset,
        results[chosen],
        truth_beside(model, overlay_drawing(model.variables, results[chosen].icpdag, dag), _PLACES),
        f"At λ = {choices['lambda']} log N the search draws {text.count(extra, 'extra edge')} "
        f"and misses {missing} of the {dag.sum()} true ones.",
        figure=_errors_by_penalty(errors, chosen),
    )


def _draws_false_edges(outcome: Outcome) -> bool:
    return count_errors(outcome.result.icpdag, small_model(_GRAPH).truth.dag)[0] > 0


def _keeps_only_strong_edges(outcome: Outcome) -> bool:
    return count_errors(outcome.result.icpdag, small_model(_GRAPH).weights > 0.5) == (0, 0)


def _errors_by_penalty(errors: list[tuple[int, int]], chosen: int) -> go.Figure:
    figure = go.Figure()
    extra, missing = zip(*errors, strict=True)
    for name, counts, line in (
        ("extra edges", extra, {"color": palette.VERMILLION}),
        ("missing edges", missing, {"color": palette.BLUE, "dash": "dot"}),
    ):
        figure.add_scatter(x=_MULTIPLES, y=counts, name=name, line=line)
    figure.add_vrect(chosen - 0.2, chosen + 0.2, fillcolor=palette.GREY, opacity=0.25, line_width=0)
    figure.update_xaxes(type="category", title="λ, in multiples of log N")
    return figure.update_yaxes(title="Edges", rangemode="tozero")


LESSON = Lesson(
    "Penalty λ",
    f"{text.DEFINITIONS['λ']} N is the number of rows. In this world, A → E and B → F are weak.",
    (
        Control("lambda", "λ ÷ log N", {m: m for m in _MULTIPLES} | {"0.5": "0.5 (BIC)"}, "0.5"),
        rows_control(20, 50, 200, 2000, 10_000, start=2000),
    ),
    (
        Question(
            "Make edges almost free: λ = 0.01 log N. What happens?",
            ("The graph gets more accurate", "False edges appear", "True edges vanish"),
            1,
            "Any extra edge improves the fit a little, just by chance. λ is there to outweigh "
            "that gain.",
            {"lambda": "0.01"},
            _draws_false_edges,
        ),
        Question(
            "Make edges expensive, with λ = 2 log N, and keep only 200 rows. What is lost?",
            ("The weak edges", "The strong edges", "Nothing"),
            0,
            "The evidence for a true edge grows in step with N, and its price only with log N. "
            "With 200 rows a weak edge is not worth its price. Try 10,000 rows: then it is, even "
            "at this λ.",
            {"lambda": "2", "rows": "200"},
            _keeps_only_strong_edges,
        ),
    ),
    _run,
)
