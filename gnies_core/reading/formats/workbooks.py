"""Excel and OpenDocument workbooks."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from gnies_core.reading.formats.cells import Grid, Stack
from gnies_core.reading.formats.decimals import DecimalMarks
from gnies_core.reading.formats.labels import PaddedNumbers
from gnies_core.reading.formats.sources import Source, require_size
from gnies_core.reading.formats.table import Context
from gnies_core.reading.formats.xlsx_slices import SLICES, WORKSHEET, is_large, slices_of
from gnies_core.reading.remarks import OverLimit, Remarks

_CELLS_PER_BLOCK = 50_000
_SPARSE_CELLS = 20_000_000  # so many are affordable even if nearly all are empty
_DECLARED_END = re.compile(rb'dimension ref="(?:\w+:)?([A-Z]{1,3})(\d+)"')
_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')


class Worksheet:
    """The cells of one sheet, collected from the slices of its workbook."""

    def __init__(self, name: str, hidden: bool, context: Context) -> None:
        self.name, self.hidden, self.context = name, hidden, replace(context, remarks=Remarks())
        self._stack, self._marks = Stack(), DecimalMarks(self.context)
        self._lefts: list[int] = []
        self._padded = PaddedNumbers()

    @cached_property
    def grid(self) -> Grid:
        self._padded.keep_labels_apart(self._stack.cells, self.context)
        return Grid(self._stack.cells[:, min(self._lefts, default=0) :])

    def add(self, sheet: Any) -> None:
        if not sheet.height:
            return
        (top, left), width = sheet.start, sheet.width
        self._lefts.append(left)
        self._stack.extend(max(0, top - len(self._stack.cells)), left + width)
        rows = iter(sheet.to_python()) if top else sheet.iter_rows()  # which pads the top
        while block := list(islice(rows, _CELLS_PER_BLOCK // width + 1)):
            values = [value for row in block for value in row]
            row, column = np.divmod(np.arange(len(values)), width)
            cells = self._cells(values, row + len(self._stack.cells), column + left)
            added = self._stack.extend(len(block), left + width)
            added[:, left : left + width] = cells.reshape(len(block), -1)

    def _cells(self, values: list, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        vocabulary, marks = self.context.vocabulary, self._marks
        numbers = [value if type(value) in (float, int) else np.nan for value in values]
        cells = vocabulary.adopt(np.array(numbers, float))
        others = [k for k in np.flatnonzero(np.isnan(cells)).tolist() if values[k] != ""]
        texts = [_text(values[k]) for k in others]
        if not marks.settled:
            marks.learn(texts[:5000], columns[others[:5000]].tolist())
        cells[others] = list(map(vocabulary.cell, texts, marks.commas(columns[others])))
        self._padded.add_words(texts, rows[others], columns[others])
        return cells


def read_workbook(source: Source, context: Context) -> list[Worksheet]:
    found: dict[str, Worksheet] = {}
    for done, content in enumerate(
        islice(_slices(source, context), 1 if context.first_rows_only else None)
    ):
        for name, hidden, sheet in _parse(content):
            context.report(min(1, done / SLICES))
            found.setdefault(name, Worksheet(name, hidden, context)).add(sheet)
    return list(found.values())


def sheets_of(content: bytes) -> Iterator[tuple[str, bool, Any]]:
    """The name of each worksheet, whether it is hidden, and the sheet as the parser has it."""
    if content.startswith(b"PK"):
        _require_moderate_size(zipfile.ZipFile(io.BytesIO(content)))
    return _parse(content)


def _slices(source: Source, context: Context) -> Iterator[bytes]:
    """Where only the first rows are wanted, none of a workbook that can only be read whole."""
    if source.head(2) == b"PK":
        with source.open() as stream:
            # Inside another zip, each jump back would unpack it from the start.
            archive = zipfile.ZipFile(io.BytesIO(stream.read()) if source.bundled else stream)
            _require_moderate_size(archive)
            if is_large(archive):
                yield from slices_of(archive)
                return
    if not context.first_rows_only:
        yield source.head(-1)


def _parse(content: bytes) -> Iterator[tuple[str, bool, Any]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for sheet in workbook.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            hidden = sheet.visible != SheetVisibleEnum.Visible
            yield sheet.name, hidden, workbook.get_sheet_by_name(sheet.name)


def _text(value: object) -> str:
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def _require_moderate_size(archive: zipfile.ZipFile) -> None:
    """The parser fills the rectangle around all cells, so one stray cell can exhaust memory."""
    require_size(sum(part.file_size for part in archive.infolist()))
    for part in archive.namelist():
        if WORKSHEET.fullmatch(part):
            with archive.open(part) as stream:
                declared = _DECLARED_END.findall(stream.read(4096))
            most = max(_SPARSE_CELLS, archive.getinfo(part).file_size)
            # Formatting inflates the declared size, so the cells themselves decide.
            if (not declared or _area(declared) > most) and _area(
                far := _far_cells(archive, part)
            ) > most:
                letters, row = max(far, key=lambda cell: _area([cell]))
                raise OverLimit(
                    f"Cell {(letters + row).decode()} is filled, far from the table. Delete it."
                )


def _far_cells(archive: zipfile.ZipFile, part: str) -> list[tuple[bytes, bytes]]:
    """For each column, its last cell with a value."""
    last: dict[bytes, bytes] = {}
    with archive.open(part) as stream:
        while block := stream.read(1 << 22):
            last.update(_FILLED_CELL.findall(block))
    return list(last.items())


def _area(corners: list[tuple[bytes, bytes]]) -> int:
    widths = [
        sum((letter - ord("@")) * 26**place for place, letter in enumerate(letters[::-1]))
        for letters, _ in corners
    ]
    return max(widths, default=0) * max((int(row) for _, row in corners), default=0)
