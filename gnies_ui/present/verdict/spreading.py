"""A change as it spreads through the graph: one that a treatment made, or one that is predicted."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from gnies_core.search.knowledge import Knowledge
from gnies_core.support.result import FIRM, Support
from gnies_ui.present.pictures.drawing import Badge, Drawing, Mark
from gnies_ui.present.responses.sentences import size_in_words
from gnies_ui.present.responses.sizes import size_of
from gnies_ui.present.verdict.claims import predicted_amount
from gnies_ui.present.verdict.drawings import blocked_by, source_edges, support_drawing
from gnies_ui.present.verdict.sources import sources_of

if TYPE_CHECKING:
    import pandas as pd

    from gnies_core.changes.table import Changes


def route_drawing(
    whole: Drawing, support: Support, knowledge: Knowledge, changes: "Changes", term: int
) -> Drawing:
    """``whole`` with the firm responses to one term on their variables, and their routes lit."""
    key, place = changes.terms.terms[term][:2], support.variables.index
    badges = {}
    for j in np.flatnonzero(changes.probability[term] >= FIRM).tolist():
        size = size_of(changes, term, j)
        amount = size.amount.removeprefix("by ").split()[0]
        badges[j] = _badge(size.change, amount, size_in_words(changes, term, j))
    routes = [route for route in support.routes if route[:2] == key]
    steps = {step for route in routes for step in pairwise(map(place, route.path))}
    drawing = whole.only(range(whole.variable_count))
    if source := next((s for s in sources_of(support, changes.dataset) if key in s.terms), None):
        steps |= {(i, j) for i in blocked_by(source, support, knowledge) for j in badges}
        unexplained = {place(r.variable): Mark("open route") for r in routes if not r.path}
        edges = source_edges(source, support, knowledge)
        edges |= {j: m for j, m in unexplained.items() if edges.get(j, m).style != "block"}
        drawing = drawing.with_node(source.kind, source.name, edges)
        if (own := drawing.node_keys()[-1]) in whole.node_keys() and whole.positions is not None:
            nodes = [*range(whole.variable_count), whole.node_keys().index(own)]
            drawing = drawing.placed(whole.positions[nodes])
    drawing = replace(drawing, targets=(), badges=badges)
    return _lit(drawing, lambda i, j: i in drawing.kinds or (i, j) in steps)


def prediction_drawing(
    support: Support,
    prediction: "pd.DataFrame",
    changed: Mapping[str, float],
    blocked: Collection[str] = (),
) -> Drawing:
    """The graph, with what `Support.predict` firmly expects written on each variable."""
    place, badges = support.variables.index, {}
    firm = prediction[prediction["probability"] >= FIRM]
    for name, change in {**dict(firm[["variable", "change"]].to_numpy()), **changed}.items():
        amount = predicted_amount(support, name, change)
        said = f"{'rises' if change > 0 else 'falls'} {amount}"
        badge = _badge(change, amount.removeprefix("by "), said)
        badges[place(name)] = badge._replace(kind="set") if name in changed else badge
    badges |= {place(name): Badge("set", "blocked", "you block it") for name in blocked}
    moved = badges.keys() - map(place, [*changed, *blocked])
    drawing = replace(support_drawing(support), targets=(), badges=badges)
    return _lit(drawing, lambda cause, effect: cause in badges and effect in moved)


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
