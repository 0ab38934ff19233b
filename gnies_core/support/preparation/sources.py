"""The design as the model sees it.

A treatment that one condition alone received is that condition's own, and whether it hit a
variable is summed over. Any other term of the design is a *source*: a parent with no causes.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.design import Term, Terms

_MOST_LEVELS = 12  # a covariate with more, such as the plate, is taken out of every variable
_MOST_SHAPES = 4  # of a response to doses or to time
_FEW_ROWS = 3  # a smaller condition that sources describe is pooled with the control


class Sources(NamedTuple):
    """*Conditions* are those of the model, and ``home`` leads to them from those of the data."""

    terms: list[Term]
    shapes: np.ndarray  # (terms, columns) a term's effect, for each unit of a column's slope
    starts: np.ndarray  # (sources + 1,) columns
    kinds: list[str]  # of each source, as of its terms
    varying: int  # so many of the first columns vary within conditions
    source_of_term: np.ndarray  # or -1
    condition_of_term: np.ndarray  # or -1, unless it is a condition's own
    received: np.ndarray  # (the data's conditions, terms)
    home: np.ndarray
    own_mean: np.ndarray  # (conditions,) False where sources account for the mean


class DesignColumns(NamedTuple):
    within: list[np.ndarray]  # by condition: the varying columns, then those only adjusted for
    varying: int
    between: np.ndarray  # (conditions, the other columns of the sources)


def find_sources(
    dataset: Dataset, design: Terms, kept_rows: list[np.ndarray], control: int
) -> tuple[Sources, Dataset, DesignColumns]:
    """Also returns the data and the design by the model's conditions."""
    terms, sizes = design.terms, np.array([len(rows) for rows in dataset.samples])
    cells = np.split(design.cell_of_row[np.concatenate(kept_rows)], np.cumsum(sizes)[:-1])
    met = [design.cells[np.flatnonzero(np.bincount(own))] for own in cells]
    received = np.array([(own != 0).any(axis=0) for own in met])
    steady = np.array([np.ptp(own, axis=0) == 0 for own in met])
    groups, adjusted = _grouped(terms)
    owner = _owners(terms, groups, received, steady, control)
    own_mean = np.isin(np.arange(len(sizes)), owner) | _undescribed(terms, met, control)
    pooled = (sizes < _FEW_ROWS) & ~own_mean | (np.arange(len(sizes)) == control)
    kept = np.flatnonzero(~pooled | (np.arange(len(sizes)) == control))
    home = np.searchsorted(kept, np.where(pooled, control, np.arange(len(sizes))))
    if pooled.sum() > 1:
        dataset, cells = _merged(dataset, kept, home), _joined(cells, home)
    varies = ~steady.all(axis=0) | (np.ptp([met[e][0] for e in np.flatnonzero(pooled)], axis=0) > 0)
    groups = [group for group in groups if owner[group[0]] < 0]
    groups.sort(key=lambda group: not varies[group].any())
    shapes, starts, source_of_term = _shapes(terms, groups)
    varying = int(starts[sum(varies[group].any() for group in groups)])
    columns = design.cells @ shapes
    within = np.hstack([columns[:, :varying], design.cells[:, adjusted]])
    sources = Sources(
        terms,
        shapes,
        starts,
        [terms[group[0]].kind for group in groups],
        varying,
        source_of_term,
        np.where(owner >= 0, home[owner], -1),
        received,
        home,
        own_mean[kept],
    )
    between = columns[[own[0] for own in cells], varying:]
    return sources, dataset, DesignColumns([within[own] for own in cells], varying, between)


def _grouped(terms: list[Term]) -> tuple[list[list[int]], list[int]]:
    """Doses, times and the levels of a covariate act together or not at all. Drugs do not."""

    def name(k: int) -> tuple:
        term = terms[k]
        if term.parts:
            return tuple(map(name, term.parts))
        return (term.factor,) if term.kind == "covariate" or term.value is not None else term[:2]

    groups: dict[tuple, list[int]] = {}
    for k in range(len(terms)):
        groups.setdefault(name(k), []).append(k)
    many = [g for g in groups.values() if terms[g[0]].kind == "covariate" and len(g) > _MOST_LEVELS]
    return [g for g in groups.values() if g not in many], [k for group in many for k in group]


def _owners(
    terms: list[Term],
    groups: list[list[int]],
    received: np.ndarray,
    steady: np.ndarray,
    control: int,
) -> np.ndarray:
    """For each term: the one condition that has it, or -1."""
    owner, taken = np.full(len(terms), -1), {control}
    for (k,) in (group for group in groups if len(group) == 1):
        where = np.flatnonzero(received[:, k]).tolist()
        if terms[k].kind == "factor" and len(where) == 1 and steady[where[0], k]:
            owner[k] = -1 if where[0] in taken else where[0]
            taken.add(where[0])
    return owner


def _undescribed(terms: list[Term], met: list[np.ndarray], control: int) -> np.ndarray:
    """Flags the conditions that differ from an earlier one in a way that the design omits."""
    factors = [k for k, term in enumerate(terms) if term.kind == "factor"]
    seen, flags = set(), np.zeros(len(met), bool)
    for e in (control, *(e for e in range(len(met)) if e != control)):
        look = frozenset(cell.tobytes() for cell in met[e][:, factors])
        flags[e] = look in seen
        seen.add(look)
    return flags


def _joined(parts: list[np.ndarray], home: np.ndarray) -> list[np.ndarray]:
    return [np.concatenate([parts[e] for e in np.flatnonzero(home == h)]) for h in np.unique(home)]


def _merged(dataset: Dataset, kept: np.ndarray, home: np.ndarray) -> Dataset:
    """Pooled rows that share a label had different treatments, so they are no repeats."""
    return replace(
        dataset,
        conditions=[dataset.conditions[e] for e in kept],
        samples=_joined(dataset.samples, home),
        replicates=dataset.replicates and _joined(dataset.replicates, home),
        technical_repeats=False,
        design=None,
    )


def _shapes(terms: list[Term], groups: list[list[int]]) -> tuple[np.ndarray, ...]:
    """Columns whose independent slopes give neighbouring doses similar effects."""
    parts, source_of_term = [np.zeros((len(terms), 0))], np.full(len(terms), -1)
    for source, group in enumerate(groups):
        values, axes = np.linalg.eigh(_likeness(terms, group))
        kept = len(group) if terms[group[0]].kind == "covariate" else _MOST_SHAPES
        shapes = (axes * np.sqrt(values.clip(0)))[:, -kept:]
        parts.append(np.zeros((len(terms), shapes.shape[1])))
        parts[-1][group], source_of_term[group] = shapes, source
    return np.hstack(parts), np.cumsum([part.shape[1] for part in parts]), source_of_term


def _likeness(terms: list[Term], group: list[int]) -> np.ndarray:
    """The prior covariance of the terms' effects: half a steady rise, half a random walk."""
    if terms[group[0]].parts:
        first, second = zip(*(terms[k].parts for k in group), strict=True)
        return _likeness(terms, list(first)) * _likeness(terms, list(second))
    values = [terms[k].value for k in group]
    if terms[group[0]].kind == "covariate" or None in values:
        return np.equal.outer(group, group).astype(float)
    ranks = np.unique(np.array(values, float), return_inverse=True)[1] + 1.0
    ranks /= ranks.max()
    return (np.sqrt(np.outer(ranks, ranks)) + np.minimum.outer(ranks, ranks)) / 2
