"""Tables that have their variables in rows."""

import numpy as np

from gnies_core.data.reading.cells import Grid
from gnies_core.data.reading.names import CONDITION, VARIABLES_BELOW, plain
from gnies_core.data.reading.spelling import Kind
from gnies_core.data.reading.table import Context

_ROWS_TO_JUDGE = 60
_ANSWERS = {
    "Each row is a variable": {"transposed": True},
    "Each column is a variable": {"transposed": False},
}


def oriented(grid: Grid, context: Context) -> Grid:
    """With one variable a column."""
    transposed = context.choices.transposed
    if transposed is False or not grid.cells.size:
        return grid
    kinds = context.vocabulary.kinds(grid.cells[:_ROWS_TO_JUDGE])
    filled = np.count_nonzero(kinds, axis=1)
    top = int(np.argmax(filled * 2 > filled.max()))
    if transposed:
        context.remarks.note("The table was transposed: its rows are the variables.")
    elif not _seems_transposed(grid, kinds[top:], top, context):
        return grid
    elif top:
        context.remarks.note(f"The table starts in row {top + 1}; the rows above were skipped.")
    cells, fields = grid.cells[top:], grid.fields
    if fields is not None and len(cells) > 1 and fields[top] + 1 == fields[top + 1] == filled.max():
        cells[0] = np.roll(cells[0], 1)  # R writes no field above the row names
    return Grid(cells.T)


def _seems_transposed(grid: Grid, kinds: np.ndarray, top: int, context: Context) -> bool:
    cells = grid.cells[top : top + len(kinds)]
    left = int(np.argmax(kinds.any(axis=0)))
    labels = [plain(label) for label in context.vocabulary.texts(cells[:, left])]
    named = cells[kinds[:, left] == Kind.TEXT, left].view(np.int64)
    measured = (kinds[:, left + 1 :] == Kind.NUMBER).any(axis=1)
    if measured.sum() < 2 or len(np.unique(named)) < 0.9 * np.count_nonzero(kinds.any(axis=1)) - 1:
        return False
    has_condition_row = any(
        CONDITION.search(label) and _repeats(row[left + 1 :], row_kinds[left + 1 :])
        for label, row, row_kinds in zip(labels, cells, kinds, strict=True)
    )
    rows, columns = len(grid.cells) - top, int(np.count_nonzero(kinds[0]))
    if has_condition_row or (VARIABLES_BELOW.fullmatch(labels[0]) and _only_numbers(kinds, left)):
        context.remarks.ask(
            "The variables seem to be in rows, so the table was transposed.", _ANSWERS
        )
        return True
    if columns > rows and _only_numbers(kinds, left) and not context.glance:
        context.remarks.ask(
            "There are more columns than rows. Each column was taken as a variable.",
            dict(reversed(_ANSWERS.items())),
        )
    return False


def _repeats(row: np.ndarray, kinds: np.ndarray) -> bool:
    values = row[kinds > Kind.EMPTY].view(np.int64)
    return len(values) >= 6 and len(np.unique(values)) * 3 <= len(values)


def _only_numbers(kinds: np.ndarray, left: int) -> bool:
    """A column of text, such as a condition, would make no sense as a row."""
    return bool((kinds[1:, left + 1 :] >= Kind.TEXT).mean(axis=0).max() < 0.5)
