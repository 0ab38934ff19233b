"""The data as weighted comparisons: within a sample, within a donor, and between donors.

A *sample* is the rows of one donor (or animal, cage, dish, batch) under one treatment. Each
stratum has a variance of its own, so a treatment is judged against the units that received it.
"""

from typing import NamedTuple

import numpy as np

from gnies_core.data.design import Terms, distinct_rows

_SMALL = 2000  # groups × rows, up to which one product of matrices is quickest


class Cells(NamedTuple):
    """Rows that share their design and their donor, summarised."""

    design: np.ndarray  # cells × (1 + terms), with the intercept first
    of_row: np.ndarray
    counts: np.ndarray  # cells × variables, without the gaps
    means: np.ndarray
    squares: np.ndarray  # around the means
    treatment: np.ndarray  # numbers the combinations of the factors
    donor: np.ndarray | None

    def levels(self) -> np.ndarray | None:
        """The cell of the reference and then of each term, if the design is a single factor."""
        terms = self.design[:, 1:]
        if len(terms) != terms.shape[1] + 1 or np.count_nonzero(terms) != terms.shape[1]:
            return None
        if not (terms.sum(axis=0) == 1).all():
            return None
        return np.append(terms.any(axis=1).argmin(), terms.argmax(axis=0))


class Comparisons(NamedTuple):
    """Rows for least squares. The strata are numbered from the finest."""

    design: np.ndarray
    values: np.ndarray
    freedom: np.ndarray  # the degrees of freedom that each row brings
    stratum: np.ndarray
    treatment: np.ndarray


def cells_of(values: np.ndarray, terms: Terms, donors: np.ndarray | None) -> Cells:
    codes = [terms.cell_of_row] if donors is None else [terms.cell_of_row, donors]
    first, of_row = distinct_rows(codes, len(values))
    known = np.isfinite(values)
    complete = bool(known.all())
    if complete:
        counts = np.broadcast_to(np.bincount(of_row)[:, None], (len(first), values.shape[1]))
    else:
        counts, values = sums(known.astype(float), of_row), np.where(known, values, 0)
    means = sums(values, of_row) / np.maximum(counts, 1)
    left = means[of_row]
    left -= values
    left *= left if complete else left * known
    factors = [f.codes[first] for f in terms.factors if not (f.covariate or f.continuous)]
    return Cells(
        np.column_stack([np.ones(len(first)), terms.cells[terms.cell_of_row[first]]]),
        of_row,
        counts,
        means,
        sums(left, of_row),
        distinct_rows(factors, len(first))[1],
        None if donors is None else donors[first],
    )


def comparisons_of(cells: Cells, variables: np.ndarray) -> Comparisons:
    """For variables that have their gaps in the same cells."""
    weights = cells.counts[:, variables[0]].astype(float)
    held = weights > 0
    table = np.hstack([cells.design[held], cells.means[:, variables][held]])
    weights, treatment = weights[held], cells.treatment[held]
    layers = []
    if cells.donor is not None:
        donor = cells.donor[held]
        for within_treatment in (True, False):
            first, unit = distinct_rows([donor, treatment * within_treatment], len(donor))
            totals = np.bincount(unit, weights)
            means = sums(table * weights[:, None], unit) / totals[:, None]
            shared = np.bincount(unit)[unit] > 1
            deviations = (table - means[unit]) * np.sqrt(weights)[:, None]
            layers.append(
                (deviations[shared], (1 - weights / totals[unit])[shared], treatment[shared])
            )
            # More rows make a sample more precise, but only up to what samples differ by.
            table, weights = means, 2 / (1 / totals + 1 / np.median(totals))
            donor, treatment = donor[first], treatment[first]
        treatment = treatment * (not len(layers[1][0]))  # a paired donor has no one treatment
    layers.append((table * np.sqrt(weights)[:, None], np.ones(len(table)), treatment))
    rows, freedom, treatments = map(np.concatenate, zip(*layers, strict=True))
    stratum = np.repeat(np.arange(len(layers)), [len(layer[0]) for layer in layers])
    width = cells.design.shape[1]
    return Comparisons(rows[:, :width], rows[:, width:], freedom, stratum, treatments)


def sums(rows: np.ndarray, group: np.ndarray, groups: int = 0) -> np.ndarray:
    """Of the rows in each group."""
    totals = np.zeros((max(groups, group.max(initial=-1) + 1), *rows.shape[1:]))
    if len(totals) * len(rows) <= _SMALL:
        return (np.arange(len(totals))[:, None] == group) @ rows
    if (group[1:] < group[:-1]).any():
        order = np.argsort(group, kind="stable")
        rows, group = rows[order], group[order]
    starts = np.flatnonzero(np.diff(group, prepend=-1))
    totals[group[starts]] = np.add.reduceat(rows, starts)
    return totals


def equal_columns(table: np.ndarray) -> list[np.ndarray]:
    """The positions of the columns, grouped by their content."""
    if (table == table[:, :1]).all():
        return [np.arange(table.shape[1])]
    groups: dict[bytes, list[int]] = {}
    for j, column in enumerate(table.T):
        groups.setdefault(column.tobytes(), []).append(j)
    return [np.array(group) for group in groups.values()]
