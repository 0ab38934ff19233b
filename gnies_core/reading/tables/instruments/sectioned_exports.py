"""Text exports of several marked sections, of which one holds the measurements."""

import re

import numpy as np

from gnies_core.reading.formats.cells import Grid, distinct
from gnies_core.reading.formats.table import Context
from gnies_core.reading.tables.instruments.profiles import SECTIONS
from gnies_core.wording import quote


def keep_main_section(grid: Grid, context: Context) -> None:
    """The other rows are emptied, so that the rows keep their numbers."""
    if context.choices.header_row is not None or grid.cells.shape[1] < 2:
        return
    marks = np.flatnonzero(np.isnan(grid.cells[:, :2]).all(axis=1))
    marks = marks[context.vocabulary.kinds(grid.cells[marks, 1]) == 0]
    levels, codes = distinct(grid.cells[marks, 0])
    words = np.array(context.vocabulary.texts(levels), object)[codes]
    for start, end in SECTIONS.items():
        if opening := [k for k, word in enumerate(words) if re.fullmatch(start, word)]:
            first = opening[0]
            closing = (k for k in range(first + 1, len(words)) if re.fullmatch(end, words[k]))
            last = next(closing, None)
            grid.cells[: marks[first] + 1] = np.nan
            grid.cells[len(grid.cells) if last is None else marks[last] :] = np.nan
            context.remarks.note(f"Only the section {quote(words[first])} was read.")
            return
