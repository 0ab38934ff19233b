"""Titles that each stand over several columns, as the name of a group over its animals."""

from typing import NamedTuple

import numpy as np

from gnies_core.reading.formats.cells import Grid
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.formats.table import Context
from gnies_core.reading.tables import names
from gnies_core.wording import listing

_ROWS_TO_JUDGE = 60
_TITLE_ROWS = 5  # how far above the numbers a title may stand


class Spans(NamedTuple):
    titles: list[np.ndarray] = []  # noqa: RUF012 (rows in which every column has its title)
    last_row: int = -1
    named_the_columns: bool = False  # which had no names of their own


def find_spans(grid: Grid, context: Context) -> Spans:
    """Columns without names get them in place: ``a, , b,`` becomes ``a 1, a 2, b 1, b 2``."""
    vocabulary, cells = context.vocabulary, grid.cells
    kinds = vocabulary.kinds(cells[:_ROWS_TO_JUDGE])
    numbers = (kinds == Kind.NUMBER).sum(axis=1)
    first = int(np.argmax(numbers * 2 > numbers.max())) if len(numbers) else 0
    if first == 0 or context.choices.header_row not in (None, first):
        return Spans()
    numeric = np.flatnonzero((kinds[first:] == Kind.NUMBER).any(axis=0))
    found = {
        row: owners
        for row in range(max(0, first - _TITLE_ROWS), first)
        if (owners := _owners(kinds[row] > Kind.EMPTY, numeric)) is not None
    }
    if not found:
        return Spans()
    last = max(found)
    columns = np.flatnonzero(found[last] >= 0)
    is_full = (kinds[:first, columns] > Kind.EMPTY).mean(axis=1) > 0.9
    if is_full[:last].any():
        return Spans()  # the names are higher up, and this row has units or remarks for some
    titles = [np.where(owners >= 0, cells[row, owners], np.nan) for row, owners in found.items()]
    if is_full.any():
        return Spans(titles, last)
    labels = [" ".join(filter(None, vocabulary.texts(own))) for own in np.array(titles).T[columns]]
    counted = np.array([(found[last][: j + 1] == found[last][j]).sum() for j in columns])
    if _numbers_the_samples(cells[first], columns, counted, kinds[first + 1 :], context):
        counted = cells[first, columns].astype(int)
        cells[first, columns] = np.nan
        cells[first, : numeric[0]] = np.nan
    cells[last, columns] = [
        vocabulary.word(f"{own} {k}") for own, k in zip(labels, counted, strict=True)
    ]
    context.remarks.note(
        f"The titles {listing(dict.fromkeys(labels), 4)} each span several columns, which "
        "were numbered."
    )
    return Spans(titles, last - 1, named_the_columns=True)


def _owners(is_filled: np.ndarray, numeric: np.ndarray) -> np.ndarray | None:
    """For each column, the column of its title or -1, if the row is one of such titles."""
    owners = np.full(len(is_filled), -1)
    runs = np.split(numeric, np.flatnonzero(np.diff(numeric) > 1) + 1)
    if len(runs) < 2 or any(is_filled[run].sum() != 1 for run in runs):
        # Without empty columns between the groups, a title starts its group.
        leading, *runs = np.split(numeric, np.flatnonzero(is_filled[numeric]))
        if len(leading) > 1:
            return None
    while runs and len(runs[0]) == 1:  # such as a column of times
        runs.pop(0)
    while runs and len(runs[-1]) == 1:
        runs.pop()
    if len(runs) < 2 or min(map(len, runs)) < 2:
        return None
    for run in runs:
        owners[run] = run[is_filled[run]][0]
    return owners


def _numbers_the_samples(
    row: np.ndarray, columns: np.ndarray, counted: np.ndarray, below: np.ndarray, context: Context
) -> bool:
    """Whether the first row of numbers holds 1, 2, 3 or the animals' own numbers."""
    if (row[columns] == counted).all():
        return True
    label = names.plain(" ".join(context.vocabulary.texts(row[: columns[0]])))
    others_have_labels = (below[:, : columns[0]] == Kind.TEXT).any()
    is_key = not label or any(own.fullmatch(label) for own in (names.ANIMAL, names.SAMPLE))
    return bool(is_key and others_have_labels and (row[columns] % 1 == 0).all())
