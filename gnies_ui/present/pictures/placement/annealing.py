"""One connected graph on a grid: short edges, few crossings, none through a node."""

import math

import numpy as np

from gnies_ui.present.pictures.placement.first_guess import depth_below, sketch, snap, top_down
from gnies_ui.present.pictures.placement.geometry import length

ASPECT = 1.05  # width over height of the space that a graph usually gets
# Costs; an edge from one row to the next costs 0.5.
_CROSSING, _THROUGH_NODE, _LEAVING_PLACE, _OFF_CENTRE = 1.0, 2.5, 0.8, 0.1
_ROOM_PER_NODE = 1.6  # edges need empty cells to pass through
_MOVES = 600  # the budget for polishing, in single-node moves
_MOST_EDGES_POLISHED = 160


def arrange(
    graph: np.ndarray, halves: np.ndarray, step: np.ndarray, previous: np.ndarray | None
) -> np.ndarray:
    """Cells (column, row) from (0, 0), each of size ``step``, and near ``previous`` if given."""
    if len(graph) == 1:
        return np.zeros((1, 2), int)
    grid = _Grid(graph, halves, step, previous)
    grid.polish()
    columns, rows = grid.cells.T
    return np.column_stack([columns - columns.min(), np.unique(rows, return_inverse=True)[1]])


class _Grid:
    """A node is two columns wide, so that rows can be staggered."""

    def __init__(
        self, graph: np.ndarray, halves: np.ndarray, step: np.ndarray, previous: np.ndarray | None
    ) -> None:
        self.arrows = top_down(graph)
        self.linked = (graph | graph.T).astype(float)
        self.ends = np.argwhere(np.triu(self.linked))
        touching = [(self.ends == j).any(axis=1) for j in range(len(graph))]
        self.neighbours = [self.ends[own].sum(axis=1) - j for j, own in enumerate(touching)]
        self.other_ends = [self.ends[~own].T for own in touching]
        self.is_third = (self.ends[:, :, None] != np.arange(len(graph))).all(axis=1)  # [edge, node]
        self.halves, self.step = (halves + 7) / step, step  # the former in cells
        self.random = np.random.default_rng(0)
        room, slots_per_row = _ROOM_PER_NODE * len(graph), ASPECT * step[1] / (2 * step[0])
        rows = max(depth_below(self.arrows).max() + 1, round(math.sqrt(room / slots_per_row)))
        slots = max(math.ceil(room / rows), round(slots_per_row * rows))
        start = sketch(graph, self.arrows) if previous is None else previous
        self.cells = snap(start, self.arrows, slots, rows)
        self.column_count, self.row_count = 2 * slots - 1, max(rows, self.cells[:, 1].max() + 1)
        self.previous = previous
        if previous is not None:
            self.previous = previous + (self.cells * step - previous).mean(axis=0)

    def polish(self) -> None:
        """Simulated annealing: each node in turn draws a free cell, cheap ones more often."""
        if len(self.ends) > _MOST_EDGES_POLISHED:
            return
        sweeps = min(3 * len(self.cells), max(3, _MOVES // len(self.cells)), 24)
        hottest = 1.0 if self.previous is None else 0.5
        for heat in [*np.geomspace(hottest, 0.15, sweeps), 0, 0]:
            for j in range(len(self.cells)):
                cells = self._free_cells(j)
                noise = heat * self.random.gumbel(size=len(cells))
                self.cells[j] = cells[np.argmin(self._costs(j, cells) - noise)]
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
        if savings[pair[1]] < 0:  # such a swap seldom wins, and judging it is the slow part
            return
        both = np.array([self.cells, self.cells])
        both[1, pair] = self.cells[pair[::-1]]
        before, after = self._costs_of_pair(pair, both)
        if after < before + heat * self.random.exponential():
            self.cells = both[1]

    def _costs_of_pair(self, pair: list[int], pictures: np.ndarray) -> np.ndarray:
        """The cost of all that involves these two nodes, in pictures that fill the same cells."""
        tails, heads = self.ends.T
        is_other = self.is_third[:, pair].all(axis=1)
        own, starts, stops = np.flatnonzero(~is_other), pictures[:, tails], pictures[:, heads]
        sides, hits = _passing(starts[:, own], stops[:, own], pictures[:, None], self.halves)
        ends = np.concatenate([pair, tails[own], heads[own]])
        across, in_the_way = _passing(starts, stops, pictures[:, None, ends], self.halves[ends])
        is_split = across[..., 2 : 2 + len(own)] * across[..., 2 + len(own) :] < 0
        crossings = is_split.transpose(0, 2, 1) & (sides[..., tails] * sides[..., heads] < 0)
        through = (hits & self.is_third[own]).sum(axis=(1, 2))
        costs = (
            self._length_costs((stops - starts)[:, own])
            + _CROSSING * crossings.sum(axis=1) @ np.where(is_other, 1, 0.5)  # or counted twice
            + _THROUGH_NODE * (through + in_the_way[:, is_other, :2].sum(axis=(1, 2)))
        )
        if self.previous is not None:
            moved = length(pictures * self.step - self.previous).sum(axis=1)
            costs += _LEAVING_PLACE * moved / self.step[1]
        return costs

    def _free_cells(self, j: int) -> np.ndarray:
        free = np.ones((self.column_count + 2, self.row_count), bool)
        columns, rows = np.delete(self.cells, j, axis=0).T
        free[columns[:, None] + np.arange(3), rows[:, None]] = False
        free[:, : self.cells[self.arrows[:, j], 1].max(initial=-1) + 1] = False
        free[:, self.cells[self.arrows[j], 1].min(initial=self.row_count) :] = False
        return np.argwhere(free[1:-1])

    def _costs(self, j: int, cells: np.ndarray) -> np.ndarray:
        """The cost of all that involves node j, in each of these cells."""
        neighbours, (tails, heads) = self.neighbours[j], self.other_ends[j]
        here, there = cells[:, None], self.cells[neighbours]
        sides, hits = _passing(here, there, self.cells, self.halves)  # [cell, neighbour, node]
        hits[:, :, j] = False
        hits[:, np.arange(len(neighbours)), neighbours] = False
        ends = np.concatenate([cells, there])
        across, in_the_way = _passing(self.cells[tails], self.cells[heads], ends, self.halves[j])
        is_split = across.T[: len(cells), None] * across.T[len(cells) :] < 0
        crossings = is_split & (sides[..., tails] * sides[..., heads] < 0)
        costs = (
            self._length_costs(there - here)
            + _CROSSING * crossings.sum(axis=(1, 2))
            + _THROUGH_NODE * (hits.sum(axis=(1, 2)) + in_the_way[:, : len(cells)].sum(axis=0))
        )
        places = cells * self.step
        if self.previous is not None:
            return costs + _LEAVING_PLACE * length(places - self.previous[j]) / self.step[1]
        centre = self.cells.sum(axis=0) * self.step / len(self.cells)
        return costs + _OFF_CENTRE * length(places - centre) / self.step[1]

    def _length_costs(self, edges: np.ndarray) -> np.ndarray:
        return 0.5 * ((length(edges * self.step) / self.step[1]) ** 1.3).sum(axis=1)


def _passing(
    starts: np.ndarray, stops: np.ndarray, nodes: np.ndarray, halves: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """``[…, edge, node]``: the side on which the node lies, by sign; and whether its box is hit.

    One product serves both crossings and boxes. This runs a thousand times for each new graph,
    while a page waits, and its time is in the number of NumPy calls.
    """
    reach = (stops - starts) / 2
    middle, (wide, high) = starts + reach, halves.T
    dx, dy = reach[..., :1], reach[..., 1:]
    x, y = nodes[..., 0] - middle[..., :1], nodes[..., 1] - middle[..., 1:]
    sides, across, down = dx * y - dy * x, abs(dx), abs(dy)
    is_near = (abs(x) < wide + across) & (abs(y) < high + down)
    return sides, is_near & (abs(sides) < wide * down + high * across)
