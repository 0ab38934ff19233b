"""The columns of an experiment's design, each with its levels and its reference."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from gnies_core.data.dataset import Dataset
from gnies_core.data.labels import parts_of
from gnies_core.errors import DataError
from gnies_core.wording import count

NOT_GIVEN = "not given"
# More distinct numbers than this make a slope: a dose series seldom has more, nor has a batch code.
_MOST_DOSES, _MOST_CODES = 12, 5


class Factor(NamedTuple):
    """A factor or a covariate. One part of a label such as ``E2+siLCoR`` is a factor too."""

    name: str
    levels: list[str]  # numbers ascend; text has the reference first
    codes: np.ndarray  # each row's position in `levels`
    reference: int
    values: np.ndarray | None = None  # of each level, where they are numbers; NaN if not given
    covariate: bool = False
    continuous: bool = False  # enters by a slope, not level by level


def factors_of(dataset: Dataset, control: int = 0) -> list[Factor]:
    """The factors, then the covariates. Columns that never vary are left out."""
    sizes = [len(rows) for rows in dataset.samples]
    in_control = slice(sum(sizes[:control]), sum(sizes[: control + 1]))
    design = pd.DataFrame() if dataset.design is None else dataset.design
    if len(design.columns) and len(design) != sum(sizes):
        raise DataError(
            f"The design has {count(len(design), 'row')} and the data have {sum(sizes):,}. "
            "Give the design one row for each row of the data, in the same order."
        )
    columns = [
        _factor(str(name), column, in_control, name in dataset.covariates)
        for name, column in design.items()
    ]
    columns = [column for column in columns if len(column.levels) > 1]
    if all(column.covariate for column in columns) and np.count_nonzero(sizes) > 1:
        present = np.flatnonzero(sizes).tolist()
        codes = np.repeat(np.arange(len(present)), np.array(sizes)[present])
        labels = [dataset.conditions[e] for e in present]
        columns.append(_categories(dataset.condition_column, labels, codes, in_control, False))
    names = {column.name for column in columns}
    factors = [part for column in columns for part in _split(column, names)]
    return sorted(factors, key=lambda factor: factor.covariate)


def _factor(name: str, column: pd.Series, in_control: slice, covariate: bool) -> Factor:
    if column.dtype.kind not in "fiub":
        codes, found = pd.factorize(column, use_na_sentinel=False)
        labels = [NOT_GIVEN if pd.isna(label) else str(label) for label in found]
        return _categories(name, labels, codes, in_control, covariate)
    numbers = column.to_numpy(float, na_value=np.nan)
    values, codes = np.unique(np.where(np.isinf(numbers), np.nan, numbers), return_inverse=True)
    known = int(np.isfinite(values).sum())
    levels = [NOT_GIVEN if np.isnan(value) else f"{value:.12g}" for value in values.tolist()]
    few = known <= (_MOST_CODES if covariate else _MOST_DOSES) and 2 * known <= len(codes)
    reference = int(codes[in_control].min()) if len(codes[in_control]) else 0
    return Factor(name, levels, codes, reference, values, covariate, known > 2 and not few)


def _categories(
    name: str, labels: list[str], codes: np.ndarray, in_control: slice, covariate: bool
) -> Factor:
    reference = int(np.bincount(codes[in_control], minlength=1).argmax())
    order = [reference, *(i for i in range(len(labels)) if i != reference)]
    return Factor(name, [labels[i] for i in order], np.argsort(order)[codes], 0, None, covariate)


def _split(factor: Factor, taken: set[str]) -> list[Factor]:
    parts = {} if factor.covariate else parts_of(factor.levels, factor.reference)
    if not parts or taken & set(parts):
        return [factor]
    table = np.column_stack([np.ones(len(factor.levels)), *parts.values()])
    if np.linalg.matrix_rank(table) < table.shape[1]:  # parts that only ever come together
        return [factor]
    return [
        Factor(
            part,
            [part, f"no {part}"] if held[0] else [f"no {part}", part],
            (held != held[0]).astype(np.intp)[factor.codes],
            0,
        )
        for part, held in parts.items()
    ]
