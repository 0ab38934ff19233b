"""Cells of any kind in one float64 array.

A cell that holds a number is that number. Any other cell is a NaN whose low bits index a
`Vocabulary`. So a sheet costs 8 bytes a cell, and numpy can slice or transpose it.
"""

import math
import struct
from dataclasses import dataclass

import numpy as np

from gnies_core.data.limits import MAX_CELLS
from gnies_core.reading.formats.spelling import (
    SIGN_AS_IN_ACCOUNTS,
    Kind,
    kind_of,
    parse_number,
    tidy,
)
from gnies_core.reading.remarks import OverLimit

_NAN_BITS = 0x7FF8 << 48
_INDEX_BITS = 0xFFFFFFFF


class Vocabulary:
    """The texts met in all the files of one reading. Plain NaN is the empty text."""

    def __init__(self) -> None:
        self.percentage = ""  # an example, if any number lost its percent sign
        self.negative = ""  # the same for one that was negative without a leading minus
        self._words = [""]
        self._kinds = bytearray([Kind.EMPTY])
        self._cells = {"": math.nan}

    def word(self, text: str, kind: Kind | None = None) -> float:
        """The cell for tidy text."""
        if text not in self._cells:
            bits = struct.pack("q", _NAN_BITS | len(self._words))
            self._cells[text] = struct.unpack("d", bits)[0]
            self._words.append(text)
            self._kinds.append(kind_of(text) if kind is None else kind)
        return self._cells[text]

    def cell(self, text: str, decimal_comma: bool = False) -> float:
        """The cell for text that may spell a number."""
        text = tidy(text)
        number = parse_number(text, decimal_comma)
        if number is not None and text.endswith("%"):
            self.percentage = text
        elif number is not None and SIGN_AS_IN_ACCOUNTS.fullmatch(text):
            self.negative = text
        return self.word(text) if number is None else number

    def adopt(self, numbers: np.ndarray) -> np.ndarray:
        """Turn floats from a binary file into cells, in place: their NaNs may have any bits."""
        numbers[np.isnan(numbers)] = math.nan
        numbers[np.isinf(numbers)] = self.word("inf")
        return numbers

    def text(self, cell: float) -> str:
        if math.isnan(cell):
            return self._words[struct.unpack("q", struct.pack("d", cell))[0] & _INDEX_BITS]
        return f"{cell + 0.0:.0f}" if cell == round(cell) and abs(cell) < 1e18 else f"{cell:.15g}"

    def texts(self, cells: np.ndarray) -> list[str]:
        return [self.text(cell) for cell in cells.tolist()]

    def kinds(self, cells: np.ndarray) -> np.ndarray:
        kinds = np.full(cells.shape, Kind.NUMBER, np.uint8)
        worded = np.isnan(cells)
        indices = cells[worded].view(np.int64) & _INDEX_BITS
        kinds[worded] = np.frombuffer(self._kinds, np.uint8)[indices]
        return kinds


def distinct(cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The different cells in order of appearance, and each cell's position among them."""
    _, first, inverse = np.unique(cells.view(np.int64), return_index=True, return_inverse=True)
    order = np.argsort(first)
    return cells[first[order]], np.argsort(order)[inverse]


@dataclass
class Grid:
    """A sheet or text file before its tables are found."""

    cells: np.ndarray
    fields: np.ndarray | None = None  # in text, the number of fields on each line
    spaced: bool = False  # spaces separate the fields, so none can be empty


class Stack:
    """Blocks of rows, collected in one array that grows in place."""

    def __init__(self) -> None:
        self.cells = np.empty((0, 0))

    def extend(self, rows: int, width: int) -> np.ndarray:
        """Add empty rows, and return them for filling."""
        start, old_width = self.cells.shape
        require_room((start + rows) * max(width, old_width))
        if width > old_width:
            self.cells = np.pad(
                self.cells, ((0, 0), (0, width - old_width)), constant_values=np.nan
            )
        self.cells.resize((start + rows, self.cells.shape[1]), refcheck=False)
        self.cells[start:] = np.nan
        return self.cells[start:]


def require_room(cells: int) -> None:
    if cells > MAX_CELLS:
        raise OverLimit(
            f"There are more than {MAX_CELLS:,} cells, the limit of 1 GB of numbers. Export fewer "
            "rows or columns, and delete stray cells far from the table."
        )
