"""One pass over the rows: their means and covariances on the chosen scales, with curve terms."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.independence import Rows, independent_rows
from gnies_core.data.scales import Scale, rescaled, scaling_of, some_rows
from gnies_core.monitor import Monitor
from gnies_core.support.preparation.counts import Counting, measure_counting
from gnies_core.support.preparation.curves import Curves, find_curves
from gnies_core.support.preparation.outliers import find_fences
from gnies_core.support.records import CURVE_TERMS
from gnies_core.wording import count

_CELLS_PER_BLOCK = 1 << 18
_LIKE_CELLS = 4  # animals' worth of belief that animals differ in the way that their cells do


class Moments(NamedTuple):
    """In SD within conditions. Curve terms are uncorrelated with their cause and each other."""

    sizes: np.ndarray  # (conditions,) what the rows are worth as independent ones
    means: np.ndarray  # (conditions, columns)
    covariances: np.ndarray  # (conditions, columns, columns) unbiased
    between: np.ndarray  # the covariance of animals' means; empty without many cells per animal
    animals: np.ndarray  # (conditions,)
    glance: list[np.ndarray]  # some rows of each condition, centred
    units: np.ndarray  # (variables,) one SD, on the chosen scale
    scales: list[Scale]
    curves: Curves
    counting: Counting
    logged: np.ndarray  # (variables,) whether `units` are natural logarithms
    notes: list[str]  # on the design, and on rows left out

    def pooled(self, rows: np.ndarray) -> np.ndarray:
        """The covariance of the variables within conditions, which count as ``rows``."""
        size = len(self.units)
        return np.average(self.covariances[:, :size, :size], axis=0, weights=rows)


def measure(dataset: Dataset, monitor: Monitor) -> Moments:
    raw = some_rows(dataset.samples)
    scales, kinds, counts = scaling_of(dataset)
    pending = scales
    if dataset.replicates is not None:  # offsets add on the chosen scale, not on the given one
        dataset = replace(dataset, samples=[rescaled(rows, scales) for rows in dataset.samples])
        pending = [Scale()] * len(scales)
    independent = independent_rows(dataset)
    glance = [rescaled(rows, pending) for rows in some_rows(independent.dataset.samples)]
    fences = find_fences(glance)
    glance = [fence.inside(rows) for fence, rows in zip(fences, glance, strict=True)]
    curves = find_curves(glance)
    glance = [curves.enlarged(rows) for rows in glance]
    means, covariances, wild = [], [], []
    for rows, some, fence in zip(independent.dataset.samples, glance, fences, strict=True):
        origin, sums, products, kept = some.mean(axis=0), 0.0, 0.0, 0
        step = _CELLS_PER_BLOCK // len(origin)
        for start in range(0, len(rows), step):
            monitor.check()
            block = fence.inside(rescaled(rows[start : start + step], pending))
            block = curves.enlarged(block) - origin
            sums, products = sums + block.sum(axis=0), products + block.T @ block
            kept += len(block)
        means.append(origin + sums / kept)
        covariances.append((products - np.outer(sums, sums) / kept) / (kept - 1))
        wild.append(len(rows) - kept)
    lost = np.divide(wild, [len(rows) for rows in independent.dataset.samples])
    sizes = np.maximum(independent.sizes * (1 - lost), 2.0)
    pooled = np.average(covariances, axis=0, weights=np.minimum(sizes - 1, np.median(sizes)))
    basis = _standard_basis(pooled, curves)
    counts &= independent.replication.kind != "repeats"  # averages are no longer counts
    return Moments(
        sizes,
        (means - np.mean(means, axis=0)) @ basis,
        basis.T @ np.array(covariances) @ basis,
        *_between_animals(independent, pooled, basis),
        [(rows - rows.mean(axis=0)) @ basis for rows in glance],
        np.sqrt(pooled.diagonal()[: len(scales)]),
        scales,
        curves,
        measure_counting(raw, scales, counts),
        np.array(kinds) == "log",
        [*independent.notes, *_on_wild_rows(sum(wild))],
    )


def _on_wild_rows(number: int) -> list[str]:
    note = (
        f"Left out of these probabilities, for a value far from all others: {count(number, 'row')}."
    )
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
    rows: Rows, within: np.ndarray, basis: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    from scipy.special import ndtri, stdtrit

    if rows.between is None or (freedom := (rows.between.sizes - 1).sum()) < 1:
        return np.zeros((0, 0)), np.ones(len(rows.sizes))
    samples = rows.between.dataset.samples
    left = np.vstack([means - means.mean(axis=0) for means in samples])
    size = left.shape[1]
    seen = left.T @ left / (len(left) - len(samples))
    alike = within[:size, :size] * np.mean(seen.diagonal() / within.diagonal()[:size])
    covariance = (freedom * seen + _LIKE_CELLS * alike) / (freedom + _LIKE_CELLS)
    # Widened as t is against the normal, because few animals may agree by luck.
    covariance *= (stdtrit(freedom + _LIKE_CELLS, 0.99) / ndtri(0.99)) ** 2
    animals = np.array([len(means) for means in samples], float)
    return basis[:size].T @ covariance @ basis[:size], animals
