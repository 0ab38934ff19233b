"""The search of UT-IGSP (Squires, Wang and Uhler 2020).

Each order of the variables has a minimal I-MAP. Its cost is its number of edges plus the number
of (variable, condition) pairs in which a variable's dependence on its parents is not the
control's. The search moves between minimal I-MAPs by reversing covered edges.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple, Protocol

import numpy as np

from gnies_core.monitor import Monitor

Parents = tuple[tuple[int, ...], ...]  # for each variable, its parents in rising order

RESTARTS = 10
DEPTH = 4  # reversals in a row that may leave the cost unchanged
_MAX_PLATEAU = 2000  # graphs of equal cost looked at; wide data would have millions


class Tests(Protocol):
    def independence(self, variable: int, other: int, among: tuple[int, ...]) -> float: ...

    def invariance(self, variable: int, given: tuple[int, ...]) -> np.ndarray: ...


class Sparsest(NamedTuple):
    dag: np.ndarray
    targets_per_condition: list[frozenset[int]]


class PermutationSearch:
    """Keeps every p-value, so that further levels on the same data cost little."""

    def __init__(self, tests: Tests, n_variables: int, seed: int) -> None:
        self._independence = cache(tests.independence)
        self._invariance = cache(tests.invariance)
        self._variables = range(n_variables)
        self._seed = seed

    def run(self, alpha: float, monitor: Monitor, report: Callable[[float], None]) -> Sparsest:
        """The cheapest graph over all restarts, with tests at level ``alpha``."""
        level = _Level(self._independence, self._invariance, alpha, monitor)
        rng = np.random.default_rng(self._seed)
        report(0)
        moral = self._moral_graph(level)
        found = []
        for restart in range(RESTARTS):
            report((restart + 1) / (RESTARTS + 1))
            found.append(level.descend(level.minimal_imap(_minimum_degree_order(moral, rng))))
        return level.describe(min(found, key=level.cost))

    def _moral_graph(self, level: "_Level") -> np.ndarray:
        moral = np.zeros((len(self._variables),) * 2, bool)
        for j in self._variables:
            moral[j, list(level.needed(j, tuple(i for i in self._variables if i != j)))] = True
        return moral | moral.T


class _Level:
    """The tests' verdicts at one level, and the moves that follow from them."""

    def __init__(
        self, independence: Callable, invariance: Callable, alpha: float, monitor: Monitor
    ) -> None:
        self._independence = independence
        self._invariance = invariance
        self._alpha = alpha
        self._monitor = monitor
        self.needed = cache(self._needed)
        self._local_cost = cache(self._count)

    def _needed(self, variable: int, candidates: tuple[int, ...]) -> tuple[int, ...]:
        """Drop the weakest first: each test then has fewer variables to condition on."""
        kept = candidates
        for i in sorted(candidates, key=lambda i: -self._independence(variable, i, candidates)):
            if self._independence(variable, i, kept) >= self._alpha:
                kept = tuple(k for k in kept if k != i)
        return kept

    def _changed(self, variable: int, parents: tuple[int, ...]) -> np.ndarray:
        return self._invariance(variable, parents) < self._alpha

    def _count(self, variable: int, parents: tuple[int, ...]) -> int:
        return len(parents) + int(self._changed(variable, parents).sum())

    def cost(self, graph: Parents) -> int:
        return sum(self._local_cost(j, parents) for j, parents in enumerate(graph))

    def minimal_imap(self, order: list[int]) -> Parents:
        return tuple(
            self.needed(j, tuple(sorted(order[: order.index(j)]))) for j in range(len(order))
        )

    def descend(self, graph: Parents) -> Parents:
        while (better := self._cheaper_nearby(graph)) is not None:
            graph = better
        return graph

    def _cheaper_nearby(self, start: Parents) -> Parents | None:
        cost, seen, frontier = self.cost(start), {start}, [start]
        for _ in range(DEPTH):
            self._monitor.check()
            reached = {
                near: self.cost(near)
                for graph in frontier
                for near in self._reversals(graph)
                if near not in seen
            }
            if reached and min(reached.values()) < cost:
                return min(reached, key=reached.__getitem__)
            frontier = [near for near in reached if reached[near] == cost]
            frontier = frontier[: _MAX_PLATEAU // DEPTH]
            seen.update(reached)
        return None

    def _reversals(self, graph: Parents) -> Iterator[Parents]:
        """Reverse each covered edge i → j; only i and j can lose parents by it."""
        for j, parents in enumerate(graph):
            for i in parents:
                shared = graph[i]
                if len(shared) == len(parents) - 1 and set(shared) < set(parents):
                    near = list(graph)
                    near[j] = self.needed(j, shared)
                    near[i] = self.needed(i, tuple(sorted((*shared, j))))
                    yield tuple(near)

    def describe(self, graph: Parents) -> Sparsest:
        dag = np.zeros((len(graph), len(graph)), int)
        for j, parents in enumerate(graph):
            dag[list(parents), j] = 1
        changed = np.array([self._changed(j, parents) for j, parents in enumerate(graph)])
        return Sparsest(dag, [frozenset(np.flatnonzero(row).tolist()) for row in changed.T])


def _minimum_degree_order(moral: np.ndarray, rng: np.random.Generator) -> list[int]:
    """Sinks have few neighbours: eliminate such variables first, and place them last."""
    graph = moral.copy()
    left, order = list(range(len(graph))), []
    while left:
        degrees = graph[np.ix_(left, left)].sum(axis=1)
        last = left.pop(int(np.argmin(degrees + rng.uniform(0, 2, len(left)))))
        graph |= np.outer(graph[last], graph[last])
        np.fill_diagonal(graph, False)
        graph[last] = graph[:, last] = False
        order.append(last)
    return order[::-1]
