"""Counts from 10x Genomics: a Matrix Market file with its genes and barcodes, or one HDF5 file."""

import io
from typing import Any

import numpy as np

from gnies_core.errors import DataError
from gnies_core.reading.formats.sources import Source, require_size
from gnies_core.reading.formats.spelling import Kind, tidy
from gnies_core.reading.formats.stored import hdf5
from gnies_core.reading.formats.table import Context, Table
from gnies_core.reading.methods import EXCLUDED
from gnies_core.reading.remarks import NoTable
from gnies_core.wording import count, quote

_BYTES_PER_COUNT = 16  # its value, row and column


def read_matrix_folder(source: Source, context: Context) -> Table:
    from scipy.io import mminfo, mmread

    if not source.companions:
        raise NoTable(
            "This Matrix Market file does not name its rows or columns. Give it together with "
            "its barcodes.tsv and its features.tsv or genes.tsv, or give their folder."
        )
    features, barcodes = map(_fields, source.companions)
    content = source.head(-1)
    *shape, entries = mminfo(io.BytesIO(content))[:3]
    require_size(entries * _BYTES_PER_COUNT)
    for genes_first in (True, False):
        lengths = shape if genes_first else shape[::-1]
        if all(
            len(own) - n in (0, 1) for own, n in zip((features, barcodes), lengths, strict=True)
        ):
            break
    else:
        raise DataError(
            f"The matrix has {count(shape[0], 'row')} and {count(shape[1], 'column')}, but "
            f"{quote(source.companions[0].path.name)} lists {count(len(features), 'gene')} and "
            f"{quote(source.companions[1].path.name)} {count(len(barcodes), 'cell')}. Give the "
            "three files of one sample together, or each sample in its own folder."
        )
    matrix = mmread(io.BytesIO(content), spmatrix=False)
    genes = [_gene(*own[:2]) for own in features[len(features) - lengths[0] :]]  # without a header
    cells = [own[0] for own in barcodes[len(barcodes) - lengths[1] :]]
    return _table(matrix.T if genes_first else matrix, genes, cells, context)


def counts_in(file: Any, context: Context) -> Any:
    """The group of an HDF5 file that holds Cell Ranger's counts. Older files have one a genome."""
    groups = {name: hdf5.member(file, name) for name in file}
    found = [name for name, own in groups.items() if hasattr(own, "keys") and "barcodes" in own]
    return groups[hdf5.chosen_matrix(found, context)] if found else None


def read_counts(group: Any, context: Context) -> Table:
    def words(path: str) -> list[str]:
        return [tidy(word) for word in hdf5.array(hdf5.member(group, path))]

    places = ("features/id", "features/name") if "features" in group else ("genes", "gene_names")
    genes, barcodes = list(map(_gene, *map(words, places))), words("barcodes")
    matrix = hdf5.sparse_matrix(group, (len(barcodes), len(genes)), by_rows=True)
    return _table(matrix, genes, barcodes, context)


def _fields(source: Source) -> list[list[str]]:
    lines = source.head(-1).decode("utf-8-sig", "replace").splitlines()
    return [[tidy(word).strip('"') for word in line.split("\t")] for line in lines if line.strip()]


def _gene(identifier: str, symbol: str = "") -> str:
    return f"{identifier} :: {symbol}" if symbol not in ("", identifier) else identifier


def _table(matrix: Any, genes: list[str], barcodes: list[str], context: Context) -> Table:
    """``matrix`` has a row for each barcode."""
    from scipy import sparse

    matrix, word = sparse.csc_array(matrix), context.vocabulary.word
    rows = np.flatnonzero(np.bincount(matrix.indices, minlength=len(barcodes)))
    if not len(rows):
        raise NoTable("No cell has any count. Export the matrix again.")
    if empty := len(barcodes) - len(rows):
        context.remarks.note(f"{EXCLUDED}{count(empty, 'barcode')} without any count.")
    context.remarks.note(
        "The counts are not normalised. Cells that were sequenced more deeply have more of every "
        "gene, which can link genes that do not act on each other."
    )
    columns = {"barcode": barcodes}
    # Where Cell Ranger has joined several libraries, it numbers them after the barcode.
    libraries = [f"library {barcode.rpartition('-')[2]}" for barcode in barcodes]
    if len(set(libraries)) > 1 and all(own[len("library ") :].isdigit() for own in libraries):
        columns["library"] = libraries
    cells = np.column_stack([[word(text, Kind.TEXT) for text in own] for own in columns.values()])
    return Table([*columns, *genes], cells, rows, matrix=matrix)
