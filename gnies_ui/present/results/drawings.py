"""Results, comparisons and changes as drawings."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from gnies_core.analysis.evidence import as_fitted, standardised_effects
from gnies_core.analysis.overlay import compare_edges
from gnies_core.search.result import Result
from gnies_ui.present.pictures.drawing import Drawing, Mark
from gnies_ui.present.results.phrases import number


def result_drawing(result: Result, positions: np.ndarray | None = None) -> Drawing:
    marks = _marked(result.oriented_by_knowledge, "knowledge")
    return Drawing(result.variables, result.icpdag, result.targets, marks, positions)


def strength_drawing(result: Result) -> Drawing:
    """The result with stronger edges thicker, and a minus on those whose effect is negative."""
    drawing, strengths, marks = result_drawing(result), standardised_effects(result), {}
    for source, end, _, mark in drawing.edges():
        strength = float(strengths[as_fitted(result, source, end)])
        tooltip = f"strength {number(strength, 2)}"
        marks[source, end] = mark._replace(strength=strength, tooltip=tooltip)
    return replace(drawing, marks=marks)


def member_drawing(result: Result, dag: np.ndarray, positions: np.ndarray | None) -> Drawing:
    """One DAG of the class, with the directions that it adds marked."""
    marks = _marked(result.oriented_by_knowledge, "knowledge")
    marks |= _marked(dag & result.icpdag.T, "open")
    return Drawing(result.variables, dag, result.targets, marks, positions)


def overlay_drawing(
    names: Sequence[str],
    graph: np.ndarray,
    reference: np.ndarray,
    targets: Collection[int] = (),
    positions: np.ndarray | None = None,
) -> Drawing:
    """An estimate with each edge judged against a reference, and the missing edges added."""
    shown, marks = np.zeros_like(graph), {}
    for source, end, directed, verdict in compare_edges(graph, reference):
        shown[source, end], shown[end, source] = 1, not directed
        style = "line" if verdict == "undirected" else verdict
        marks[source, end] = Mark(style, tooltip=verdict)
    return Drawing(names, shown, targets, marks, positions)


def difference_drawing(
    names: Sequence[str],
    before: np.ndarray,
    after: np.ndarray,
    targets: Collection[int] = (),
    positions: np.ndarray | None = None,
    moved: tuple[int, int] | None = None,
) -> Drawing:
    """The graph ``after`` with its changes marked, and traces of the edges that it lost.

    Where one move on the pair ``moved`` caused them all, the others are shown as following it.
    """
    was, now = np.asarray(before) != 0, np.asarray(after) != 0
    lost = (was | was.T) & ~(now | now.T)
    changed = now & ((was != now) | (was != now).T)
    marks = _marked(changed, "changed" if moved is None else "follows") | _marked(lost, "removed")
    if moved is not None and not lost[moved]:
        marks[moved] = marks[moved[::-1]] = Mark("changed")
    return Drawing(names, now | lost, targets, marks, positions)


def _marked(edges: np.ndarray, style: str) -> dict[tuple[int, int], Mark]:
    return {(i, j): Mark(style) for i, j in np.argwhere(edges).tolist()}
