"""The DAGs that a partially directed graph stands for.

Each undirected component is oriented on its own. Every orientation has one source, and choosing
it leaves smaller components (He, Jia and Yu 2015). Sets of variables are bit masks.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from math import prod
from typing import NamedTuple

import numpy as np

from gnies_core.errors import DataError

Arrow = tuple[int, int]
_MAX_LISTED = 10_000
_MAX_ROOTINGS = 300_000  # a few seconds; takes some 16 variables all joined by undirected edges


class ClassTooLarge(DataError):
    def __init__(self) -> None:
        super().__init__(
            "The graph has too many undirected edges among the same variables to go through "
            "the DAGs it stands for. Raise λ, or use fewer variables."
        )


class Rooting(NamedTuple):
    """What follows from making one variable the source of a component."""

    arrows: list[Arrow]
    components: list[int]


class Members:
    """The class of a CPDAG or I-CPDAG, also one oriented further and closed under Meek's rules."""

    def __init__(self, graph: np.ndarray) -> None:
        self._graph = np.asarray(graph) != 0
        self._directed = self._graph & ~self._graph.T
        self._neighbours = _masks(self._graph | self._graph.T)
        self._parents = _masks(self._directed.T)
        self.lines = _masks(self._graph & self._graph.T)  # per variable, its undirected edges
        self.components = _components(self.lines, range(len(self.lines)))
        self._counts: dict[int, int] = {}
        self._rootings: dict[tuple[int, int], Rooting | None] = {}

    def count(self) -> int:
        return prod(map(self._count, self.components))

    def __iter__(self) -> Iterator[np.ndarray]:
        for arrows in self._orientations(self.components):
            dag = self._directed.astype(int)
            for arrow in arrows:
                dag[arrow] = 1
            yield dag

    def rootings(self, component: int) -> list[Rooting]:
        """One for each variable that can be the component's source."""
        found = (self._root(component, source) for source in variables_in(component))
        return [rooting for rooting in found if rooting is not None]

    def _orientations(self, components: Sequence[int]) -> Iterator[list[Arrow]]:
        if not components:
            yield []
            return
        for arrows, smaller in self.rootings(components[0]):
            if all(map(self._count, smaller)):
                for rest in self._orientations([*smaller, *components[1:]]):
                    yield arrows + rest

    def _count(self, component: int) -> int:
        if component not in self._counts:
            total = 0
            for source, copies in self._distinct_sources(component):
                if rooting := self._root(component, source):
                    total += copies * prod(map(self._count, rooting.components))
            self._counts[component] = total
        return self._counts[component]

    def _distinct_sources(self, component: int) -> Iterator[tuple[int, int]]:
        """Twins, with the same undirected edges and no others, give the same count."""
        first: dict[int, int] = {}
        copies: Counter[int] = Counter()
        for v in variables_in(component):
            lines = self.lines[v] & component
            only_lines = lines == self._neighbours[v] & component
            copies[first.setdefault(lines | 1 << v, v) if only_lines else v] += 1
        return iter(copies.items())

    def _root(self, component: int, source: int) -> Rooting | None:
        if (component, source) not in self._rootings:
            if len(self._rootings) >= _MAX_ROOTINGS:
                raise ClassTooLarge
            self._rootings[component, source] = self._spread(component, source)
        return self._rootings[component, source]

    def _spread(self, component: int, source: int) -> Rooting | None:
        """Meek's first rule, outwards from the source; None if it would turn an arrow round."""
        free = {v: self._neighbours[v] & component for v in variables_in(component)}
        parents = {v: self._parents[v] for v in free}
        arrows = []
        pending = [(source, free[source])]
        while pending:
            cause, effects = pending.pop()
            if effects & parents[cause]:
                return None
            for effect in variables_in(effects & free[cause]):
                free[cause] ^= 1 << effect
                free[effect] ^= 1 << cause
                arrows.append((cause, effect))
                parents[effect] |= 1 << cause
                beyond = component & ~self._neighbours[cause] & ~(1 << cause)
                pending.append((effect, self._neighbours[effect] & beyond))
        return Rooting(arrows, _components(free, free))


def count_members(graph: np.ndarray) -> int:
    """The number of DAGs in the class, however large."""
    return Members(graph).count()


def list_members(graph: np.ndarray, limit: int | None = None) -> list[np.ndarray]:
    """All the DAGs of the class, or the first ``limit``. Raises `DataError` if all are too many."""
    if limit is None and (count := count_members(graph)) > _MAX_LISTED:
        raise DataError(
            f"The class has {count:,} DAGs, too many to list. Pass a limit to get the first ones."
        )
    return list(islice(Members(graph), limit))


def variables_in(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def _masks(matrix: np.ndarray) -> list[int]:
    packed = np.packbits(matrix, axis=1, bitorder="little")
    raw, width = packed.tobytes(), packed.shape[1]
    return [int.from_bytes(raw[at : at + width], "little") for at in range(0, len(raw), width)]


def _components(links: Sequence[int] | Mapping[int, int], starts: Iterable[int]) -> list[int]:
    """The connected sets of two variables or more."""
    components, seen = [], 0
    for start in starts:
        if links[start] and not seen >> start & 1:
            component, frontier = 0, 1 << start
            while frontier:
                component |= frontier
                for v in variables_in(frontier):
                    frontier |= links[v]
                frontier &= ~component
            components.append(component)
            seen |= component
    return components
