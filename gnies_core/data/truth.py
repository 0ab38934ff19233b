"""The graph that an estimate is compared with."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gnies_core.graph.completion import complete, complete_for_conditions


@dataclass(frozen=True, eq=False)
class Truth:
    """The model behind simulated data, or a reference network, whose ``targets`` are None.

    ``dag[i, j]`` marks i → j: an edge, or a path through unmeasured variables only. It has loops
    where the system has feedback. The last three fields are known only to a simulation.
    ``shared_causes`` marks the pairs that one unmeasured variable drives. ``total_effects[i, j]``
    is how far j moves when i is held one SD higher, in SD of the control.
    """

    dag: np.ndarray = field(repr=False)
    targets: frozenset[int] | None = None
    targets_per_condition: tuple[frozenset[int], ...] | None = None
    label: str = "true graph"
    hard: bool = False  # whether the interventions cut their targets off from their causes
    shared_causes: np.ndarray | None = field(default=None, repr=False)
    total_effects: np.ndarray | None = field(default=None, repr=False)
    blocked_per_condition: tuple[frozenset[int], ...] | None = None

    @cached_property
    def reach(self) -> np.ndarray:
        """``[i, j]``: a path leads from i to another variable, j."""
        return reachable(self.dag != 0) & ~np.eye(len(self.dag), dtype=bool)

    @cached_property
    def has_loops(self) -> bool:
        return bool((self.reach & self.reach.T).any())

    @cached_property
    def equivalence_class(self) -> np.ndarray:
        """All that unlimited data could reveal. A reference or a loop stands for itself."""
        if self.targets is None or self.has_loops:
            return self.dag
        if self.hard and self.targets_per_condition is not None:
            return complete_for_conditions(self.dag, self.targets_per_condition)
        return complete(self.dag, self.targets)


def reachable(arrows: np.ndarray, through: range | None = None) -> np.ndarray:
    """``[i, j]``: a path leads from i to j, on which all between the two are in ``through``."""
    paths = np.array(arrows, bool)
    for between in range(len(paths)) if through is None else through:
        paths[paths[:, between]] |= paths[between]
    return paths
