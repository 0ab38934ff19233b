"""The prepared data with the priors, and the questions that are put to them."""

from typing import NamedTuple

import numpy as np

from gnies_core.monitor import Monitor
from gnies_core.search.knowledge import Constraints
from gnies_core.support.graphs.averaging import Drawn, Effort, sample
from gnies_core.support.graphs.estimates import Estimates, estimate
from gnies_core.support.graphs.openness import Openness
from gnies_core.support.graphs.space import Space, new_space
from gnies_core.support.model.building import (
    Misfit,
    Treatments,
    build_model,
    rows_for_targets,
    tempered_rows,
)
from gnies_core.support.preparation.moments import Moments


class Problem(NamedTuple):
    moments: Moments
    constraints: Constraints
    treatments: Treatments
    seed: int
    monitor: Monitor
    misfit: Misfit = Misfit()
    openness: Openness = Openness()
    dish: int = 0  # where walks start, as in `Space`
    places: np.ndarray | None = None  # as in `Space`

    @property
    def rows(self) -> np.ndarray:
        return tempered_rows(self.moments.freedom)

    def space(self) -> Space:
        return self._space(self.rows, self.misfit._replace(leeway=0.0))

    def sample(self, monitor: Monitor, effort: Effort | None = None) -> Drawn:
        return sample(self.space(), self.openness, self.seed, monitor, effort or Effort())

    def estimate(self, drawn: Drawn) -> Estimates:
        space = self._space(rows_for_targets(self.moments.freedom), self.misfit)
        found = estimate(space.for_thread(self.seed), drawn)
        self.monitor.check()
        return found

    def _space(self, rows: np.ndarray, misfit: Misfit) -> Space:
        model = build_model(self.moments, rows, misfit, self.treatments)
        return new_space(model, self.constraints, self.monitor.stop_flag, self.dish, self.places)
