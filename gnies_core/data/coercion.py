"""Whatever a caller passes as data, as a `Dataset`."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.errors import DataError
from gnies_core.wording import count, listing, named, quote

_EXPECTED = "a list with one table (rows × variables) per condition"


def as_dataset(data: Any) -> Dataset:
    """A `Dataset`, or arrays or DataFrames in a list or by name; float64 arrays are not copied.

    DataFrames are matched by column name. Without names, variables are X0, X1, … and conditions
    are "condition 0", "condition 1", …
    """
    tables, conditions = _tables(data)
    if not tables:
        raise DataError(f"There are no data. Give {_EXPECTED}.")
    if len(conditions) != len(tables):
        raise DataError(
            f"There are {count(len(tables), 'table')} for {count(len(conditions), 'condition')}. "
            "Give one name for each table."
        )
    variables = list(data.variables) if isinstance(data, Dataset) else _column_names(tables)
    _require_unique("condition", conditions)
    _require_unique("column", variables or [])
    samples = [_sample(*pair, variables) for pair in zip(tables, conditions, strict=True)]
    if variables is None:
        variables = [f"X{j}" for j in range(samples[0].shape[1])]
    _require_width(samples, conditions, len(variables))
    if not isinstance(data, Dataset):
        return Dataset(variables, conditions, samples)
    return replace(
        data,
        variables=variables,
        conditions=conditions,
        samples=samples,
        replicates=_replicates(data.replicates, samples),
        design=_design(data, sum(map(len, samples))),
        covariates=tuple(data.covariates),
    )


def _design(data: Dataset, rows: int) -> Any:
    design = data.design
    if design is not None and not hasattr(design, "iloc"):
        raise DataError("design must be a pandas DataFrame, with one row for each row of the data.")
    columns = [] if design is None else _names_in(design) or []
    _require_unique("column of the design", columns)
    if unknown := [name for name in data.covariates if name not in columns]:
        raise DataError(
            f"The design has no {named('column', unknown)}. Name only its columns as covariates."
        )
    if design is None or not columns:
        return None
    if len(design) != rows:
        raise DataError(
            f"The design has {count(len(design), 'row')} and the data have {rows:,}. "
            "Give the design one row for each row of the data, in the same order."
        )
    return design


def _replicates(labels: Any, samples: list[np.ndarray]) -> list[np.ndarray] | None:
    if labels is None:
        return None
    replicates = [np.asarray(part, str) for part in labels]
    if [part.shape for part in replicates] != [(len(sample),) for sample in samples]:
        raise DataError("replicates must hold, for each condition, one label for each row.")
    return replicates


def _tables(data: Any) -> tuple[list[Any], list[str]]:
    if isinstance(data, Dataset):
        return list(data.samples), list(data.conditions)
    if isinstance(data, Mapping):
        return list(data.values()), [str(name) for name in data]
    if isinstance(data, str | bytes) or not isinstance(data, Iterable):
        raise DataError(f"The data must be {_EXPECTED}. To read files, use read_dataset(paths).")
    if getattr(data, "ndim", None) in (0, 1, 2) and getattr(data, "dtype", None) != np.object_:
        raise DataError(f"The data must be {_EXPECTED}. For one condition, pass [table].")
    tables = list(data)
    return tables, [f"condition {e}" for e in range(len(tables))]


def _names_in(table: Any) -> list[str] | None:
    return [str(name) for name in table.columns] if hasattr(table, "columns") else None


def _column_names(tables: list[Any]) -> list[str] | None:
    return next(filter(None, map(_names_in, tables)), None)


def _require_unique(noun: str, names: list[str]) -> None:
    if len(set(names)) < len(names):
        repeated = [name for name, times in Counter(names).items() if times > 1]
        raise DataError(
            f"More than one {noun} is called {listing(repeated)}. Rename or remove one."
        )


def _sample(table: Any, condition: str, variables: list[str] | None) -> np.ndarray:
    names = _names_in(table)
    if names is None or variables is None:
        return _numbers(table, condition, None)
    _require_same_columns(names, variables, condition)
    sample = _numbers(table, condition, names)
    return sample if names == variables else sample[:, [names.index(name) for name in variables]]


def _require_same_columns(names: list[str], variables: list[str], condition: str) -> None:
    _require_unique("column", names)
    missing = [name for name in variables if name not in names]
    extra = [name for name in names if name not in variables]
    faults = [f"lacks the {named('column', missing)}"] if missing else []
    faults += [f"has the extra {named('column', extra)}"] if extra else []
    if faults:
        raise DataError(
            f"{quote(condition)} {' and '.join(faults)}. Give every condition the same columns."
        )


def _numbers(table: Any, condition: str, names: list[str] | None) -> np.ndarray:
    try:
        cells = np.asarray(table)
    except ValueError:
        raise DataError(
            f"The rows of {quote(condition)} differ in length. Give one value for each variable."
        ) from None
    if cells.ndim != 2:
        hint = "To read files, use read_dataset(paths)" if cells.ndim == 0 else f"Give {_EXPECTED}"
        raise DataError(f"{quote(condition)} is not a table of rows × variables. {hint}.")
    if isinstance(table, np.ma.MaskedArray):
        cells = np.where(np.ma.getmaskarray(table), np.nan, cells)
    if cells.dtype.kind in "fiub":
        return cells.astype(np.float64, copy=False)
    sample = np.empty(cells.shape)
    for j, column in enumerate(cells.T):
        sample[:, j] = _column(column, names[j] if names else f"X{j}", condition)
    return sample


def _column(cells: np.ndarray, name: str, condition: str) -> np.ndarray:
    try:
        if cells.dtype.kind not in "cmM":  # numpy would turn these into floats with a loss
            return cells.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    raise DataError(
        f"Column {quote(name)} of {quote(condition)} holds values that are not real numbers. "
        "Remove the column, or the rows where it has no number."
    )


def _require_width(samples: list[np.ndarray], conditions: list[str], width: int) -> None:
    for sample, condition in zip(samples, conditions, strict=True):
        if sample.shape[1] != width:
            raise DataError(
                f"{quote(condition)} has {count(sample.shape[1], 'column')} instead of {width}. "
                "Give every condition the same columns."
            )
