"""Plate readers' exports, in which a position stands for a well and not for a variable."""

import re
from typing import NamedTuple

import numpy as np

from gnies_core.reading.formats.cells import Vocabulary
from gnies_core.reading.formats.spelling import Kind, kind_of
from gnies_core.reading.remarks import NoTable
from gnies_core.reading.tables.names import CLOCK, plain
from gnies_core.reading.tables.sheet import Sheet

AS_A_LIST = (
    "A graph needs several variables for each well: export a list with one row a well and one "
    "column a measurement."
)

LETTERS = "ABCDEFGHIJKLMNOP"

_MOST_PICTURES, _MOST_READS = 300, 40
_PLATE_ROWS = {12: 8, 24: 16}  # by the number of columns
_WELL = re.compile(r"([A-P])(?:0?[1-9]|1[0-9]|2[0-4])")


class PlateLayout(NoTable):
    """Readings that are there, but in a shape that gives no variables."""


class Picture(NamedTuple):
    """One reading or label for each well, laid out like the plate."""

    title: str
    cells: np.ndarray
    top: int  # the row that numbers its columns


def pictures_in(cells: np.ndarray, vocabulary: Vocabulary) -> list[Picture]:
    """Under a row 1, 2, 3, … and beside the letters A, B, …. Readings can take turns by row."""
    pictures: list[Picture] = []
    for left in range(1, min(4, cells.shape[1] - 2)):
        tops = np.flatnonzero(cells[:-1, left] == 1)
        tops = tops[(cells[tops, left : left + 3] == (1, 2, 3)).all(axis=1)]
        for top in tops[:_MOST_PICTURES].tolist():
            pictures += _pictures_under(cells[:, left - 1 :], top, vocabulary)
    return sorted(pictures, key=lambda picture: picture.top)


def _pictures_under(cells: np.ndarray, top: int, vocabulary: Vocabulary) -> list[Picture]:
    width = int(np.cumprod(cells[top, 1:] == np.arange(1, cells.shape[1])).sum())
    letters = vocabulary.texts(cells[top + 1 : top + 1 + len(LETTERS) * _MOST_READS, 0])
    reads = next((k for k, letter in enumerate(letters) if letter not in ("", "A")), 1) or 1
    in_order = [found == wanted for found, wanted in zip(letters[::reads], LETTERS, strict=False)]
    height = int(np.cumprod(in_order).sum())
    if height < 1 + (reads > 1):
        reads, height = 1, min(height, 1)
    above = vocabulary.text(cells[top - 1, 0]) if top else ""
    corner = vocabulary.text(cells[top, 0]).strip("<>")
    title = corner or (above if len(above) > 1 else "")
    pictures = []
    for first in range(top + 1, top + 1 + reads * bool(height)):
        rows = cells[first::reads][:height]
        beside = vocabulary.texts(rows[0, 1 + width : 2 + width])
        pictures.append(Picture("".join(beside) or title, rows[:, 1 : 1 + width], top))
    return pictures


def plate_headers(sheet: Sheet) -> list[int]:
    """Rows that count 1, 2, 3, … above a picture of a plate."""
    headers = []
    for j in range(1, min(4, sheet.cells.shape[1] - 5)):
        rows = np.flatnonzero(sheet.cells[:-1, j] == 1)
        rows = rows[(sheet.cells[rows, j : j + 6] == np.arange(1, 7)).all(axis=1)]
        headers += [row for row in rows[:1000].tolist() if _has_plate_below(sheet, row, j)]
    return headers


def _has_plate_below(sheet: Sheet, row: int, left: int) -> bool:
    """Its rows are lettered A, B, …, or there are exactly as many as a plate has."""
    letters = "".join(sheet.vocabulary.texts(sheet.cells[row + 1 : row + 25, left - 1]))
    counted = sheet.cells[row, left:]
    width = int(np.cumprod(counted == np.arange(1, len(counted) + 1)).sum())
    height = int(np.cumprod(sheet.is_data[row + 1 : row + 25]).sum())
    return letters.startswith("ABCD") or _PLATE_ROWS.get(width) == height


def only_plates(first_row: int) -> PlateLayout:
    return PlateLayout(
        f"The readings are laid out like the plate (rows A, B, … and columns 1, 2, …, from row "
        f"{first_row + 1}), one number a well. {AS_A_LIST}"
    )


def refuse_time_course(labels: list[str], headers: list[str]) -> None:
    """Given a table's column of labels, and its headers from that column on."""
    is_timed = any(CLOCK.fullmatch(plain(label)) for label in [headers[0], *labels[:3]])
    if are_wells(labels) and (is_timed or (len(headers) > 2 and kind_of(headers[2]) == Kind.DATE)):
        raise PlateLayout(
            f"Each row is a well and each column a time point of one signal. {AS_A_LIST}"
        )


def are_wells(names: list[str], fewest: int = 12) -> bool:
    letters = [match[1] for name in names if (match := _WELL.fullmatch(name))]
    least = len(names) if len(names) < 12 else max(12, 0.7 * len(names))
    return len(letters) >= max(fewest, least) and len(set(letters)) > 1
