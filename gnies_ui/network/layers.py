"""Rows for the nodes of a graph, with causes above their effects."""

from collections import Counter

import numpy as np


def top_down(graph: np.ndarray) -> np.ndarray:
    """[i, j] is true where an edge joins i and j and i comes first in a causes-first order.

    Undirected edges follow that order, and so does an arrow that would close a cycle.
    """
    linked = (graph != 0) | (graph.T != 0)
    arrows = (graph != 0) & (graph.T == 0)
    waiting_for = arrows.sum(axis=0).astype(float)
    prefer_hubs = linked.sum(axis=0) / (len(graph) + 1)
    rank = np.zeros(len(graph), int)
    for place in range(len(graph)):
        j = int(np.argmin(waiting_for - prefer_hubs))
        rank[j] = place
        waiting_for -= arrows[j]
        waiting_for[j] = np.inf
    return linked & (rank[:, None] < rank[None, :])


def assign_rows(above: np.ndarray, capacity: int) -> np.ndarray:
    """Each node takes the highest row that is below its parents and not full."""
    rows = np.zeros(len(above), int)
    filled: Counter[int] = Counter()
    for j in np.argsort(-_depth_below(above), kind="stable"):
        row = int(rows[above[:, j]].max(initial=-1)) + 1
        while filled[row] == capacity:
            row += 1
        rows[j] = row
        filled[row] += 1
    return rows


def _depth_below(above: np.ndarray) -> np.ndarray:
    """The longest path down from each node; -1 for a node without edges, so that it goes last."""
    upper, lower = np.nonzero(above)
    depth = np.where(above.any(axis=0) | above.any(axis=1), 0, -1)
    while (depth[upper] <= depth[lower]).any():
        np.maximum.at(depth, upper, depth[lower] + 1)
    return depth


def order_rows(above: np.ndarray, rows: np.ndarray, start: np.ndarray) -> np.ndarray:
    """A place in (0, 1) for each node: evenly spread in its row, and near its neighbours."""
    neighbourhood = above | above.T | np.eye(len(above), dtype=bool)
    places = start.astype(float)
    for _ in range(8):
        for row in np.unique(rows):
            members = np.flatnonzero(rows == row)
            wanted = neighbourhood[members] @ places / neighbourhood[members].sum(axis=1)
            ordered = members[np.argsort(wanted, kind="stable")]
            places[ordered] = (np.arange(len(members)) + 0.5) / len(members)
    return places
