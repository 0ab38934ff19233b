"""AnnData files (.h5ad): the columns of ``obs``, and the genes of ``X``, which stays sparse."""

from typing import Any

import numpy as np

from gnies_core.errors import DataError
from gnies_core.reading.formats.labels import cells_of_levels
from gnies_core.reading.formats.sources import require_size
from gnies_core.reading.formats.spelling import tidy
from gnies_core.reading.formats.stored import hdf5
from gnies_core.reading.formats.table import Context, Table
from gnies_core.reading.remarks import NoTable

_SYMBOLS = ("gene_symbols", "gene_symbol", "feature_name", "gene_name", "symbol")
_GENE_ID = "ENS"


def read_anndata(file: Any, context: Context) -> Table:
    if not hasattr(hdf5.member(file, "obs"), "keys"):
        raise DataError(
            "It was saved by a version of AnnData before 0.7. Open it with a newer one, and save "
            "it again with write_h5ad."
        )
    place = _matrix_place(file, context)
    matrix = _matrix(hdf5.member(file, place))
    genes = _gene_names(hdf5.member(file, "raw/var" if place == "raw/X" else "var"))
    headers, columns = _observations(file["obs"], context)
    if matrix.shape != (len(columns[0]), len(genes)):
        raise ValueError("the parts differ in size")
    if not matrix.shape[0]:
        raise NoTable("The table has no rows. Export it again.")
    return Table(
        headers + genes, np.column_stack(columns), np.arange(matrix.shape[0]), matrix=matrix
    )


def _matrix_place(file: Any, context: Context) -> str:
    places = {"X": "X"} if "X" in file else {}
    if "layers" in file:
        places |= {name: f"layers/{name}" for name in hdf5.member(file, "layers")}
    if "raw" in file and hasattr(raw := hdf5.member(file, "raw"), "keys") and "X" in raw:
        places["raw"] = "raw/X"
    if not places:
        raise NoTable("It has no matrix of values. Save it again with X.")
    return places[hdf5.chosen_matrix(list(places), context)]


def _matrix(stored: Any) -> Any:
    if not hasattr(stored, "keys"):
        return hdf5.array(stored)
    layout = stored.attrs.get("encoding-type") or stored.attrs["h5sparse_format"]
    shape = tuple(stored.attrs["shape" if "shape" in stored.attrs else "h5sparse_shape"])
    return hdf5.sparse_matrix(stored, shape, by_rows=layout.startswith("csr"))


def _column(frame: Any, name: str) -> tuple[np.ndarray, np.ndarray | None]:
    """Its values; or its categories and, for each row, their position, or -1 for none."""
    stored = hdf5.member(frame, name)
    if not hasattr(stored, "keys"):
        if "categories" in stored.attrs:  # AnnData 0.7
            return hdf5.array(hdf5.member(frame, f"__categories/{name}")), hdf5.array(stored)
        return hdf5.array(stored), None
    if "categories" in stored:
        return _column(stored, "categories")[0], hdf5.array(hdf5.member(stored, "codes"))
    values, is_missing = (hdf5.array(hdf5.member(stored, part)) for part in ("values", "mask"))
    return values, np.where(is_missing, -1, np.arange(len(values)))


def _words(frame: Any, name: str) -> list[str]:
    values, codes = _column(frame, name)
    return [tidy(str(word)) for word in (values if codes is None else np.append(values, "")[codes])]


def _gene_names(var: Any) -> list[str]:
    names = _words(var, var.attrs["_index"])
    symbols = next((column for column in _SYMBOLS if column in var), None)
    if symbols and names and names[0].startswith(_GENE_ID):
        return [f"{id_} :: {name}" for id_, name in zip(names, _words(var, symbols), strict=True)]
    return names


def _observations(obs: Any, context: Context) -> tuple[list[str], list[np.ndarray]]:
    names = [
        obs.attrs["_index"],
        *(name for name in obs.attrs.get("column-order", ()) if name in obs),
    ]
    columns: list[np.ndarray] = []
    for name in names:
        values, codes = _column(obs, name)
        if values.dtype.kind in "iuf":
            cells = context.vocabulary.adopt(values.astype(float))
        else:
            levels, own = np.unique(values.astype(str), return_inverse=True)
            are_labels = codes is not None
            cells = cells_of_levels(levels.tolist(), context.vocabulary, are_labels=are_labels)[own]
        columns.append(cells if codes is None else np.append(cells, np.nan)[codes])
        require_size(8 * len(columns[0]) * len(names))
    return ["obs name", *map(tidy, names[1:])], columns
