"""What `assess` refuses, and the rows that it can use."""

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.defects import dependence_defects
from gnies_core.data.limits import MAX_DATA_CONDITIONS, MAX_VARIABLES
from gnies_core.data.subsets import take_rows
from gnies_core.errors import DataError
from gnies_core.wording import count, listing, named

_LEAST_ROWS = 3
_ROUNDING = 1e-14  # values this close, relative to their size, are the same number
_SMALLEST, _LARGEST = 1e-140, 1e140  # ranges whose squares are still numbers
_COPY = 1 - 1e-11  # a correlation


def require_size(dataset: Dataset) -> None:
    width, conditions = len(dataset.variables), len(dataset.conditions)
    if conditions > MAX_DATA_CONDITIONS:
        raise DataError(
            f"There are {conditions:,} conditions, and the limit is {MAX_DATA_CONDITIONS:,}. "
            "Leave some out or merge them."
        )
    if width > MAX_VARIABLES:
        raise DataError(
            f"There are {width:,} variables, and a graph can hold {MAX_VARIABLES}. Choose at most "
            f"{MAX_VARIABLES} variables, such as those that the treatments changed."
        )
    if width < 2:
        found = f"only {listing(dataset.variables)}" if width else "none"
        raise DataError(f"A graph needs at least two variables, and there is {found}. Add more.")


def complete_rows(dataset: Dataset) -> tuple[Dataset, list[np.ndarray], list[str]]:
    """Without the rows that have a gap. Also flags the rows kept, and notes those that are not."""
    known = [np.isfinite(rows).all(axis=1) for rows in dataset.samples]
    rows, kept = sum(map(len, known)), sum(int(own.sum()) for own in known)
    notes = []
    if kept < rows:
        gaps = np.any([~np.isfinite(part).all(axis=0) for part in dataset.samples], axis=0)
        columns = [name for name, gap in zip(dataset.variables, gaps, strict=True) if gap]
        if 2 * kept < rows:
            raise DataError(
                f"Only {kept:,} of the {rows:,} rows have a value for every variable. Leave out "
                f"the columns with the most missing or infinite values, among {listing(columns)}."
            )
        notes.append(
            f"The graph leaves out {count(rows - kept, 'row')} with no value for "
            f"{listing(columns)}. The responses use every value."
        )
        dataset = take_rows(dataset, known)
    if empty := [
        name for name, own in zip(dataset.conditions, known, strict=True) if not own.any()
    ]:
        raise DataError(
            f"No row of {listing(empty)} has a value for every variable. Leave out such "
            "conditions, or the columns that are missing there."
        )
    if kept < _LEAST_ROWS:
        raise DataError(f"Too few rows: a graph needs at least {_LEAST_ROWS}. Add more.")
    _require_variation(dataset)
    return dataset, known, notes


def _require_variation(dataset: Dataset) -> None:
    lows, highs = (
        np.array([end(rows, axis=0) for rows in dataset.samples]) for end in (np.min, np.max)
    )
    repeated = np.array([len(rows) > 1 for rows in dataset.samples])
    within = bool(repeated.mean() > 0.5)
    ranges = (highs - lows).max(axis=0) if within else highs.max(axis=0) - lows.min(axis=0)
    constant = ranges <= _ROUNDING * np.abs(highs).max(axis=0)
    extreme = ~constant & ~((ranges > _SMALLEST) & (ranges < _LARGEST))
    where = " within every condition" * (within and len(lows) > 1)
    for flags, fault in (
        (constant, f"constant{where}. Leave such columns out."),
        (extreme, "too large or small to compute with. Change the unit."),
    ):
        if columns := [name for name, flag in zip(dataset.variables, flags, strict=True) if flag]:
            verb = "is" if len(columns) == 1 else "are"
            raise DataError(f"{named('Column', columns, limit=30)} {verb} {fault}")


def require_independence(rows: list[np.ndarray], variables: list[str]) -> None:
    """No variable may be a copy or a sum of others. ``rows`` are some of each condition's."""
    centred = np.concatenate([part - part.mean(axis=0) for part in rows])
    freedom = len(centred) - len(rows)
    if freedom < len(rows):
        centred = np.concatenate(rows) - np.concatenate(rows).mean(axis=0)
        freedom = len(centred) - 1
    spreads = np.abs(centred).max(axis=0)
    varies = np.flatnonzero(spreads)
    scaled = centred[:, varies] / spreads[varies]
    scatter = scaled.T @ scaled
    if freedom >= len(varies):
        suspects = [np.arange(len(varies))]
    else:  # any column is then a sum of others, and only a copy stands out
        correlation = np.abs(scatter) / np.sqrt(np.outer(*[scatter.diagonal()] * 2))
        suspects = list(np.argwhere(np.triu(correlation, 1) > _COPY)[: freedom > _LEAST_ROWS])
    for own in suspects:
        names = [variables[j] for j in varies[own]]
        if defects := dependence_defects(scatter[np.ix_(own, own)], names):
            raise DataError(" ".join(defect.message for defect in defects[:4]))
