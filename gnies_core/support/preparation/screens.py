"""Screens: most conditions are one row, so nothing shows how the variables scatter together."""

import numpy as np

from gnies_core.search.knowledge import Constraints
from gnies_core.support.preparation.moments import Moments

_FOLLOWS = 0.15  # a correlation, beyond the largest that chance would give
_UNMOVED = 0.2  # a probability of a response, under which a knock-out rules an arrow out


def is_screen(moments: Moments) -> bool:
    return 2 * moments.freedom.sum() < len(moments.sizes) - 1


def noise_spreads(moments: Moments, moved: np.ndarray) -> bool:
    """Do most variables follow another even where no treatment moved them?"""
    size = len(moments.units)
    calm = (moments.means[:, :size] - np.median(moments.means[:, :size], axis=0)) * (1 - moved)
    calm = calm.clip(-2, 2)
    calm /= np.linalg.norm(calm, axis=0) + 1e-12
    closest = np.abs(calm.T @ calm - np.eye(size)).max(axis=0)
    by_chance = np.sqrt(2 * np.log(2 * size) / len(calm))
    return bool(np.median(closest) > by_chance + _FOLLOWS)


def without_reading_noise(moments: Moments, moved: np.ndarray) -> Moments:
    """Only what really moved can pass on to other variables, so only that stays in the means.

    ``moved[condition, variable]`` is a probability. The rest is each variable's own noise. Left
    in the means, it would outweigh the one row that shows what a knock-out does.
    """
    size, means = len(moments.units), moments.means.copy()
    readings = means[:, :size] - np.median(means[:, :size], axis=0)
    means[:, :size] = readings * moved
    noise = moments.sizes @ (readings**2 * (1 - moved**2))
    return moments._replace(means=means, reading_noise=noise)


def without_refuted_arrows(
    constraints: Constraints, known: np.ndarray, changed: np.ndarray
) -> Constraints:
    """A variable does not act on what stayed put when it was hit. Both are terms × variables."""
    allowed = constraints.allowed.copy()
    for x in np.flatnonzero(known.any(axis=0)):
        allowed[x] &= (changed[known[:, x]].max(axis=0) > _UNMOVED) | constraints.required[x]
    return constraints._replace(allowed=allowed)
