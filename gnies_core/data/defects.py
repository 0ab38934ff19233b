"""Data that no Gaussian model can be fitted to, and what to leave out to cure it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.limits import MAX_CONDITIONS, MAX_VARIABLES, MIN_ROWS
from gnies_core.data.subsets import without_gaps
from gnies_core.errors import DataError
from gnies_core.score.statistics import Statistics, summarise
from gnies_core.wording import count, join, listing, named, quote

_EXACT = 1e-11  # a share of unexplained variance this small is rounding, not noise
_ROUNDING = 1e-14  # values this close, relative to their size, are the same number
_SMALLEST_VARIANCE, _LARGEST_VARIANCE = 1e-280, 1e280
_MOST_DEFECTS_TOLD = 4


class Defect(NamedTuple):
    """Leaving out ``variables``, or else ``conditions``, cures it."""

    message: str
    variables: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()
    too_wide: bool = False  # cured by any choice of few enough variables
    lacks_rows: bool = False  # so that another reading of the design may cure it


def checked_statistics(dataset: Dataset) -> Statistics:
    """The statistics of data that can be fitted; otherwise a `DataError` that names the cause."""
    defects = list(_shape_defects(dataset))
    if not defects:
        statistics = _summarise_quietly(dataset.samples)
        defects = _value_defects(dataset, statistics)
    if defects:
        told = [defect.message for defect in defects[:_MOST_DEFECTS_TOLD]]
        rest = [name for defect in defects[_MOST_DEFECTS_TOLD:] for name in defect.variables]
        more = [f"Check the {named('column', rest)} too."] if rest else []
        raise DataError(" ".join(told + more))
    return statistics


def find_defects(dataset: Dataset) -> list[Defect]:
    """Why `checked_statistics` would refuse the data. Curing these may uncover others."""
    dataset = without_gaps(dataset)
    return list(_shape_defects(dataset)) or _value_defects(
        dataset, _summarise_quietly(dataset.samples)
    )


def most_variables(dataset: Dataset) -> int:
    """Each condition spends one row on its means; every variable needs one of the others."""
    return min(MAX_VARIABLES, sum(len(sample) - 1 for sample in dataset.samples))


def _summarise_quietly(samples: list[np.ndarray]) -> Statistics:
    with np.errstate(all="ignore"):  # non-finite values are reported by name afterwards
        return summarise(samples)


def _shape_defects(dataset: Dataset) -> Iterator[Defect]:
    width, sizes = len(dataset.variables), [len(sample) for sample in dataset.samples]
    if len(sizes) > MAX_CONDITIONS:
        yield Defect(
            f"There are {len(sizes):,} conditions, and the limit is {MAX_CONDITIONS}. "
            "Leave some out or merge them."
        )
    elif min(sizes) < MIN_ROWS and width <= MAX_VARIABLES:
        yield _short_conditions(dict(zip(dataset.conditions, sizes, strict=True)))
    elif width < 2:
        found = f"only {listing(dataset.variables)}" if width else "none"
        yield Defect(f"A graph needs at least two variables, and there is {found}. Add more.")
    elif width > most_variables(dataset):
        most = most_variables(dataset)
        rows = f"{count(sum(sizes), 'row')} in {count(len(sizes), 'condition')} can support"
        cause = f"the limit of {most}" if most == MAX_VARIABLES else rows
        yield Defect(
            f"There are {width:,} variables, more than {cause}. Choose at most {most} variables.",
            too_wide=True,
            lacks_rows=most < MAX_VARIABLES,
        )


def _short_conditions(sizes: dict[str, int]) -> Defect:
    short = [name for name, size in sizes.items() if size < MIN_ROWS]
    told = join((f"{quote(name)} has {count(sizes[name], 'row')}" for name in short), 3)
    curable = len(short) < len(sizes)
    fix = "Leave out or merge such conditions" if curable else "Merge conditions or add rows"
    return Defect(
        f"Too few rows: each condition needs at least {MIN_ROWS}, but {told}. {fix}.",
        conditions=tuple(short) if curable else (),
        lacks_rows=True,
    )


def _value_defects(dataset: Dataset, statistics: Statistics) -> list[Defect]:
    variances = np.einsum("eii->ei", statistics.covariances)
    # A cheap screen on the statistics; only the columns that fail it have their rows read.
    sound = (np.sqrt(variances) > 1e-8 * np.abs(statistics.means)) & (
        (variances > _SMALLEST_VARIANCE) & (variances < _LARGEST_VARIANCE)
    )
    if sound.all():
        return _with_outlook(dependence_defects(statistics.pooled(), dataset.variables), dataset)
    defects = _column_defects(dataset, ~sound, variances)
    faulty = {name for defect in defects for name in defect.variables}
    kept = [j for j, name in enumerate(dataset.variables) if name not in faulty]
    covariance = statistics._replace(covariances=statistics.covariances[:, kept][:, :, kept])
    defects += dependence_defects(covariance.pooled(), [dataset.variables[j] for j in kept])
    return _with_outlook(defects, dataset)


def _with_outlook(defects: list[Defect], dataset: Dataset) -> list[Defect]:
    """Say so at once if leaving out the faulty columns would not leave enough for a graph."""
    faulty = {name for defect in defects if not defect.conditions for name in defect.variables}
    rest = [name for name in dataset.variables if name not in faulty]
    if len(rest) > 1:
        return defects
    left = f"only {listing(rest)}" if rest else "nothing"
    outlook = (
        f"That leaves {left}: too few measurements, since a graph needs two variables or more."
    )
    return [*defects[:-1], defects[-1]._replace(message=f"{defects[-1].message} {outlook}")]


def _column_defects(dataset: Dataset, suspect: np.ndarray, variances: np.ndarray) -> list[Defect]:
    """One defect for all the columns that have the same fault in the same conditions."""
    groups: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for j in np.flatnonzero(suspect.any(axis=0)):
        places: dict[str, list[str]] = {}
        for e in np.flatnonzero(suspect[:, j]):
            if fault := _fault(dataset.samples[e][:, j], variances[e, j]):
                places.setdefault(fault, []).append(dataset.conditions[e])
        for fault, conditions in places.items():
            groups.setdefault((fault, tuple(conditions)), []).append(dataset.variables[j])
    return [
        _describe(fault, tuple(columns), conditions, len(conditions) == len(dataset.conditions))
        for (fault, conditions), columns in groups.items()
    ]


def _fault(values: np.ndarray, variance: float) -> str | None:
    if not np.isfinite(values).all():
        return "non-finite"
    low, high = float(values.min()), float(values.max())
    if high - low <= _ROUNDING * abs(high):
        return "constant"
    return None if _SMALLEST_VARIANCE < variance < _LARGEST_VARIANCE else "extreme"


def _describe(
    fault: str, columns: tuple[str, ...], conditions: tuple[str, ...], everywhere: bool
) -> Defect:
    has, is_, it = ("has", "is", "it") if len(columns) == 1 else ("have", "are", "them")
    subject, place = named("Column", columns, limit=30), listing(conditions)
    if fault == "non-finite":
        message = (
            f"{subject} {has} missing or infinite values (NaN or inf) in {place}. "
            f"Remove those rows, or leave {it} out."
        )
    elif fault == "extreme":
        message = f"{subject} {has} values too large or small to compute with. Change the unit."
    elif everywhere:
        within = " within every condition" * (len(conditions) > 1)
        message = f"{subject} {is_} constant{within}. Leave {it} out."
    else:
        message = (
            f"{subject} {is_} constant in {place}, as when a sensor is saturated or a value is "
            f"held fixed. Leave out the {'column' if it == 'it' else 'columns'} or the "
            f"{'condition' if len(conditions) == 1 else 'conditions'}."
        )
    return Defect(message, columns, () if everywhere else conditions)


def dependence_defects(covariance: np.ndarray, variables: list[str]) -> list[Defect]:
    scale = np.sqrt(covariance.diagonal())
    correlation = covariance / scale / scale[:, None]
    kept = list(range(len(variables)))
    defects = []
    while len(kept) > 1 and _is_singular(correlation):
        j = _first_dependent(correlation)
        weights = np.abs(np.linalg.solve(correlation[:j, :j], correlation[:j, j]))
        sources = [variables[kept[i]] for i in np.flatnonzero(weights > 1e-5 * weights.max())]
        defects.append(_dependent_column(variables[kept.pop(j)], sources))
        correlation = np.delete(np.delete(correlation, j, 0), j, 1)
    return defects


def _is_singular(correlation: np.ndarray) -> bool:
    try:
        np.linalg.cholesky(correlation - _EXACT * np.eye(len(correlation)))
    except np.linalg.LinAlgError:
        return True
    return False


def _first_dependent(correlation: np.ndarray) -> int:
    """The first column that the ones before it determine, by bisection."""
    sound, singular = 1, len(correlation)
    while singular - sound > 1:
        middle = (sound + singular) // 2
        if _is_singular(correlation[:middle, :middle]):
            singular = middle
        else:
            sound = middle
    return sound


def _dependent_column(name: str, sources: list[str]) -> Defect:
    relation = (
        f"is a copy of {quote(sources[0])} (a duplicate, or the same in other units)"
        if len(sources) == 1
        else f"is an exact sum or weighted sum of {listing(sources)}"
    )
    return Defect(f"Column {quote(name)} {relation}. Leave one of them out.", (name,))
