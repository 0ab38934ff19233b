"""How the rows belong together, told from the animal, donor or batch of each row.

A *sample* is the rows of one condition that carry one label.
"""

from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.limits import MIN_ROWS
from gnies_core.data.nouns import counted, counted_labels, noun_in
from gnies_core.data.subsets import design_rows
from gnies_core.wording import quote

Kind = Literal["independent", "cells", "paired", "repeats", "one sample"]

ONE_FILE_EACH = (
    "Each condition is one file. If that is one animal, well or run, a treatment cannot be told "
    "from a difference between samples."
)

_HANDFUL, MOST_REPEATS = 6, 20  # rows per sample
_MANY_SAMPLES = 5  # per condition
_ALIKE, _NEARLY_EQUAL = 0.5, 0.8  # shares of the variance that lie between samples


class Replication(NamedTuple):
    kind: Kind
    paired: bool  # some label stands in several conditions
    samples: int
    donors: int  # distinct labels
    rows: int
    column: str | None = None  # that holds the labels
    row_noun: str = "row"

    @property
    def measurements(self) -> int:
        """The rows, with technical repeats of one sample counted once."""
        return self.samples if self.kind == "repeats" else self.rows

    @property
    def noun(self) -> str:
        """What one label stands for, such as ``mouse``."""
        return noun_in(self.column) or quote(self.column) if self.column else "replicate"

    @property
    def units(self) -> str:
        """Such as ``8 mice``."""
        return counted_labels(self.donors, self.column)

    @property
    def sentence(self) -> str:
        """How the rows belong together, and what follows; empty for independent rows."""
        rows, noun = counted(self.rows, self.row_noun), self.noun
        compared = f"Each {noun} was measured in several conditions and is compared with itself."
        if self.kind == "cells":
            return (
                f"The {rows} come from {self.units}. Links are learnt within each {noun}, and a "
                "treatment counts only if it exceeds the differences between them."
            ) + f" {compared}" * self.paired
        if self.kind == "paired":
            return (
                f"The same {self.units} were measured in more than one condition, "
                "so each is compared with itself."
            )
        if self.kind == "repeats":
            samples = counted(self.samples, "sample") if self.paired else self.units
            return (
                f"The {self.rows:,} rows are taken as repeated measurements of {samples}, "
                "so each of these counts once, by its average."
            ) + f" {compared}" * self.paired
        if self.kind == "one sample":
            return (
                f"Each condition comes from a single {noun}, so the effect of a treatment cannot "
                f"be told from a difference between one {noun} and the next."
            )
        return ""


class Samples(NamedTuple):
    """The samples of one condition."""

    labels: np.ndarray  # sorted
    of_row: np.ndarray  # each row's position in `labels`
    sizes: np.ndarray
    first_rows: np.ndarray

    @classmethod
    def of(cls, labels: np.ndarray) -> "Samples":
        # Equal labels mostly stand together, and sorting a million texts is slow.
        starts = np.flatnonzero(np.append(True, labels[1:] != labels[:-1])[: len(labels)])
        names, first, of_run = np.unique(labels[starts], return_index=True, return_inverse=True)
        of_row = np.repeat(of_run, np.diff(starts, append=len(labels)))
        return cls(names, of_row, np.bincount(of_row, minlength=len(names)), starts[first])

    def sums(self, rows: np.ndarray) -> np.ndarray:
        sums = [np.bincount(self.of_row, column, len(self.sizes)) for column in rows.T]
        return np.reshape(sums, (rows.shape[1], len(self.sizes))).T

    def means(self, rows: np.ndarray) -> np.ndarray:
        """Exact where a sample's values are equal, so that a constant stays one."""
        origins = rows[self.first_rows]
        return origins + self.sums(rows - origins[self.of_row]) / self.sizes[:, None]


def samples_of(dataset: Dataset) -> list[Samples]:
    return [Samples.of(np.asarray(labels)) for labels in dataset.replicates or []]


def replication_of(dataset: Dataset) -> Replication:
    rows, groups = sum(map(len, dataset.samples)), samples_of(dataset)
    if not groups or not rows:
        return Replication("independent", False, rows, rows, rows, None, dataset.row_noun)
    labels = np.concatenate([group.labels for group in groups])
    donors = len(np.unique(labels))
    paired = donors < len(labels)
    kind: Kind = "cells"
    if len(labels) == rows:
        kind = "paired" if paired else "independent"
    elif all(len(group.labels) <= 1 for group in groups):
        kind = "one sample" if len(groups) > 1 else "independent"
    elif _are_repeats(dataset, groups, paired):
        kind = "repeats"
    return Replication(
        kind, paired, len(labels), donors, rows, dataset.replicate_column, dataset.row_noun
    )


def averaged(dataset: Dataset) -> Dataset:
    """One row for each sample, in the order in which the samples first appear."""
    samples, labels, first_rows = [], [], []
    for group, rows in zip(samples_of(dataset), dataset.samples, strict=True):
        order = np.argsort(group.first_rows)
        samples.append(group.means(rows)[order])
        labels.append(group.labels[order])
        first_rows.append(group.first_rows[order])
    design = design_rows(dataset, first_rows)
    return replace(dataset, samples=samples, replicates=labels, design=design)


def _are_repeats(dataset: Dataset, groups: list[Samples], paired: bool) -> bool:
    """Rows that vary by measurement alone say nothing about links, unlike cells or mice."""
    rows_each = np.median(np.concatenate([group.sizes for group in groups]))
    samples_each = np.median([len(group.sizes) for group in groups])
    if dataset.technical_repeats is not None and rows_each >= 2:
        return dataset.technical_repeats
    if rows_each > MOST_REPEATS or _is_changed_within(dataset, groups):
        return False
    if rows_each < 2 or (rows_each <= _HANDFUL and samples_each >= _MANY_SAMPLES):
        return True
    if paired and samples_each < MIN_ROWS:  # an experiment that was run twice
        return False
    return _share_between(dataset, groups) >= (_ALIKE if rows_each <= _HANDFUL else _NEARLY_EQUAL)


def _is_changed_within(dataset: Dataset, groups: list[Samples]) -> bool:
    """Rows of one sample differ in a factor, such as the time, which averaging would erase."""
    if dataset.design is None:
        return False
    first = design_rows(dataset, [group.first_rows[group.of_row] for group in groups])
    factors = [name for name in dataset.design if name not in dataset.covariates]
    own = dataset.design[factors].reset_index(drop=True)
    return first is not None and not first[factors].equals(own)


def _share_between(dataset: Dataset, groups: list[Samples]) -> float:
    """The intraclass correlation of the typical variable."""
    within, between = np.zeros((2, len(dataset.variables)))
    pairs = [pair for pair in zip(groups, dataset.samples, strict=True) if len(pair[1])]
    sizes = np.concatenate([group.sizes for group in groups])
    with np.errstate(all="ignore"):
        for group, rows in pairs:
            means = group.means(rows)
            within += ((rows - means[group.of_row]) ** 2).sum(axis=0) / (sizes - 1).sum()
            between += len(means) * means.var(axis=0) / (len(sizes) - len(pairs))
        between -= within * np.mean(1 / sizes)
        shares = between / (between + within)
    return float(np.median(shares[np.isfinite(shares)])) if np.isfinite(shares).any() else 0.0
