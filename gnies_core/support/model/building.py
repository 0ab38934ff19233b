"""From moments and priors to the model: how much the rows count, and which means are judged."""

import math
from typing import NamedTuple

import numpy as np

from gnies_core.support.model.records import (
    CURVE_TERMS,
    NEGLIGIBLE,
    TYPICAL_SHIFT,
    Conditions,
    Model,
    Priors,
)
from gnies_core.support.preparation.counts import Counting
from gnies_core.support.preparation.curves import Curves
from gnies_core.support.preparation.moments import Moments

MOST_EVIDENCE = 1000  # rows: all conditions together never count for more
EXPECTED_EDGES = 1.5  # into each variable
IMPOSSIBLE = -1e9  # as log odds
_MOST_EVIDENCE_EACH = 300  # rows of one condition, about its targets
_FEW_ROWS = 30  # up to which the prior takes the variables as unrelated
_CURVE_PRICE, _CURVE_PRICE_PER_ROW = 2.0, 0.02
# An arrow beside a shared cause can mimic almost any flaw of the model.
_OVERLAP_PRICE_PER_ROW = 0.01
# With more conditions or sources than this, one is considered for a variable only if the variable
# moved by so many standard errors. That keeps the time in step with their number.
_ALL_CONSIDERED, _MOVED = 30, 2.0
_SD_PER_QUARTILE = 3.14  # of the distances from the middle of a bell


class Treatments(NamedTuple):
    """What is believed of the treatments before the data are seen; see `Priors`."""

    target_odds: np.ndarray
    own_mean: np.ndarray
    blocked: np.ndarray
    source_odds: np.ndarray
    source_starts: np.ndarray  # counted from the first source's column
    shown: np.ndarray  # (conditions,) False for those that a self-test hides


class Misfit(NamedTuple):
    """How far the data stray from the model where nothing was done to them."""

    kurtosis: np.ndarray | float = 3.0  # of each variable's noise
    edges_each: float = EXPECTED_EDGES
    leeway: float = 0.0  # as in `Model`


class Totals(NamedTuple):
    """What the design did to each variable by all paths, in SD."""

    slopes: np.ndarray  # (sources' columns, variables)
    errors: np.ndarray  # (sources' columns,)
    shifts: np.ndarray  # (conditions, variables) from the control, beyond what the sources did


def tempered_rows(freedom: np.ndarray, most: float = MOST_EVIDENCE) -> np.ndarray:
    """N rows count as N·most / (N + most). The large conditions give up the most."""
    wanted, low, high = freedom.sum() * most / (freedom.sum() + most), most / len(freedom), most
    for _ in range(30):
        cap = (low + high) / 2
        rows = freedom * cap / (freedom + cap)
        low, high = (cap, high) if rows.sum() < wanted else (low, cap)
    return rows


def rows_for_targets(freedom: np.ndarray) -> np.ndarray:
    """Tempered by condition, so that a small one is not diluted by the many beside it."""
    each = freedom * _MOST_EVIDENCE_EACH / (freedom + _MOST_EVIDENCE_EACH)
    return np.maximum(tempered_rows(freedom), each)


def build_model(moments: Moments, rows: np.ndarray, misfit: Misfit, known: Treatments) -> Model:
    size, own, columns = len(moments.units), moments.covariances.shape[1], moments.means.shape[1]
    count = float(rows.sum())
    usual = np.tensordot(rows / max(count, 1e-9), moments.covariances, 1)
    unrelated = min(1.0, _FEW_ROWS / max(count, 1e-9))
    prior = np.zeros((columns, columns))
    variances = (count * usual.diagonal() + 1) / (count + 1) if count < 5 else usual.diagonal()
    prior[:own, :own] = (1 - unrelated) * usual + unrelated * np.diag(variances)
    scatter, pooled = _scatter(moments, rows), prior.copy()
    pooled[: scatter.shape[1], : scatter.shape[1]] += scatter.sum(axis=0)
    first_terms = np.zeros(size, np.int64)
    first_terms[moments.curves.causes] = size + CURVE_TERMS * np.arange(len(moments.curves.causes))
    totals, precision = total_effects(moments, known), np.linalg.inv(prior[:size, :size])
    excess = np.broadcast_to((np.asarray(misfit.kurtosis) - 1) / 2, size)
    priors = Priors(
        known.target_odds,
        known.own_mean,
        known.blocked,
        *_source_priors(known, totals, precision),
        np.maximum(np.outer(excess, rows / np.maximum(moments.freedom, 1e-9)), 1.0),
        math.log(max(size / misfit.edges_each, 2)),
        _CURVE_PRICE + _CURVE_PRICE_PER_ROW * count,
        _OVERLAP_PRICE_PER_ROW * count,
    )
    return Model(
        scatter,
        pooled,
        prior,
        count,
        moments.between,
        first_terms,
        moments.curves.possible,
        own + known.source_starts,
        _conditions(moments, rows, known, _considered(moments, known, totals, precision)),
        priors,
        misfit.leeway,
    )


def plain_model(covariance: np.ndarray, rows: float) -> Model:
    """One condition, with no curves and no sources."""
    size, nothing, one = len(covariance), np.zeros((0, 0)), np.ones(1)
    moments = Moments(
        sizes=one + rows,
        means=np.zeros((1, size)),
        leaders=np.zeros(1, np.int64),
        freedom=one * rows,
        covariances=covariance[None],
        source_slopes=np.zeros((0, size)),
        source_covariance=nothing,
        between=nothing,
        animals=one,
        rows=[],
        units=np.ones(size),
        scales=[],
        curves=Curves(np.zeros((size, size), bool), np.zeros(0, np.int64), nothing),
        counting=Counting(nothing, nothing),
        logged=np.zeros(size, bool),
        notes=[],
    )
    odds, starts = np.zeros((size, 1)), np.zeros(1, np.int64)
    known = Treatments(odds, odds == 0, nothing > 0, np.zeros((size, 0)), starts, one > 0)
    return build_model(moments, moments.freedom, Misfit(), known)


def total_effects(moments: Moments, known: Treatments) -> Totals:
    size, own, varying = len(moments.units), *moments.source_slopes.shape[::-1]
    control = moments.leaders[0]
    described = ~known.own_mean.all(axis=0) & known.shown
    described[control] = True
    weights = moments.sizes * described
    means = moments.means - np.average(moments.means, axis=0, weights=weights)
    gram = means[:, own:].T * weights @ means[:, own:] + 0.01 * np.eye(means.shape[1] - own)
    across = means[:, own:].T * weights @ means[:, :size]
    within = moments.source_covariance * max(moments.freedom.sum(), 1)
    gram[:varying, :varying] += within
    across[:varying] += within @ moments.source_slopes[:, :size]
    inverse = np.linalg.inv(gram)
    slopes = inverse @ across
    return Totals(slopes, np.sqrt(inverse.diagonal()), means[:, :size] - means[:, own:] @ slopes)


def _scatter(moments: Moments, rows: np.ndarray) -> np.ndarray:
    """Of each group, with what the varying sources add."""
    scatter = moments.covariances * rows[:, None, None]
    if not (varying := len(moments.source_slopes)):
        return scatter
    spread = np.hstack([moments.source_slopes, np.eye(varying)])
    shares = rows / max(rows.sum(), 1e-9) if rows.any() else np.eye(len(rows))[0]
    # The sources were measured on the rows that they used up, too.
    counted = rows.sum() * (1 + varying / max(moments.freedom.sum(), 1))
    added = spread.T @ moments.source_covariance @ spread * counted
    return np.pad(scatter, ((0, 0), (0, varying), (0, varying))) + shares[:, None, None] * added


def _source_priors(
    known: Treatments, totals: Totals, precision: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The odds, and a ridge wide enough for the whole change to be a direct effect."""
    odds, firsts = known.source_odds, known.source_starts[:-1]
    if not len(firsts):
        return odds, odds.copy()
    squares = np.maximum.reduceat(totals.slopes**2, firsts).T
    if len(firsts) > _ALL_CONSIDERED:
        moved = np.maximum.reduceat(np.abs(totals.slopes) / totals.errors[:, None], firsts).T
        odds = np.where((moved > _MOVED) | (odds > 0), odds, IMPOSSIBLE)
    ridge = 1 / (TYPICAL_SHIFT**2 + squares * precision.diagonal()[:, None])
    return np.ascontiguousarray(odds), np.ascontiguousarray(ridge)


def _considered(
    moments: Moments, known: Treatments, totals: Totals, precision: np.ndarray
) -> np.ndarray:
    """``[variable, condition]``: whether it is judged as a possible target."""
    size, conditions = known.own_mean.shape
    has_spread = np.isin(np.arange(conditions), moments.leaders)
    possible = (known.own_mean | has_spread) & known.shown & (known.target_odds > IMPOSSIBLE)
    possible[:, moments.leaders[0]] = False
    are_few = conditions <= min(_ALL_CONSIDERED, moments.freedom.sum())
    if are_few and (known.own_mean | ~possible).all():
        return possible
    # If most treatments reach a variable, its median is no untouched level; the control's is noisy.
    shifts, moved = totals.shifts, np.zeros_like(totals.shifts)
    views = [shifts]
    if moments.freedom.sum() > 3 * size:  # enough to see what the other variables predict
        views.append(shifts @ precision / np.sqrt(precision.diagonal()))
    elif conditions > 3 * size and not moments.reading_noise.any():
        left = shifts @ np.linalg.pinv(np.cov(shifts.T), hermitian=True)
        views.append(
            left / (_SD_PER_QUARTILE * np.quantile(abs(left - np.median(left, 0)), 0.25, 0) + 1e-12)
        )
    for view in views:
        for centre in (np.median(view, axis=0), view[moments.leaders[0]]):
            moved = np.maximum(moved, np.abs(view - centre))
    moved = moved / np.sqrt(1 / moments.sizes + NEGLIGIBLE**2)[:, None] * known.own_mean.T
    variances = np.einsum("gii->gi", moments.covariances)[:, :size] + 1e-12
    spreads = np.log(variances / np.median(variances, axis=0)) ** 2 * moments.freedom[:, None] / 2
    moved[moments.leaders] = np.maximum(moved[moments.leaders], np.sqrt(spreads) - 1)
    inhibited = known.blocked.any(axis=1) if len(known.blocked) else False
    return possible & (
        (moved.T > _MOVED) | (known.target_odds > 0) | inhibited | are_few & known.own_mean
    )


def _conditions(
    moments: Moments, rows: np.ndarray, known: Treatments, considered: np.ndarray
) -> Conditions:
    size, conditions = considered.shape
    sampling = np.zeros(conditions) if len(moments.between) else 1 / moments.sizes
    weights = known.shown / (
        (1 / moments.animals if len(moments.between) else sampling) + NEGLIGIBLE**2
    )
    means = moments.means - np.average(moments.means, axis=0, weights=weights)
    shares = ~considered * weights
    copies = (shares > 0).sum(axis=1).astype(float)
    reference_weights = shares.sum(axis=1) / copies
    shares /= shares.sum(axis=1)[:, None]
    lengths = 1 + considered.sum(axis=1)
    listed = np.argsort(~considered, kind="stable")[:, : lengths.max() - 1]
    group = np.zeros(conditions + size, np.int64)
    group[moments.leaders] = np.arange(len(rows))
    return Conditions(
        np.ascontiguousarray(np.column_stack([conditions + np.arange(size), listed])),
        lengths,
        np.ascontiguousarray(np.vstack([means, shares @ means])),
        np.append(sampling, shares @ sampling),
        np.append(moments.animals, 1 / (shares @ (1 / moments.animals))),
        np.append(np.ones(conditions), copies),
        np.append(weights, reference_weights),
        np.ascontiguousarray(means.T * weights @ means),
        rows[group] * (group > 0),
        group,
        ((moments.freedom - 4) // 3).astype(np.int64),
        moments.reading_noise * known.shown.mean(),
        int(known.shown.sum()),
    )
