"""A network that the user trusts, read from an edge list or a labelled matrix."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

import numpy as np

from gnies_core.data.truth import Truth
from gnies_core.errors import DataError
from gnies_core.graph.pdag import extend
from gnies_core.reading.formats.encoding import detect_encoding
from gnies_core.reading.formats.sources import Source, blaming
from gnies_core.reading.formats.spelling import fold, parse_number, tidy
from gnies_core.reading.formats.workbooks import sheets_of
from gnies_core.reading.remarks import Remarks
from gnies_core.wording import count, listing, quote

Rows = list[list[str]]
Link = tuple[str, str]  # (cause, effect), as the file spells them

_LARGEST_FILE = 10_000_000
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FORWARD, _BACKWARD = ("-->", "->", "→"), ("<--", "<-", "←")
_UNDIRECTED = ("<->", "---", "--", "–", "-")
_ARROW = re.compile(r"\s*(<->|-->|<--|->|<-|→|←|---|--|(?<=\s)[-–](?=\s))\s*")
_CAUSE_HEADS = {"cause", "from", "source", "parent", "regulator"}
_EFFECT_HEADS = {"effect", "to", "target", "child"}


def read_reference(name: str, content: bytes, variables: Sequence[str]) -> tuple[Truth, list[str]]:
    """The network among ``variables``, and a sentence for each decision taken in reading it."""
    remarks = Remarks()
    with blaming(name):
        graph = _match(_links(name, content, remarks), variables, remarks)
        _require_orientable(graph)
    return Truth(graph, label="reference network"), remarks.notes


def unmeasured_edges(name: str, content: bytes, variables: Sequence[str]) -> list[Link]:
    """The edges that `read_reference` leaves out, with the measured ends spelt as in the data."""
    links = _links(name, content, Remarks())
    spelt = {end: end if j is None else variables[j] for end, j in _ends(links, variables).items()}
    edges = dict.fromkeys((spelt[cause], spelt[effect]) for cause, effect in links)
    return [edge for edge in edges if not set(edge) <= set(variables)]


def _links(name: str, content: bytes, remarks: Remarks) -> list[Link]:
    rows = [row for row in _rows(name, content, remarks) if any(row)]
    if not rows:
        raise DataError("It is empty. List one edge in each row, cause first.")
    return list(_matrix_links(rows, remarks) if _is_matrix(rows) else _list_links(rows, remarks))


def _rows(name: str, content: bytes, remarks: Remarks) -> Rows:
    if len(content) > _LARGEST_FILE:
        raise DataError("It is over 10 MB. Keep only the edges among your variables.")
    if content.startswith(_WORKBOOK_STARTS):
        (title, _, sheet), *others = (found for found in sheets_of(content) if not found[1])
        if others:
            remarks.note(f"Only the first sheet, {quote(title)}, was read.")
        return [[_cell_text(cell) for cell in row] for row in sheet.to_python()]
    source = Source(PurePosixPath(name), len(content), lambda: io.BytesIO(content))
    text = content.decode(detect_encoding(source, remarks), "replace").removeprefix("\ufeff")
    lines = [line for line in text.splitlines() if line.strip()]
    for separator in "\t;,":
        rows = [[tidy(cell) for cell in row] for row in csv.reader(lines, delimiter=separator)]
        if 2 * sum(sum(map(bool, row)) > 1 for row in rows) > len(rows):
            return rows
    lines = [tidy(line).rstrip(";") for line in lines]
    return [_ARROW.split(line) if _ARROW.search(line) else line.split() for line in lines]


def _cell_text(cell: object) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else tidy(str(cell))


def _is_matrix(rows: Rows) -> bool:
    """The same names head the rows and the columns. R writes no cell above the row names."""
    down = sorted(fold(row[0]) for row in rows[1:])
    across = [fold(cell) for cell in rows[0]]
    return len(down) > 1 and down in (sorted(across[1:]), sorted(across))


def _matrix_links(rows: Rows, remarks: Remarks) -> Iterator[Link]:
    remarks.note("Read as a matrix in which each row causes the columns that are not 0.")
    effects = rows[0][1 - len(rows) :]
    for cause, *cells in rows[1:]:
        for effect, cell in zip(effects, cells, strict=False):
            value = {"": 0, "false": 0, "true": 1}.get(fold(cell), parse_number(cell, "," in cell))
            if value is None or not math.isfinite(value):
                raise DataError(
                    f"Row {quote(cause)}, column {quote(effect)} holds {quote(cell)}. "
                    "Write 1 for an edge and 0 for none."
                )
            if value:
                yield cause, effect


def _list_links(rows: Rows, remarks: Remarks) -> Iterator[Link]:
    heads = [fold(cell) for cell in rows[0]]
    cause_at = next((k for k, head in enumerate(heads) if head in _CAUSE_HEADS), None)
    effect_at = next((k for k, head in enumerate(heads) if head in _EFFECT_HEADS), None)
    if cause_at is None or effect_at is None:
        cause_at, effect_at = 0, None
    else:
        rows = rows[1:]
    if max(map(len, rows), default=0) > 2 and not any(map(_sign, rows)):
        remarks.note("Each row was read as one edge, and its other columns were ignored.")
    for row in rows:
        sign = _sign(row)
        ends = (cause_at, effect_at if effect_at is not None else 2 if sign else 1)
        if len(row) <= max(ends) or not all(row[k] for k in ends):
            raise DataError(
                f"The row {quote(' '.join(row).strip())} names no cause and effect. "
                "List one edge in each row, cause first."
            )
        cause, effect = (row[k] for k in ends)
        if effect_at is None and sign and _sign(row[2:]):  # a chain: A -> B -> C
            yield from _list_links([row[2:]], remarks)
        if sign not in _BACKWARD:
            yield cause, effect
        if sign in _BACKWARD + _UNDIRECTED:
            yield effect, cause


def _sign(row: list[str]) -> str:
    """The arrow or line between two names, if the row has one."""
    return row[1] if len(row) > 2 and row[1] in _FORWARD + _BACKWARD + _UNDIRECTED else ""


def _ends(links: list[Link], variables: Sequence[str]) -> dict[str, int | None]:
    """The column of each name in the file."""
    columns = {fold(name): j for j, name in enumerate(variables)}

    def column(name: str) -> int | None:
        if name in variables:
            return variables.index(name)
        # Our own CSV files put an apostrophe before names that look like formulas.
        return columns.get(fold(name), columns.get(fold(name.removeprefix("'"))))

    return {name: column(name) for link in links for name in link}


def _match(links: list[Link], variables: Sequence[str], remarks: Remarks) -> np.ndarray:
    found = _ends(links, variables)
    unknown = [name for name, j in found.items() if j is None]
    pairs = [(found[cause], found[effect]) for cause, effect in links]
    graph = np.zeros((len(variables), len(variables)), int)
    for pair in pairs:
        if None not in pair:
            graph[pair] = 1
    if loops := [variables[j] for j in np.flatnonzero(graph.diagonal()).tolist()]:
        remarks.note(f"Left out the edge from a variable to itself, for {listing(loops)}.")
        np.fill_diagonal(graph, 0)
    if not graph.any():
        named = f" It names {listing(unknown, 4)}." if unknown else ""
        raise DataError(
            f"No edge joins two of your variables.{named} Use the names {listing(variables, 6)}, "
            "in an edge list or on both sides of a square matrix."
        )
    if unknown:
        left_out = count(sum(None in pair for pair in pairs), "edge")
        remarks.note(f"Left out {left_out}, as the data have no variable {listing(unknown)}.")
    if lines := int((graph & graph.T).sum()) // 2:
        remarks.note(
            f"For {count(lines, 'pair')} linked both ways, any direction counts as correct."
        )
    return graph


def _require_orientable(graph: np.ndarray) -> None:
    """Feedback loops of arrows can be compared with; lines that no DAG fits cannot."""
    if (graph & graph.T).any():
        extend(graph & graph.T)
