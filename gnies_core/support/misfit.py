"""How far the data stray from the model, as the residuals of the first graph show it."""

import math

import numpy as np

from gnies_core.support.first_graph import FirstGraph
from gnies_core.support.graphs.space import DISH_OFFSETS
from gnies_core.support.model.building import EXPECTED_EDGES, Misfit
from gnies_core.support.preparation.moments import Moments
from gnies_core.support.problem import Problem
from gnies_core.support.rules import Rules

_LEAST_PAIRS = 8  # of condition and variable, to tell the typical one from the targets
_UNEVEN = 1.5  # a ratio of spreads
_SEVERAL = 0.05  # of the edges
LARGE_OFFSET = 0.2  # SD between dishes
_SPREADS_DIFFER = 0.15**2  # the variance of a log variance
_TIED = 0.085  # a correlation
_MEDIAN_SQUARE = 0.455  # of a standard normal
_SPLIT = 0.82  # of the variance. One cut explains 0.64 of a bell, and 0.75 of a flat range
_ROWS_FOR_GROUPS = 100
_LEEWAY = 0.2**2  # see `Model.leeway`


def find_misfit(first: FirstGraph, rules: Rules) -> Misfit:
    kurtosis = ((first.residuals**2) ** 2).sum(axis=0) / max(len(first.residuals), 1)
    return Misfit(
        kurtosis=np.maximum(kurtosis, np.median(kurtosis)),
        edges_each=min(EXPECTED_EDGES, 0.5 + first.parents.sum() / len(first.graph)),
        leeway=_LEEWAY * rules.leeway,
    )


def _unevenness(first: FirstGraph, moments: Moments) -> float:
    """How far the typical log variance of a residual differs from the control's, beyond chance."""
    variances = (first.unmixing @ moments.covariances * first.unmixing).sum(axis=2) + 1e-12
    if variances[1:].size < _LEAST_PAIRS or not moments.freedom.all():
        return 0.0
    chance = 2 / moments.freedom[1:, None] + 2 / moments.freedom[0]
    squares = np.log(variances[1:] / variances[0]) ** 2 / _MEDIAN_SQUARE
    return max(float(np.median(squares - 2 * chance)) / 2, 0.0)


def nothing_is_invariant(first: FirstGraph, problem: Problem) -> bool:
    """Do most variables differ between conditions in both mean and spread, beyond their causes?"""
    means_differ = DISH_OFFSETS[problem.dish] >= LARGE_OFFSET
    return means_differ and _unevenness(first, problem.moments) > _SPREADS_DIFFER


def is_mixture(first: FirstGraph, moments: Moments) -> bool:
    """Are the rows of several kinds, such as cell types?"""
    return _residuals_are_tied(first) or _has_clusters(moments) or _curves_swell(first, moments)


def _curves_swell(first: FirstGraph, moments: Moments) -> bool:
    """Does the scatter around several curves swell and shrink along them?

    Such curves come from mixed populations or from saturation, and one direction fits as badly
    as the other.
    """
    if not first.curved.any():
        return False
    rows, uneven = np.concatenate([part for part in moments.rows if len(part) > 2]), 0
    for y, x in np.argwhere(first.curved):
        fifths = np.array_split(np.abs(first.residuals[np.argsort(rows[:, x]), y]), 5)
        spreads = [fifth.mean() for fifth in fifths]
        uneven += max(spreads) > _UNEVEN * (1 + 6 / math.sqrt(len(rows))) * min(spreads)
    return bool(uneven >= max(2, _SEVERAL * first.parents.sum()))


def two_humped(moments: Moments) -> np.ndarray:
    """Flags the variables whose values fall into two groups within conditions."""
    size = len(moments.units)
    flags = np.zeros(size, bool)
    for rows in (rows for rows in moments.rows if len(rows) >= _ROWS_FOR_GROUPS):
        flags |= _splits(rows[:, :size])
    return flags


def _splits(centred: np.ndarray) -> np.ndarray:
    """For each column: does one cut explain most of its variance?"""
    count = len(centred)
    below, sums = np.arange(1, count)[:, None], np.sort(centred, axis=0).cumsum(axis=0)[:-1]
    between = (sums**2 / (below * (count - below))).max(axis=0)
    return between > (_SPLIT + 0.5 / math.sqrt(count)) * centred.var(axis=0)


def _has_clusters(moments: Moments) -> bool:
    """Groups that no single variable shows lie along the directions with the shortest tails."""
    size = len(moments.units)
    rows = np.concatenate([part[:, :size] for part in moments.rows])
    # Groups that a yes-or-no variable marks are known to the graph.
    marks = np.all([[len(np.unique(v)) <= 2 for v in g.T[:size]] for g in moments.rows], axis=0)
    if len(rows) < max(_ROWS_FOR_GROUPS, 10 * size) or size - marks.sum() < 2:
        return False
    white = np.linalg.qr(np.hstack([rows[:, marks], rows[:, ~marks]]))[0][:, marks.sum() :]
    axes = np.linalg.eigh((white.T * (white**2).sum(axis=1)) @ white)[1][:, :2]
    angles = np.linspace(0, math.pi, 12, endpoint=False)
    return bool(_splits(white @ axes @ [np.cos(angles), np.sin(angles)]).any())


def _residuals_are_tied(first: FirstGraph) -> bool:
    """Does the size of one residual depend on another, in the typical pair?

    It does where the rows are of several kinds, such as cell types.
    """
    rows, size = first.residuals.shape
    if rows < _ROWS_FOR_GROUPS:
        return False
    tame = first.residuals.clip(-3, 3)
    sizes = np.abs(tame) - np.abs(tame).mean(axis=0)
    sizes /= sizes.std(axis=0) + 1e-12
    ties = (
        np.maximum(np.abs(sizes.T @ tame) / (tame.std(axis=0) + 1e-12), np.abs(sizes.T @ sizes))
        / rows
    )
    typical = np.median(np.maximum(ties, ties.T)[np.triu_indices(size, 1)])
    return bool(typical > _TIED + (1.3 + 3 / size) / math.sqrt(rows))
