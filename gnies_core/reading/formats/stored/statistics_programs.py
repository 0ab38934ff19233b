"""SPSS and Stata files."""

import io
import re
from collections import Counter
from typing import IO, Any

import numpy as np

from gnies_core.errors import DataError
from gnies_core.reading.formats.cells import Stack, Vocabulary, distinct, require_room
from gnies_core.reading.formats.labels import cells_of_levels
from gnies_core.reading.formats.spelling import Kind, tidy
from gnies_core.reading.formats.stored.value_labels import apply_value_labels
from gnies_core.reading.formats.table import Context, Table
from gnies_core.reading.remarks import NoTable

# The parser makes a Python object of every cell, and reads a compressed file from its start.
_CELLS_PER_BLOCK, _MOST_BLOCKS = 1 << 18, 12
_MEANINGLESS_NAME = re.compile(r"(?:var|v|x|col)_?\d+", re.IGNORECASE)
_WESTERN = "cp1252"  # what older files are mostly in, whatever they declare
# Formats of dates: the start of the count, and its unit in seconds.
_CALENDARS = {
    r"(?:[AEJS]?DATE|DATETIME|YMDHMS|QYR|MOYR|WKYR)[\d.]*": ("1582-10-14", 1),
    r"%-?t?d.*": ("1960-01-01", 86_400),
    r"%-?t[cC].*": ("1960-01-01", 0.001),
}
_DURATION = re.compile(r"[DM]?TIME[\d.]*")  # in seconds
_LATEST = 3e11  # seconds, about 10,000 years


def read_spss_or_stata(stream: IO[bytes], suffix: str, context: Context) -> Table:
    """Codes that the file declares as missing are missing."""
    content, encoding = stream.read(), context.choices.encoding
    try:
        cells, about = _read(content, suffix, encoding, context.vocabulary)
    except Exception as error:
        if not isinstance(error, UnicodeError) and "encoding" not in str(error):
            raise
        if encoding is not None:
            raise DataError(f"Its text is not in {encoding}. Choose another encoding.") from None
        cells, about = _read(content, suffix, _WESTERN, context.vocabulary)
        context.remarks.warn(
            "The file's text is not in the encoding that it declares, so it was read as Western "
            "European. Check any names with accents."
        )
    if not cells.size:
        raise NoTable("The table has no rows. Export it again.")
    for j, name in enumerate(about.column_names):
        _as_dates(cells[:, j], about.original_variable_types.get(name) or "", context.vocabulary)
    table = Table(_headers(about), cells, np.arange(len(cells)))
    labels = [about.variable_value_labels.get(name, {}) for name in about.column_names]
    are_ordinal = [about.variable_measure.get(name) == "ordinal" for name in about.column_names]
    apply_value_labels(table, labels, are_ordinal, context)
    return table


def _read(
    content: bytes, suffix: str, encoding: str | None, vocabulary: Vocabulary
) -> tuple[np.ndarray, Any]:
    import pyreadstat

    def parse(**options: Any) -> Any:
        return getattr(pyreadstat, f"read_{suffix}")(
            io.BytesIO(content),
            output_format="dict",
            encoding=encoding,
            disable_datetime_conversion=True,  # which fails on one impossible date
            **options,
        )

    stack, (_, about) = Stack(), parse(metadataonly=True)
    width, stated = len(about.column_names), about.number_rows or 0  # some programs state none
    require_room(stated * width)
    texts = Vocabulary()  # until a column is whole, and shows whether its texts are numbers
    worded: set[int] = set()
    while not stated or len(stack.cells) < stated:
        step = max(_CELLS_PER_BLOCK // width, (stated or len(stack.cells)) // _MOST_BLOCKS) + 1
        columns = list(parse(row_offset=len(stack.cells), row_limit=step)[0].values())
        block = stack.extend(rows := len(columns[0]), width)
        for j, values in enumerate(columns):
            if set(map(type, values)) <= {int, float, type(None)}:
                block[:, j] = vocabulary.adopt(np.array(values, float))
            else:
                block[:, j] = [texts.word(tidy(str(own or "")), Kind.TEXT) for own in values]
                worded.add(j)
        del block, columns
        if rows < step:
            break
    for j in worded:
        levels, codes = distinct(stack.cells[:, j])
        stack.cells[:, j] = cells_of_levels(texts.texts(levels), vocabulary)[codes]
    return stack.cells, about


def _headers(about: Any) -> list[str]:
    """A name such as VAR00001 gives way to its label, and still works as the column's name."""
    labels = [tidy(label or "") for label in about.column_labels]
    times = Counter(labels)
    return [
        f"{name} :: {label}" if times[label] == 1 and label and _is_meaningless(name) else name
        for name, label in zip(map(tidy, about.column_names), labels, strict=True)
    ]


def _is_meaningless(name: str) -> bool:
    return bool(_MEANINGLESS_NAME.fullmatch(name))


def _as_dates(cells: np.ndarray, display: str, vocabulary: Vocabulary) -> None:
    """In place, if the column's format is that of dates or times."""
    calendar = next((own for kind, own in _CALENDARS.items() if re.fullmatch(kind, display)), None)
    if calendar is None and not _DURATION.fullmatch(display):
        return
    known = ~np.isnan(cells)
    levels, codes = np.unique(cells[known], return_inverse=True)
    seconds = np.clip(levels * (calendar[1] if calendar else 1), -_LATEST, _LATEST).astype(np.int64)
    if calendar:
        moments = np.datetime_as_string(np.datetime64(calendar[0], "s") + seconds).tolist()
        words = [moment.replace("T", " ").removesuffix(" 00:00:00") for moment in moments]
    else:
        words = [f"{s // 3600:02}:{s // 60 % 60:02}:{s % 60:02}" for s in seconds.tolist()]
    cells[known] = np.array([vocabulary.word(word, Kind.DATE) for word in words])[codes]
