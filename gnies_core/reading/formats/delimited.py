"""CSV, TSV and other text files."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import IO

import numpy as np

from gnies_core.errors import DataError
from gnies_core.reading.choices import SEPARATORS
from gnies_core.reading.formats.cells import Grid, Stack
from gnies_core.reading.formats.decimals import DecimalMarks
from gnies_core.reading.formats.encoding import STRAY_BYTES, detect_encoding
from gnies_core.reading.formats.fields import (
    FieldReader,
    note_padded_columns,
    quoted_rows,
    split_fields,
)
from gnies_core.reading.formats.labels import PaddedNumbers
from gnies_core.reading.formats.sources import Source
from gnies_core.reading.formats.spelling import is_number, tidy
from gnies_core.reading.formats.table import Context

_BLOCK = 1 << 18  # characters
_LONGEST_LINE = 1 << 26
_FIRST_BLOCKS = 2
_WIDE_GAP = re.compile(r"[ \t]{2,}")
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^\n"])"?[^\w\n]*\n', re.IGNORECASE)


def read_text(source: Source, context: Context) -> Grid:
    encoding = context.choices.encoding or detect_encoding(source, context.remarks)
    with source.open() as stream, io.TextIOWrapper(stream, encoding, STRAY_BYTES) as text:
        blocks = _blocks(text)
        first = next(blocks, "").removeprefix("\ufeff")
        separator = context.choices.separator or _detect_separator(first)
        if separator != ",":
            context.remarks.note(f"Columns are separated by {SEPARATORS[separator]}.")
        rest = islice(blocks, _FIRST_BLOCKS if context.first_rows_only else None)
        lines: Iterator[str] = chain([first], rest)
        if separator == " " and _has_wide_gaps(first):
            lines, separator = map(_gaps_as_tabs, lines), "\t"
        return _fill_grid(lines, separator, source.size, context)


def _blocks(text: IO[str]) -> Iterator[str]:
    """Whole lines, without the last line end; never cut inside a quoted cell of a few lines."""
    while block := text.read(_BLOCK):
        block += (ending := text.readline(_LONGEST_LINE))
        if len(ending) == _LONGEST_LINE:
            raise DataError("A line is longer than 64 MB. Export a table with one row a line.")
        quotes = block.count('"')
        for _ in range(50):
            if quotes % 2 == 0:
                break
            block += (ending := text.readline(_LONGEST_LINE))
            quotes += ending.count('"')
        yield block.removesuffix("\n")


def _fill_grid(blocks: Iterator[str], separator: str, size: int, context: Context) -> Grid:
    reader = FieldReader(context.vocabulary, DecimalMarks(context, separator == ","))
    stack, padded, all_widths = Stack(), PaddedNumbers(), []
    for block in blocks:
        fields, widths = split_fields(block, separator)
        note_padded_columns(padded, fields, widths, len(stack.cells))
        rows = np.repeat(np.arange(len(widths)), widths)
        columns = np.arange(len(fields)) - np.repeat(np.cumsum(widths) - widths, widths)
        stack.extend(len(widths), int(widths.max()))[rows, columns] = reader.cells(fields, columns)
        all_widths.append(widths)
        context.report(min(1, len(all_widths) * _BLOCK / (size + 1)))
    padded.keep_labels_apart(stack.cells, context)
    return Grid(stack.cells, np.concatenate(all_widths), spaced=separator == " ")


def _detect_separator(block: str) -> str:
    """The separator that leaves the most digits inside whole numbers."""
    if (declared := _DECLARED_SEPARATOR.match(block)) and declared[1] in SEPARATORS:
        return declared[1]
    lines = [line[:600] for line in block.split("\n") if line.strip()]
    sample = lines[:: len(lines) // 40 + 1]
    present = [separator for separator in SEPARATORS if any(separator in line for line in sample)]
    if len(present) < 2:
        return present[0] if present else ","
    digits = {separator: _digits_in_numbers(sample, separator) for separator in SEPARATORS}
    by_spaces = digits.pop(" ")
    best = max(digits, key=lambda separator: (digits[separator], block.count(separator)))
    # Spaces also cut "Sample 12" and "1 234,5" into numbers, so they must win clearly.
    margin = 1.4 if best == "," else 4
    wins = by_spaces > margin * digits[best] and by_spaces * 2 > len(sample)
    return " " if wins and not _is_regular(sample, best) else best


def _has_wide_gaps(block: str) -> bool:
    """Aligned columns, where a single space is part of a name."""
    lines = [line for line in block.split("\n", 50)[:50] if line.strip()]
    widths = {_gaps_as_tabs(line).count("\t") + 1 for line in lines}
    words = [field.split() for line in lines for field in _gaps_as_tabs(line).split("\t")]
    joins_numbers = any(len(field) > 1 and all(map(is_number, field)) for field in words)
    return len(widths) == 1 and widths != {1} and max(map(len, words)) > 1 and not joins_numbers


def _gaps_as_tabs(block: str) -> str:
    return "\n".join(_WIDE_GAP.sub("\t", line.strip()) for line in block.split("\n"))


def _digits_in_numbers(lines: list[str], separator: str) -> int:
    try:
        rows = [row for line in lines for row in quoted_rows(line, separator) if len(row) > 1]
    except csv.Error:
        return 0
    numbers = [word for row in rows for word in map(tidy, row) if is_number(word)]
    return sum(char.isdigit() for number in numbers for char in number)


def _is_regular(lines: list[str], separator: str) -> bool:
    """Every line has the separator equally often; for a comma, that includes the header."""
    counts = {line.count(separator) for line in lines}
    has_words = re.search(rf"[^\W\d]{re.escape(separator)} ?[^\W\d]", lines[0])
    return len(counts) == 1 and counts != {0} and (separator != "," or bool(has_words))
