"""Parquet files."""

from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gnies_core.reading.formats.cells import Stack, require_room
from gnies_core.reading.formats.decimals import DecimalMarks
from gnies_core.reading.formats.fields import note_padded
from gnies_core.reading.formats.labels import PaddedNumbers
from gnies_core.reading.formats.spelling import tidy
from gnies_core.reading.formats.table import Context, Table
from gnies_core.reading.remarks import NoTable

_CELLS_PER_BLOCK = 1 << 16


def read_parquet(stream: IO[bytes], context: Context) -> Table:
    from pyarrow.parquet import ParquetFile

    file = ParquetFile(stream, buffer_size=1 << 16, pre_buffer=False)
    headers = [tidy(name) for name in file.schema_arrow.names]
    require_room(file.metadata.num_rows * len(headers))
    stack, marks, padded = Stack(), DecimalMarks(context), PaddedNumbers()
    for batch in file.iter_batches(
        max(256, _CELLS_PER_BLOCK // (len(headers) + 1)), use_threads=False
    ):
        block = stack.extend(batch.num_rows, len(headers))
        for j, column in enumerate(batch.columns):
            block[:, j] = _cells(column, j, marks, context)
            if (texts := _as_text(column)) is not None:
                rows = np.arange(len(stack.cells) - len(block), len(stack.cells))
                note_padded(padded, texts, rows, j)
        if context.first_rows_only:
            break
    del file
    pa.default_memory_pool().release_unused()
    if not stack.cells.size:
        raise NoTable("The table has no rows. Export it again.")
    padded.keep_labels_apart(stack.cells, context)
    return Table(headers, stack.cells, np.arange(len(stack.cells)))


def _as_text(column: pa.Array) -> pa.Array | None:
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    is_text = pa.types.is_string(kind) or pa.types.is_large_string(kind)
    return column.cast(pa.string()).fill_null("") if is_text else None


def _cells(column: pa.Array, j: int, marks: DecimalMarks, context: Context) -> np.ndarray:
    kind, vocabulary = column.type, context.vocabulary
    if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind):
        numbers = pc.cast(column, pa.float64(), safe=False)
        return vocabulary.adopt(numbers.to_numpy(zero_copy_only=False, writable=True))
    if pa.types.is_nested(kind):
        return np.full(len(column), vocabulary.word("(a list)"))
    coded = pc.dictionary_encode(column)
    texts = ["" if value is None else str(value) for value in coded.dictionary.to_pylist()]
    if not marks.settled:
        marks.learn(texts[:1000], [j] * len(texts[:1000]))
    comma = bool(marks.commas(np.array([j]))[0])
    cells = np.array([*(vocabulary.cell(text, comma) for text in texts), np.nan])
    return cells[coded.indices.cast(pa.int64()).fill_null(len(texts)).to_numpy()]
