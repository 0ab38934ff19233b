"""Blocks of delimited text as cells. Plain numbers never become Python objects."""

import csv
import io

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gnies_core.errors import DataError
from gnies_core.reading.formats.cells import Vocabulary
from gnies_core.reading.formats.decimals import DecimalMarks
from gnies_core.reading.formats.labels import MOST_LABELS, PADDED, PaddedNumbers
from gnies_core.reading.formats.spelling import PLAIN_NUMBER

_FIELD_END = "\x1f"
_MOST_LINES_IN_A_CELL = 20
_OUTER_COLUMNS = 12
_FIELDS_TO_LEARN_FROM = 200  # and 20 times as many where columns may differ in their mark
_SWAP_MARKS = np.frombuffer(bytes.maketrans(b",.", b".,"), np.uint8)
_STARTS_NUMBER = np.isin(np.arange(256), list(b"0123456789+-."))
_ENDS_NUMBER = np.isin(np.arange(256), list(b"0123456789"))


def quoted_rows(text: str, separator: str) -> list[list[str]]:
    if separator == " ":
        text = "\n".join(line.strip() for line in text.replace("\t", " ").split("\n"))
    return list(csv.reader(io.StringIO(text + "\n"), delimiter=separator, skipinitialspace=True))


def split_fields(text: str, separator: str) -> tuple[pa.Array, np.ndarray]:
    """All fields, row after row, and how many each row has."""
    fields, widths = _split_everywhere(text, separator)
    if '"' not in text:
        return fields, widths
    opens, closes = (_mask(test(fields, '"')) for test in (pc.starts_with, pc.ends_with))
    if (opens == closes).all() and 2 * opens.sum() == text.count('"'):
        return pc.ascii_trim(fields, '" '), widths
    return _split_everywhere(_without_quotes(text, separator), _FIELD_END)


def _split_everywhere(text: str, separator: str) -> tuple[pa.Array, np.ndarray]:
    content = text.encode(errors="replace")
    lines = pc.split_pattern(_strings(np.array([0, len(content)], np.int32), content), "\n").values
    if separator == " ":
        rows = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))
    else:
        rows = pc.split_pattern(lines, separator)
    return pc.ascii_trim_whitespace(rows.values), np.diff(np.from_dlpack(rows.offsets))


def _without_quotes(text: str, separator: str) -> str:
    unclosed = 'A quotation mark (") is opened and never closed{}. Remove it or close it.'
    try:
        rows = quoted_rows(text.replace(_FIELD_END, " "), separator)
    except csv.Error:
        raise DataError(unclosed.format("")) from None
    lines = [_FIELD_END.join(row) for row in rows]
    for line in lines:
        if line.count("\n") > _MOST_LINES_IN_A_CELL or (line.endswith("\n") and line is lines[-1]):
            start = line.partition("\n")[0].replace(_FIELD_END, separator)
            raise DataError(unclosed.format(f" in the row that begins {start[:40]!r}"))
    return "\n".join(line.replace("\n", " ") for line in lines)


def note_padded(padded: PaddedNumbers, fields: pa.Array, rows: np.ndarray, column: int) -> None:
    """Tell ``padded`` which of one column's fields spell a number with spare zeros."""
    if column in padded.measured:
        return
    coded = pc.dictionary_encode(fields)
    if len(coded.dictionary) > MOST_LABELS:
        padded.rule_out(column)
        return
    codes = np.from_dlpack(coded.indices)
    for k in np.flatnonzero(_mask(pc.match_substring_regex(coded.dictionary, f"^(?:{PADDED})$"))):
        padded.add(column, coded.dictionary[k].as_py(), rows[codes == k])


def note_padded_columns(
    padded: PaddedNumbers, fields: pa.Array, widths: np.ndarray, first_row: int
) -> None:
    """The same for a block of rows. Labels stand near an edge of the table."""
    starts, width = np.cumsum(widths) - widths, int(widths.max())
    outer = {*range(min(width, _OUTER_COLUMNS)), *range(max(0, width - _OUTER_COLUMNS), width)}
    for j in outer - padded.measured:
        rows = np.flatnonzero(widths > j)
        note_padded(padded, _take(fields, starts[rows] + j), rows + first_row, j)


class FieldReader:
    """Turns the fields of one file into cells, block by block."""

    def __init__(self, vocabulary: Vocabulary, marks: DecimalMarks) -> None:
        self._vocabulary, self._marks = vocabulary, marks
        self._has_lookalikes = False  # fields such as dates, which begin and end like numbers

    def cells(self, fields: pa.Array, columns: np.ndarray) -> np.ndarray:
        offsets = np.frombuffer(fields.buffers()[1], np.int32, len(fields) + 1)
        content = np.frombuffer(fields.buffers()[2] or b" ", np.uint8)
        if not self._marks.settled:
            self._learn_marks(fields, columns, offsets, content)
        commas = self._marks.commas(columns)
        if commas.any():
            swapped = np.repeat(commas, np.diff(offsets))
            content = np.where(swapped, _SWAP_MARKS[content[: offsets[-1]]], content[: offsets[-1]])
        cells = np.full(len(fields), np.nan)
        filled = np.flatnonzero(np.diff(offsets))
        ends = (
            _STARTS_NUMBER[content[offsets[filled]]]
            & _ENDS_NUMBER[content[offsets[filled + 1] - 1]]
        )
        plain, numbers = self._plain_numbers(_strings(offsets, content), filled[ends])
        cells[plain] = numbers
        rest = filled[~np.isfinite(cells[filled])]
        for comma in (False, True):
            chosen = rest[commas[rest] == comma]
            cells[chosen] = self._words(_take(fields, chosen), comma)
        return cells

    def _learn_marks(
        self, fields: pa.Array, columns: np.ndarray, offsets: np.ndarray, content: np.ndarray
    ) -> None:
        """From fields with a mark, and from a few others for comparison."""
        points, commas = (np.flatnonzero(content[: offsets[-1]] == mark) for mark in b".,")
        marks = np.concatenate([points, commas])
        if not len(marks):
            return
        size = _FIELDS_TO_LEARN_FROM * (20 if len(points) and len(commas) else 1)
        draw = np.random.default_rng(0).choice  # a fixed stride could miss a column
        marked = np.searchsorted(offsets, draw(marks, min(size, len(marks)), False), "right") - 1
        chosen = np.union1d(marked, draw(len(fields), min(size, len(fields)), False))
        self._marks.learn(_take(fields, chosen).to_pylist(), columns[chosen].tolist())

    def _plain_numbers(self, fields: pa.Array, likely: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        candidates = _take(fields, likely)
        if not self._has_lookalikes:
            try:
                return likely, np.from_dlpack(pc.cast(candidates, pa.float64()))
            except pa.ArrowInvalid:
                self._has_lookalikes = True
        plain = likely[_mask(pc.match_substring_regex(candidates, f"^{PLAIN_NUMBER}$"))]
        return plain, np.from_dlpack(pc.cast(_take(fields, plain), pa.float64()))

    def _words(self, fields: pa.Array, decimal_comma: bool) -> np.ndarray:
        coded = pc.dictionary_encode(fields)
        cells = [
            self._vocabulary.cell(word, decimal_comma) for word in coded.dictionary.to_pylist()
        ]
        return np.array(cells, np.float64)[np.from_dlpack(coded.indices).astype(np.intp)]


# Arrays cross between numpy and Arrow as buffers, because pa.array() would load all of pandas.


def _strings(offsets: np.ndarray, content: bytes | np.ndarray) -> pa.Array:
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(content)]
    return pa.Array.from_buffers(pa.string(), len(offsets) - 1, buffers)


def _take(array: pa.Array, positions: np.ndarray) -> pa.Array:
    buffer = pa.py_buffer(positions.astype(np.int64, copy=False))
    return pc.take(array, pa.Array.from_buffers(pa.int64(), len(positions), [None, buffer]))


def _mask(booleans: pa.Array) -> np.ndarray:
    return np.from_dlpack(pc.cast(booleans, pa.uint8())).view(bool)
