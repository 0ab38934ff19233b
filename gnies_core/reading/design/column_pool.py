"""The tables of an analysis, with their columns matched by name."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from gnies_core.data.dataset import Dataset, Transform
from gnies_core.errors import DataError
from gnies_core.reading.formats.cells import Vocabulary
from gnies_core.reading.formats.spelling import Kind, fold, tidy
from gnies_core.reading.formats.table import Table
from gnies_core.reading.remarks import Remarks
from gnies_core.reading.tables.instruments.columns import instrument_readings
from gnies_core.reading.tables.names import loose, made_unique, short_labels, split_header
from gnies_core.wording import join, listing, quote


@dataclass(eq=False)
class Column:
    header: str  # as written; made up where the file has none
    positions: list[int | None]  # in each table
    unnamed: bool = False
    name: str = ""
    counts: np.ndarray = field(default_factory=lambda: np.zeros(len(Kind), np.int64))  # by Kind
    joined: np.ndarray | None = None  # its cells down the pool, if a sample sheet gave them
    reading: str | None = None  # what it holds, if an instrument writes it beside the variables
    in_matrix: bool = False  # known to be a measurement
    long_name: str = ""  # its label when all channels are told apart

    @property
    def is_numeric(self) -> bool:
        numbers = self.counts[Kind.NUMBER]
        return bool(numbers and numbers >= self.counts[Kind.TEXT] + self.counts[Kind.DATE])


@dataclass(eq=False)
class Pool:
    tables: list[Table]
    columns: list[Column]
    vocabulary: Vocabulary
    remarks: Remarks
    source: Dataset | None = None  # in place of files; all its columns are known to be variables
    listed: np.ndarray | bool = True  # the rows that the sample sheet knows
    replicates: tuple[list[str], np.ndarray] | None = None  # of a data set: labels, and each row's
    transforms: tuple[Transform, ...] = ()  # those that a data set has already been through

    @property
    def from_files(self) -> bool:
        return self.source is None

    @property
    def table_of_row(self) -> np.ndarray:
        return np.repeat(range(len(self.tables)), [len(table.rows) for table in self.tables])

    def by_table(self, values: np.ndarray) -> list[np.ndarray]:
        return np.split(values, np.cumsum([len(table.rows) for table in self.tables])[:-1])

    def cells(self, column: Column) -> np.ndarray:
        """Down all the tables."""
        if column.joined is not None:
            return column.joined
        return np.concatenate(list(map(Table.column, self.tables, column.positions)))

    def find(self, names: Iterable[str]) -> list[Column]:
        """By label, header or channel; exactly, or else regardless of letter case and spaces."""
        names, known = list(names), dict[str, Column]()
        exact = {column.name: column for column in self.columns}
        others = [] if exact.keys() >= set(names) else self.columns
        for column in sorted(others, key=lambda column: bool(column.reading)):
            for spelling in filter(None, [*split_header(column.header), column.header]):
                known.setdefault(fold(spelling), column)
        known |= {fold(c.long_name): c for c in others if c.long_name not in ("", c.name)}
        found = {name: exact.get(tidy(name)) or known.get(fold(name)) for name in names}
        if unknown := [name for name, column in found.items() if column is None]:
            raise DataError(
                f"There is no column {listing(unknown)}. The columns are {listing(exact, 40)}."
            )
        return list(dict.fromkeys(column for column in found.values() if column is not None))


def pool_dataset(dataset: Dataset) -> Pool:
    """So that examples and simulations can be narrowed and transformed as files are."""
    tables = [
        Table(dataset.variables, sample, np.arange(len(sample)), name)
        for name, sample in zip(dataset.conditions, dataset.samples, strict=True)
    ]
    pool = pooled(tables, Vocabulary(), Remarks())
    for column, name in zip(pool.columns, dataset.variables, strict=True):
        column.name = name
    if dataset.replicates is not None:
        labels, codes = np.unique(np.concatenate(dataset.replicates), return_inverse=True)
        pool.replicates = list(map(str, labels)), codes
    pool.transforms = dataset.transforms
    return replace(pool, remarks=Remarks(list(dataset.notes)), source=dataset)


def pooled(tables: list[Table], vocabulary: Vocabulary, remarks: Remarks) -> Pool:
    columns: list[Column] = []
    for t, table in enumerate(tables):
        counts = _count_kinds(table, vocabulary)
        kept = [
            j
            for j, name in enumerate(table.headers)
            if name or counts[j, Kind.EMPTY] < len(table.rows)
        ]
        headers = {j: table.headers[j] or f"column {k}" for k, j in enumerate(kept, 1)}
        matches = _match(headers, columns)
        for j, header in headers.items():
            if j not in matches:
                columns.append(Column(header, [None] * len(tables), unnamed=not table.headers[j]))
            column = matches.get(j, columns[-1])
            column.positions[t] = j
            column.counts += counts[j]
            column.in_matrix = table.is_in_matrix(j)
        _note_spellings(table, {headers[j]: column for j, column in matches.items()}, remarks)
    instruments = list(dict.fromkeys(name for table in tables for name in table.instruments))
    for j, reason in instrument_readings([c.header for c in columns], instruments).items():
        columns[j].reading = None if columns[j].in_matrix else reason
    _label(columns, remarks)
    _note_different_settings(tables, columns, remarks)
    return Pool(tables, columns, vocabulary, remarks)


def _count_kinds(table: Table, vocabulary: Vocabulary) -> np.ndarray:
    counts = np.zeros((table.cells.shape[1], len(Kind)), np.int64)
    for rows in table.row_blocks():
        kinds = vocabulary.kinds(table.cells[rows])
        for kind in range(kinds.min(), kinds.max() + 1):
            counts[:, kind] += (kinds == kind).sum(axis=0)
    if (matrix := table.matrix) is None:
        return counts
    more = np.zeros((matrix.shape[1], len(Kind)), np.int64)
    if isinstance(matrix, np.ndarray):
        more[:, Kind.EMPTY] = (~np.isfinite(matrix))[table.rows].sum(axis=0)
    else:
        odd = np.flatnonzero(~np.isfinite(matrix.data))
        odd = odd[np.isin(matrix.indices[odd], table.rows)]
        np.add.at(more[:, Kind.EMPTY], np.searchsorted(matrix.indptr, odd, "right") - 1, 1)
    more[:, Kind.NUMBER] = len(table.rows) - more[:, Kind.EMPTY]
    return np.vstack([counts, more])


def _match(headers: dict[int, str], columns: list[Column]) -> dict[int, Column]:
    """Exact names first, so that columns which differ only in letter case stay apart."""
    matches: dict[int, Column] = {}
    for key in (str, fold, loose, _marker, _channel):
        if not columns or len(matches) == len(headers):
            break
        taken = set(matches.values())
        free: dict[str, list[Column]] = {}
        for column in columns:
            if column not in taken:
                free.setdefault(key(column.header), []).append(column)
        for j, header in headers.items():
            candidates = [] if j in matches else free.get(key(header), [])
            # One channel can carry different markers in two files; those are not the same.
            if candidates and not (key is _channel and _has_marker(header, candidates[0].header)):
                matches[j] = candidates.pop(0)
    return matches


def _marker(header: str) -> str:
    return fold(split_header(header)[1])


def _channel(header: str) -> str:
    return fold(split_header(header)[0])


def _has_marker(*headers: str) -> bool:
    return all(_marker(header) != _channel(header) for header in headers)


def _note_spellings(table: Table, matches: dict[str, Column], remarks: Remarks) -> None:
    pairs = [
        f"{quote(header)} with {quote(column.header)}"
        for header, column in matches.items()
        if header != column.header
    ]
    if pairs:
        remarks.note(f"In {quote(table.name)}, headers were matched: {join(pairs, 4)}.")


def _note_different_settings(tables: list[Table], columns: list[Column], remarks: Remarks) -> None:
    if units := _differences([table.units for table in tables], columns):
        told = join((f"{quote(name)} is in {listing(own, 3)}" for name, own in units.items()), 3)
        remarks.note(
            f"The units differ between the tables: {told}. Nothing was converted, "
            "and a change of unit looks like an effect of the condition: convert them first."
        )
    if voltages := _differences([table.voltages for table in tables], columns):
        told = join((f"{quote(name)} ({join(own, 4)})" for name, own in voltages.items()), 6)
        remarks.warn(
            f"The detector voltages differ between the files: {told}. That changes the values "
            "just as a treatment would, so these channels may be false targets."
        )


def _differences(stated: list[list[str]], columns: list[Column]) -> dict[str, list[str]]:
    """``stated`` has, for each table, an entry for each column or none at all."""
    found = {}
    for column in columns if any(stated) else ():
        places = zip(stated, column.positions, strict=True)
        own = {
            fold(row[j]): row[j] for row, j in places if j is not None and j < len(row) and row[j]
        }
        if len(own) > 1 and not column.reading:
            found[column.name] = list(own.values())
    return found


def _label(columns: list[Column], remarks: Remarks) -> None:
    """A marker's plain name goes to its one channel that is a variable."""
    for column, label in zip(columns, short_labels([c.header for c in columns]), strict=True):
        column.long_name = label
    main, others = ([c for c in columns if bool(c.reading) == side] for side in (False, True))
    labels = short_labels([c.header for c in main]) + [column.long_name for column in others]
    for column, label in zip(main + others, made_unique(labels), strict=True):
        column.name = label
    if changed := [column for column in main + others if column.name != column.header]:
        pairs = join((f"{quote(c.name)} for {quote(c.header)}" for c in changed), 4)
        remarks.note(f"To keep the names short and distinct, the analysis uses {pairs}.")
