"""Tables that go by wells: pictures of a plate, and layouts for a list of readings."""

import re
from dataclasses import replace

import numpy as np

from gnies_core.reading.formats.cells import Grid, Vocabulary
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.formats.table import Context, Table
from gnies_core.reading.tables import names
from gnies_core.reading.tables.instruments.plates import LETTERS, Picture, only_plates, pictures_in
from gnies_core.reading.tables.samples.keys import match
from gnies_core.wording import listing, quote

_WELL = re.compile(r"well(?: position| id)?|pos(?:ition)?")
_MOMENT = re.compile(
    r"(?i)\b(?:cycle|time|day|t|read) ?[=#] ?\d|"
    r"\b(?:cycle|time|day) ?\d|\d ?(?:s|sec|min|h|hr|hours?)\b"
)
_MOST_NAMED = 20


def from_pictures(grid: Grid, vocabulary: Vocabulary) -> Table | None:
    """A sample sheet with one row a well, from pictures of the plate with names in them."""
    table = _by_well(pictures_in(grid.cells, vocabulary), vocabulary)
    return table if table and Kind.TEXT in vocabulary.kinds(table.cells[:, 1:]) else None


def readings_by_well(grid: Grid, context: Context) -> Table | None:
    """One row a well, if the sheet's numbers are pictures of several different readings."""
    if context.choices.header_row is not None or context.choices.transposed is not None:
        return None
    pictures = pictures_in(grid.cells, context.vocabulary)
    reads = [own for own in pictures if (~np.isnan(own.cells)).any()]
    numbers = sum((~np.isnan(own.cells)).sum() for own in reads)
    if not reads or numbers < 0.6 * (~np.isnan(grid.cells)).sum():
        return None
    design = (names.CONDITION, names.DESIGN, names.REPLICATE)
    reads = [r for r in reads if not any(kind.fullmatch(names.plain(r.title)) for kind in design)]
    titles = {re.sub(r"(?i)(?<=plate) ?\d+|\d+:\d\d.*", "", own.title) for own in reads}
    is_course = any(_MOMENT.search(own.title) for own in reads)
    are_variables = 2 <= len(reads) == len(titles - {""}) and not is_course
    if not are_variables or context.choices.reshape is False:
        raise only_plates(pictures[0].top)
    context.remarks.ask(
        f"The pictures of the plate were rearranged to one row a well, with the readings "
        f"{listing((own.title for own in reads), 4)} as variables. Leave out any that the "
        "instrument computed from the others.",
        {"That is right": {"reshape": True}},
        settled=context.choices.reshape,
    )
    table = _by_well(pictures, context.vocabulary)
    return table and replace(table, was_long=True)


def _by_well(pictures: list[Picture], vocabulary: Vocabulary) -> Table | None:
    """Each picture gives a column, named by its title."""
    columns: dict[str, dict[str, float]] = {}
    for title, cells, _ in pictures:
        filled = np.argwhere(vocabulary.kinds(cells) > Kind.EMPTY).tolist()
        if own := {f"{LETTERS[i]}{j + 1}": cells[i, j] for i, j in filled}:
            columns[title if title and title not in columns else _untitled(columns)] = own
    if not columns:
        return None
    wells = list(dict.fromkeys(well for own in columns.values() for well in own))
    rows = [[vocabulary.word(w), *(own.get(w, np.nan) for own in columns.values())] for w in wells]
    return Table(["Well", *columns], np.array(rows), np.arange(len(rows)))


def _untitled(earlier: dict) -> str:
    return f"Picture {len(earlier) + 1}" if earlier else "Condition"


def with_wells(sheet: Table, vocabulary: Vocabulary) -> Table:
    """With a column of wells, where the sheet gives their rows and columns apart."""
    plain = list(map(names.plain, sheet.headers))
    column = next((name for name in ("column", "col") if name in plain), None)
    if "row" not in plain or column is None or any(map(_WELL.fullmatch, plain)):
        return sheet
    parts = (vocabulary.texts(sheet.cells[:, plain.index(name)]) for name in ("row", column))
    wells = [vocabulary.word(row + number) for row, number in zip(*parts, strict=True)]
    cells = np.column_stack([sheet.cells, wells])
    return replace(sheet, headers=[*sheet.headers, "Well"], cells=cells)


def laid_out(table: Table, sheet: Table, context: Context) -> Table | None:
    """A list of readings with the layout's columns before its own, or None if that is no layout."""
    own, listed = (list(map(names.plain, each.headers)) for each in (table, sheet))
    adds = [name for name in listed if name not in own]
    kinds = (names.CONDITION, names.ANIMAL, names.DONOR, names.FEATURES)
    if any(map(names.ASSAY_VALUE.fullmatch, listed)) or not any(
        kind.search(name) for name in adds for kind in kinds
    ):
        return None
    vocabulary = context.vocabulary
    for key in (j for j, name in enumerate(listed) if _WELL.fullmatch(name)):
        entries = vocabulary.texts(sheet.column(key))
        for j in (j for j, name in enumerate(own) if _WELL.fullmatch(name)):
            wells = vocabulary.texts(table.column(j))
            found = np.array(match(entries, wells))
            if len(set(entries)) < len(entries) or len(set(found) - {-1}) * 2 < len(entries):
                continue
            _note_matches(sheet.name, entries, wells, found, context)
            kept = [j for j, name in enumerate(own) if name not in listed]
            cells = np.hstack(
                [sheet.cells[sheet.rows[found]], table.cells[table.rows][:, kept]],
            )[found >= 0]
            headers = [*sheet.headers, *(table.headers[j] for j in kept)]
            rows = np.arange(len(cells))
            return replace(table, headers=headers, cells=cells, rows=rows, is_sheet=False, units=[])
    return None


def _note_matches(
    name: str, entries: list[str], wells: list[str], found: np.ndarray, context: Context
) -> None:
    context.remarks.note(f"{quote(name)} is the plate's layout, and was joined by well.")
    if unused := [entry for k, entry in enumerate(entries) if k not in found]:
        context.remarks.warn(
            f"The data lack these wells of the layout: {listing(unused, _MOST_NAMED)}."
        )
    if unlisted := dict.fromkeys(well for well, k in zip(wells, found, strict=True) if k < 0):
        told = listing(unlisted, _MOST_NAMED)
        context.remarks.warn(f"These wells are not in the layout, and were left out: {told}.")
