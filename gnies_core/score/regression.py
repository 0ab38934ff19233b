"""Maximum-likelihood regression of a variable on ``k`` parents, from covariances alone."""

import math

import numpy as np

from gnies_core.compiled import inlined, subroutine
from gnies_core.score.records import (
    MEAN,
    OWN_EFFECTS,
    OWN_NOISE,
    OWN_SPREAD,
    SHARED,
    SPREAD,
    VARIANCE,
    ZERO_VARIANCE,
    Moments,
    Workspace,
)

_MAX_ROUNDS = 2000
_CONVERGED = 1e-7  # Σ nₑ (relative change of ωₑ)², which is of the order of the gain left


@inlined
def log_likelihood(rows: float, variance: float) -> float:
    return -0.5 * rows * (1.0 + math.log(variance))


@inlined
def _row_start(row: int) -> int:
    return row * (row + 1) >> 1


@subroutine
def gather(matrix: np.ndarray, family: np.ndarray, k: int, packed: np.ndarray) -> None:
    cell = 0
    for i in range(k + 1):
        for j in range(i + 1):
            packed[cell] = matrix[family[i], family[j]]
            cell += 1


@subroutine
def eliminate(system: np.ndarray, k: int) -> float:
    """Factor as L D Lᵀ in place, and return the last pivot: the residual variance.

    The diagonal is left holding 1 / D. A parent that the earlier ones determine gets weight 0.
    """
    pivot = 0.0
    for i in range(k + 1):
        row = system[_row_start(i) :]
        for j in range(1, i):
            above = system[_row_start(j) :]
            value = row[j]
            for m in range(j):
                value -= row[m] * above[m]
            row[j] = value
        pivot = whole = row[i]
        for j in range(i):
            scaled = row[j] * system[_row_start(j) + j]
            pivot -= scaled * row[j]
            row[j] = scaled
        row[i] = 1.0 / pivot if pivot > ZERO_VARIANCE * whole else 0.0
    return pivot


@subroutine
def back_substitute(system: np.ndarray, k: int, contrast: np.ndarray) -> None:
    contrast[k] = 1.0
    for j in range(k - 1, -1, -1):
        value = 0.0
        for i in range(j + 1, k + 1):
            value -= system[_row_start(i) + j] * contrast[i]
        contrast[j] = value


@subroutine
def fit_each_alone(moments: Moments, work: Workspace, k: int) -> bool:
    """Fill OWN_SPREAD with each condition's least residual variance; False if one is zero."""
    cells = _row_start(k + 1)
    for e in range(len(moments.sizes)):
        for cell in range(cells):
            work.system[cell] = work.blocks[e, cell]
        work.table[OWN_SPREAD, e] = eliminate(work.system, k)
        if work.table[OWN_SPREAD, e] <= 100 * ZERO_VARIANCE * work.blocks[e, cells - 1]:
            return False
    return True


@subroutine
def alternate(moments: Moments, work: Workspace, k: int, center: bool) -> float:
    """The log-likelihood under ``work.sharing``, by alternating weighted least squares.

    Starts from the VARIANCE row and leaves the fit in it and in ``work.contrast``.
    """
    for _ in range(_MAX_ROUNDS):
        _weigh_conditions(moments, work, k, center)
        eliminate(work.system, k)
        back_substitute(work.system, k, work.contrast)
        _measure_residuals(moments, work, k, center)
        if _update_variances(moments, work) < _CONVERGED or k == 0:
            break
    total = 0.0
    for e in range(len(moments.sizes)):
        total += log_likelihood(moments.sizes[e], work.table[VARIANCE, e])
    return total


@inlined
def _weigh_conditions(moments: Moments, work: Workspace, k: int, center: bool) -> None:
    cells = _row_start(k + 1)
    for cell in range(cells):
        work.system[cell] = 0.0
    for e in range(len(moments.sizes)):
        if work.sharing[e] != OWN_EFFECTS:
            weight = moments.sizes[e] / work.table[VARIANCE, e]
            for cell in range(cells):
                work.system[cell] += weight * work.blocks[e, cell]
    if not center:
        _add_shared_mean_scatter(moments, work, k)


@subroutine
def _add_shared_mean_scatter(moments: Moments, work: Workspace, k: int) -> None:
    """Conditions that share an intercept must explain the differences between their means."""
    centre = work.contrast  # free until the next solve
    for i in range(k + 1):
        centre[i] = _shared_mean(moments.sizes, work.sharing, moments.means[:, work.family[i]])
    for e in range(len(moments.sizes)):
        if work.sharing[e] == SHARED:
            weight = moments.sizes[e] / work.table[VARIANCE, e]
            for i in range(k + 1):
                shift = weight * (moments.means[e, work.family[i]] - centre[i])
                for j in range(i + 1):
                    other = moments.means[e, work.family[j]] - centre[j]
                    work.system[_row_start(i) + j] += shift * other


@inlined
def _shared_mean(sizes: np.ndarray, sharing: np.ndarray, values: np.ndarray) -> float:
    rows = total = 0.0
    for e in range(len(sizes)):
        if sharing[e] == SHARED:
            rows += sizes[e]
            total += sizes[e] * values[e]
    return total / rows if rows else 0.0


@inlined
def _measure_residuals(moments: Moments, work: Workspace, k: int, center: bool) -> None:
    """Fill SPREAD and MEAN: the variance and the mean of the residual in each condition."""
    cell = 0
    for i in range(k + 1):
        for j in range(i):
            work.system[cell + j] = 2.0 * work.contrast[i] * work.contrast[j]
        work.system[cell + i] = work.contrast[i] * work.contrast[i]
        cell += i + 1
    for e in range(len(moments.sizes)):
        spread = mean = 0.0
        for m in range(cell):
            spread += work.system[m] * work.blocks[e, m]
        if not center:
            for i in range(k + 1):
                mean += work.contrast[i] * moments.means[e, work.family[i]]
        work.table[SPREAD, e] = spread
        work.table[MEAN, e] = mean


@inlined
def _update_variances(moments: Moments, work: Workspace) -> float:
    """Set VARIANCE from the residuals; returns how far it moved."""
    sizes, table = moments.sizes, work.table
    centre = _shared_mean(sizes, work.sharing, table[MEAN])
    rows = squares = 0.0
    for e in range(len(sizes)):
        if work.sharing[e] == SHARED:
            shift = table[MEAN, e] - centre
            rows += sizes[e]
            squares += sizes[e] * (table[SPREAD, e] + shift * shift)
    moved = 0.0
    for e in range(len(sizes)):
        if work.sharing[e] == SHARED:
            variance = squares / rows
        else:
            variance = table[SPREAD if work.sharing[e] == OWN_NOISE else OWN_SPREAD, e]
        change = table[VARIANCE, e] / variance - 1.0
        moved += sizes[e] * change * change
        table[VARIANCE, e] = variance
    return moved
