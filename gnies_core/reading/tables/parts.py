"""The tables in one file, whatever its format."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import IO, Any

import numpy as np

from gnies_core.reading.choices import Choices
from gnies_core.reading.formats.cells import Grid, Vocabulary
from gnies_core.reading.formats.delimited import read_text
from gnies_core.reading.formats.fcs import read_fcs
from gnies_core.reading.formats.signatures import format_of
from gnies_core.reading.formats.sources import Source, blaming, gather
from gnies_core.reading.formats.spelling import tidy
from gnies_core.reading.formats.stored import cell_ranger
from gnies_core.reading.formats.stored.anndata import read_anndata
from gnies_core.reading.formats.stored.parquet import read_parquet
from gnies_core.reading.formats.stored.prism import read_prism
from gnies_core.reading.formats.stored.statistics_programs import read_spss_or_stata
from gnies_core.reading.formats.table import Context, Table
from gnies_core.reading.formats.workbooks import read_workbook
from gnies_core.reading.remarks import NoTable, Remarks
from gnies_core.reading.tables.arrangements.long_tables import stacked, widened
from gnies_core.reading.tables.arrangements.orientation import question_columns
from gnies_core.reading.tables.arrangements.transposition import upright
from gnies_core.reading.tables.conventions import mark_missing_codes, strip_units
from gnies_core.reading.tables.instruments import prism
from gnies_core.reading.tables.instruments.profiles import FLOW, profiles_of
from gnies_core.reading.tables.instruments.rows import samples_only, with_treatments
from gnies_core.reading.tables.instruments.sectioned_exports import keep_main_section
from gnies_core.reading.tables.layout import find_tables
from gnies_core.reading.tables.names import ASSAY_VALUE, plain
from gnies_core.reading.tables.samples.control_rows import without_control_rows
from gnies_core.reading.tables.samples.plate_maps import laid_out, readings_by_well
from gnies_core.reading.tables.samples.sheets import as_list
from gnies_core.wording import listing

_READ_WHOLE = ("fcs", "hdf5", "matrix market", "prism", "sav", "dta")


@dataclass(eq=False)
class Part:
    """A file, or one sheet of it."""

    source: Source
    sheet: str = ""
    hidden: bool = False
    tables: list[Table] = field(default_factory=list)
    remarks: Remarks = field(default_factory=Remarks)
    failure: NoTable | None = None
    name: str = ""
    as_list: Table | None = None  # as it would be read if it were a sample sheet


def read_parts(source: Source, context: Context) -> Iterator[Part]:
    context.report(0)
    try:
        kind = format_of(source.path.name, source.head(512))
    except NoTable as failure:
        yield Part(source, failure=failure.with_traceback(None))
        return
    if kind == "book":
        for sheet in read_workbook(source, context):
            part = Part(source, tidy(sheet.name), sheet.hidden, remarks=sheet.context.remarks)
            yield _fill(part, kind, sheet.grid, context)
    elif not (context.first_rows_only and kind in _READ_WHOLE):
        yield _fill(Part(source), kind, None, context)


def first_cells(files: Any, choices: Choices, rows: int, columns: int) -> list[list[str]]:
    """The corner of the first sheet or text file, for showing one in which no table was found."""
    context = Context(choices, Vocabulary(), first_rows_only=True)
    for source in gather(files, Remarks()):
        with blaming(source.path.name):
            kind = format_of(source.path.name, source.head(512))
            grids = [read_text(source, context)] if kind == "text" else []
            if kind == "book":
                grids = [
                    sheet.grid
                    for sheet in read_workbook(source, replace(context, first_rows_only=False))
                ]
        for cells in (grid.cells for grid in grids if grid.cells.size):
            corner = (cells.T if choices.transposed else cells)[:rows, :columns]
            return [context.vocabulary.texts(row) for row in corner]
    return []


def _fill(part: Part, kind: str, grid: Grid | None, shared: Context) -> Part:
    context, path = replace(shared, remarks=part.remarks), part.source.path
    try:
        if kind in ("book", "text"):
            grid = grid or read_text(part.source, context)
            part.as_list = as_list(grid, context.vocabulary)
            tables = _tables_in(grid, context)
        else:
            with part.source.open() as stream:
                tables = _stored(part, kind, stream, context)
        part.tables = [_understood(table, context) for table in tables]
    except NoTable as failure:
        part.failure = failure.with_traceback(None)
    if part.as_list:
        part.as_list.name = f"{path.stem} / {part.sheet}" if part.sheet else path.stem
    for table in part.tables:
        table.aliases = [path.name, f"{path.parent.name}/{path.name}", part.sheet, *table.aliases]
    return part


def _stored(part: Part, kind: str, stream: IO[bytes], context: Context) -> list[Table]:
    """Formats that have their columns named."""
    if kind == "fcs":
        return [read_fcs(stream, part.source.size, context)]
    if kind == "hdf5":
        return [_in_hdf5(stream, context)]
    if kind == "matrix market":
        return [cell_ranger.read_matrix_folder(part.source, context)]
    if kind == "prism":
        return prism.arranged(read_prism(stream, context), context)
    is_parquet = kind == "parquet"
    table = (
        read_parquet(stream, context) if is_parquet else read_spss_or_stata(stream, kind, context)
    )
    part.as_list = replace(table)
    if not context.choices.transposed:
        question_columns(table, context)
        return [table]
    header = list(map(context.vocabulary.word, table.headers))
    return _tables_in(Grid(np.vstack([header, table.cells])), context)


def _in_hdf5(stream: IO[bytes], context: Context) -> Table:
    import h5py

    with h5py.File(stream, "r") as file:
        if {"obs", "var"} <= set(file):
            return read_anndata(file, context)
        if (counts := cell_ranger.counts_in(file, context)) is not None:
            return cell_ranger.read_counts(counts, context)
    raise NoTable(
        "This HDF5 file is neither AnnData nor counts from Cell Ranger. If it is from Seurat or "
        "loom, read it with scanpy and save it with write_h5ad; otherwise export a CSV file."
    )


def _tables_in(grid: Grid, context: Context) -> list[Table]:
    keep_main_section(grid, context)
    strip_units(grid, context)
    if plate := readings_by_well(grid, context):
        return [plate]
    turned = upright(grid, context)
    tables = find_tables(turned, context)
    if turned is grid:
        question_columns(tables[0], context)
    return [replace(table, was_transposed=turned is not grid) for table in tables]


def _understood(table: Table, context: Context) -> Table:
    """With only the rows of samples, by what is known of the instrument."""
    # The names of features are not an instrument's: a gene can be called FSC.
    headers = [] if table.was_transposed else table.headers[: table.cells.shape[1]]
    table.instruments = profiles_of(headers)
    if table.voltages:
        return replace(table, instruments=[*table.instruments, FLOW])
    table = samples_only(table, context)
    if table.matrix is not None:
        return table
    table = without_control_rows(table, context)
    mark_missing_codes(table, context)
    return with_treatments(table, context)


def lay_out(parts: list[Part], shared: Context) -> None:
    """Join a plate's layout to lists of its wells, whose samples or genes only it may name."""
    runs = [
        part
        for part in parts
        if len(part.tables) == 1
        and part.tables[0].is_sheet
        and any(map(ASSAY_VALUE.fullmatch, map(plain, part.tables[0].headers)))
    ]
    for layout in [part for part in parts if runs and part not in runs]:
        for run in runs if layout.as_list else ():
            context = replace(shared, remarks=run.remarks)
            if layout.as_list and (table := laid_out(run.tables[0], layout.as_list, context)):
                run.tables, run.as_list = [_understood(table, context)], None
                parts[:] = [part for part in parts if part is not layout]


def widen(parts: list[Part], shared: Context) -> None:
    """Give long tables one row a sample. Plates with different genes are joined first."""
    plates: dict[tuple[str, ...], list[Part]] = {}
    for part in parts:
        if len(part.tables) == 1 and part.tables[0].instruments and not part.hidden:
            plates.setdefault(tuple(part.tables[0].headers), []).append(part)
    for first, *others in plates.values() if shared.choices.reshape is not False else ():
        if others and (whole := stacked([part.tables[0] for part in (first, *others)], shared)):
            where = listing(part.sheet or part.source.path.name for part in (first, *others))
            first.remarks.note(f"{where} measure different things, and were joined by sample.")
            first.tables = [whole]
            for part in others:
                first.remarks.extend(part.remarks)
                parts.remove(part)
    for part in parts:
        context = replace(shared, remarks=part.remarks)
        with blaming(part.source.path.name):
            part.tables = [
                table if table.voltages or table.matrix is not None else widened(table, context)
                for table in part.tables
            ]
