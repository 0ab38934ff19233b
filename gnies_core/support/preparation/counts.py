"""Counts of molecules, cells or colonies: readings whose error has a known size."""

from typing import NamedTuple

import numpy as np

from gnies_core.data.scales import Scale, rescaled

_LEAST_SLOPE = 0.1  # of the steepest: a silenced gene shows next to nothing of its rate


class Counting(NamedTuple):
    """How a variable on its scale follows the log of its rate, by condition and variable."""

    slopes: np.ndarray  # 1 where it is no count
    errors: np.ndarray  # the variance that counting adds; 0 where it is no count


def measure_counting(
    samples: list[np.ndarray], scales: list[Scale], counts: np.ndarray
) -> Counting:
    """By the Stein–Chen identity, both are averages over the step from each count to one less."""
    slopes, errors = np.ones((len(samples), len(scales))), np.zeros((len(samples), len(scales)))
    own = [scales[j] for j in np.flatnonzero(counts)]
    for e, rows in enumerate(samples):
        values = rows[:, counts]
        steps = rescaled(values, own) - rescaled(values - 1, own)
        slopes[e, counts] = (values * steps).mean(axis=0)
        errors[e, counts] = (values * steps**2).mean(axis=0)
    return Counting(np.maximum(slopes, _LEAST_SLOPE * slopes.max(axis=0)), errors)
