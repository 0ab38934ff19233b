"""Excel and OpenDocument workbooks."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from gnies_core.data.reading.cells import Grid, Stack, require_room
from gnies_core.data.reading.decimals import DecimalMarks
from gnies_core.data.reading.sources import require_size
from gnies_core.data.reading.table import Context

_CELLS_PER_BLOCK = 50_000
_DECLARED_END = re.compile(rb'dimension ref="(?:\w+:)?([A-Z]{1,3})(\d+)"')
_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')


def sheets_of(content: bytes) -> Iterator[tuple[str, bool, Any]]:
    """The name of each worksheet, whether it is hidden, and the sheet."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if content.startswith(b"PK"):
        _require_moderate_size(zipfile.ZipFile(io.BytesIO(content)))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for sheet in workbook.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            hidden = sheet.visible != SheetVisibleEnum.Visible
            yield sheet.name, hidden, workbook.get_sheet_by_name(sheet.name)


def read_sheet(sheet: Any, context: Context) -> Grid:
    stack, marks = Stack(), DecimalMarks(context)
    rows = sheet.iter_rows()
    while block := list(islice(rows, _CELLS_PER_BLOCK // max(1, sheet.width) + 1)):
        values = [value for row in block for value in row]
        cells = _cells(values, np.arange(len(values)) % max(1, sheet.width), marks, context)
        stack.extend(len(block), sheet.width)[:] = cells.reshape(len(block), -1)
        context.report(min(1, len(stack.cells) / (sheet.height + 1)))
    return Grid(stack.cells)


def _cells(values: list, columns: np.ndarray, marks: DecimalMarks, context: Context) -> np.ndarray:
    cells = np.array([value if type(value) in (float, int) else np.nan for value in values], float)
    context.vocabulary.adopt(cells)
    others = [k for k in np.flatnonzero(np.isnan(cells)).tolist() if values[k] != ""]
    texts = [_text(values[k]) for k in others]
    if not marks.settled:
        marks.learn(texts[:5000], columns[others[:5000]].tolist())
    cells[others] = list(map(context.vocabulary.cell, texts, marks.commas(columns[others])))
    return cells


def _text(value: object) -> str:
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def _require_moderate_size(archive: zipfile.ZipFile) -> None:
    """The parser fills the rectangle around all cells, so one stray cell can exhaust memory."""
    require_size(sum(part.file_size for part in archive.infolist()))
    for part in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", part):
            with archive.open(part) as stream:
                declared = _DECLARED_END.findall(stream.read(4096))
            if not declared or _area(declared) > _CELLS_PER_BLOCK * 100:
                require_room(_area(_far_cells(archive, part)))  # formatting inflates the declared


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
