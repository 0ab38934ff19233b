"""One table with named columns, as found in a file."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gnies_core.reading.choices import Choices
from gnies_core.reading.formats.cells import Vocabulary
from gnies_core.reading.remarks import Remarks

_CELLS_PER_BLOCK = 1 << 17


@dataclass
class Table:
    """The data are ``cells[rows]``; the other rows hold titles, the header and the like."""

    headers: list[str]  # empty where a column has none
    cells: np.ndarray
    rows: np.ndarray
    name: str = ""
    title: str = ""  # tells apart tables that are stacked in one sheet
    is_condition: bool = False  # its title is known to name a condition
    was_long: bool = False  # so its rows are not those of the file
    units: list[str] = field(default_factory=list)  # for each column, if a row states them
    voltages: list[str] = field(default_factory=list)  # for each column, only from an FCS file
    aliases: list[str] = field(default_factory=list)  # by which a sample sheet may list it
    instruments: list[str] = field(default_factory=list)  # the profiles that fit it
    is_sheet: bool = False  # ``cells`` are those of a sheet or text file, with its header
    header_row: int | None = None
    was_transposed: bool = False
    # By header, what the file itself declares a column to be: "replicate", "scale" or "label".
    stated: dict[str, str] = field(default_factory=dict)
    doubt: str = ""  # why its columns may be samples; the user is asked before any fit
    matrix: Any = None  # further columns, all measurements; it may be sparse

    def column(self, position: int | None) -> np.ndarray:
        """All empty for a column that this table lacks."""
        if position is None:
            return np.full(len(self.rows), np.nan)
        if self.is_in_matrix(position):
            return self.block(self.rows, [position])[:, 0]
        return self.cells[self.rows, position]

    def is_in_matrix(self, position: int | None) -> bool:
        return position is not None and position >= self.cells.shape[1]

    def block(self, rows: np.ndarray, positions: list[int]) -> np.ndarray:
        if self.matrix is None:
            return self.cells[rows][:, positions]
        places = np.array(positions) - self.cells.shape[1]
        chosen = self.matrix[:, places[places >= 0]][rows]
        values = chosen if isinstance(chosen, np.ndarray) else chosen.toarray()
        block = np.empty((len(rows), len(places)))
        block[:, places >= 0] = np.where(np.isfinite(values), values, np.nan)
        block[:, places < 0] = self.cells[rows][:, places[places < 0]]
        return block

    def row_blocks(self, rows: np.ndarray | None = None) -> list[np.ndarray]:
        """The rows in runs that are small enough to copy."""
        rows = self.rows if rows is None else rows
        step = _CELLS_PER_BLOCK // self.cells.shape[1] + 1
        return [rows[start : start + step] for start in range(0, len(rows), step)]


@dataclass
class Context:
    """What the reading of one file or sheet works with."""

    choices: Choices
    vocabulary: Vocabulary
    first_rows_only: bool = False
    remarks: Remarks = field(default_factory=Remarks)
    report: Callable[[float], None] = field(default=lambda share: None)  # progress in the file
