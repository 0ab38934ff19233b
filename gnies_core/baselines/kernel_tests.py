"""Tests of conditional independence and of invariance that assume no functional form.

Both are the KCI test of Zhang, Peters, Janzing and Schölkopf (2011) with its gamma approximation.
Its cost is cubic in the rows, so each condition is subsampled.
"""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import pdist, squareform
from scipy.special import gammaincc

from gnies_core.monitor import Monitor

KERNEL_ROWS = 200
_RIDGE = 1e-3  # of the kernel regression on the conditioning set, as in the KCI paper


class KernelTests:
    def __init__(
        self, samples: Sequence[np.ndarray], control: int, rows: int, seed: int, monitor: Monitor
    ) -> None:
        rng = np.random.default_rng(seed)
        self._samples = [
            sample[rng.choice(len(sample), min(rows, len(sample)), replace=False)]
            for sample in samples
        ]
        self._control = control
        self._monitor = monitor

    def independence(self, variable: int, other: int, among: tuple[int, ...]) -> float:
        """Is ``variable`` independent of ``other``, given the rest of ``among``?"""
        rows = _standardised(self._samples[self._control])
        rest = [i for i in among if i != other]
        return self._p_value(rows[:, [variable]], rows[:, [other]], rows[:, rest])

    def invariance(self, variable: int, given: tuple[int, ...]) -> np.ndarray:
        """For each condition: is ``variable`` independent of 'this or the control', given them?"""
        control = self._samples[self._control]
        p_values = np.ones(len(self._samples))
        for e, sample in enumerate(self._samples):
            if e != self._control:
                rows = _standardised(np.vstack([control, sample]))
                label = np.repeat([[-1.0], [1.0]], [len(control), len(sample)], axis=0)
                p_values[e] = self._p_value(rows[:, [variable]], label, rows[:, list(given)])
        return p_values

    def _p_value(self, x: np.ndarray, y: np.ndarray, z: np.ndarray) -> float:
        self._monitor.check()
        return kci_p_value(x, y, z)


def kci_p_value(x: np.ndarray, y: np.ndarray, z: np.ndarray) -> float:
    """Of x ⟂ y | z, for standardised arrays of rows × columns; z may have no columns."""
    of_x, of_y = _centred_kernel(np.hstack([x, z / 2])), _centred_kernel(y)
    rows = len(x)
    if z.shape[1]:
        residual = _RIDGE * np.linalg.inv(_centred_kernel(z) + _RIDGE * np.eye(rows))
        product = (residual @ of_x @ residual) * (residual @ of_y @ residual)
        statistic, mean, variance = product.sum(), np.trace(product), 2 * np.sum(product**2)
    else:
        statistic, mean = np.sum(of_x * of_y), np.trace(of_x) * np.trace(of_y) / rows
        variance = 2 * np.sum(of_x**2) * np.sum(of_y**2) / rows**2
    if mean <= 0 or variance <= 0:  # the subsample left x or y constant
        return 1.0
    return float(gammaincc(mean**2 / variance, max(statistic, 0) * mean / variance))


def _centred_kernel(rows: np.ndarray) -> np.ndarray:
    """Gaussian, as wide as the median distance between two rows."""
    squared = pdist(rows, "sqeuclidean")
    width = np.median(squared[squared > 0]) if squared.any() else 1.0
    kernel = squareform(np.exp(-squared / (2 * width)))
    np.fill_diagonal(kernel, 1)
    means = kernel.mean(axis=0)
    return kernel - means - means[:, None] + means.mean()


def _standardised(rows: np.ndarray) -> np.ndarray:
    spread = rows.std(axis=0)
    return (rows - rows.mean(axis=0)) / np.where(spread > 0, spread, 1)
