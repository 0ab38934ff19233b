"""Turning a table that has its variables in rows, so that each row is a sample."""

from typing import Any

import numpy as np

from gnies_core.reading.formats.cells import Grid, Vocabulary
from gnies_core.reading.formats.spelling import Kind, fold
from gnies_core.reading.formats.table import Context
from gnies_core.reading.tables import names
from gnies_core.reading.tables.arrangements.orientation import (
    IN_COLUMNS,
    IN_ROWS,
    ROWS_TO_JUDGE,
    Weight,
    are_all_different,
    is_annotation,
    weigh,
)
from gnies_core.reading.tables.arrangements.spans import Spans, find_spans
from gnies_core.reading.tables.instruments.measures import blocks_of, one_measure
from gnies_core.wording import named

_ROWS_FOR_THE_HEADER = 60
_MOST_ANNOTATIONS = 12  # columns between the one that names the features and the edge


def upright(grid: Grid, context: Context) -> Grid:
    """With one variable a column."""
    spans, vocabulary = find_spans(grid, context), context.vocabulary
    if context.choices.transposed is False or not grid.cells.size:
        return grid
    top, header = _header(grid, spans, vocabulary)
    cells = grid.cells[top:]
    head = np.vstack([header, cells[1:ROWS_TO_JUDGE]])
    label = _names_of_features(head, vocabulary)
    has_blocks = label is not None and bool(blocks_of(vocabulary.texts(header)))
    order = _with_names_first(head, label, vocabulary)
    words, known = vocabulary.texts(head[0, order]), _weight_of(spans, label, head, vocabulary)
    verdict = weigh(words, head[1:, order], vocabulary, known, bool(spans.titles))
    if context.choices.transposed:
        context.remarks.note("The table was transposed: its rows are the variables.")
    elif has_blocks or (verdict.weight >= Weight.CLEAR and not _are_asked_for(words, context)):
        context.remarks.ask(
            "The columns look like samples, so the table was transposed: each of its rows is a "
            "variable.",
            IN_ROWS | IN_COLUMNS,
        )
    else:
        return grid
    if vocabulary.kinds(grid.cells[:top]).any() and not spans.titles:
        context.remarks.note(f"The table starts in row {top + 1}; the rows above were skipped.")
    cells[0] = header
    if has_blocks and label is not None:
        cells = one_measure(cells, label, context)
        cells[0, 0] = vocabulary.word("sample")
        return Grid(cells.T)
    cells = cells[:, order]
    if spans.titles:
        cells = _with_groups(cells, [own[order] for own in spans.titles], vocabulary)
    return Grid(_with_one_name(cells, verdict.annotations, context).T)


def _are_asked_for(headers: list[str], context: Context) -> bool:
    """A user who names columns as the variables has said which way the table runs."""
    variables = context.choices.variables
    return bool(variables) and set(map(fold, variables or ())) <= set(map(fold, headers))


def _header(grid: Grid, spans: Spans, vocabulary: Vocabulary) -> tuple[int, np.ndarray]:
    """The first row that is mostly filled, and its cells above their columns."""
    cells, fields, step = grid.cells, grid.fields, _ROWS_FOR_THE_HEADER
    starts = range(0, len(cells), step)
    start = next((k for k in starts if vocabulary.kinds(cells[k : k + step]).any()), 0)
    filled = np.count_nonzero(vocabulary.kinds(cells[: start + step]), axis=1)
    filled[: spans.last_row + 1] = 0
    top = int(np.argmax(filled * 2 > filled.max()))
    widths = [] if fields is None or spans.titles else fields[top : top + 2].tolist()
    if widths == [cells.shape[1] - 1, cells.shape[1]]:
        return top, np.roll(cells[top], 1)  # R writes no field above the row names
    return top, cells[top]


def _weight_of(spans: Spans, label: int | None, head: np.ndarray, vocabulary: Vocabulary) -> int:
    """The signs that only show before the table is cut out of its sheet."""
    if spans.named_the_columns:
        return Weight.CLEAR
    is_described = label is not None and not names.FEATURES.fullmatch(
        names.plain(vocabulary.text(head[0, label]))
    )
    return Weight.DOUBT * is_described


def _names_of_features(head: np.ndarray, vocabulary: Vocabulary) -> int | None:
    """The first column that is headed like "Protein IDs" and hardly repeats itself.

    Beside columns such as m/z or p value the rows are features anyway, and any names will do.
    """
    width = head.shape[1]
    outer = [j for j in range(width) if min(j, width - j) < _MOST_ANNOTATIONS]
    plain = {j: names.plain(vocabulary.text(head[0, j])) for j in outer}
    headed = [j for j in outer if names.VARIABLES_BELOW.fullmatch(plain[j])]
    is_text = (vocabulary.kinds(head[1:, outer]) == Kind.TEXT).sum(axis=0) * 2 > len(head)
    texts = [j for j, own in zip(outer, is_text, strict=True) if own]
    different = [j for j in outer if are_all_different(head[1:, j])]
    if found := [j for j in headed if j in different and (j in texts or j < 2)]:
        return next((j for j in texts if j in different and plain[j] == "name"), found[0])
    if sum(bool(names.OF_FEATURES.fullmatch(name)) for name in plain.values()) < 2:
        return None
    return next(iter([j for j in texts if j in headed] or [j for j in texts if j in different]), 0)


def _with_names_first(head: np.ndarray, label: int | None, vocabulary: Vocabulary) -> Any:
    """The order of the columns. The first stays if it has names, for it may label other rows."""
    kinds = vocabulary.kinds(head)
    left = int(np.argmax(kinds.any(axis=0)))
    texts = np.flatnonzero((kinds[1:] == Kind.TEXT).sum(axis=0) * 2 > len(head))
    naming = [j for j in texts[:_MOST_ANNOTATIONS].tolist() if are_all_different(head[1:, j])]
    if label is None and naming:
        label = naming[0]  # after a row counter or a class, or at the far edge
    if label is None or label == left or left in naming:
        return slice(None)
    return [label, *(j for j in np.flatnonzero(kinds[0]).tolist() if j != label)]


def _with_groups(cells: np.ndarray, titles: list[np.ndarray], vocabulary: Vocabulary) -> np.ndarray:
    """With a row under the header for each row of titles above it."""
    left = int(np.argmax(vocabulary.kinds(cells[:ROWS_TO_JUDGE]).any(axis=0)))
    rows = np.array(titles)
    for k, row in enumerate(rows):
        row[left] = vocabulary.word(f"group {k + 1}" if len(rows) > 1 else "group")
    return np.vstack([cells[0], rows, cells[1:]])


def _with_one_name(cells: np.ndarray, odd: tuple[int, ...], context: Context) -> np.ndarray:
    """A gene's length or second name would otherwise become a sample."""
    vocabulary = context.vocabulary
    kinds = vocabulary.kinds(cells[:ROWS_TO_JUDGE])
    left = int(np.argmax(kinds.any(axis=0)))
    words = vocabulary.texts(cells[0])
    if (cells[1:, left] % 1 > 0).any() and not is_annotation(words[left]):
        numbered = [np.nan, *(vocabulary.word(f"row {k + 1}") for k in range(1, len(cells)))]
        return _with_one_name(np.column_stack([numbered, cells]), (), context)
    is_text = (kinds[1:] >= Kind.TEXT).sum(axis=0) > 2 * (kinds[1:] == Kind.NUMBER).sum(axis=0)
    is_text &= not is_text[left + 1 :].all()
    others = [
        j for j in range(left + 1, len(words)) if is_text[j] or j in odd or is_annotation(words[j])
    ]
    if others:
        cells[:, others] = np.nan
        told = named("column", [words[j] for j in others])
        context.remarks.note(f"Left out the {told}, taken to describe the variables.")
    if not words[left] or is_annotation(words[left]) or not _names_the_header(words[left]):
        cells[0, left] = vocabulary.word("sample")
    for k in np.flatnonzero(~np.isnan(cells[:, left])):  # an ID is a name, though it be a number
        cells[k, left] = vocabulary.word(vocabulary.text(cells[k, left]), Kind.TEXT)
    return cells


def _names_the_header(corner: str) -> bool:
    """In the corner, "Mouse" is about the cells beside it, and "Peptide" about those below."""
    name = names.plain(corner)
    kinds = (names.SAMPLE_KEY, names.CONDITION, names.DESIGN, names.REPEAT, names.CLOCK)
    return name != "compound" and any(kind.search(name) for kind in kinds)
