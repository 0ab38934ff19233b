"""Prism's tables, whose columns are mostly conditions, with one row a sample instead."""

import numpy as np

from gnies_core.reading.formats.cells import Vocabulary, require_room
from gnies_core.reading.formats.labels import cells_of_levels
from gnies_core.reading.formats.spelling import Kind, fold, is_number
from gnies_core.reading.formats.stored.prism import PrismTable
from gnies_core.reading.formats.table import Context, Table
from gnies_core.reading.remarks import Undecided
from gnies_core.reading.tables.names import is_control
from gnies_core.wording import listing, quote

_SUBJECT = "subject"  # the column made from the subcolumns of a nested table
_TABLES = {"Each table is a variable": {"transposed": True}}
_ROWS = {"Each row is a variable": {"transposed": True}}
_COLUMNS = {"Each column is a variable": {"transposed": False}}


def arranged(found: list[PrismTable], context: Context) -> list[Table]:
    """A title like "control" shows whether tables, columns or rows are the conditions."""
    wanted = context.choices.transposed
    keys = [frozenset(map(fold, table.columns)) for table in found]
    alike = [t for t, key in zip(found, keys, strict=True) if key == max(keys, key=keys.count)]
    titles, columns = [table.title for table in alike], alike[0].columns
    if len(alike) == 1 or (_has_control(titles) and not wanted):
        return [_alone(table, context, len(alike) > 1) for table in found]
    if wanted is None and not _has_control(columns) and alike[0].subjects is None:
        raise Undecided(
            f"The tables ({listing(titles, 3)}) have the same columns ({listing(columns, 3)}), "
            "and either could be the conditions.",
            "Say which are the variables.",
            _TABLES | _COLUMNS,
        )
    if wanted is False:
        return [_alone(table, context) for table in found]
    context.remarks.ask(
        "Each table was taken as a variable and each column as a condition. Values with the same "
        "row title, or else in the same place, were taken to be from the same sample.",
        _TABLES | _COLUMNS,
        settled=wanted,
    )
    if others := [table.title for table in found if table.title not in titles]:
        context.remarks.note(f"Left out {listing(others)}, which have other columns.")
    return [_across(alike, context.vocabulary)]


def _has_control(titles: list[str]) -> bool:
    return any(map(is_control, titles))


def _is_grouped(table: PrismTable) -> bool:
    """Subcolumns are the samples, and rows have a meaning of their own."""
    return table.cells.shape[1] > 1 and any(table.row_titles) and table.subjects is None


def _alone(table: PrismTable, context: Context, is_one_of_several: bool = False) -> Table:
    wanted, rows, vocabulary = context.choices.transposed, table.row_titles, context.vocabulary
    columns_are_groups = _has_control(table.columns) and not _has_control(rows)
    columns_are_groups |= table.subjects is not None
    columns_are_groups &= not is_one_of_several
    if _is_grouped(table) and not all(map(is_number, filter(None, rows))):
        in_rows = not _has_control(rows) or _has_control(table.columns)
        in_rows = in_rows if wanted is None else wanted
        context.remarks.ask(
            f"Each {'row' if in_rows else 'column'} was taken as a variable, and each subcolumn "
            "as a sample.",
            _ROWS | _COLUMNS if in_rows else _COLUMNS | _ROWS,
            settled=wanted,
        )
        if in_rows:
            groups = np.repeat(table.columns, table.cells.shape[1])
            values = table.cells.reshape(len(groups), -1)
            return _table({"group": groups}, rows, values, table.title, vocabulary)
    elif columns_are_groups and wanted is None:
        raise Undecided(
            f"The columns of {quote(table.title)} ({listing(table.columns, 3)}) seem to be "
            "conditions of one measurement, and a graph needs several.",
            "Give each measurement a table with the same columns, and the samples in one order.",
            _COLUMNS,
        )
    values = table.cells.transpose(2, 1, 0).reshape(-1, len(table.columns))
    width, grouped = table.cells.shape[1], _is_grouped(table)
    labels = {table.x_title or ("group" if grouped else "sample"): np.repeat(rows, width)}
    if table.subjects is not None:
        labels = {
            _SUBJECT: np.tile([f"{table.title} {own}" for own in table.subjects[0]], len(rows))
        }
    upright = _table(labels, table.columns, values, table.title, vocabulary)
    upright.stated |= dict.fromkeys(table.columns if table.x_title or grouped else (), "scale")
    upright.stated |= dict.fromkeys([*table.categories, *[table.x_title] * grouped], "label")
    return upright


def _across(tables: list[PrismTable], vocabulary: Vocabulary) -> Table:
    first = tables[0]
    titled = all(len(set(t.row_titles) - {""}) == len(t.row_titles) for t in tables)
    longest = max((table.row_titles for table in tables), key=len)
    rows = list(dict.fromkeys(row for t in tables for row in t.row_titles)) if titled else longest
    places = {row: k for k, row in enumerate(rows)}
    shape = len(first.columns), len(rows), max(table.cells.shape[1] for table in tables)
    require_room(len(tables) * shape[0] * shape[1] * shape[2])
    values = np.full((*shape, len(tables)), np.nan)
    for v, table in enumerate(tables):
        own = [places[row] for row in table.row_titles] if titled else slice(len(table.row_titles))
        folded = list(map(fold, table.columns))
        for j, name in enumerate(first.columns):
            column = table.cells[j if table.columns == first.columns else folded.index(fold(name))]
            values[j, own, : len(column), v] = column.T
    groups = np.repeat(first.columns, shape[1] * shape[2])
    titles = np.tile(np.repeat(rows, shape[2]), shape[0])
    labels = {"group": groups, first.x_title or "sample": titles}
    if first.subjects is not None:  # "Mouse A" of one group is not "Mouse A" of another
        widest = max(tables, key=lambda table: table.cells.shape[1])
        named = first.subjects if widest.subjects is None else widest.subjects
        subjects = np.broadcast_to(named[:, None, :], shape).ravel().astype(str)
        labels = {"group": groups, _SUBJECT: np.char.add(np.char.add(groups, " "), subjects)}
    elif _is_grouped(first):
        levels = np.char.add(f"{first.x_title} ".lstrip(), titles)
        labels = {"group": np.char.add(np.char.add(groups, ", "), levels)}
    variables = [table.title for table in tables]
    return _table(labels, variables, values.reshape(-1, len(tables)), "", vocabulary)


def _table(
    labels: dict[str, np.ndarray],
    variables: list[str],
    values: np.ndarray,
    title: str,
    vocabulary: Vocabulary,
) -> Table:
    labels, words = {name: own for name, own in labels.items() if any(own)}, []
    for own in labels.values():
        levels, codes = np.unique(own, return_inverse=True)
        words.append(cells_of_levels(levels.tolist(), vocabulary)[codes])
    cells = np.column_stack([*words, values])
    rows = np.flatnonzero((vocabulary.kinds(values) > Kind.EMPTY).any(axis=1))
    table = Table([*labels, *variables], cells, rows, title=title, is_condition=True, was_long=True)
    table.stated = {_SUBJECT: "replicate"} if _SUBJECT in labels else {}
    return table
