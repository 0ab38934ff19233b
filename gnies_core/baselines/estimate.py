"""What a baseline found."""

from dataclasses import dataclass

import numpy as np

from gnies_core.graph.edges import Edge, list_edges


@dataclass(frozen=True, eq=False)
class Estimate:
    """``icpdag[i, j] == 1`` alone means i → j; set both ways it means i – j."""

    icpdag: np.ndarray
    variables: list[str]
    score: float | None = None  # None for a method without a likelihood
    targets: frozenset[int] = frozenset()

    @property
    def edges(self) -> list[Edge]:
        """Each edge once, as (source, target, directed) by name."""
        return list_edges(self.icpdag, self.variables)
