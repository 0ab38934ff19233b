"""The total effect of one variable on another, over all DAGs of the class."""

from typing import NamedTuple

import numpy as np

from gnies_core.graph.outcomes import outcomes_at
from gnies_core.search.result import Result

_DIGITS = 8  # standardised effects that agree this far differ by rounding only


class Effect(NamedTuple):
    size: float  # the change in the outcome when the cause is raised by one unit
    share: float  # of the DAGs in the class


def total_effects(result: Result, cause: int, outcome: int, condition: int = 0) -> list[Effect]:
    """Each distinct total effect in the class, smallest first, under one condition's model.

    All members imply the same covariance, and in each the effect is a regression coefficient
    adjusted for the cause's parents (Maathuis, Kalisch and Bühlmann 2009).
    """
    scales = np.sqrt(result.statistics.pooled().diagonal())
    covariance = _implied_covariance(result, condition, scales)
    found: list[list[float]] = []
    for size, share in sorted(
        (_adjusted(covariance, cause, outcome, case.parents), float(case.share))
        for case in outcomes_at(result.icpdag, cause)
    ):
        if found and size - found[-1][0] < 10**-_DIGITS:
            found[-1][1] += share
        else:
            found.append([size, share])
    return [Effect(float(size * scales[outcome] / scales[cause]), share) for size, share in found]


def _implied_covariance(result: Result, condition: int, scales: np.ndarray) -> np.ndarray:
    """Of the standardised variables, so that units do not affect the rounding."""
    direct = result.parameters.coefficients[condition] * scales[:, None] / scales
    total = np.linalg.inv(np.eye(len(scales)) - direct)
    return total.T * (result.noise_variances[condition] / scales**2) @ total


def _adjusted(covariance: np.ndarray, cause: int, outcome: int, parents: list[int]) -> float:
    if outcome in parents:
        return 0.0
    given = [cause, *parents]
    size = np.linalg.solve(covariance[np.ix_(given, given)], covariance[given, outcome])[0]
    return float(size) if round(size, _DIGITS) else 0.0
