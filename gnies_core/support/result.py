"""What the data support."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gnies_core.arguments import Variable

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

FIRM, LIKELY = 0.8, 0.5
METHOD = 2  # rises when a release would give other probabilities for the same data


class Link(NamedTuple):
    """``source`` is the likelier cause. ``direction`` is the probability of source → target."""

    source: str
    target: str
    probability: float
    direction: float
    strength: float  # SD of the effect per SD of the cause, if they are linked
    low: float  # a 95% interval, which reaches 0 unless the link is nearly certain
    high: float
    curved: bool  # then the strength is only the average slope
    reverse: float = 0.0  # the probability of target → source; both can be high, in a loop
    shared: float = 0.0  # the probability that something unmeasured drives both

    @property
    def firm(self) -> bool:
        return self.probability >= FIRM

    @property
    def firm_direction(self) -> bool:
        return self.direction >= FIRM


class Hit(NamedTuple):
    """What a condition did to a variable directly, beyond what reached it through its causes."""

    condition: str
    variable: str
    probability: float
    kind: str  # "mean", "spread" or "effects"; each may include the ones before it
    shift: float  # of the mean, in SD within conditions
    fold_change: float | None  # the same, where the variable was put on a log scale
    spread_ratio: float  # of the noise SD
    effect_factor: float  # how strongly its causes act; 1 is as in the control

    @property
    def firm(self) -> bool:
        return self.probability >= FIRM


class Route(NamedTuple):
    """How a treatment came to change a variable."""

    factor: str
    level: str
    variable: str
    kind: str  # "direct", "through", or "open" if the data cannot tell which
    path: tuple[str, ...]  # from where the treatment entered to this variable; empty if open


@dataclass(frozen=True, eq=False)
class Support:
    """In ``arrow_probability``, ``[i, j]`` is about i → j.

    ``links`` and ``hits`` list what has a probability of 0.05 or more, the most probable first.
    ``concerns`` holds, by kind, the ``notes`` that a reader must not miss. ``graphs`` holds DAGs
    drawn by their probability, for questions about several edges at once.

    ``effects`` holds such draws with their loops: ``[draw, cause, effect]`` is in SD per SD.
    ``routes`` has an entry for each firm row of ``responses``. An analysis that was saved with
    ``method`` 1 has none of the fields after that.
    """

    variables: list[str]
    conditions: list[str]
    control: int
    seed: int
    arrow_probability: np.ndarray = field(repr=False)
    target_probability: np.ndarray = field(repr=False)  # (conditions, variables)
    hidden_factor: np.ndarray | None = field(repr=False)  # each variable's loading, in SD
    links: list[Link] = field(repr=False)
    hits: list[Hit] = field(repr=False)
    scales: list[str] = field(repr=False)  # "none", "log" or "arcsinh"
    graphs: np.ndarray = field(repr=False)  # (draws, variables, variables) of bool
    notes: list[str]
    concerns: dict[str, str] = field(repr=False)
    method: int = 1
    adjacency: np.ndarray | None = field(default=None, repr=False)  # see `link_probability`
    shared_cause_probability: np.ndarray | None = field(default=None, repr=False)
    reach_probability: np.ndarray | None = field(default=None, repr=False)
    loop_probability: np.ndarray | None = field(default=None, repr=False)  # (variables,)
    effects: np.ndarray | None = field(default=None, repr=False)
    units: np.ndarray | None = field(default=None, repr=False)  # one SD, on each variable's scale
    resolution: float = 0.0  # about the weakest effect that the data could show, in SD per SD
    responses: "pd.DataFrame | None" = field(default=None, repr=False)
    direct_effects: "pd.DataFrame | None" = field(default=None, repr=False)
    routes: list[Route] = field(default_factory=list, repr=False)

    @property
    def warnings(self) -> list[str]:
        return list(self.concerns.values())

    @property
    def link_probability(self) -> np.ndarray:
        """Of an arrow either way, or a shared cause."""
        if self.adjacency is not None:
            return self.adjacency
        return np.minimum(self.arrow_probability + self.arrow_probability.T, 1.0)

    def predict(
        self, changes: Mapping[Variable, float], blocked: Collection[Variable] = ()
    ) -> "pd.DataFrame":
        """What happens to each variable if some are held higher or lower, by so many SD.

        A ``blocked`` variable keeps its amount, and acts on the others as if it were changed: by
        2 SD downwards, unless ``changes`` says otherwise. ``probability`` is that of a change in
        the direction shown, and ``low`` and ``high`` make a 95% interval.
        """
        from gnies_core.support.prediction import predict

        return predict(self, changes, blocked)

    def to_networkx(self, least: float = FIRM) -> "nx.DiGraph":
        """The links from that probability. A loop, or a link of open direction, goes both ways.

        Edges carry ``link_probability``, ``arrow_probability``, ``shared_cause_probability``,
        ``directed`` and ``strength``.
        Nodes carry ``target_probability``, of the condition likeliest to have hit them.
        """
        import networkx as nx

        graph, place = nx.DiGraph(), self.variables.index
        for name, chance in zip(self.variables, self.target_probability.max(axis=0), strict=True):
            graph.add_node(name, target_probability=float(chance))
        for link in (link for link in self.links if link.probability >= least):
            ways = [(link.source, link.target), (link.target, link.source)]
            for cause, effect in ways[: 1 if link.firm_direction and link.reverse < FIRM else 2]:
                graph.add_edge(
                    cause,
                    effect,
                    link_probability=link.probability,
                    arrow_probability=float(self.arrow_probability[place(cause), place(effect)]),
                    shared_cause_probability=link.shared,
                    directed=link.firm_direction,
                    strength=link.strength,
                )
        return graph


def firm_graph(support: Support) -> np.ndarray:
    """Firm directions as arrows, and the other firm links as lines."""
    arrows = support.arrow_probability >= FIRM
    return (arrows | (support.link_probability >= FIRM) & ~arrows.T).astype(int)
