"""A change as it spreads through the graph: one that a treatment made, or one that is predicted."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from gnies_core.support.result import FIRM, Support
from gnies_ui.present.pictures.drawing import Badge, Drawing
from gnies_ui.present.responses.sentences import size_in_words
from gnies_ui.present.responses.sizes import size_of
from gnies_ui.present.results.phrases import number
from gnies_ui.present.verdict.drawings import support_drawing
from gnies_ui.present.verdict.sources import sources_of

if TYPE_CHECKING:
    import pandas as pd

    from gnies_core.changes.table import Changes


def route_drawing(whole: Drawing, support: Support, changes: "Changes", term: int) -> Drawing:
    """``whole`` with the firm responses to one term on their variables, and their routes lit."""
    key, place = changes.terms.terms[term][:2], support.variables.index
    badges = {}
    for j in np.flatnonzero(changes.probability[term] >= FIRM).tolist():
        size = size_of(changes, term, j)
        amount = size.amount.removeprefix("by ").split()[0]
        badges[j] = _badge(size.change, amount, size_in_words(changes, term, j))
    named = [source.name for source in sources_of(support, changes.dataset) if key in source.terms]
    own = [j for j, kind in whole.kinds.items() if kind != "hidden" and whole.names[j] in named]
    paths = [[*map(place, route.path)] for route in support.routes if route[:2] == key]
    steps = {step for path in paths for step in pairwise(path)}
    lit = _lit(replace(whole, targets=(), badges=badges), lambda i, j: i in own or (i, j) in steps)
    others = whole.kinds.keys() - own - {j for j, kind in whole.kinds.items() if kind == "hidden"}
    return lit.only([j for j in range(len(whole.names)) if j not in others])


def prediction_drawing(
    support: Support,
    prediction: "pd.DataFrame",
    changed: Mapping[str, float],
    blocked: Collection[str] = (),
) -> Drawing:
    """The graph, with what `Support.predict` firmly expects written on each variable."""
    place, badges = support.variables.index, {}
    for row in prediction[prediction["probability"] >= FIRM].to_dict("records"):
        change, low, high = (number(row[part], 2) for part in ("change", "low", "high"))
        said = f"changes by {change} SD (95% interval {low} to {high})"
        badges[place(row["variable"])] = _badge(row["change"], _in_sd(row["change"]), said)
    for name, step in changed.items():
        said = f"you change it by {number(step, 2)} SD"
        badges[place(name)] = _badge(step, _in_sd(step), said)._replace(kind="set")
    badges |= {place(name): Badge("set", "blocked", "you block it") for name in blocked}
    moved = badges.keys() - map(place, [*changed, *blocked])
    drawing = replace(support_drawing(support), targets=(), badges=badges)
    return _lit(drawing, lambda cause, effect: cause in badges and effect in moved)


def _in_sd(change: float) -> str:
    return f"{number(abs(change), 2)} SD"


def _badge(change: float, amount: str, said: str) -> Badge:
    return (
        Badge("raised", f"↑{amount}", said) if change > 0 else Badge("lowered", f"↓{amount}", said)
    )


def _lit(drawing: Drawing, carries: Callable[[int, int], bool]) -> Drawing:
    """With all edges dimmed but those that carry a change from one end to the other."""
    marks = {
        (i, j): mark._replace(dimmed=not (carries(i, j) or (not directed and carries(j, i))))
        for i, j, directed, mark in drawing.edges()
    }
    return replace(drawing, marks=marks)
