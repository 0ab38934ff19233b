"""Recognising the table that says which treatment and donor each sample has."""

import re
from collections.abc import Sequence

import numpy as np

from gnies_core.reading.formats.cells import Grid, Vocabulary, distinct
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.formats.table import Table
from gnies_core.reading.tables import names
from gnies_core.reading.tables.samples.keys import match
from gnies_core.reading.tables.samples.links import Link, best_link, words_of
from gnies_core.reading.tables.samples.plate_maps import from_pictures, with_wells

WITHOUT_SHEET = {"Go on without the sheet": {"sample_sheet": False}}

_MOST_CELLS, _MOST_TITLES = 500_000, 20
_MOST_NUMBERED = 1000  # rows of a sheet that has only numbers
_MOST_GROUPS = 12  # in a column whose name says nothing
_NAMED_AS_SHEET = re.compile(r"meta|sample|design|pheno|clinical|col ?data|layout|annot|key|map")
_FILE_NAME = re.compile(r".+\.(?:fcs|csv|xlsx?|txt)", re.IGNORECASE)


def as_list(grid: Grid, vocabulary: Vocabulary) -> Table | None:
    """A copy of a small grid as one table, which need not hold any number."""
    if not 0 < grid.cells.size <= _MOST_CELLS:
        return None
    if pictured := from_pictures(grid, vocabulary):
        return pictured
    kinds = vocabulary.kinds(grid.cells)
    filled = np.count_nonzero(kinds, axis=1)
    rows = np.flatnonzero(filled)
    if len(rows) < 2 or (len(rows) > _MOST_NUMBERED and Kind.TEXT not in kinds[_MOST_NUMBERED:]):
        return None
    # The header is as full as the rows, but for a name above R's or pandas' row names.
    usual = max(2, int(np.median(filled[rows[1:]])))
    has_no_corner = kinds[rows, 0] == Kind.EMPTY
    for k, row in enumerate(rows[:_MOST_TITLES] if grid.fields is not None else ()):
        words = map(names.plain, vocabulary.texts(grid.cells[row]))
        has_no_corner[k] |= row + 1 in rows and any(map(describes_design, words))
    top = rows[np.argmax(filled[rows] + has_no_corner >= usual)]
    headers, rows, fields = vocabulary.texts(grid.cells[top]), rows[rows > top], grid.fields
    if not len(rows):
        return None
    if fields is not None and fields[top] + 1 == np.median(fields[rows]) == len(headers):
        headers = ["", *headers[:-1]]  # R writes no field above the row names
    elif len(headers) > 2 and all(map(_FILE_NAME.fullmatch, headers[1:])):  # one file a column
        cells = grid.cells[np.r_[top, rows]].T.copy()
        return Table(vocabulary.texts(cells[0]), cells, np.arange(1, len(cells)))
    elif any(map(_FILE_NAME.fullmatch, headers)):
        headers, rows = [f"column {j + 1}" for j in range(len(headers))], np.r_[top, rows]
    return with_wells(Table(headers, grid.cells.copy(), rows, is_sheet=True), vocabulary)


def typed_sheet(rows: Sequence[Sequence[str]], vocabulary: Vocabulary) -> Table:
    cells = np.array([[vocabulary.word(word.strip()) for word in row] for row in rows[1:]])
    return Table(list(rows[0]), cells, np.arange(len(cells)), "your table of samples")


def is_sheet_for(sheet: Table, tables: list[Table], vocabulary: Vocabulary) -> bool:
    """It lists their files or samples, and adds something about the design."""
    if not _could_describe(sheet, tables) or not (link := best_link(sheet, tables, vocabulary)):
        return False
    known = {names.plain(header) for table in tables for header in table.headers}
    for j, name in enumerate(map(names.plain, sheet.headers)):
        if j in link.keys or name in known:
            continue
        levels = distinct(sheet.column(j))[0]
        is_text = (vocabulary.kinds(levels) == Kind.TEXT).any()
        groups = is_text and len(levels) > 1 and (link.by is None or len(levels) < link.matched)
        is_about_design = describes_design(name) or (groups and not names.VARIABLE.fullmatch(name))
        if is_about_design and (is_essential(name) or agrees(sheet.column(j), link.entry_of).all()):
            return True
    return _groups_every_sample(sheet, link, known)


def _groups_every_sample(sheet: Table, link: Link, known: set[str]) -> bool:
    """Whatever its columns are called, they sort the samples into groups and measure nothing."""
    measured, plain = _measured(sheet), list(map(names.plain, sheet.headers))
    own = [j for j, name in enumerate(plain) if j not in link.keys and name not in known]
    levels = {j: len(distinct(sheet.column(j))[0]) for j in own}
    most = max(2, min(len(link.entries) / 2, _MOST_GROUPS))
    groups = [j for j in own if 1 < levels[j] <= most and not names.VARIABLE.fullmatch(plain[j])]
    groups = [j for j in groups if agrees(sheet.column(j), link.entry_of).all()]
    readings = [j for j in own if levels[j] > most and plain[j] in measured]
    return bool((link.found >= 0).all()) and len(groups) > len(readings)


def looks_like_sheet(sheet: Table) -> bool:
    """By its headers alone: it names samples and their design, and measures nothing."""
    plain = list(map(names.plain, sheet.headers))
    has_both = any(map(is_essential, plain)) and any(map(names.SAMPLE_KEY.search, plain))
    return has_both and not _measured(sheet) - {"column", "col"}


def lists_columns(sheet: Table, tables: list[Table], vocabulary: Vocabulary) -> bool:
    """Its samples are the tables' columns. A list of variables and their units is not one."""
    plain = list(map(names.plain, sheet.headers))
    headers = [header for table in tables for header in table.headers]
    is_settled = any(table.voltages or table.was_long or table.was_transposed for table in tables)
    if is_settled or not _could_describe(sheet, tables) or len(set(headers)) < 4:
        return False
    for j, name in enumerate(plain):
        is_key = names.SAMPLE_KEY.search(name) or any(map(names.CONDITION.search, plain))
        of_variables = names.PANEL.search(name) or names.OF_COLUMNS.search(name)
        if is_key and not names.VARIABLES_BELOW.fullmatch(name) and not of_variables:
            entries = words_of([sheet.column(j)], vocabulary)[0]
            matched = len(set(match(entries, list(set(headers)))) - {-1})
            if matched >= max(4, len(entries) / 2):
                return True
    return False


def describes_design(name: str) -> bool:
    kinds = (names.CONDITION, names.DESIGN, names.REPEAT, names.ANIMAL, names.DONOR)
    is_mark = names.EXCLUDE.fullmatch(name) or names.INCLUDE.fullmatch(name)
    return bool(is_mark or any(kind.search(name) for kind in kinds))


def is_essential(name: str) -> bool:
    return bool(
        names.CONDITION.search(name) or names.ANIMAL.search(name) or names.DONOR.search(name)
    )


def agrees(cells: np.ndarray, entry_of: np.ndarray) -> np.ndarray:
    """For each row of a sheet: does it say the same as the first row of its entry?"""
    bits = cells.view(np.int64)
    return bits == bits[np.unique(entry_of, return_index=True)[1]][entry_of]


def _could_describe(sheet: Table, tables: list[Table]) -> bool:
    """It is not one more table of the same measurements, nor the measurements themselves."""
    own = _measured(sheet)
    if any(len(own & _measured(table)) > (len(own) > 1) for table in tables):
        return False
    is_smaller = _readings(sheet) < sum(map(_readings, tables))
    return is_smaller or bool(_NAMED_AS_SHEET.search(sheet.name.lower()))


def _readings(table: Table) -> int:
    """How many numbers it holds, without the columns of only two, such as 0 and 1."""
    some = table.cells[table.rows[:: len(table.rows) // 200 + 1]]
    ends = (some == np.fmin.reduce(some)) | (some == np.fmax.reduce(some)) | np.isnan(some)
    switches = {names.plain(h) for h, two in zip(table.headers, ends.all(0), strict=False) if two}
    return len(table.rows) * len(_measured(table) - (switches if len(some) > 3 else set()))


def _measured(table: Table) -> set[str]:
    """The names of its columns of numbers, without those that belong to the design."""
    numeric = ~np.isnan(table.cells[table.rows[:50]]).all(axis=0)
    found = (names.plain(h) for j, h in enumerate(table.headers) if j >= len(numeric) or numeric[j])
    return {n for n in found if n and not describes_design(n) and not names.SAMPLE_KEY.search(n)}
