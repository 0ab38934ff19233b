"""One pass over the rows: their means and covariances on the chosen scales, with curve terms."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.independence import Rows, independent_rows
from gnies_core.data.replicates import replication_of
from gnies_core.data.scales import Scale, Scaling, rescaled, scaling_of, some_rows
from gnies_core.monitor import Monitor
from gnies_core.support.model.records import CURVE_TERMS
from gnies_core.support.preparation.counts import Counting, measure_counting
from gnies_core.support.preparation.curves import Curves, find_curves
from gnies_core.support.preparation.outliers import find_fences
from gnies_core.support.preparation.sources import DesignColumns
from gnies_core.wording import count

_CELLS_PER_PASS = 1 << 18
_MOST_CELLS = 20_000_000  # in all covariances; the smallest conditions then share the control's
_ROWS_FOR_A_SPREAD = 5  # a smaller condition could not show that its own differs
_LIKE_CELLS = 4  # animals' worth of belief that animals differ in the way that their cells do
_SD_PER_MEDIAN_DEVIATION = 1.4826


class Moments(NamedTuple):
    """In SD within conditions. Columns are the variables, their curve terms, and the sources'.

    Curve terms are uncorrelated with their cause and each other. A *group* is a condition with a
    covariance of its own. The first group is the control, with all conditions that have none.
    """

    sizes: np.ndarray  # (conditions,) the independent rows that each mean is worth
    means: np.ndarray  # (conditions, columns)
    leaders: np.ndarray  # (groups,) conditions
    freedom: np.ndarray  # (groups,)
    covariances: np.ndarray  # (groups, …) of variables and curves, given the sources; unbiased
    source_slopes: np.ndarray  # of those columns, on the sources that vary within conditions
    source_covariance: np.ndarray  # of those sources
    between: np.ndarray  # the covariance of animals' means; empty without many cells per animal
    animals: np.ndarray  # (conditions,)
    rows: list[np.ndarray]  # some of each condition, in order, centred, and given the sources
    units: np.ndarray  # (variables,) one SD, on the chosen scale
    scales: list[Scale]
    curves: Curves
    counting: Counting
    logged: np.ndarray  # (variables,) whether `units` are natural logarithms
    notes: list[str]  # on replicates, and on rows left out
    reading_noise: np.ndarray = np.zeros(0)  # of a screen: the squares that its means have lost

    def pooled(self, rows: np.ndarray) -> np.ndarray:
        """The covariance of the variables within groups, which count as ``rows``."""
        size = len(self.units)
        return np.average(self.covariances[:, :size, :size], axis=0, weights=rows)


class _Sums(NamedTuple):
    """On the chosen scales, in the order: variables, curve terms, columns of the design."""

    sizes: np.ndarray
    means: np.ndarray
    freedom: np.ndarray
    covariances: np.ndarray
    rows: list[np.ndarray]

    def pooled(self) -> np.ndarray:
        return np.tensordot(self.freedom / max(self.freedom.sum(), 1), self.covariances, 1)


def measure(
    dataset: Dataset,
    monitor: Monitor,
    control: int = 0,
    scaling: Scaling | None = None,
    design: DesignColumns | None = None,
) -> Moments:
    scales, kinds, counts = scaling or scaling_of(dataset)
    size, conditions = len(scales), len(dataset.samples)
    design = design or DesignColumns([], 0, np.zeros((conditions, 0)))
    independent, pending = _independent(dataset, scales, design)
    some = [rescaled(rows, pending) for rows in some_rows(independent.dataset.samples)]
    fences = find_fences([rows[:, :size] for rows in some])
    some = [rows[fence.holds(rows[:, :size])] for fence, rows in zip(fences, some, strict=True)]
    curves = find_curves([rows[:, :size] for rows in some if len(rows) > 1] or [some[0][:, :size]])

    def enlarged(rows: np.ndarray) -> np.ndarray:
        return np.hstack([curves.enlarged(rows[:, :size]), rows[:, size:]])

    some = list(map(enlarged, some))
    width = some[0].shape[1]
    leaders = _leaders(independent.sizes, control, width)
    sums = _Sums(
        np.zeros(conditions),
        np.zeros((conditions, width)),
        np.zeros(len(leaders)),
        np.zeros((len(leaders), width, width)),
        [rows - rows.mean(axis=0) for rows in some],
    )
    group, wild = {e: g for g, e in enumerate(leaders.tolist())}, 0
    for e, rows in enumerate(independent.dataset.samples):
        origin, total, products, kept = some[e].mean(axis=0), 0.0, 0.0, 0
        for start in range(0, len(rows), step := _CELLS_PER_PASS // width):
            monitor.check()
            part = rescaled(rows[start : start + step], pending)
            part = enlarged(part[fences[e].holds(part[:, :size])]) - origin
            total, kept = total + part.sum(axis=0), kept + len(part)
            products = products + part.T @ part if len(rows) > 1 else 0.0
        sums.means[e], wild = origin + total / kept, wild + len(rows) - kept
        sums.sizes[e] = max(independent.sizes[e] * kept / len(rows), min(kept, 2))
        if kept > 1:
            g, freedom = group.get(e, 0), sums.sizes[e] - 1
            sums.covariances[g] += (products - np.outer(total, total) / kept) / (kept - 1) * freedom
            sums.freedom[g] += freedom
    sums.covariances[:] /= np.maximum(sums.freedom, 1)[:, None, None]

    own = size + CURVE_TERMS * len(curves.causes)
    usual = _usual_covariance(sums, own)
    basis = _standard_basis(usual, curves)
    sums, _ = _given_later_columns(sums, own + design.varying, in_means=True)
    sources = sums.pooled()[own:, own:]
    means = np.hstack([sums.means[:, :own] @ basis, sums.means[:, own:], design.between])
    sums, slopes = _given_later_columns(sums, own, in_means=False)
    counts = counts & (independent.replication.kind != "repeats")  # averages are no longer counts
    return Moments(
        sums.sizes,
        means - means.mean(axis=0),
        leaders,
        sums.freedom,
        basis.T @ sums.covariances @ basis,
        slopes @ basis,
        sources,
        *_between_animals(independent, usual, basis, size),
        [rows @ basis for rows in sums.rows],
        np.sqrt(usual.diagonal()[:size]),
        scales,
        curves,
        measure_counting(some_rows(dataset.samples), scales, counts),
        np.array(kinds) == "log",
        [*independent.notes, *_on_wild_rows(wild)],
    )


def _independent(
    dataset: Dataset, scales: list[Scale], design: DesignColumns
) -> tuple[Rows, list[Scale]]:
    """With the design's columns beside the variables, and the scales still to be applied."""
    if dataset.replicates is not None:  # offsets add on the chosen scale, not on the given one
        dataset = replace(dataset, samples=[rescaled(rows, scales) for rows in dataset.samples])
        scales = [Scale()] * len(scales)
    replication, extra = replication_of(dataset), design.within[0].shape[1] if design.within else 0
    if extra:
        samples = [np.hstack(pair) for pair in zip(dataset.samples, design.within, strict=True)]
        dataset = replace(dataset, variables=dataset.variables + [""] * extra, samples=samples)
    return independent_rows(replace(dataset, design=None), replication), scales + [Scale()] * extra


def _leaders(sizes: np.ndarray, control: int, width: int) -> np.ndarray:
    largest = np.argsort(-sizes, kind="stable")[: _MOST_CELLS // width**2]
    own = [e for e in sorted(largest) if e != control and sizes[e] >= _ROWS_FOR_A_SPREAD]
    return np.array([control, *own])


def _usual_covariance(sums: _Sums, own: int) -> np.ndarray:
    """Conditions of one row have no spread, but most of them leave most variables alone."""
    weights = np.minimum(sums.freedom, np.median(sums.freedom) + 1)
    usual = np.tensordot(weights / max(weights.sum(), 1), sums.covariances[:, :own, :own], 1)
    if (lone := sums.sizes < 2).sum() > 1 or not usual.diagonal().all():
        means = sums.means[lone if lone.sum() > 2 else slice(None), :own]
        typical = _SD_PER_MEDIAN_DEVIATION * np.median(abs(means - np.median(means, 0)), axis=0)
        variances = np.where(typical > 0, typical**2, sums.means[:, :own].var(axis=0))
        share = len(means) / (len(means) + sums.freedom.sum())
        usual = (1 - share) * usual + share * np.diag(variances)
    return usual


def _given_later_columns(sums: _Sums, kept: int, in_means: bool) -> tuple[_Sums, np.ndarray]:
    """What the first columns do beyond following the others, and their slopes on those."""
    pooled = sums.pooled()
    if len(pooled) == kept:
        return sums, np.zeros((0, kept))
    inverse = np.linalg.pinv(pooled[kept:, kept:], 1e-9, hermitian=True)
    inverse *= np.outer(*[pooled.diagonal()[kept:] > 1e-18] * 2)
    slopes, spent = inverse @ pooled[kept:, :kept], float(np.sum(inverse * pooled[kept:, kept:]))
    left = max(1 - spent / max(sums.freedom.sum(), 1), 0.0)
    change = np.vstack([np.eye(kept), -slopes])
    return sums._replace(
        means=sums.means @ change if in_means else sums.means,
        freedom=sums.freedom * left,
        covariances=change.T @ sums.covariances @ change / max(left, 1e-6),
        rows=[rows @ change for rows in sums.rows],
    ), slopes


def _on_wild_rows(number: int) -> list[str]:
    note = f"The graph leaves out {count(number, 'row')} with a value far from all others."
    return [note] if number else []


def _standard_basis(covariance: np.ndarray, curves: Curves) -> np.ndarray:
    spreads = np.sqrt(covariance.diagonal())
    correlation, basis = covariance / spreads / spreads[:, None], np.eye(len(covariance))
    for number, cause in enumerate(curves.causes):
        own = [cause, *range(first := len(curves.possible) + CURVE_TERMS * number, first + 3)]
        lower = np.linalg.cholesky(correlation[np.ix_(own, own)] + np.diag([0, 1e-9, 1e-9, 1e-9]))
        basis[np.ix_(own, own)] = np.linalg.inv(lower).T
    return basis / spreads[:, None]


def _between_animals(
    rows: Rows, within: np.ndarray, basis: np.ndarray, size: int
) -> tuple[np.ndarray, np.ndarray]:
    from scipy.special import ndtri, stdtrit

    if rows.between is None or (freedom := (rows.between.sizes - 1).sum()) < 1:
        return np.zeros((0, 0)), np.ones(len(rows.sizes))
    samples = [means[:, :size] for means in rows.between.dataset.samples]
    left = np.vstack([means - means.mean(axis=0) for means in samples])
    seen = left.T @ left / (len(left) - len(samples))
    alike = within[:size, :size] * np.mean(seen.diagonal() / within.diagonal()[:size])
    covariance = (freedom * seen + _LIKE_CELLS * alike) / (freedom + _LIKE_CELLS)
    # Widened as t is against the normal, because few animals may agree by luck.
    covariance *= (stdtrit(freedom + _LIKE_CELLS, 0.99) / ndtri(0.99)) ** 2
    animals = np.array([len(means) for means in samples], float)
    return basis[:size].T @ covariance @ basis[:size], animals
