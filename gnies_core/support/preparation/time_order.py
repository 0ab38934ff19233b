"""What rows are worth when each resembles those before it, as in a time series."""

from typing import NamedTuple

import numpy as np

_LEAST_RUN = 10  # rows in a condition, from which their order can be judged
_MOST_LAGS = 200
_CLEAR = 3.5  # standard errors of an autocorrelation
_FAINT = 0.05  # an autocorrelation that costs next to nothing


class Redundancy(NamedTuple):
    """How many rows are worth one independent row (Bartlett 1946)."""

    for_means: float = 1.0
    for_covariances: float = 1.0
    is_unsettled: bool = False  # each condition is one slow movement, and no state at rest


def redundancy_of(samples: list[np.ndarray]) -> Redundancy:
    """By the quarter of the variables that change most slowly: false links arise among those."""
    runs = [rows - rows.mean(axis=0) for rows in samples if len(rows) >= _LEAST_RUN]
    if not runs or not (runs := _without_sorted_columns(runs))[0].shape[1]:
        return Redundancy()
    rows, length = sum(map(len, runs)), float(np.mean([len(run) for run in runs]))
    squares = np.sum([(run * run).sum(axis=0) for run in runs], axis=0) + 1e-300

    def likeness(lag: int, columns: np.ndarray | slice) -> np.ndarray:
        products = sum((run[lag:, columns] * run[:-lag, columns]).sum(axis=0) for run in runs)
        return products / squares[columns] + 1 / length  # what taking off the means hides

    first = likeness(1, slice(None))
    slow = np.flatnonzero(first >= np.quantile(first, 0.75))
    if np.quantile(first, 0.75) < max(_CLEAR / np.sqrt(rows), _FAINT):
        return Redundancy()
    lagged = []
    for lag in range(1, min(_MOST_LAGS, int(length // 2))):
        if (alike := float(likeness(lag, slow).mean())) <= 0:
            break
        lagged.append(alike)
    # Short runs hide their long lags, so assume at least a steady decay from the first.
    decay = min(lagged[0] * (1 + 2 / length), 0.98)
    means = max(1 + 2 * sum(lagged), (1 + decay) / (1 - decay))
    products = max(1 + 2 * float(np.square(lagged).sum()), (1 + decay**2) / (1 - decay**2))
    return Redundancy(min(means, length), min(products, length / 3), means >= length)


def _without_sorted_columns(runs: list[np.ndarray]) -> list[np.ndarray]:
    """A table that was sorted by a column says nothing about time, in all that follows that one."""
    steps = np.concatenate([np.diff(run, axis=0) for run in runs])
    ordered = (steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)
    if not ordered.any():
        return runs
    every = np.concatenate(runs)
    slopes = np.linalg.lstsq(every[:, ordered], every[:, ~ordered])[0]
    return [run[:, ~ordered] - run[:, ordered] @ slopes for run in runs]
