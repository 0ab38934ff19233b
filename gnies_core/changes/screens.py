"""Designs with no repeats, in which the treatments that did nothing show how large the noise is."""

import warnings

import numpy as np
from scipy import special

from gnies_core.changes.regression import Estimates
from gnies_core.changes.strata import Cells
from gnies_core.changes.variances import rounding_variance

LEAST_TREATMENTS = 6
_MAD = 1.4826  # turns a median absolute deviation into an SD
# To tell noise from change, a fifth of the values are taken to have moved, by about 6 SD.
_MOVED, _WIDTH, _ROUNDS = 0.2, 6.0, 12
_MOST_FREEDOM = 15.0  # a single value is no mean, so its tails may be long


def is_screen(cells: Cells) -> bool:
    """One factor, most of whose levels have a single row."""
    sizes = np.bincount(cells.of_row)
    few_repeats = (sizes - 1).sum() < len(sizes) / 2
    return few_repeats and len(sizes) > LEAST_TREATMENTS and cells.levels() is not None


def screen_estimates(cells: Cells) -> tuple[Estimates, np.ndarray]:
    """A value must stand out from the control and from the other treatments. Also gives the SD."""
    values = np.where(cells.counts > 0, cells.means, np.nan)[cells.levels()]
    with warnings.catch_warnings(action="ignore"):  # of columns that are empty
        usual = np.nanmedian(values, axis=0)
    repeats = cells.squares.sum(axis=0), np.maximum(cells.counts - 1, 0).sum(axis=0)
    spread, freedom = _spread(values - usual, rounding_variance(values), *repeats)
    from_usual, from_control = values[1:] - usual, values[1:] - values[0]
    nearer = np.where(abs(from_control) < abs(from_usual), from_control, from_usual)
    change = np.where(from_usual * from_control < 0, 0, nearer)
    error = spread * np.sqrt(1 + np.pi / 2 / len(values))  # with that of the median
    error, freedom = (np.where(np.isnan(change), np.nan, x) for x in (error, freedom))
    return Estimates(change, error, freedom), spread


def saturated_estimates(found: Estimates, covariance: np.ndarray) -> Estimates:
    """For as many terms as rows, after Lenth (1989)."""
    units = np.sqrt(np.maximum(covariance.diagonal(), 1e-300))[:, None]
    spread, freedom = _spread(found.change / units, *np.zeros((3, found.change.shape[1])))
    return Estimates(found.change, spread * units, np.broadcast_to(freedom, found.change.shape))


def _spread(
    deviations: np.ndarray, least: np.ndarray, squares: np.ndarray, freedom: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The SD of the deviations that are noise, and the degrees of freedom that it is worth.

    ``squares`` and ``freedom`` are those of the few rows that were repeated.
    """
    known, own = np.isfinite(deviations), np.nan_to_num(deviations) ** 2
    with warnings.catch_warnings(action="ignore"):
        variance = (_MAD * np.nanmedian(abs(deviations), axis=0)) ** 2
        at_most = squares / special.chdtri(freedom, 0.95)  # as far as the repeats can vouch for
        variance = np.where(squares > 0, np.minimum(variance, at_most), variance)
        for _ in range(_ROUNDS):
            scores = own / np.maximum(variance, least + 1e-300)
            odds = _MOVED / (1 - _MOVED) / _WIDTH * np.exp(scores * (1 - _WIDTH**-2) / 2)
            noise = known / (1 + odds)
            worth = np.maximum(noise.sum(axis=0) - 2, 1)  # a median is one of the values
            variance = ((noise * own).sum(axis=0) + squares) / (worth + freedom)
    spread = np.sqrt(np.maximum(variance, least))
    spread[known.sum(axis=0) < LEAST_TREATMENTS] = np.nan
    return spread, np.clip(worth / 3 + freedom, 1, _MOST_FREEDOM)
