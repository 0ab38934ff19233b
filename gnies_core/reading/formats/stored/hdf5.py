"""Parts of an HDF5 file, within the size limit and from that file alone."""

from typing import Any

import numpy as np

from gnies_core.errors import DataError
from gnies_core.reading.formats.sources import require_size
from gnies_core.reading.formats.table import Context
from gnies_core.wording import listing, quote

# The compressions that need a plug-in, by the numbers that the HDF Group gives them.
_PLUG_INS = {307: "bzip2", 32001: "Blosc", 32004: "LZ4", 32015: "Zstandard", 32026: "Blosc2"}


def member(group: Any, path: str) -> Any:
    """Only what is in the file itself: HDF5 can point to any other file on the computer."""
    import h5py

    for name in path.split("/"):
        is_own = isinstance(group.get(name, getlink=True), h5py.HardLink)
        group = group[name] if is_own or name not in group.keys() else None  # noqa: SIM118
        if group is None or getattr(group, "external", None) or getattr(group, "is_virtual", False):
            raise DataError("Its values are kept in other files. Save it again as one file.")
    return group


def array(dataset: Any) -> np.ndarray:
    require_size(dataset.size * dataset.dtype.itemsize)
    try:
        is_text = dataset.dtype.kind in "OS"
        return dataset.asstr("utf-8", "replace")[()] if is_text else dataset[()]
    except OSError:
        _require_known_compression(dataset)
        raise


def _require_known_compression(dataset: Any) -> None:
    import h5py

    settings = dataset.id.get_create_plist()
    for number in (settings.get_filter(k)[0] for k in range(settings.get_nfilters())):
        if not h5py.h5z.filter_avail(number):
            raise DataError(
                f"It is compressed with {_PLUG_INS.get(number, 'a plug-in')} (HDF5 filter "
                f"{number}), which is not supported here. Save it again with gzip, as in "
                'adata.write_h5ad("data.h5ad", compression="gzip").'
            ) from None


def chosen_matrix(names: list[str], context: Context) -> str:
    """The first, unless the user has chosen another."""
    chosen = context.choices.measure or names[0]
    if chosen not in names:
        raise DataError(f"There is no matrix {quote(chosen)}. Choose among {listing(names)}.")
    if len(names) > 1:
        context.remarks.ask(
            f"The file holds the matrices {listing(names)}. The values are from {quote(chosen)}.",
            {f"Use {quote(name)}": {"measure": name} for name in [chosen, *names]},
            settled=context.choices.measure,
        )
    return chosen


def sparse_matrix(group: Any, shape: tuple[int, ...], by_rows: bool) -> Any:
    """Arranged by columns, so that one gene at a time can be made dense."""
    from scipy import sparse

    parts = [member(group, name) for name in ("data", "indices", "indptr")]
    require_size(max(8 * max(shape), sum(part.size * part.dtype.itemsize for part in parts)))
    matrix = (sparse.csr_array if by_rows else sparse.csc_array)(tuple(map(array, parts)), shape)
    matrix.check_format()  # the conversion would trust the indices
    return matrix.tocsc()
