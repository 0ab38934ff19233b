"""Labels that look like numbers: clone 1.10 is not clone 1.1, and mouse 007 keeps its zeros."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from gnies_core.reading.formats.cells import Vocabulary, distinct
from gnies_core.reading.formats.spelling import Kind, tidy
from gnies_core.reading.formats.table import Context
from gnies_core.wording import listing

# A number with zeros that change nothing. "1.0" is left out, since programs write 1 in both ways.
PADDED = r"[0-9]+\.[0-9]*[1-9]0+|0[0-9]+"
MOST_LABELS = 200

_PADDED = re.compile(PADDED)
_MOST_PADDED = 50
_FEWEST_ROWS = 2  # with each spelling; a single one is a slip of the hand


def cells_of_levels(
    levels: Sequence[str], vocabulary: Vocabulary, comma: bool = False, are_labels: bool = False
) -> np.ndarray:
    """The cells for the different texts of a column that a file stores as text.

    They stay text if reading them as numbers would merge two of them, or would respell one that
    the file declares a label.
    """
    cells = np.array([vocabulary.cell(text, comma) for text in levels], float)
    numbers = cells[~np.isnan(cells)]
    would_merge = len(set(numbers.tolist())) < len(numbers) <= MOST_LABELS
    if (are_labels or would_merge) and any(_PADDED.fullmatch(text) for text in levels):
        for k in np.flatnonzero(~np.isnan(cells)).tolist():
            cells[k] = vocabulary.word(tidy(levels[k]), Kind.TEXT)
    return cells


class PaddedNumbers:
    """Where a sheet spells numbers with spare zeros, which its cells cannot remember."""

    def __init__(self) -> None:
        self._rows: dict[int, dict[str, list[np.ndarray]]] = defaultdict(dict)
        self.measured: set[int] = set()  # columns with too many different entries to be labels

    def add(self, column: int, spelling: str, rows: np.ndarray) -> None:
        if column not in self.measured:
            self._rows[column].setdefault(spelling, []).append(rows)
            if len(self._rows[column]) > _MOST_PADDED:
                self.rule_out(column)

    def rule_out(self, column: int) -> None:
        self.measured.add(column)
        self._rows.pop(column, None)

    def add_words(self, words: list[str], rows: np.ndarray, columns: np.ndarray) -> None:
        places = defaultdict(list)
        for word, row, column in zip(words, rows.tolist(), columns.tolist(), strict=True):
            if _PADDED.fullmatch(word):
                places[column, word].append(row)
        for (column, word), own in places.items():
            self.add(column, word, np.array(own))

    def keep_labels_apart(self, cells: np.ndarray, context: Context) -> None:
        """Turn a column back into text if it repeats one number under two spellings."""
        vocabulary = context.vocabulary
        for j, found in self._rows.items():
            rows = {spelling: np.concatenate(own) for spelling, own in found.items()}
            if twins := _twins(cells[:, j], rows, vocabulary):
                levels, codes = distinct(cells[:, j])
                words = [vocabulary.word(text, Kind.TEXT) for text in vocabulary.texts(levels)]
                cells[:, j] = np.array(words)[codes]
                for spelling, own in rows.items():
                    cells[own, j] = vocabulary.word(spelling, Kind.TEXT)
                context.remarks.warn(
                    f"Column {j + 1} holds both {listing(twins)}, so it was read as labels and "
                    "not as numbers. If they mean the same, spell them alike."
                )


def _twins(column: np.ndarray, rows: dict[str, np.ndarray], vocabulary: Vocabulary) -> list[str]:
    for spelling, own in rows.items():
        number = column[own[0]]
        if min(len(own), (column == number).sum() - len(own)) >= _FEWEST_ROWS:
            numbers = column[~np.isnan(column)]
            repeat = len(np.unique(numbers)) <= min(MOST_LABELS, len(numbers) / 3)
            return [vocabulary.text(number), spelling] if repeat else []
    return []
