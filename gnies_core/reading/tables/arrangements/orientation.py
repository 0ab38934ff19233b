"""Tables that have their variables in rows."""

from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np

from gnies_core.reading.formats.cells import Grid, Vocabulary
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.formats.table import Context, Table
from gnies_core.reading.tables import names
from gnies_core.reading.tables.instruments.measures import blocks_of, one_measure
from gnies_core.reading.tables.instruments.plates import refuse_time_course
from gnies_core.reading.tables.instruments.profiles import CODES_ROW
from gnies_core.reading.tables.samples import likeness
from gnies_core.reading.tables.samples.sheets import is_essential
from gnies_core.wording import listing, named

_ROWS_TO_JUDGE = 60
_FEWEST_SAMPLES = 6
_MOST_ANNOTATIONS = 12  # columns between the one that names the features and the edge
_AGREEING = 0.6
_IN_ROWS = {"Each row is a variable": {"transposed": True}}
_IN_COLUMNS = {"Each column is a variable": {"transposed": False}}


def oriented(grid: Grid, context: Context) -> Grid:
    """With one variable a column."""
    transposed, vocabulary = context.choices.transposed, context.vocabulary
    if transposed is False or not grid.cells.size:
        return grid
    start = _first_filled_row(grid.cells, vocabulary)
    filled = np.count_nonzero(vocabulary.kinds(grid.cells[: start + _ROWS_TO_JUDGE]), axis=1)
    top = int(np.argmax(filled * 2 > filled.max()))
    cells, fields = grid.cells[top:], grid.fields
    header = cells[0]
    if fields is not None and len(cells) > 1 and fields[top] + 1 == fields[top + 1] == len(header):
        header = np.roll(header, 1)  # R writes no field above the row names
    head = np.vstack([header, cells[1 : likeness.ROWS_TO_JUDGE]])
    label = _names_of_features(head, vocabulary)
    has_blocks = label is not None and bool(blocks_of(vocabulary.texts(header)))
    order = _with_names_first(head, label, vocabulary)
    if transposed:
        context.remarks.note("The table was transposed: its rows are the variables.")
    elif has_blocks or _seems_transposed(head[:, order], label is not None, vocabulary):
        context.remarks.ask(
            "The variables seem to be in rows, so the table was transposed.", _IN_ROWS | _IN_COLUMNS
        )
    else:
        return grid
    if filled[:top].any():
        context.remarks.note(f"The table starts in row {top + 1}; the rows above were skipped.")
    cells[0] = header
    if has_blocks and label is not None:
        cells = one_measure(cells, label, context)
        cells[0, 0] = vocabulary.word("sample")
        return Grid(cells.T)
    return Grid(_with_one_name(cells[:, order], context).T)


def _first_filled_row(cells: np.ndarray, vocabulary: Vocabulary) -> int:
    starts = range(0, len(cells), _ROWS_TO_JUDGE)
    return next((k for k in starts if vocabulary.kinds(cells[k : k + _ROWS_TO_JUDGE]).any()), 0)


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
    different = [j for j in outer if _are_different(head[1:, j])]
    if found := [j for j in headed if j in different and (j in texts or j < 2)]:
        return next((j for j in texts if j in different and plain[j] == "name"), found[0])
    if sum(bool(names.OF_FEATURES.fullmatch(name)) for name in plain.values()) < 2:
        return None
    return next(iter([j for j in texts if j in headed] or [j for j in texts if j in different]), 0)


def _with_names_first(head: np.ndarray, label: int | None, vocabulary: Vocabulary) -> Any:
    """The order of the columns. The first stays if it has names, for it may label other rows."""
    left = int(np.argmax(vocabulary.kinds(head).any(axis=0)))
    has_names = (vocabulary.kinds(head[1:, left]) == Kind.TEXT).sum() * 2 > len(head)
    if label is None or label == left or (has_names and _are_different(head[1:, left])):
        return slice(None)
    is_named = vocabulary.kinds(head[0]) > Kind.EMPTY  # a row counter is not
    return [label, *(j for j in np.flatnonzero(is_named).tolist() if j != label)]


def _are_different(cells: np.ndarray) -> bool:
    return len(np.unique(cells.view(np.int64))) >= 0.9 * len(cells) - 1


def _seems_transposed(head: np.ndarray, of_features: bool, vocabulary: Vocabulary) -> bool:
    kinds = vocabulary.kinds(head)
    head, kinds = head[kinds.any(axis=1)], kinds[kinds.any(axis=1)]
    left = int(np.argmax(kinds.any(axis=0)))
    if (kinds[:, left + 1 :] == Kind.NUMBER).any(axis=1).sum() < 2:
        return False
    labels = [names.plain(label) for label in vocabulary.texts(head[:, left])]
    if not _are_different(head[:, left]) or any(map(CODES_ROW.fullmatch, labels[1:])):
        return False
    has_names = (kinds[:, left] == Kind.TEXT).sum() >= 0.9 * len(head) - 1
    if has_names and any(
        (names.CONDITION.search(label) or label in ("label", "class"))
        and _repeats(row[left + 1 :], row_kinds[left + 1 :])
        for label, row, row_kinds in zip(labels, head, kinds, strict=True)
    ):
        return True
    words = vocabulary.texts(head[0])
    others = [j for j in range(left + 1, len(words)) if words[j] and not _is_annotation(words[j])]
    is_text = (kinds[1:] >= Kind.TEXT).mean(axis=0) > 0.5
    samples, texts = [j for j in others if not is_text[j]], [j for j in others if is_text[j]]
    if len(samples) < _FEWEST_SAMPLES or any(is_essential(names.plain(words[j])) for j in texts):
        return False
    headers, is_headed = [words[j] for j in samples], names.VARIABLES_BELOW.fullmatch(labels[0])
    has_one_header = (kinds[1, samples] < Kind.TEXT).all()
    if has_names and not texts and (is_headed or (has_one_header and _name_samples(headers))):
        return True
    has_ids = (not labels[0] or _is_annotation(labels[0])) and not (head[1:, left] % 1 > 0).any()
    of_samples = is_essential(labels[0]) and labels[0] != "compound" and not is_headed
    has_features = bool(has_names or has_ids) and not of_samples
    return has_features and _look_like_samples(headers, head[1:, samples], of_features)


def _look_like_samples(headers: list[str], values: np.ndarray, of_features: bool) -> bool:
    """Two signs must agree. For one alone, the user is asked before any fit."""
    named = likeness.named_as_samples(headers) or likeness.numbered_in_groups(headers)
    return sum([named, of_features, likeness.agreement(values) > _AGREEING]) > 1


def _repeats(row: np.ndarray, kinds: np.ndarray) -> bool:
    values = row[kinds > Kind.EMPTY].view(np.int64)
    return len(values) >= _FEWEST_SAMPLES and len(np.unique(values)) * 3 <= len(values)


def _name_samples(words: list[str]) -> bool:
    """``a, a, a, b, b, b`` or ``ctrl_1, ctrl_2, ko_1, ko_2``; not ``ir_1, ir_2, vis_1, vis_2``."""
    stems = Counter(names.stems(words))
    changes = sum(first != second for first, second in pairwise(words))
    in_runs = changes + 1 == len(set(words)) and len(set(words)) * 3 <= len(words)
    replicated = min(stems.values()) > 1 and any(map(names.is_control, stems))
    return len(stems) > 1 and (in_runs or replicated)


def _is_annotation(header: str) -> bool:
    name = names.plain(header)
    return bool(names.ANNOTATION.fullmatch(name) or names.VARIABLES_BELOW.fullmatch(name))


def _with_one_name(cells: np.ndarray, context: Context) -> np.ndarray:
    """A gene's length or second name would otherwise become a sample."""
    vocabulary = context.vocabulary
    kinds = vocabulary.kinds(cells[: likeness.ROWS_TO_JUDGE])
    left = int(np.argmax(kinds.any(axis=0)))
    words = vocabulary.texts(cells[0])
    if (cells[1:, left] % 1 > 0).any() and not _is_annotation(words[left]):
        numbered = [np.nan, *(vocabulary.word(f"row {k + 1}") for k in range(1, len(cells)))]
        return _with_one_name(np.column_stack([numbered, cells]), context)
    is_text = (kinds[1:] >= Kind.TEXT).sum(axis=0) > 2 * (kinds[1:] == Kind.NUMBER).sum(axis=0)
    is_text &= not is_text[left + 1 :].all()
    others = [j for j in range(left + 1, len(words)) if is_text[j] or _is_annotation(words[j])]
    if others:
        cells[:, others] = np.nan
        told = named("column", [words[j] for j in others])
        context.remarks.note(f"Left out the {told}: about the variables, not samples.")
    if not words[left] or _is_annotation(words[left]):
        cells[0, left] = vocabulary.word("sample")
    for k in np.flatnonzero(~np.isnan(cells[:, left])):  # an ID is a name, though it be a number
        cells[k, left] = vocabulary.word(vocabulary.text(cells[k, left]), Kind.TEXT)
    return cells


def question_columns(table: Table, context: Context) -> None:
    """Ask where the columns of a table that was left as it stands may not be variables."""
    if context.choices.transposed is not None or context.first_rows_only:
        return
    kinds = context.vocabulary.kinds(table.cells[table.rows[:_ROWS_TO_JUDGE]])
    numeric = (kinds == Kind.NUMBER).any(axis=0)
    labels = (kinds >= Kind.TEXT).any(axis=0) & ~numeric
    controls = [h for h, n in zip(table.headers, numeric, strict=True) if n and _is_group(h)]
    if labels.any():
        refuse_time_course(
            context.vocabulary.texts(table.column(labels.argmax())[:_ROWS_TO_JUDGE]),
            table.headers[labels.argmax()],
        )
    if controls:
        doubt = (
            f"The column {listing(controls[:1])} is named like a condition; if it is one, give "
            "each condition its own sheet, with a column for each measurement."
        )
    elif (
        numeric.sum() > len(table.rows) and labels.sum() == 1 and labels.argmax() < numeric.argmax()
    ):
        doubt = "There are more columns than rows."
    else:
        return
    context.remarks.ask(f"{doubt} Each column was taken as a variable.", _IN_COLUMNS | _IN_ROWS)


def _is_group(header: str) -> bool:
    return bool(names.CONTROL_GROUP.fullmatch(names.plain(names.stem(header))))
