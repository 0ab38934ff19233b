"""Some rows of a data set, with its replicates and design in step."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from gnies_core.data.dataset import Dataset

if TYPE_CHECKING:
    import pandas as pd


def take_rows(dataset: Dataset, rows: Sequence[np.ndarray]) -> Dataset:
    """``rows[e]`` holds the positions to keep in condition ``e``, which may repeat, or a mask."""
    places = [np.flatnonzero(own) if own.dtype == bool else own for own in map(np.asarray, rows)]
    places = [own.astype(np.intp, copy=False) for own in places]
    labels = dataset.replicates and [
        np.asarray(own)[kept] for own, kept in zip(dataset.replicates, places, strict=True)
    ]
    return replace(
        dataset,
        samples=[own.take(kept, 0) for own, kept in zip(dataset.samples, places, strict=True)],
        replicates=labels,
        design=design_rows(dataset, places),
        housing="",
    )


def rows_without_gaps(dataset: Dataset) -> list[np.ndarray] | None:
    """Data with a design may have gaps, and a search then takes these rows of each condition.

    None if there is no gap to pass over, or if a condition would be left with nothing.
    """
    if dataset.design is None:
        return None
    whole = [~np.isnan(rows).any(axis=1) for rows in dataset.samples]
    if all(own.all() for own in whole) or not all(own.any() for own in whole):
        return None
    return list(map(np.flatnonzero, whole))


def without_gaps(dataset: Dataset) -> Dataset:
    whole = rows_without_gaps(dataset)
    return dataset if whole is None else take_rows(dataset, whole)


def design_rows(dataset: Dataset, rows: Sequence[np.ndarray]) -> "pd.DataFrame | None":
    """The design of the rows at these positions in each condition."""
    if dataset.design is None:
        return None
    starts = np.cumsum([0, *map(len, dataset.samples)])[:-1]
    kept = np.concatenate([start + own for start, own in zip(starts, rows, strict=True)])
    return dataset.design.take(kept).reset_index(drop=True)
