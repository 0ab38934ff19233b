"""Columns that are the ratio or product of two others, such as BMI."""

import re
from typing import NamedTuple

import numpy as np

from gnies_core.data.limits import MAX_VARIABLES
from gnies_core.reading.design.column_pool import Column, Pool
from gnies_core.wording import quote

_ROWS, _FEWEST_ROWS = 400, 8
# Of the variance of the logarithms. Rounding leaves about this little; biology leaves far more.
_ROUNDING = 3e-3
_TWINS = 0.999  # a correlation at which two columns are one
_FORMULAS = {(1, 1): "{} times {}", (1, -1): "{} divided by {}"}
_FORMULAS[1, -2] = "{} divided by the square of {}"
_SOUNDS_DERIVED = re.compile(r"ratio|index|bmi|homa|percent|pct|norm|(?<![a-z])(per|rel)|%", re.I)


class Derived(NamedTuple):
    column: Column
    formula: str  # such as "'Liver' divided by 'Body'"


def find_derived(pool: Pool, columns: list[Column], used: np.ndarray) -> list[Derived]:
    """A constant factor, as in a percentage, is allowed for."""
    rows = np.flatnonzero(used)[:: int(used.sum()) // _ROWS + 1]
    if not 2 < len(columns) <= MAX_VARIABLES or len(rows) < _FEWEST_ROWS:
        return []
    cells = np.column_stack([pool.cells(column)[rows] for column in columns])
    is_positive = (cells > 0).sum(axis=0) >= 0.8 * len(rows)
    cells, columns = cells[:, is_positive], [c for j, c in enumerate(columns) if is_positive[j]]
    logs = np.log(cells[(cells > 0).all(axis=1)])
    if len(logs) < _FEWEST_ROWS or len(columns) < 3:
        return []
    covariance, found = np.cov(logs.T), []
    free = covariance.diagonal() > 1e-12
    # Each of the three is derived from the other two, so the name or else the order must decide.
    order = sorted(_suspects(covariance, free), key=lambda j: (_sounds_derived(columns[j]), j))
    for j in reversed(order):
        free[j] = False
        if formula := _formula(j, covariance, np.flatnonzero(free), columns):
            found.append(Derived(columns[j], formula))
        free[j] = not formula
    return found[::-1]


def _sounds_derived(column: Column) -> bool:
    without_unit = re.sub(r"\(.*\)|\[.*\]", "", column.name)
    return bool(_SOUNDS_DERIVED.search(column.name) or "/" in without_unit)


def _suspects(covariance: np.ndarray, varies: np.ndarray) -> list[int]:
    """Those that the other columns together explain almost wholly."""
    own = covariance[np.ix_(varies, varies)]
    scale = np.sqrt(own.diagonal())
    precision = np.linalg.inv(own / scale / scale[:, None] + 1e-9 * np.eye(len(own)))
    return np.flatnonzero(varies)[precision.diagonal() * _ROUNDING > 1].tolist()


def _formula(j: int, covariance: np.ndarray, others: np.ndarray, columns: list[Column]) -> str:
    if len(others) < 2:
        return ""
    among, with_j = covariance[np.ix_(others, others)], covariance[j, others]
    variances = among.diagonal()
    for (_, power), formula in _FORMULAS.items():
        first, second = variances - 2 * with_j, power**2 * variances - 2 * power * with_j
        left = covariance[j, j] + first[:, None] + second + 2 * power * among
        least = np.minimum(np.minimum.outer(variances, power**2 * variances), covariance[j, j])
        # Columns that rise and fall as one fit any formula, so only their own variation counts.
        shares = left / (least * np.maximum(1 - among**2 / np.outer(variances, variances), 1e-9))
        shares[np.abs(among) > _TWINS * np.sqrt(np.outer(variances, variances))] = np.inf
        a, b = np.unravel_index(shares.argmin(), shares.shape)
        if shares[a, b] < _ROUNDING:
            return formula.format(*(quote(columns[others[k]].name) for k in (a, b)))
    return ""
