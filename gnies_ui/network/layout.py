"""Positions for nodes: causes above effects, short edges, few crossings."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from gnies_ui.network.geometry import hits_box, length, segments_cross
from gnies_ui.network.labels import half_sizes
from gnies_ui.network.layers import assign_rows, order_rows, top_down

_ASPECT = 1.25  # width over height of the space that a graph usually gets
_GAPS = np.array([30.0, 32.0])  # between the largest boxes, across and down
_CROSSING, _THROUGH_NODE, _LEAVING_PLACE = 1.0, 2.5, 0.8  # costs; an edge of one row costs 0.5
_ROOM_PER_NODE = 1.6  # edges need empty cells to pass through
_MOVES = 600  # the budget for polishing, in single-node moves
_MOST_EDGES_POLISHED = 160


def layout(
    graph: np.ndarray, names: Sequence[str], previous: np.ndarray | None = None
) -> np.ndarray:
    """The centre (x, y) of each node; y grows downwards. The same input gives the same answer.

    ``previous`` holds positions for an earlier graph on the same names. They are kept if all
    arrows still point down, and otherwise nodes stay as near to them as they can.
    """
    edges = np.asarray(graph) != 0
    if previous is not None:
        causes, effects = np.nonzero(edges & ~edges.T)
        if (previous[causes, 1] < previous[effects, 1]).all():
            return previous
    anchor = None if previous is None else previous.astype(float).tobytes()
    return _cached_layout(edges.tobytes(), tuple(names), anchor).copy()


@lru_cache(maxsize=64)
def _cached_layout(edges: bytes, names: tuple[str, ...], anchor: bytes | None) -> np.ndarray:
    graph = np.frombuffer(edges, bool).reshape(len(names), -1)
    previous = None if anchor is None else np.frombuffer(anchor).reshape(-1, 2)
    grid = _Grid(graph, half_sizes(names), previous)
    if 0 < len(grid.ends) <= _MOST_EDGES_POLISHED:
        grid.polish()
    rows = np.unique(grid.cells[:, 1], return_inverse=True)[1]  # closes up empty rows
    return np.column_stack([grid.cells[:, 0], rows]) * grid.step


class _Grid:
    """Nodes on cells (column, row). A node is two columns wide, so that rows can be staggered."""

    def __init__(self, graph: np.ndarray, halves: np.ndarray, previous: np.ndarray | None) -> None:
        above = top_down(graph)
        self.arrows = above & ~graph.T
        self.linked = (above | above.T).astype(float)
        self.ends = np.argwhere(above)
        self.halves = halves + 7
        self.previous = previous
        self.random = np.random.default_rng(0)
        pitch = 2 * halves.max(axis=0) + _GAPS
        rows = _best_fitting_rows(above, pitch)
        self.row_count = int(rows.max()) + 1
        if len(graph) <= 12:  # a small graph has room for longer edges
            pitch += (22, 18 if self.row_count <= 5 else 0)
        self.step = pitch / (2, 1)
        fullest = int(np.bincount(rows).max())
        slots = max(fullest, round(_ASPECT * self.row_count * pitch[1] / pitch[0]))
        while slots * self.row_count < min(
            _ROOM_PER_NODE * len(graph), len(graph) + 2 * len(self.ends)
        ):
            if slots * pitch[0] < _ASPECT * self.row_count * pitch[1]:
                slots += 1
            else:
                self.row_count += 1
        self.column_count = 2 * slots - 1
        start = self.random.random(len(graph))
        if previous is not None:
            start = previous[:, 0] / (previous[:, 0].max() + 1)
        columns = np.floor(order_rows(above, rows, start) * 2 * slots - 0.5 + 1e-9)
        self.cells = np.column_stack([columns.astype(int), rows])

    def polish(self) -> None:
        """Simulated annealing: each node in turn draws a free cell, cheap ones more often."""
        sweeps = min(3 * len(self.cells), max(3, _MOVES // len(self.cells)), 24)
        hottest = 1.5 if self.previous is None else 0.5
        for heat in [*np.geomspace(hottest, 0.15, sweeps), 0, 0]:
            for j in range(len(self.cells)):
                cells = self._free_cells(j)
                noise = heat * self.random.gumbel(size=len(cells))
                self.cells[j] = cells[np.argmin(self._costs(j, cells * self.step) - noise)]
                self._try_swap(j, heat)

    def _try_swap(self, j: int, heat: float) -> None:
        """Swap j with the node that shortens their edges most, if the picture gains by it."""
        points, rows = self.cells * self.step, self.cells[:, 1]
        spans = self.linked @ length(points[:, None] - points)  # [k, m]: k's edges, from m's cell
        savings = spans[j, j] - spans[j] + spans.diagonal() - spans[:, j]
        floors = np.where(self.arrows, rows[:, None], -1).max(axis=0)
        ceilings = np.where(self.arrows, rows, self.row_count).min(axis=1)
        legal = (
            (floors < rows[j]) & (rows[j] < ceilings) & (floors[j] < rows) & (rows < ceilings[j])
        )
        legal[j] = False
        if not legal.any():
            return
        savings += self.step[1] * self.random.gumbel(size=len(rows))
        pair = [j, int(np.argmax(np.where(legal, savings, -np.inf)))]
        before = self._cost_of(pair)
        self.cells[pair] = self.cells[pair[::-1]]
        if self._cost_of(pair) >= before + heat * self.random.exponential():
            self.cells[pair] = self.cells[pair[::-1]]

    def _cost_of(self, nodes: list[int]) -> float:
        return sum(self._costs(j, self.cells[[j]] * self.step)[0] for j in nodes)

    def _free_cells(self, j: int) -> np.ndarray:
        free = np.ones((self.column_count + 2, self.row_count), bool)
        columns, rows = np.delete(self.cells, j, axis=0).T
        free[columns[:, None] + np.arange(3), rows[:, None]] = False
        free[:, : self.cells[self.arrows[:, j], 1].max(initial=-1) + 1] = False
        free[:, self.cells[self.arrows[j], 1].min(initial=self.row_count) :] = False
        return np.argwhere(free[1:-1])

    def _costs(self, j: int, places: np.ndarray) -> np.ndarray:
        """The cost of all that involves node j, at each of the places."""
        points = self.cells * self.step
        touches = (self.ends == j).any(axis=1)
        neighbours = self.ends[touches].sum(axis=1) - j
        tails, heads = points[self.ends[~touches].T]
        here, there = places[:, None, None], points[neighbours][None, :, None]
        hits = hits_box(here, there, points, self.halves)
        hits[:, :, j] = False
        hits[:, np.arange(len(neighbours)), neighbours] = False
        in_the_way = hits_box(tails, heads, places[:, None], self.halves[j])
        spans = length(here - there) / self.step[1]
        costs = (
            0.5 * (spans**1.3).sum(axis=(1, 2))
            + _CROSSING * segments_cross(here, there, tails, heads).sum(axis=(1, 2))
            + _THROUGH_NODE * (hits.sum(axis=(1, 2)) + in_the_way.sum(axis=1))
        )
        if self.previous is not None:
            return costs + _LEAVING_PLACE * length(places - self.previous[j]) / self.step[1]
        pull = 0.15 if len(neighbours) else 0.6  # keeps separate parts together
        return costs + pull * length(places - points.mean(axis=0)) / self.step[1]


def _best_fitting_rows(above: np.ndarray, pitch: np.ndarray) -> np.ndarray:
    """Rows under the cap on their length that lets the picture be drawn largest."""

    def extent(rows: np.ndarray) -> float:
        return max(np.bincount(rows).max() * pitch[0] / _ASPECT, (rows.max() + 1) * pitch[1])

    square = math.sqrt(len(above) * _ASPECT * pitch[1] / pitch[0])
    capacities = range(max(2, int(square)), int(2 * square) + 3)
    return min((assign_rows(above, capacity) for capacity in capacities), key=extent)
