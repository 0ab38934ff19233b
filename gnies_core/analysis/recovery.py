"""If this graph were true and the data looked like these, would the search find it?"""

from typing import NamedTuple

import numpy as np

from gnies_core.analysis.metrics import tdp_fdp
from gnies_core.data.dataset import Dataset
from gnies_core.data.independence import independent_rows
from gnies_core.monitor import Monitor
from gnies_core.search.fit import fit_with
from gnies_core.search.settings import Settings
from gnies_core.simulation.semisynthetic import semi_synthetic_sets

COPIES = 10
_MAX_CELLS = 30_000_000  # over all copies, which are in memory together


class Recovery(NamedTuple):
    supposed: np.ndarray  # the class of the graph that was made true
    graphs: np.ndarray  # (copies, p, p): what the search found in each copy
    example: Dataset  # the first copy
    distances: np.ndarray  # its `ks_distances` from the real data

    @property
    def discoveries(self) -> tuple[float, float]:
        """Mean TDP and FDP."""
        tdp, fdp = np.mean([tdp_fdp(graph, self.supposed) for graph in self.graphs], axis=0)
        return tdp, fdp

    @property
    def joined(self) -> np.ndarray:
        """For each pair, the number of copies in which it has an edge of any kind."""
        return (self.graphs | self.graphs.swapaxes(1, 2)).sum(axis=0)

    @property
    def matched(self) -> np.ndarray:
        """For each pair, the number of copies in which it is exactly as supposed."""
        same = self.graphs == self.supposed
        return (same & same.swapaxes(1, 2)).sum(axis=0)


def simulate_recovery(
    dataset: Dataset, dag: np.ndarray, supposed: np.ndarray, settings: Settings, monitor: Monitor
) -> Recovery:
    """Search semi-synthetic copies in which ``dag``, a member of ``supposed``, is true."""
    dataset = independent_rows(dataset).dataset
    cells = sum(sample.size for sample in dataset.samples)
    draws = range(min(COPIES, max(1, _MAX_CELLS // cells)))
    copies = semi_synthetic_sets(dataset, dag, draws, settings.seed, monitor)
    graphs = []
    for done, copy in enumerate(copies):
        monitor.report(done / len(copies), f"Searching copy {done + 1} of {len(copies)}")
        graphs.append(fit_with(copy, settings, monitor.silent()).icpdag)
    return Recovery(supposed, np.array(graphs), copies[0], ks_distances(dataset, copies[0]))


def ks_distances(real: Dataset, synthetic: Dataset) -> np.ndarray:
    """Conditions × variables: the largest gap between the two distribution functions."""
    from scipy.stats import ks_2samp

    pairs = zip(real.samples, synthetic.samples, strict=True)
    return np.array([ks_2samp(one, other, method="asymp").statistic for one, other in pairs])
