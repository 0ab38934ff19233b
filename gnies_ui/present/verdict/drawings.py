"""The two views of an analysis: what the data support, and the best-scoring graph."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from gnies_core.search.knowledge import Knowledge, resolve
from gnies_core.support.result import FIRM, Support
from gnies_ui.present.pictures.drawing import Badge, Drawing, Mark
from gnies_ui.present.pictures.focus import Focus, focused
from gnies_ui.present.pictures.shapes import positions_of
from gnies_ui.present.results.drawings import strength_drawing
from gnies_ui.present.results.phrases import number, percent
from gnies_ui.present.verdict.claims import change_phrase, odds_phrase

if TYPE_CHECKING:
    import pandas as pd

    from gnies_core.storage import Analysis

SUPPORTED, BEST_SCORING = VIEWS = ("What the data support", "Best-scoring graph")
FAINTEST = 0.1  # less probable claims are neither drawn nor listed
MOST_LOADINGS = 8  # more would bury the links
_LEAST_LOADING = 0.1


def support_drawing(
    support: Support,
    knowledge: Knowledge | None = None,
    treatments: bool = False,
    most_loadings: int | None = MOST_LOADINGS,
) -> Drawing:
    """With the weak claims too; `firm_part` leaves them out."""
    names = support.variables
    required = resolve(knowledge or Knowledge(), (), names).required
    graph, marks = np.zeros(required.shape, int), {}
    for link in support.links:
        if link.probability >= FAINTEST:
            i, j = names.index(link.source), names.index(link.target)
            graph[i, j], graph[j, i] = 1, not link.firm_direction
            style = "firm arrow" if link.firm_direction else "firm line" if link.firm else "weak"
            marks[i, j] = Mark(
                "knowledge" if required[i, j] else style,
                tooltip=f"link {percent(link.probability)}; {odds_phrase(link)}; "
                f"strength {number(link.strength, 2)}",
                probability=link.probability,
                strength=link.strength,
                clear_sign=not link.low < 0 < link.high,
            )
    targets = np.flatnonzero((support.target_probability >= FIRM).any(axis=0)).tolist()
    drawing = Drawing(names, graph, targets, marks)
    if support.hidden_factor is not None:
        drawing = _with_factor(drawing, support.hidden_factor, most_loadings)
    return _with_treatments(drawing, support) if treatments else drawing


def _with_factor(drawing: Drawing, loadings: np.ndarray, most: int | None) -> Drawing:
    marks = {
        j: Mark("loading", tooltip=f"moves it by {number(loadings[j], 2)} SD")
        for j in np.argsort(-np.abs(loadings))[:most].tolist()
        if abs(loadings[j]) >= _LEAST_LOADING
    }
    name = "Hidden factor"
    while name in drawing.names:
        name += "_"
    return drawing.with_node("hidden", name, marks)


def _with_treatments(drawing: Drawing, support: Support) -> Drawing:
    for condition in support.conditions:
        marks = {
            support.variables.index(hit.variable): Mark(
                "hit" if hit.firm else "weak",
                tooltip=f"{percent(hit.probability)}: {change_phrase(hit)}",
                probability=hit.probability,
            )
            for hit in support.hits
            if hit.condition == condition and hit.probability >= FAINTEST
        }
        if marks:
            drawing = drawing.with_node("treatment", condition, marks)
    return drawing


def prediction_drawing(
    support: Support,
    prediction: "pd.DataFrame",
    changed: Mapping[str, float],
    blocked: Collection[str] = (),
) -> Drawing:
    """The graph, with what `Support.predict` firmly expects written on each variable."""
    place, badges = support.variables.index, {}
    for row in prediction[prediction["probability"] >= FIRM].to_dict("records"):
        low, high = (number(row[end], 2) for end in ("low", "high"))
        said = f"{_in_sd(row['change'])} (95% interval {low} to {high})"
        badges[place(row["variable"])] = Badge(_way(row["change"]), _in_sd(row["change"]), said)
    badges |= {place(name): Badge("set", "blocked", "blocked") for name in blocked}
    for name, change in changed.items():
        badges[place(name)] = Badge("set", _in_sd(change), f"{_in_sd(change)}, as you chose")
    moved = badges.keys() - map(place, [*changed, *blocked])
    drawing = replace(support_drawing(support), targets=(), badges=badges)
    return _lit(drawing, lambda cause, effect: cause in badges and effect in moved)


def _in_sd(change: float) -> str:
    return f"{'↑' if change > 0 else '↓'}{number(abs(change), 2)} SD"


def _way(change: float) -> str:
    return "raised" if change > 0 else "lowered"


def _lit(drawing: Drawing, carries: Callable[[int, int], bool]) -> Drawing:
    """With all edges dimmed but those that carry a change from one end to the other."""
    marks = {
        (i, j): mark._replace(dimmed=not (carries(i, j) or (not directed and carries(j, i))))
        for i, j, directed, mark in drawing.edges()
    }
    return replace(drawing, marks=marks)


def firm_part(drawing: Drawing) -> Drawing:
    return focused(drawing, Focus())[0]


def drawing_of(
    analysis: "Analysis",
    view: str,
    treatments: bool = False,
    most_loadings: int | None = MOST_LOADINGS,
) -> Drawing:
    if view == BEST_SCORING:
        return strength_drawing(analysis.result)
    assert analysis.support is not None
    return support_drawing(analysis.support, analysis.settings.knowledge, treatments, most_loadings)


def figure_of(drawing: Drawing, analysis: "Analysis", layout: np.ndarray | None) -> Drawing:
    """As it goes into a file: its nodes where they were dragged, or else as in ``layout``."""
    return firm_part(drawing.placed(positions_of(drawing.placed(layout), analysis.positions)))
