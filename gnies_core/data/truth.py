"""The graph that an estimate is compared with."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gnies_core.graph.completion import complete, complete_for_conditions


@dataclass(frozen=True, eq=False)
class Truth:
    """The model behind simulated data, or a reference network, whose ``targets`` are None."""

    dag: np.ndarray = field(repr=False)
    targets: frozenset[int] | None = None
    targets_per_condition: tuple[frozenset[int], ...] | None = None
    label: str = "true graph"
    hard: bool = False  # whether the interventions cut their targets off from their causes

    @cached_property
    def equivalence_class(self) -> np.ndarray:
        """All that unlimited data could reveal. A reference network stands for itself."""
        if self.targets is None:
            return self.dag
        if self.hard and self.targets_per_condition is not None:
            return complete_for_conditions(self.dag, self.targets_per_condition)
        return complete(self.dag, self.targets)
