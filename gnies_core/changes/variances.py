"""Variances that borrow from one another (Smyth 2004), and what rows in time order are worth."""

import numpy as np
from scipy import special

from gnies_core.changes.strata import sums

_PRIOR_FREEDOMS = np.geomspace(200, 2, 60)
_LOG_VARIANCES = special.polygamma(1, _PRIOR_FREEDOMS / 2)
# A variance this far out in a tail is not like the others, and borrows less. A small one gets
# the benefit of less doubt, because trusting it makes a claim firmer.
_HIGH_TAIL, _LOW_TAIL = 0.01, 1e-4
LEAST_FREEDOM = 0.5

_RUN = 10  # rows in a condition, from which their order can be judged
_CLEAR = 3.0  # standard errors of an autocorrelation
_STRETCHES = 8  # of each condition, whose means show a slow drift


def moderated(
    variances: np.ndarray, freedom: np.ndarray, centre: float | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The variances, drawn together as far as they are alike, and their degrees of freedom."""
    usable = (freedom >= LEAST_FREEDOM) & (variances > 0)
    number = int(usable.sum())
    if number < 2:
        return variances, freedom
    half = freedom[usable] / 2
    half = half[:1] if half.min() == half.max() else half  # the special functions are slow
    logs = np.log(variances[usable]) - special.digamma(half) + np.log(half)
    by_chance = special.zeta(2, half).mean()
    spread = logs.var(ddof=1) if centre is None else np.mean((logs - np.log(centre)) ** 2)
    # Few variances may look alike by luck: allow for half a standard error of their spread.
    excess = max(spread - by_chance, 0) + by_chance / np.sqrt(2 * (number - 1))
    if excess > _LOG_VARIANCES[-1]:  # as with unrelated units
        return variances, freedom
    prior = float(np.interp(excess, _LOG_VARIANCES, _PRIOR_FREEDOMS))
    if centre is None:
        centre = np.exp(logs.mean() + special.digamma(prior / 2)) / (prior / 2)
        prior = 1 / (1 / prior + 1 / (2 * half.mean() * (number - 1)))  # the centre is estimated
    lent, ratios = np.full(len(variances), prior), variances / centre
    odd = usable & (np.abs(ratios - 1) ** 2 * freedom > 4 * ratios)  # the rest are in no tail
    below = special.fdtr(freedom[odd], prior, ratios[odd])
    lent[odd] *= np.minimum(np.minimum((1 - below) / _HIGH_TAIL, below / _LOW_TAIL), 1)
    return (lent * centre + freedom * variances) / (lent + freedom), lent + freedom


def rounding_variance(values: np.ndarray) -> np.ndarray:
    """The least noise that each column can have, given the smallest step between its values."""
    steps = np.diff(np.sort(values, axis=0), axis=0)
    smallest = np.where(steps > 0, steps, np.inf).min(axis=0, initial=np.inf)
    return np.where(np.isfinite(smallest), smallest, 0) ** 2 / 12


def rows_per_independent_row(residuals: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """For each variable: 1, unless neighbouring rows of a condition are clearly alike."""
    factors = np.ones(residuals.shape[1])
    if not (sizes >= _RUN).any():
        return factors
    if (sizes < _RUN).any():
        residuals, sizes = residuals[np.repeat(sizes >= _RUN, sizes)], sizes[sizes >= _RUN]
    run = np.repeat(np.arange(len(sizes)), sizes)
    left = residuals - (sums(residuals, run) / sizes[:, None])[run]
    total = np.einsum("ij,ij->j", left, left) + 1e-300
    ends = np.cumsum(sizes)[:-1]
    lagged = np.einsum("ij,ij->j", left[1:], left[:-1]) - (left[ends] * left[ends - 1]).sum(axis=0)
    alike = lagged / total
    alike += (1 + 4 * np.maximum(alike, 0)) / sizes.mean()  # what taking off the means hides
    error = 1 / np.sqrt(len(left))
    clear = (alike > _CLEAR * error) | (np.median(alike) > _CLEAR * error / 2)
    if not clear.any():
        return factors
    alike = np.clip(alike, 0, 0.99)
    position = np.arange(len(left)) - np.append(0, ends)[run]
    stretch = run * _STRETCHES + position * _STRETCHES // sizes[run]
    between = (sums(left, stretch) ** 2 / np.bincount(stretch)[:, None]).sum(axis=0)
    slow = between / (len(sizes) * (_STRETCHES - 1)) / (total / (len(left) - len(sizes)))
    steps = np.delete(np.diff(left, axis=0), ends - 1, axis=0)
    in_order_of_size = (steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)
    found = np.clip(np.maximum((1 + alike) / (1 - alike), slow), 1, sizes.mean())
    return np.where(clear & ~in_order_of_size, found, 1)
