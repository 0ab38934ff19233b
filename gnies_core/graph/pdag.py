"""Questions about one partially directed graph."""

from collections.abc import Sequence

import numpy as np

from gnies_core.compiled import inlined, subroutine
from gnies_core.errors import DataError

UNSEEN, BLOCKED, REACHED = 0, 1, 2


@inlined
def adjacent(graph: np.ndarray, a: int, b: int) -> bool:
    return (graph[a, b] | graph[b, a]) != 0


@inlined
def has_arrow(graph: np.ndarray, a: int, b: int) -> bool:
    """a → b"""
    return graph[a, b] > graph[b, a]


@inlined
def has_line(graph: np.ndarray, a: int, b: int) -> bool:
    """a – b"""
    return (graph[a, b] & graph[b, a]) != 0


@subroutine
def spread(graph: np.ndarray, marks: np.ndarray, stack: np.ndarray) -> None:
    """Mark as REACHED all that semi-directed paths reach from REACHED nodes via UNSEEN ones."""
    height = 0
    for node in range(len(graph)):
        if marks[node] == REACHED:
            stack[height] = node
            height += 1
    while height:
        height -= 1
        node = stack[height]
        for onward in range(len(graph)):
            if graph[node, onward] and marks[onward] == UNSEEN:
                marks[onward] = REACHED
                stack[height] = onward
                height += 1


def extend(pdag: np.ndarray, order: Sequence[int] | None = None) -> np.ndarray:
    """A DAG with the arrows, skeleton and v-structures of ``pdag`` (Dor and Tarsi 1992).

    Where there is a choice, variables early in ``order`` come first.
    """
    dag = np.array(pdag, dtype=int)
    outgoing: list[set[int]] = [set() for _ in dag]
    touching: list[set[int]] = [set() for _ in dag]
    for a, b in np.argwhere(dag).tolist():
        outgoing[a].add(b)
        touching[a].add(b)
        touching[b].add(a)

    def can_be_last(node: int) -> bool:
        return all(
            node in outgoing[other] and touching[node] - {other} <= touching[other]
            for other in outgoing[node]
        )

    remaining = list(range(len(dag)) if order is None else order)
    while remaining:
        sink = next(filter(can_be_last, reversed(remaining)), None)
        if sink is None:
            raise DataError(
                "No DAG fits this graph: its undirected edges cannot be oriented without a loop "
                "or a new collider. Give those edges a direction, or remove an edge of the loop."
            )
        remaining.remove(sink)
        for other in touching[sink]:
            dag[sink, other] = 0
            outgoing[other].discard(sink)
            touching[other].discard(sink)
    return dag


def causal_order(dag: np.ndarray) -> list[int]:
    """The variables of a DAG, each after all its causes."""
    arrows = np.asarray(dag) != 0
    waiting = arrows.sum(axis=0)
    order: list[int] = np.flatnonzero(waiting == 0).tolist()
    for node in order:
        waiting -= arrows[node]
        order.extend(np.flatnonzero(arrows[node] & (waiting == 0)).tolist())
    if len(order) < len(arrows):
        raise DataError(
            "The graph has a loop or an undirected edge, so it is not a DAG. "
            "Remove or turn one edge of the loop."
        )
    return order
