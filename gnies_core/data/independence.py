"""The rows that links are learnt from, and how many independent rows they are worth."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.defects import checked_statistics
from gnies_core.data.limits import MIN_ROWS
from gnies_core.data.replicates import Replication, Samples, averaged, replication_of, samples_of
from gnies_core.data.subsets import design_rows, rows_without_gaps, take_rows
from gnies_core.errors import DataError
from gnies_core.score.statistics import Statistics, summarise
from gnies_core.wording import count

_LEVEL = 0.05  # of the test that animals differ in their spread
_LEAST_WORTH = 5  # rows per animal, however much the animals differ


class Rows(NamedTuple):
    """Data without the offsets of animals or donors. The means of the conditions are kept."""

    dataset: Dataset  # has no replicates
    sizes: np.ndarray  # per condition: its covariance has this many degrees of freedom, less 1
    origins: list[np.ndarray] | None  # each row's number in the data; None if it is the same
    replication: Replication
    between: "Rows | None" = None  # with many cells per animal: the same of the animals' means
    incomplete: int = 0  # rows that were left out for their gaps

    @property
    def notes(self) -> list[str]:
        notes = [self.replication.sentence] if self.replication.sentence else []
        if self.incomplete:
            rows = count(self.incomplete, "row")
            notes.append(f"The search for links left out {rows} with missing values.")
        if self.replication.kind == "independent" or self.replication.kind == "one sample":
            return notes
        counted = self.replication.measurements
        if alone := counted - sum(map(len, self.dataset.samples)):
            notes.append(
                f"The search for links left out {count(alone, 'row')} that had no other row "
                f"from the same {self.replication.noun} to be compared with."
            )
        if self.sizes.sum() < 0.9 * counted:
            notes.append(
                f"Rows from the same {self.replication.noun} are not independent, so the data "
                f"count as about {self.sizes.sum():,} independent rows."
            )
        return notes

    def statistics(self, plain: Statistics | None = None) -> Statistics:
        """Unchecked. ``plain`` is the summary of ``dataset``, if that is at hand."""
        plain = plain or summarise(self.dataset.samples)
        if self.between is None and np.array_equal(plain.sizes, self.sizes):
            return plain
        factors = (1 - 1 / self.sizes) / (1 - 1 / plain.sizes)
        honest = Statistics(self.sizes, plain.means, plain.covariances * factors[:, None, None])
        return honest._replace(mean_weight=_mean_weight(honest, self.between))

    def checked_statistics(self) -> Statistics:
        """A `DataError` names the cause if the rows cannot be fitted."""
        freedom, width = int((self.sizes - 1).sum()), len(self.dataset.variables)
        try:
            if self.origins and self.replication.paired and width > freedom:
                raise DataError(
                    f"There are {width} variables, and {self.replication.units} can support "
                    f"only {freedom}. Choose fewer variables, or measure more."
                )
            return self.statistics(checked_statistics(self.dataset))
        except DataError as error:
            if self.origins is None:
                raise
            raise DataError(f"{error} {self.replication.sentence}".strip()) from None


def independent_rows(dataset: Dataset, replication: Replication | None = None) -> Rows:
    if whole := rows_without_gaps(dataset):
        rows = independent_rows(take_rows(dataset, whole))
        lost = sum(map(len, dataset.samples)) - sum(map(len, whole))
        if rows.origins:
            whole = [own[kept] for own, kept in zip(whole, rows.origins, strict=True)]
        return rows._replace(origins=whole, incomplete=lost)
    replication = replication or replication_of(dataset)
    if replication.kind in ("independent", "one sample"):
        plain = dataset if dataset.replicates is None else replace(dataset, replicates=None)
        return Rows(plain, np.array([len(rows) for rows in dataset.samples]), None, replication)
    groups = samples_of(dataset)
    with np.errstate(all="ignore"):  # missing values are reported by name later
        between = _compare_donors(averaged(dataset), groups, replication)
        return _within_samples(dataset, groups, between) if replication.kind == "cells" else between


def counted_rows(dataset: Dataset) -> int:
    """The N of a fit's λ = ½ log N."""
    return int(independent_rows(dataset).sizes.sum())


def _compare_donors(table: Dataset, groups: list[Samples], replication: Replication) -> Rows:
    """From one row per sample: what is left by a two-way analysis of donor and condition."""
    origins = [np.sort(group.first_rows) for group in groups]
    counts = np.array([len(rows) for rows in table.samples])
    condition = np.repeat(np.arange(len(counts)), counts)
    donors = Samples.of(np.concatenate(table.replicates or []))
    visits = donors.sizes[donors.of_row]
    matched = np.bincount(condition, visits > 1, len(counts))
    if (matched < np.maximum(counts / 2, 2)).any():
        # Too few pairs to learn from: the offsets stay, and each donor counts once.
        worth = np.bincount(condition, 1 / visits, len(counts)).round().astype(np.int64)
        sizes = np.maximum(worth, np.minimum(counts, MIN_ROWS))
        return Rows(replace(table, replicates=None), sizes, origins, replication)
    values, member = np.vstack(table.samples), np.eye(len(counts))[condition]
    moved, contrasts = (part - donors.means(part)[donors.of_row] for part in (values, member))
    inverse = np.linalg.pinv(contrasts.T @ contrasts, 1e-9, hermitian=True)
    effects = inverse @ (contrasts.T @ moved)
    left = moved - contrasts @ effects
    shares = 1 - 1 / visits - ((contrasts @ inverse) * contrasts).sum(axis=1)
    freedom = np.bincount(condition, shares)
    # Conditions that share no donor, even through others, keep the difference of their levels.
    linked = np.abs(np.eye(len(counts)) - inverse @ contrasts.T @ contrasts) > 1e-6
    levels = linked @ (member.T @ (values - effects[condition])) / (linked @ counts)[:, None]
    samples, kept = [], []
    for e, mean in enumerate(effects + levels):
        kept.append(np.flatnonzero(visits[condition == e] > 1))
        origins[e] = origins[e][kept[e]]
        samples.append(_around(mean, left[(condition == e) & (visits > 1)], freedom[e]))
    sizes = 1 + np.maximum(freedom + 0.499, 1).astype(np.int64)  # a half is rounded down
    paired = replace(table, samples=samples, replicates=None, design=design_rows(table, kept))
    return Rows(paired, sizes, origins, replication)


def _within_samples(dataset: Dataset, groups: list[Samples], between: Rows) -> Rows:
    samples, origins, spreads = [], [], []
    for group, rows, means in zip(groups, dataset.samples, between.dataset.samples, strict=True):
        left = rows - group.means(rows)[group.of_row]
        spreads.append(group.sums(left**2) / (group.sizes[:, None] - 1))
        origins.append(np.flatnonzero(group.sizes[group.of_row] > 1))
        centre = means.sum(axis=0) / len(means)
        samples.append(_around(centre, left[origins[-1]], len(rows) - len(group.sizes)))
    sizes = np.array([(group.sizes - 1).sum() + 1 for group in groups])
    least = np.minimum(sizes, [_LEAST_WORTH * len(group.sizes) for group in groups])
    sizes = np.maximum((sizes / _unevenness(groups, spreads)).astype(np.int64), least)
    within = replace(
        dataset, samples=samples, replicates=None, design=design_rows(dataset, origins)
    )
    return Rows(within, sizes, origins, between.replication, between)


def _around(mean: np.ndarray, left: np.ndarray, freedom: float) -> np.ndarray:
    """Residuals around ``mean``, widened so that their sample variance is unbiased."""
    return mean + left * np.sqrt(max(len(left) - 1, 0) / max(freedom, 1e-9))


def _unevenness(groups: list[Samples], spreads: list[np.ndarray]) -> float:
    """By what factor the variances of the animals in one condition differ more than by chance.

    That is the replication effect of a condition's variance. It is taken from the most uneven
    variable, less what being the largest of many explains.
    """
    from scipy import special

    squares, freedom = np.zeros(spreads[0].shape[1]), 0
    for group, variances in zip(groups, spreads, strict=True):
        usable = group.sizes > 2
        if int(usable.sum()) > 1:
            half = (group.sizes[usable, None] - 1) / 2
            # The floor keeps a marker that is silent in one animal from deciding everything.
            floor = 0.01 * variances[usable].mean(axis=0)
            logs = np.log(np.maximum(variances[usable], floor) * half) - special.digamma(half)
            weights = 1 / special.polygamma(1, half)
            centre = (weights * logs).sum(axis=0) / weights.sum()
            squares += (weights * (logs - centre) ** 2).sum(axis=0)
            freedom += int(usable.sum()) - 1
    largest = squares[np.isfinite(squares)].max(initial=0)
    if not freedom or largest < special.chdtri(freedom, _LEVEL / len(squares)):
        return 1.0
    return float(largest / special.chdtri(freedom, 1 - 0.5 ** (1 / len(squares))))


def _mean_weight(within: Statistics, between: Rows | None) -> float:
    """How the variance of a mean that the rows promise compares with that between the animals.

    One weight serves all variables, since a shift must still pass from cause to effect in
    proportion. It is that of the worst variable, taken alone or given the others.
    """
    if between is None or (between.sizes < 2).all():
        return 1.0
    rows = between.dataset.samples
    counts = np.array([len(means) for means in rows])
    scales = np.sqrt(within.pooled().diagonal())
    correlation = within.pooled() / np.outer(scales, scales)
    directions = np.hstack([np.eye(len(scales)), np.linalg.pinv(correlation, hermitian=True)])
    left = np.vstack([means - means.mean(axis=0) for means in rows]) / scales
    of_animals = ((left @ directions) ** 2).sum(axis=0) / (counts - 1).sum()
    of_rows = (directions * (correlation @ directions)).sum(axis=0)
    return 1 / max(1.0, float((of_animals / of_rows).max() * (within.sizes / counts).max()))
