"""Which row of a sample sheet describes each row of the measurements."""

from collections.abc import Iterator
from functools import reduce
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from gnies_core.reading.formats.cells import Vocabulary, distinct
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.formats.table import Table
from gnies_core.reading.tables import names
from gnies_core.reading.tables.samples.keys import match, match_by_number

_MOST_KEY_COLUMNS = 40


class Link(NamedTuple):
    keys: list[int]  # the sheet's columns that name the samples
    by: str | None  # the column of the data that they match; None for whole files or sheets
    entries: list[str]  # the different ones
    entry_of: np.ndarray  # for each row of the sheet
    samples: list[str]  # the different names in the data
    sample_of: np.ndarray  # for each row of the data, down all the tables
    found: np.ndarray  # for each sample its entry, or -1

    @property
    def matched(self) -> int:
        return len(set(self.found.tolist()) - {-1})

    @property
    def sheet_rows(self) -> np.ndarray:
        """For each row of the data, or -1."""
        first = np.unique(self.entry_of, return_index=True)[1]
        return np.append(first, -1)[self.found][self.sample_of]


def best_link(sheet: Table, tables: list[Table], vocabulary: Vocabulary) -> Link | None:
    """The one that matches the most entries, if that is half of them or half of the samples."""
    links = [*_by_table(sheet, tables, vocabulary), *_by_column(sheet, tables, vocabulary)]
    sound = [
        link
        for link in links
        if link.matched >= max(2, min(len(link.entries), len(link.samples)) / 2)
    ]
    return max(sound, key=lambda link: link.matched, default=None)


def words_of(columns: list[np.ndarray], vocabulary: Vocabulary) -> tuple[list[str], np.ndarray]:
    """The different combinations of the columns' cells, and each row's position among them."""
    codes = reduce(lambda a, b: distinct(a * len(b) + b)[1], (distinct(c)[1] for c in columns))
    first = np.unique(codes, return_index=True)[1]
    texts = zip(*(vocabulary.texts(column[first]) for column in columns), strict=True)
    return [" ".join(parts).strip() for parts in texts], codes


def _key_columns(sheet: Table) -> list[int]:
    """Those that are named like a key first, since the first of equals wins."""
    columns = range(min(len(sheet.headers), _MOST_KEY_COLUMNS))
    return sorted(columns, key=lambda j: not names.SAMPLE_KEY.search(names.plain(sheet.headers[j])))


def _by_table(sheet: Table, tables: list[Table], vocabulary: Vocabulary) -> Iterator[Link]:
    if len(tables) < 2:
        return
    samples = [table.name or table.aliases[0] for table in tables]
    sample_of = np.repeat(range(len(tables)), [len(table.rows) for table in tables])
    spellings = [samples, *zip_longest(*(table.aliases for table in tables), fillvalue="")]
    for j in _key_columns(sheet):
        entries, entry_of = words_of([sheet.column(j)], vocabulary)
        found = np.full(len(tables), -1)
        # The most telling spelling first: every sheet of a workbook has the same file name.
        for own in sorted(spellings, key=lambda own: -len(set(match(entries, own)) - {-1})):
            free = ["" if k in found else entry for k, entry in enumerate(entries)]
            found = np.where(found < 0, match(free, own), found)
        if (found < 0).all() and _numbers_samples(sheet, j):
            found = np.array(match_by_number(entries, samples))
        yield Link([j], None, entries, entry_of, samples, sample_of, found)


def _by_column(sheet: Table, tables: list[Table], vocabulary: Vocabulary) -> Iterator[Link]:
    columns = _naming_columns(tables, vocabulary)
    plain, by_number = list(map(names.plain, sheet.headers)), []
    for name, (header, cells) in columns.items():
        samples, sample_of = words_of([cells], vocabulary)
        for j in _key_columns(sheet):
            own = sheet.column(j)
            both_keys = names.SAMPLE_KEY.search(name) and names.SAMPLE_KEY.search(plain[j])
            # Numbers 1, 2, 3 match by chance, unless the columns' names agree.
            if np.isnan(own).any() or (name and name == plain[j]) or both_keys:
                entries, entry_of = words_of([own], vocabulary)
                found = np.array(match(entries, samples))
                yield Link([j], header, entries, entry_of, samples, sample_of, found)
            if _numbers_samples(sheet, j) and np.isnan(cells).all():
                entries, entry_of = words_of([own], vocabulary)
                found = np.array(match_by_number(entries, samples))
                by_number.append(Link([j], header, entries, entry_of, samples, sample_of, found))
    shared = [j for j, name in enumerate(plain) if name and name in columns]
    if len(shared) > 1:  # such as plate and well
        entries, entry_of = words_of([sheet.column(j) for j in shared], vocabulary)
        samples, sample_of = words_of([columns[plain[j]][1] for j in shared], vocabulary)
        by = " and ".join(columns[plain[j]][0] for j in shared)
        found = np.array(match(entries, samples))
        yield Link(shared, by, entries, entry_of, samples, sample_of, found)
    yield from by_number  # last, since whole names are the surer match


def _numbers_samples(sheet: Table, j: int) -> bool:
    own, name = sheet.column(j), names.plain(sheet.headers[j])
    is_key = names.SAMPLE_KEY.search(name) or name in ("no", "nr", "number")
    return bool(is_key) and len(np.unique(own[~np.isnan(own)])) == len(own)


def _naming_columns(
    tables: list[Table], vocabulary: Vocabulary
) -> dict[str, tuple[str, np.ndarray]]:
    """By plain name: the header and all the cells of each column that could name samples."""
    first, found = tables[0], {}
    places = [
        {names.plain(h): j for j, h in reversed(list(enumerate(t.headers[: t.cells.shape[1]])))}
        for t in tables
    ]
    is_text = (vocabulary.kinds(first.cells[first.rows[:50]]) == Kind.TEXT).mean(axis=0) > 0.5
    for name, j in reversed(places[0].items()):
        if is_text[j] or names.SAMPLE_KEY.search(name) or names.REPEAT.search(name):
            cells = [table.column(own.get(name)) for table, own in zip(tables, places, strict=True)]
            found[name] = (first.headers[j], np.concatenate(cells))
        if len(found) == _MOST_KEY_COLUMNS:
            break
    return found
