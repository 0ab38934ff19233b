"""Spline terms for the causes whose effects may bend."""

from typing import NamedTuple

import numpy as np

from gnies_core.support.model.records import CURVE_TERMS

_KNOTS = np.array([0.05, 0.275, 0.5, 0.725, 0.95])  # quantiles
_LEAST_ROWS = 100
_LEAST_GAIN = 0.01  # in log-likelihood per row, for a pair to be tried as a curve
_MOST_CELLS = 20_000_000  # in all conditions' covariances


class Curves(NamedTuple):
    possible: np.ndarray  # [y, x]: x may act on y through a curve
    causes: np.ndarray  # the variables that have terms
    knots: np.ndarray  # (causes, knots)

    def only(self, pairs: np.ndarray | bool) -> "Curves":
        """The terms of the other pairs stay, unused."""
        return self._replace(possible=self.possible & pairs)

    def enlarged(self, rows: np.ndarray) -> np.ndarray:
        """With the terms of each cause as further columns."""
        terms = _spline_terms(rows[:, self.causes], self.knots)
        return np.hstack([rows, terms.reshape(len(rows), CURVE_TERMS * len(self.causes))])


def find_curves(samples: list[np.ndarray]) -> Curves:
    """The pairs that bend, alone or given all other variables, in some rows of each condition."""
    every = np.concatenate(samples)
    rows, size = every.shape
    knots = np.quantile(every, _KNOTS, axis=0).T
    gains = np.zeros((size, size))
    if rows >= _LEAST_ROWS:
        plain = np.concatenate([part - part.mean(axis=0) for part in samples])
        plain /= plain.std(axis=0) + 1e-300
        inverse = np.linalg.inv(plain.T @ plain + 1e-9 * rows * np.eye(size))
        ends = np.cumsum([len(part) for part in samples])[:-1]
        for x in np.flatnonzero(_has_room(every, knots)).tolist():
            parts = np.split(_spline_terms(every[:, [x]], knots[[x]])[:, 0], ends)
            terms = np.concatenate([part - part.mean(axis=0) for part in parts])
            gains[:, x] = _gains(terms.T @ terms, plain.T @ terms, plain, inverse, x)
        np.fill_diagonal(gains, 0)
    possible = gains > _LEAST_GAIN + 6 / rows
    room = max(int((_MOST_CELLS / len(samples)) ** 0.5) - size, 0) // CURVE_TERMS
    possible[:, np.argsort(-gains.max(axis=0), kind="stable")[room:]] = False
    causes = np.flatnonzero(possible.any(axis=0))
    return Curves(possible, causes, knots[causes])


def curves_for(rows: np.ndarray, possible: np.ndarray) -> Curves:
    """With terms for the causes of the ``possible`` pairs, as far as their values allow."""
    knots = np.quantile(rows, _KNOTS, axis=0).T
    causes = np.flatnonzero(possible.any(axis=0) & _has_room(rows, knots))
    return Curves(possible, causes, knots[causes])


def _has_room(values: np.ndarray, knots: np.ndarray) -> np.ndarray:
    """Values that are mostly equal leave a curve undetermined."""
    return np.diff(knots).min(axis=1) > 0.02 * values.std(axis=0)


def _gains(
    scatter: np.ndarray, across: np.ndarray, plain: np.ndarray, inverse: np.ndarray, x: int
) -> np.ndarray:
    rows, ridge = len(plain), 1e-9 * np.trace(scatter) * np.eye(CURVE_TERMS)
    slopes = plain.T @ plain[:, x] / rows
    left = across - np.outer(slopes, across[x])
    spread = scatter - np.outer(across[x], across[x]) / rows + ridge
    explained = (left @ np.linalg.inv(spread) * left).sum(axis=1)
    alone = explained / np.maximum(rows * (1 - slopes**2) - explained, 1e-9)
    weights = inverse @ across
    spread = scatter - across.T @ weights + ridge
    jointly = (weights @ np.linalg.inv(spread) * weights).sum(axis=1) / inverse.diagonal()
    return 0.5 * np.log1p(np.maximum(np.maximum(alone, jointly * (rows > 3 * len(inverse))), 0))


def _spline_terms(values: np.ndarray, knots: np.ndarray) -> np.ndarray:
    """A natural cubic spline's basis, less its line: (rows, variables, terms)."""
    width = knots[:, -1:] - knots[:, :1]
    past = np.maximum(values[:, :, None] - knots, 0) / width
    cubes = past * past * past
    scaled = (cubes[:, :, :-1] - cubes[:, :, -1:]) * width / (knots[:, -1:] - knots[:, :-1])
    return scaled[:, :, :-1] - scaled[:, :, -1:]
