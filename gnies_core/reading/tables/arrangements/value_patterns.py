"""What the numbers of a table say about which way it runs, whatever its columns are called.

An abundant gene is abundant in every sample. So where the columns are samples, most of the
variation lies between the rows; where they are variables, each with its scale, between the columns.
"""

from typing import NamedTuple

import numpy as np

_FEWEST_COLUMNS = 4
_ROWS_FOR_A_CORRELATION = 8
_MOST_ANNOTATIONS = 12  # at each edge
_LOWEST_INTENSITY = 10  # counts, whose zeros are real, are mostly below this
_WIDE_RANGE = 10  # genes differ by more than this factor, and animals hardly ever do


class Pattern(NamedTuple):
    between_rows: float = 0  # the share of the variation in ranks, from about 0 to 1
    between_columns: float = 0
    has_wide_range: bool = False  # of the rows' levels
    rows_are_scaled: bool = False  # each to a z-score, or each column to the same total
    are_sparse_counts: bool = False  # which agree little even between samples


def pattern_of(values: np.ndarray) -> Pattern:
    values = _usable_rows(values)
    if len(values) < 3 or values.shape[1] < _FEWEST_COLUMNS:
        return Pattern()
    ranks = _ranks(values)
    levels = np.nanmean(values, axis=1)
    low, high = np.quantile(levels, [0.1, 0.9])
    return Pattern(
        _share_between_rows(ranks),
        _share_between_rows(ranks.T),
        bool(np.nanmin(values) >= 0 and high > _WIDE_RANGE * low),
        _has_scaled_rows(values) and not _has_scaled_rows(values.T),
        bool((values == 0).mean() > 0.4 and np.nanmax(values) > 10 and not (values % 1 > 0).any()),
    )


def unlike_the_rest(values: np.ndarray) -> np.ndarray:
    """The columns at either edge that do not rise and fall with the others, such as a score."""
    values, odd = _usable_rows(values), np.zeros(values.shape[1], bool)
    if len(values) < 3 or values.shape[1] <= _FEWEST_COLUMNS:
        return odd
    ranks = _ranks(values)
    typical = np.nanmedian(ranks, axis=1, keepdims=True)
    ranks = np.where(np.isnan(ranks), typical, ranks)
    distances = np.abs(ranks - typical).mean(axis=0)
    unrelated = np.abs(typical - typical.mean()).mean()  # the distance of a constant column
    factor = 3 if len(values) >= _ROWS_FOR_A_CORRELATION else 5
    is_far = distances > max(0.8 * unrelated, factor * np.median(distances))
    edge = min(_MOST_ANNOTATIONS, len(odd) // 2)
    odd[:edge] = np.logical_and.accumulate(is_far[:edge])
    odd[::-1][:edge] |= np.logical_and.accumulate(is_far[::-1][:edge])
    return odd


def _usable_rows(values: np.ndarray) -> np.ndarray:
    """Among intensities, a zero stands for a missing value."""
    is_large = (values > _LOWEST_INTENSITY).sum() > 0.75 * (values > 0).sum()
    if is_large and not (values < 0).any():
        values = np.where(values == 0, np.nan, values)
    return values[(~np.isnan(values)).sum(axis=1) * 2 > max(2, values.shape[1])]


def _ranks(values: np.ndarray) -> np.ndarray:
    ordered = np.sort(values[~np.isnan(values)])
    middle = sum(np.searchsorted(ordered, values, side) for side in ("left", "right")) / 2
    return np.where(np.isnan(values), np.nan, middle)


def _share_between_rows(ranks: np.ndarray) -> float:
    ranks = ranks[(~np.isnan(ranks)).sum(axis=1) > 1]
    total = np.nanvar(ranks) if ranks.size else 0
    return float(1 - np.nanvar(ranks, axis=1, ddof=1).mean() / total) if total else 0


def _has_scaled_rows(values: np.ndarray) -> bool:
    if np.isnan(values).any() or np.abs(values).max() > 1e12:
        return False
    spreads, totals = values.std(axis=1), values.sum(axis=0)
    are_z_scores = np.abs(values.mean(axis=1)).max() < 0.01 and np.ptp(spreads) < 0.01 < spreads[0]
    are_shares = any(np.allclose(totals, whole, rtol=0.002) for whole in (1, 100, 1e6))
    return bool(are_z_scores or (are_shares and values.min() >= 0))
