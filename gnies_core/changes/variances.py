"""Variances that borrow from one another (Smyth 2004), and what rows in time order are worth."""

from collections.abc import Iterable

import numpy as np
from scipy import special

_PRIOR_FREEDOMS = np.geomspace(200, 2, 60)
_LOG_VARIANCES = special.polygamma(1, _PRIOR_FREEDOMS / 2)
# A variance this far out in a tail is not like the others, and borrows less. A small one gets
# the benefit of less doubt, because trusting it makes a claim firmer.
_HIGH_TAIL, _LOW_TAIL = 0.01, 1e-4
# Before any data: the variance of the logarithm, among variables, of how much more dishes differ
# than their cells imply; and its SD.
_RATIOS_DIFFER, _RATIOS_DOUBT = 0.15, 0.4
LEAST_FREEDOM = 0.5

SHORTEST_RUN = 10  # rows in a condition, from which their order can be judged
_CLEAR = 3.0  # standard errors of an autocorrelation
_STRETCHES = 8  # of each condition, whose means show a slow drift


def moderated(
    variances: np.ndarray, freedom: np.ndarray, centre: float | None = None, unitless: bool = False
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
    doubt = by_chance * np.sqrt(2 / (number - 1))  # the standard error of that spread
    excess = max(spread - by_chance, 0)
    if unitless:
        trust = _RATIOS_DOUBT**2 / (_RATIOS_DOUBT**2 + doubt**2)
        excess = trust * excess + (1 - trust) * _RATIOS_DIFFER
    else:
        excess += doubt / 2  # few variances may look alike by luck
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


def independence_of(residuals: np.ndarray, free: float) -> float:
    """One over the number of variables that move with the average one.

    ``free`` is the share of the residuals' degrees of freedom that the fit has left.
    """
    lengths = np.sqrt(np.einsum("ij,ij->j", residuals, residuals))
    scores = residuals[:, lengths > 0] / lengths[lengths > 0]
    rows, width = scores.shape
    if width < 2:
        return 1.0
    gram = scores @ scores.T if rows < width else scores.T @ scores
    by_chance = 1 / max(rows * free, 2)
    shared = ((gram**2).sum() / width - 1 - (width - 1) * by_chance) / (1 - by_chance)
    return float(1 / (1 + max(shared, 0)))


def rows_per_independent_row(runs: Iterable[np.ndarray], width: int) -> np.ndarray:
    """For each variable: 1, unless neighbouring residuals of a condition are clearly alike."""
    total, lagged, between = np.full((3, width), 1e-300)
    rising, falling = np.ones((2, width), bool)
    sizes = []
    for run in runs:
        left = run - run.mean(axis=0)
        sizes.append(len(left))
        total += np.einsum("ij,ij->j", left, left)
        lagged += np.einsum("ij,ij->j", left[1:], left[:-1])
        starts = np.arange(_STRETCHES + 1) * len(left) // _STRETCHES
        between += (1 / np.diff(starts)) @ np.add.reduceat(left, starts[:-1]) ** 2
        rising &= (left[1:] >= left[:-1]).all(axis=0)
        falling &= (left[1:] <= left[:-1]).all(axis=0)
    if not sizes:
        return np.ones(width)
    rows, length = sum(sizes), np.mean(sizes)
    alike = lagged / total
    alike += (1 + 4 * np.maximum(alike, 0)) / length  # what taking off the means hides
    alike[rising | falling] = 0  # sorted by size, or constant
    clear = np.maximum(alike, 2 * np.median(alike)) > _CLEAR / np.sqrt(rows)
    # A short run may look less alike than the other variables' by chance.
    alike = np.clip(np.clip(np.median(alike), alike, alike + 2 / np.sqrt(rows)), 0, 0.99)
    slow = between / (len(sizes) * (_STRETCHES - 1)) / (total / (rows - len(sizes)))
    found = np.clip(np.maximum((1 + alike) / (1 - alike), slow), 1, length)
    return np.where(clear & ~rising & ~falling, found, 1)
