"""What a picture of a graph shows, before any geometry."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

Selection = tuple[int, ...]  # (variable,), (one end, other end), or () for nothing
LIKELY = 0.5  # less probable edges have no say in where nodes go


class Mark(NamedTuple):
    """How one edge differs from an ordinary one."""

    style: str = ""  # a key of `styles.EDGE_STYLES`; by default "arrow" or "line"
    weight: float = 1.0  # multiplies the stroke's width
    label: str = ""  # written on the edge
    tooltip: str = ""
    probability: float | None = None  # below `FIRM`, the less probable the fainter
    strength: float | None = None  # standardised: sets the width, and a minus if negative
    clear_sign: bool = True
    two_way: bool = False  # one of two opposite arrows, each with a mark of its own
    dimmed: bool = False  # so that other edges stand out

    @property
    def negative(self) -> bool:
        return bool(self.clear_sign and self.strength is not None and self.strength < 0)


class Badge(NamedTuple):
    """What happened to a node, written on its corner."""

    kind: str  # a key of `styles.NODE_STYLES`, for the node and the badge
    label: str
    tooltip: str = ""


class DrawnEdge(NamedTuple):
    source: int
    end: int
    directed: bool
    mark: Mark


@dataclass(frozen=True, eq=False)
class Drawing:
    """``graph[i, j] == 1`` alone draws i → j; both ways, i – j. Cycles are allowed.

    ``marks`` is keyed by an edge's ends, in either order. ``positions`` comes from
    `layout.layout`; pass the same array to keep nodes in place across drawings. ``key`` adds
    legend entries for what weights and labels mean. ``kinds`` holds the nodes that are not
    variables; they come last, and `with_node` adds them.
    """

    names: Sequence[str]
    graph: np.ndarray
    targets: Collection[int] = ()
    marks: Mapping[tuple[int, int], Mark] = field(default_factory=dict)
    positions: np.ndarray | None = None
    selected: Selection = ()
    key: Mapping[str, Mark] = field(default_factory=dict)
    kinds: Mapping[int, str] = field(default_factory=dict)
    notes: Sequence[str] = ()  # under the legend of a file: what was left out
    badges: Mapping[int, Badge] = field(default_factory=dict)

    @property
    def variable_count(self) -> int:
        return len(self.names) - len(self.kinds)

    def kind_of(self, node: int) -> str:
        """A key of `styles.NODE_STYLES`."""
        if node in self.badges:
            return self.badges[node].kind
        return self.kinds.get(node, "target" if node in self.targets else "plain")

    def node_keys(self) -> list[str]:
        """Distinct names, although a knock-out may be called after its gene."""
        return [
            f"{name} ({self.kinds[j]})" if j in self.kinds else name
            for j, name in enumerate(self.names)
        ]

    def edges(self) -> Iterator[DrawnEdge]:
        """Each edge once, with its style filled in."""
        for i, j in np.argwhere(self.graph).tolist():
            mark = self.marks.get((i, j)) or self.marks.get((j, i)) or Mark()
            directed = mark.two_way or not self.graph[j, i]
            if directed or i < j:
                style = mark.style or ("arrow" if directed else "line")
                yield DrawnEdge(i, j, directed, mark._replace(style=style))

    def placed(self, positions: np.ndarray | None) -> "Drawing":
        return replace(self, positions=positions)

    def with_node(self, kind: str, name: str, edges: Mapping[int, Mark]) -> "Drawing":
        """With one more node, such as a "treatment", that points at some variables."""
        node, graph = len(self.names), np.pad(self.graph, (0, 1))
        graph[node, list(edges)] = 1
        return replace(
            self,
            names=[*self.names, name],
            graph=graph,
            marks={**self.marks, **{(node, j): mark for j, mark in edges.items()}},
            kinds={**self.kinds, node: kind},
        )

    def keeping(self, wanted: Callable[[Mark], bool]) -> "Drawing":
        """With only the edges whose marks are wanted."""
        graph = self.graph.copy()
        for i, j, _, mark in self.edges():
            if not wanted(mark):
                graph[i, j], graph[j, i] = 0, graph[j, i] * mark.two_way
        return replace(self, graph=graph)

    def probable(self, least: float) -> "Drawing":
        return self.keeping(lambda mark: mark.probability is None or mark.probability >= least)

    def only(self, nodes: Sequence[int]) -> "Drawing":
        """The part among ``nodes``, which ascend; node k of it is ``nodes[k]``."""
        new = {old: k for k, old in enumerate(nodes)}
        return Drawing(
            [self.names[j] for j in nodes],
            self.graph[np.ix_(nodes, nodes)],
            [new[j] for j in self.targets if j in new],
            {(new[i], new[j]): m for (i, j), m in self.marks.items() if i in new and j in new},
            None if self.positions is None else self.positions[list(nodes)],
            tuple(new[j] for j in self.selected) if set(self.selected) <= set(new) else (),
            self.key,
            {new[j]: kind for j, kind in self.kinds.items() if j in new},
            badges={new[j]: badge for j, badge in self.badges.items() if j in new},
        )
