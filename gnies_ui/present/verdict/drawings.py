"""The two views of an analysis: what the data support, and the best-scoring graph."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gnies_core.arguments import index_of
from gnies_core.data.dataset import Dataset
from gnies_core.data.truth import reachable
from gnies_core.search.knowledge import Knowledge, resolve
from gnies_core.support.result import FIRM, Link, Support
from gnies_ui.present.pictures.drawing import Drawing, Mark
from gnies_ui.present.pictures.focus import Focus, focused
from gnies_ui.present.pictures.shapes import positions_of
from gnies_ui.present.results.drawings import strength_drawing
from gnies_ui.present.results.phrases import number, percent
from gnies_ui.present.verdict.claims import has_sign, link_kind, odds_phrase, strength_phrase
from gnies_ui.present.verdict.sources import Source, sources_of
from gnies_ui.present.views import BEST_SCORING

if TYPE_CHECKING:
    from gnies_core.storage import Analysis

FAINTEST = 0.1  # less probable claims are neither drawn nor listed
MOST_LOADINGS = 8  # more would bury the links
_LEAST_LOADING = 0.1
_MOST_SOURCES = 30
_STYLES = {"arrow": "firm arrow", "loop": "loop", "link": "firm line", "weak": "weak"}


class _Node(NamedTuple):
    """One that is no variable."""

    kind: str
    name: str
    edges: dict[int, Mark]


def support_drawing(
    support: Support,
    knowledge: Knowledge | None = None,
    dataset: Dataset | None = None,
    most_loadings: int | None = MOST_LOADINGS,
) -> Drawing:
    """With the weak claims too; `firm_part` leaves them out.

    Given the ``dataset``, its treatments and covariates are nodes, unless they are too many to
    draw. Otherwise their targets are marked.
    """
    knowledge = knowledge or Knowledge()
    drawing = _links(support, resolve(knowledge, (), support.variables).required)
    others = list(_shared_causes(support))
    if sources := [] if dataset is None else drawable(sources_of(support, dataset)):
        others += [_Node(s.kind, s.name, source_edges(s, support, knowledge)) for s in sources]
    else:
        targets = np.flatnonzero((support.target_probability >= FIRM).any(axis=0)).tolist()
        drawing = replace(drawing, targets=targets)
    others.sort(key=lambda node: all((m.probability or 0) < FIRM for m in node.edges.values()))
    if support.hidden_factor is not None:
        others.append(_hidden_factor(support.hidden_factor, most_loadings))
    for kind, name, edges in (node for node in others if node.edges):
        while kind == "hidden" and name in drawing.names:
            name += "_"
        drawing = drawing.with_node(kind, name, edges)
    return drawing


def _links(support: Support, required: np.ndarray) -> Drawing:
    names, arrows = support.variables, support.arrow_probability >= FIRM
    looped = arrows & reachable(arrows).T
    graph, marks = np.zeros(arrows.shape, int), {}
    for link in support.links:
        if link.probability < FAINTEST or (kind := link_kind(link)) == "shared":
            continue
        i, j = names.index(link.source), names.index(link.target)
        style = "knowledge" if required[i, j] else "loop" if looped[i, j] else _STYLES[kind]
        graph[i, j], graph[j, i] = 1, kind != "arrow"
        marks[i, j] = Mark(
            style,
            tooltip=f"link {percent(link.probability)}; {odds_phrase(link)}; "
            f"strength {strength_phrase(link)}",
            probability=link.probability,
            strength=link.strength,
            clear_sign=has_sign(link),
            two_way=kind == "loop",
        )
        if kind == "loop" and support.effects is not None:
            marks[j, i] = _way_back(link, support.effects[:, j, i])
    return Drawing(names, graph, marks=marks)


def _way_back(link: Link, draws: np.ndarray) -> Mark:
    strength = float(draws.sum() / max(np.count_nonzero(draws), 1))
    tooltip = f"{percent(link.reverse)}; strength {number(strength, 2)}"
    return Mark("loop", tooltip=tooltip, probability=link.reverse, strength=strength, two_way=True)


def _shared_causes(support: Support) -> Iterator[_Node]:
    pairs = [link for link in support.links if link.shared >= FIRM]
    for place, link in enumerate(pairs, 1):
        said = f"{percent(link.shared)} that it drives both {link.source} and {link.target}"
        mark = Mark("loading", tooltip=said, probability=link.shared)
        name = "Unmeasured cause" + f" {place}" * (len(pairs) > 1)
        yield _Node("hidden", name, {support.variables.index(end): mark for end in link[:2]})


def drawable(sources: list[Source]) -> list[Source]:
    """Of many, the likeliest; none if that would leave out one with a firm effect."""
    chances = np.array([source.probability.max() for source in sources])
    if (chances >= FIRM).sum() > _MOST_SOURCES:
        return []
    return [sources[k] for k in sorted(np.argsort(-chances, kind="stable")[:_MOST_SOURCES])]


def source_edges(source: Source, support: Support, knowledge: Knowledge) -> dict[int, Mark]:
    edges = {}
    for j in np.flatnonzero(source.probability >= FAINTEST).tolist():
        chance = float(source.probability[j])
        style, label = "hit" if chance >= FIRM else "weak", "−" * bool(source.sign[j] < 0)
        edges[j] = Mark(style, label=label, tooltip=percent(chance), probability=chance)
    for j in blocked_by(source, support, knowledge):
        # The block accounts for what happens to the effects of the blocked variable.
        edges = {k: mark for k, mark in edges.items() if support.arrow_probability[j, k] < FIRM}
        edges[j] = Mark("block", probability=1.0)
    return edges


def blocked_by(source: Source, support: Support, knowledge: Knowledge) -> list[int]:
    pairs = knowledge.blocks
    return [index_of(name, support.variables) for by, name in pairs if source.answers_to(by)]


def _hidden_factor(loadings: np.ndarray, most: int | None) -> _Node:
    edges = {
        j: Mark("loading", tooltip=f"moves it by {number(loadings[j], 2)} SD")
        for j in np.argsort(-np.abs(loadings))[:most].tolist()
        if abs(loadings[j]) >= _LEAST_LOADING
    }
    return _Node("hidden", "Hidden factor", edges)


def firm_part(drawing: Drawing) -> Drawing:
    return focused(drawing, Focus())[0]


def drawing_of(
    analysis: "Analysis",
    view: str,
    treatments: bool = False,
    most_loadings: int | None = MOST_LOADINGS,
) -> Drawing:
    if view == BEST_SCORING:
        assert analysis.result is not None
        return strength_drawing(analysis.result)
    assert analysis.support is not None
    dataset = analysis.dataset if treatments else None
    return support_drawing(analysis.support, analysis.settings.knowledge, dataset, most_loadings)


def figure_of(drawing: Drawing, analysis: "Analysis", layout: np.ndarray | None) -> Drawing:
    """As it goes into a file: its nodes where they were dragged, or else as in ``layout``."""
    return firm_part(drawing.placed(positions_of(drawing.placed(layout), analysis.positions)))
