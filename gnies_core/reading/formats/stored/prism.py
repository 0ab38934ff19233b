"""The data tables of a GraphPad Prism file (.pzfx), as Prism holds them."""

from typing import IO, Any, NamedTuple

import numpy as np

from gnies_core.errors import DataError
from gnies_core.reading.formats.cells import require_room
from gnies_core.reading.formats.labels import cells_of_levels
from gnies_core.reading.formats.spelling import tidy
from gnies_core.reading.formats.table import Context
from gnies_core.reading.methods import EXCLUDED
from gnies_core.reading.remarks import NoTable
from gnies_core.wording import count, named

_OF_MEASUREMENTS = ("OneWay", "TwoWay", "XY", "Nested", "MultipleVariables", "MultiVariable")
# The font Symbol draws Latin letters as Greek ones, and some signs as others.
_AS_GREEK = {
    ord(typed) + offset: drawn
    for typed, drawn in zip(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ£³´",
        "αβχδεφγηιϕκλµνοπθρστυϖωξψζΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ≤≥×",
        strict=True,
    )
    for offset in (0, 0xF000)  # Windows also keeps them in a private range of Unicode
}


class PrismTable(NamedTuple):
    title: str
    row_titles: list[str]  # or the values of X
    columns: list[str]
    cells: np.ndarray  # [column, subcolumn, row]
    x_title: str = ""  # if the rows go by the values of X
    subjects: np.ndarray | None = None  # [column, subcolumn]: the names, in a nested table
    categories: tuple[str, ...] = ()  # the columns that are declared to hold labels


def read_prism(stream: IO[bytes], context: Context) -> list[PrismTable]:
    from xml.etree import ElementTree

    class Plain(ElementTree.TreeBuilder):
        def doctype(self, *_: Any) -> None:  # its entities could unpack to any size
            raise DataError("It is not as Prism writes it. Save it again from Prism.")

    root = ElementTree.parse(stream, ElementTree.XMLParser(target=Plain())).getroot()
    filled = [
        table
        for table in root
        if _tag(table) in ("Table", "HugeTable", "Table1024")
        and any(map(_text, table.findall("{*}YColumn/{*}Subcolumn")))
    ]
    usable = [
        table
        for table in filled
        if table.get("YFormat", "replicates") == "replicates"
        and table.get("TableType", "OneWay") in _OF_MEASUREMENTS
    ]
    if not usable:
        raise NoTable(
            "It holds no table of single measurements. Means with errors, counts and survival "
            "times give no graph: enter each sample's values in Prism, or export them."
        )
    if others := [_title(table) for table in filled if table not in usable]:
        context.remarks.note(
            f"Skipped the {named('table', others)}, without values of single samples."
        )
    if struck := sum(_is_struck(d) for table in usable for d in table.iterfind(".//{*}d")):
        context.remarks.note(f"{EXCLUDED}{count(struck, 'value')}, as marked in Prism.")
    return [_table(table, context) for table in usable]


def _tag(element: Any) -> str:
    return element.tag.rpartition("}")[2]


def _text(element: Any) -> str:
    return "" if element is None else tidy(_as_drawn(element))


def _as_drawn(element: Any, font: str = "") -> str:
    font = element.get("Face", font).lower()
    letters = _AS_GREEK if font == "symbol" else {}
    pieces = [" " * (_tag(element) == "BR"), (element.text or "").translate(letters)]
    for child in element:
        pieces += [_as_drawn(child, font), (child.tail or "").translate(letters)]
    return "".join(pieces)


def _title(element: Any) -> str:
    return _text(element.find("{*}Title"))


def _is_struck(cell: Any) -> bool:
    return cell.get("Excluded", "0") not in ("0", "false")


def _table(table: Any, context: Context) -> PrismTable:
    columns = [c for c in table.findall("{*}YColumn") if any(map(_text, c.findall(".//{*}d")))]
    words = [
        [
            ["" if _is_struck(cell) else _text(cell) for cell in part.findall("{*}d")]
            for part in column.findall("{*}Subcolumn")
        ]
        for column in columns
    ]
    shape = len(words), max(map(len, words)), max(len(part) for own in words for part in own)
    require_room(shape[0] * shape[1] * shape[2])
    cells = np.full(shape, np.nan)
    for j, parts in enumerate(words):
        for k, part in enumerate(parts):
            # Prism writes no thousands separator, so a comma is a decimal mark.
            cells[j, k, : len(part)] = [context.vocabulary.cell(w, "," in w) for w in part]
    names = [_title(column) or f"column {j}" for j, column in enumerate(columns, 1)]
    categories = [j for j, column in enumerate(columns) if column.get("MVType") == "Categorical"]
    for j in categories:
        cells[j, 0, : len(words[j][0])] = cells_of_levels(
            words[j][0], context.vocabulary, are_labels=True
        )
    x_title, titles = _rows(table)
    return PrismTable(
        _title(table),
        (titles + [""] * shape[2])[: shape[2]],
        names,
        cells,
        x_title,
        _subjects(table, columns, shape[1]) if "Nested" in table.attrib.values() else None,
        tuple(names[j] for j in categories),
    )


def _rows(table: Any) -> tuple[str, list[str]]:
    """The title and values of X, or else no title and the titles of the rows."""

    def entries(tag: str) -> list[str]:
        found = table.findall(f"{{*}}{tag}/{{*}}Subcolumn[1]/{{*}}d")
        return ["" if _is_struck(cell) else _text(cell) for cell in found]

    if table.get("XFormat") == "date" and any(dates := entries("XAdvancedColumn")):
        return _title(table.find("{*}XAdvancedColumn")) or "X", dates
    if any(values := entries("XColumn")):
        return _title(table.find("{*}XColumn")) or "X", [v.replace(",", ".") for v in values]
    return "", entries("RowTitlesColumn")


def _subjects(table: Any, columns: list[Any], width: int) -> np.ndarray:
    """A subcolumn has one title for all columns, or a title for each."""
    places = [table.findall("{*}YColumn").index(column) for column in columns]
    names = np.tile(np.arange(1, width + 1).astype(str).astype(object), (len(columns), 1))
    for k, part in enumerate(table.findall("{*}SubColumnTitles/{*}Subcolumn")[:width]):
        titles = list(map(_text, part.findall("{*}d")))
        for j, place in enumerate(places if titles else ()):
            names[j, k] = titles[place if place < len(titles) else 0] or names[j, k]
    return names
