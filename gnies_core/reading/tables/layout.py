"""Where the tables are in a sheet or text file."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gnies_core.errors import DataError
from gnies_core.reading.formats.cells import Grid
from gnies_core.reading.formats.spelling import Kind, fold
from gnies_core.reading.formats.table import Context, Table
from gnies_core.reading.remarks import NoTable
from gnies_core.reading.tables.arrangements.sections import section_labels
from gnies_core.reading.tables.arrangements.side_by_side import blocks_across
from gnies_core.reading.tables.header import (
    column_names,
    completes_header,
    find_header,
    is_units,
    numbers_are_names,
)
from gnies_core.reading.tables.instruments.plates import only_plates, plate_headers
from gnies_core.reading.tables.sheet import Sheet
from gnies_core.reading.tables.summary_rows import (
    without_footer,
    without_statistics,
    without_summaries,
)
from gnies_core.wording import count, join, listing

_LOOK_AHEAD = 30  # rows of data that a header is compared with
_MINOR = 0.2  # a block with less than this share of the largest one's numbers is a side note


@dataclass
class _Block:
    header: int | None
    body: np.ndarray
    title: str = ""
    is_section: bool = False


def find_tables(grid: Grid, context: Context) -> list[Table]:
    sheet, header_row = Sheet(grid, context), context.choices.header_row
    if header_row is None:
        blocks = _main_blocks(sheet, _blocks(sheet, _headers(sheet)))
    else:
        blocks = [_chosen_block(sheet, header_row)]
    if len(blocks) == 1 and (header := blocks[0].header) is not None:
        if across := blocks_across(sheet, header, context):
            return [_cut_out(sheet, header, *block, context) for block in across]
        blocks = _sections(sheet, header, blocks[0].body, context) or blocks
    _note_skipped_rows(sheet, blocks)
    if header_row is None and blocks[0].header is None:
        context.remarks.ask(
            "No header was found, so the first row is data and the columns are numbered.",
            {
                "There is no header": {"header_row": 0},
                "The first row is the header": {"header_row": int(blocks[0].body[0]) + 1},
            },
        )
    return [_table(sheet, block) for block in blocks]


def _table(sheet: Sheet, block: _Block) -> Table:
    if block.header is None:
        names = [""] * sheet.cells.shape[1]
    else:
        names = column_names(sheet, block.header, block.body)
    title = block.title or f"from row {block.body[0] + 1}"
    table = Table(names, sheet.cells, block.body, title=title, is_condition=block.is_section)
    table.is_sheet, table.header_row = True, block.header
    if block.header is not None and block.header + 1 < block.body[0]:
        table.units = sheet.words(block.header + 1) * is_units(sheet, block.header + 1)
    return table


def _cut_out(sheet: Sheet, header: int, title: str, columns: list[int], context: Context) -> Table:
    part = Sheet(Grid(sheet.cells.take(columns, axis=1)), context)
    block = _chosen_block(part, header + 1)
    part.filled[:header] = 0  # the titles are used, not skipped
    _note_skipped_rows(part, [block])
    return _table(part, replace(block, title=title, is_section=True))


def _sections(sheet: Sheet, header: int, body: np.ndarray, context: Context) -> list[_Block]:
    wanted = context.choices.reshape
    if wanted is False or not len(labels := section_labels(sheet, header, body)):
        return []
    titles = [sheet.first_word(row) for row in labels]
    finding = f"The lines {listing(titles, 4)} were taken to name the condition of the rows below."
    answers = {"That is right": {"reshape": True}, "They are only remarks": {"reshape": False}}
    context.remarks.ask(finding, answers, settled=wanted)
    sheet.filled[labels] = 0
    runs = [body[(body > start) & (body < end)] for start, end in pairwise([*labels, np.inf])]
    return [_Block(header, run, title, True) for run, title in zip(runs, titles, strict=True)]


def _chosen_block(sheet: Sheet, header_row: int) -> _Block:
    rows = np.flatnonzero(sheet.filled)
    below = rows[rows >= header_row]
    if not sheet.is_data[below].any():
        raise DataError(f"There are no numbers below row {header_row}. Choose another header row.")
    header = header_row - 1 if header_row else None
    return _Block(header, _body(sheet, below, header))


def _headers(sheet: Sheet) -> list[int]:
    """Every row that starts a table. Export details above the data may count as small tables."""
    data = np.flatnonzero(sheet.is_data)
    headers = plate_headers(sheet)
    for position in np.unique(np.searchsorted(data, np.flatnonzero(sheet.is_label))).tolist():
        if position == len(data):
            break
        previous = data[position - 1] if position else -1
        above = np.arange(previous + 1, data[position])
        following = data[position : position + _LOOK_AHEAD]
        interruption = np.flatnonzero(np.diff(following) > 2)
        following = following[: interruption[0] + 1] if len(interruption) else following
        header = find_header(sheet, above, following)
        if header is not None and not _is_failed_measurement(sheet, header, previous, headers):
            headers.append(header)
    return sorted({*headers, *_numeric_header(sheet, data, headers)})


def _is_failed_measurement(sheet: Sheet, row: int, previous: int, headers: list[int]) -> bool:
    """Amid data, words in place of numbers are a header only if they differ from each other."""
    amid_data = (
        previous >= 0 and sheet.filled[previous + 1 : row + 1].min() * 1.5 > sheet.filled[row]
    )
    if not amid_data or sheet.filled[previous] * 1.5 <= sheet.filled[row]:
        return False
    if headers and sheet.words(row) == sheet.words(headers[-1]):
        return False
    words = [word for word in sheet.words(row, sheet.measured) if word]
    if headers and _is_like_a_row_of(sheet, row, headers[-1], words):
        return True
    least = max(2, 0.8 * len(words), sheet.numbers[previous] / 2)
    return bool(sheet.numbers[row]) or len(set(words)) < least


def _is_like_a_row_of(sheet: Sheet, row: int, header: int, words: list[str]) -> bool:
    """Annotated numbers such as 7.4*, or words that fill a table's columns with no break above."""
    if all(word.lstrip("~-−(")[:1].isdigit() for word in words):
        return True
    same_columns = ((sheet.kinds[row] > 0) == (sheet.kinds[header] > 0)).all()
    shares_names = set(map(fold, words)) & set(map(fold, sheet.words(header)))
    is_established = sheet.filled[header] > 2 and sheet.is_data[header:row].sum() > 2
    return bool(same_columns and is_established and not shares_names)


def _numeric_header(sheet: Sheet, data: np.ndarray, headers: list[int]) -> list[int]:
    usual = np.median(sheet.filled[data]) if len(data) else 0
    full = data[sheet.filled[data] > 0.6 * usual]
    if len(full) < 2 or any(row <= full[0] and sheet.filled[row] > 0.5 * usual for row in headers):
        return []
    return [int(full[0])] if numbers_are_names(sheet, full[0], full[1:_LOOK_AHEAD]) else []


def _blocks(sheet: Sheet, headers: list[int]) -> list[_Block]:
    """One for each header, and one for the rows above the first. A repeated header continues."""
    blocks: list[_Block] = []
    end_of_data = -1
    for start, end in pairwise([-1, *headers, len(sheet.filled)]):
        rows = start + 1 + np.flatnonzero(sheet.filled[start + 1 : end])
        if not sheet.is_data[rows].any():
            continue
        header = start if start >= 0 else None
        between = np.arange(end_of_data + 1, max(start, 0))
        titles = between[(sheet.filled[between] > 0) & (sheet.filled[between] <= 2)]
        title = " ".join(filter(None, sheet.words(titles[-1]))) if len(titles) else ""
        block = _Block(header, _body(sheet, rows, header), title)
        end_of_data = block.body[-1]
        if blocks and _continues(sheet, blocks[-1], block):
            sheet.remarks.note("The header is repeated among the rows; the repeats were skipped.")
            blocks[-1].body = np.concatenate([blocks[-1].body, block.body])
        else:
            blocks.append(block)
    return blocks


def _names(sheet: Sheet, block: _Block) -> list[str]:
    return [] if block.header is None else list(map(fold, sheet.words(block.header)))


def _continues(sheet: Sheet, earlier: _Block, block: _Block) -> bool:
    adjacent = block.header == earlier.body[-1] + 1
    same_title = block.title == earlier.title != ""
    return _names(sheet, earlier) == _names(sheet, block) and (adjacent or same_title)


def _body(sheet: Sheet, rows: np.ndarray, header: int | None) -> np.ndarray:
    """Without the units or titles above the first measurement, and without the footer."""
    first = int(np.argmax(sheet.is_data[rows]))
    if header is None:
        usual = np.median(sheet.filled[rows[sheet.is_data[rows]]])
        is_title = (sheet.filled[rows] < usual) & (sheet.kinds[rows, 0] == Kind.TEXT)
        first = int(np.argmax(sheet.is_data[rows] & ~is_title))
    else:
        labels = np.flatnonzero(sheet.is_label[rows[:first]])
        first = labels[-1] + 1 if len(labels) else 0
    return without_statistics(sheet, without_summaries(sheet, without_footer(sheet, rows[first:])))


def _main_blocks(sheet: Sheet, blocks: list[_Block]) -> list[_Block]:
    """The largest block, those with the same header, and those that rival it in size."""
    plates = plate_headers(sheet)
    sizes = [
        int(sheet.numbers[block.body].sum()) * (block.header not in plates) for block in blocks
    ]
    if plates and max(sizes, default=0) < 24:
        raise only_plates(plates[0])
    if not any(sizes):
        raise NoTable(
            "No table of numbers was found. Give one column of numbers for each variable."
        )
    main = blocks[int(np.argmax(sizes))]
    width = np.median(sheet.filled[main.body])
    return [
        block
        for block, size in zip(blocks, sizes, strict=True)
        if _names(sheet, block) == _names(sheet, main)
        or (
            size >= _MINOR * max(sizes)
            and len(block.body) >= 3
            and np.median(sheet.filled[block.body]) > min(2, width - 1)
        )
    ]


def _note_skipped_rows(sheet: Sheet, blocks: list[_Block]) -> None:
    skipped = sheet.filled > 0
    for block in blocks:
        skipped[block.body] = False
        if block.header is not None:
            skipped[block.header] = False
            if skipped[block.header + 1] and is_units(sheet, block.header + 1):
                skipped[block.header + 1] = False
                units = listing(dict.fromkeys(filter(None, sheet.words(block.header + 1))), 4)
                sheet.remarks.note(f"The row under the header was skipped as units: {units}.")
            elif skipped[block.header + 1] and completes_header(sheet, block.header, block.body):
                skipped[block.header + 1] = False
                sheet.remarks.note("The header has two rows, which were joined to make the names.")
    rows, start, end = np.flatnonzero(skipped), blocks[0].body[0], blocks[-1].body[-1]
    places = {
        "above the data": rows[rows < start],
        "between the data": rows[(rows > start) & (rows < end)],
        "below the data": rows[rows > end],
    }
    for place, found in places.items():
        if len(found):
            told = join([*map(sheet.describe, found[:3]), *["more"] * (len(found) > 3)])
            sheet.remarks.note(f"Skipped {count(len(found), 'row')} {place}: {told}.")
    if blocks[0].header:
        sheet.remarks.note(f"The header is in row {blocks[0].header + 1}.")
    if any((sheet.filled[block.body[0] : block.body[-1]] == 0).any() for block in blocks):
        sheet.remarks.note("Empty rows were skipped.")
