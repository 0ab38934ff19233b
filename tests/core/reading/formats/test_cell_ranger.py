"""Counts from 10x Genomics, as folders, zips, loose files and HDF5."""

import gzip
import io

import h5py
import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

from gnies_core import DataError, read_dataset
from gnies_core.reading import Choices, Upload, read
from tests.core.reading.forms import as_zip, read_files, told

COUNTS = {
    name: np.random.default_rng(seed).poisson(4, (20 + seed, 3))
    for seed, name in enumerate(["ctrl", "stim"])
}
GENES = ["Cd4", "Il2", "Ifng"]


def barcodes(counts):
    return [f"{'ACGT'[k % 4] * 3}{'T' * k}-1" for k in range(len(counts))]


def three_files(counts, place, packed=True, genes="features"):
    matrix = io.BytesIO()
    mmwrite(matrix, sparse.coo_array(counts.T))
    files = {
        "matrix.mtx": matrix.getvalue(),
        f"{genes}.tsv": "".join(f"ENSG0{k}\t{g}\n" for k, g in enumerate(GENES)).encode(),
        "barcodes.tsv": "\n".join(barcodes(counts)).encode(),
    }
    pack = gzip.compress if packed else bytes
    return {place + name + ".gz" * packed: pack(content) for name, content in files.items()}


def as_hdf5(counts):
    stream, matrix = io.BytesIO(), sparse.csc_array(counts.T)
    with h5py.File(stream, "w") as file:
        for part in ("data", "indices", "indptr", "shape"):
            file[f"matrix/{part}"] = getattr(matrix, part)
        file["matrix/barcodes"] = np.array(barcodes(counts), "S")
        file["matrix/features/id"] = np.array([f"ENSG0{k}" for k in range(3)], "S")
        file["matrix/features/name"] = np.array(GENES, "S")
    return stream.getvalue()


def whole_run(counts, name):
    unfiltered = np.vstack([counts, counts[:9] // 4])
    return {
        **three_files(counts, f"{name}/outs/filtered_feature_bc_matrix/"),
        **three_files(unfiltered, f"{name}/outs/raw_feature_bc_matrix/"),
        f"{name}/outs/filtered_feature_bc_matrix.h5": as_hdf5(counts),
        f"{name}/outs/raw_feature_bc_matrix.h5": as_hdf5(unfiltered),
        f"{name}/outs/web_summary.html": b"<html>",
    }


LAYOUTS = {
    "folders": lambda counts, name: three_files(counts, f"{name}/"),
    "version 2": lambda counts, name: three_files(
        counts, f"{name}/filtered_gene_bc_matrices/hg19/", False, "genes"
    ),
    "as in GEO": lambda counts, name: three_files(counts, f"{name}_"),
    "HDF5": lambda counts, name: {f"{name}_filtered_feature_bc_matrix.h5": as_hdf5(counts)},
    "a whole run": whole_run,
}


def files_in(layout):
    return {p: c for name in COUNTS for p, c in LAYOUTS[layout](COUNTS[name], name).items()}


def assert_are_the_counts(dataset, conditions=("ctrl", "stim")):
    assert (dataset.variables, dataset.conditions) == (GENES, list(conditions))
    for sample, counts in zip(dataset.samples, COUNTS.values(), strict=True):
        np.testing.assert_array_equal(sample, counts)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_sample_is_a_condition_in_a_folder_or_a_zip(layout, tmp_path):
    for path, content in files_in(layout).items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_bytes(content)
    assert_are_the_counts(read_dataset(tmp_path))
    assert_are_the_counts(read_files({"run.zip": as_zip(files_in(layout))}).dataset)


def test_loose_uploads_go_together_by_their_names_or_else_by_their_order():
    assert_are_the_counts(read_files(files_in("as in GEO")).dataset)
    nameless = [Upload(path.split("/")[1], c) for path, c in files_in("folders").items()]
    dataset, questions = read(nameless, Choices())
    assert_are_the_counts(dataset, ["matrix", "matrix 2"])
    assert "in the order given" in questions[0].text
    zips = {f"{name}.zip": as_zip(three_files(COUNTS[name], "")) for name in COUNTS}
    assert_are_the_counts(read_files(zips).dataset)


def test_empty_droplets_are_left_out_with_a_note():
    dataset = read_files(three_files(np.vstack([COUNTS["ctrl"], np.zeros((5, 3), int)]), ""))[0]
    assert (len(dataset.samples[0]), "Excluded 5 barcodes" in told(dataset)) == (20, True)


def test_missing_lists_wrong_lists_and_huge_matrices_are_refused_with_the_cause():
    files = three_files(COUNTS["ctrl"], "", packed=False)
    huge = b"%%MatrixMarket matrix coordinate integer general\n3 20 900000000\n1 1 1\n"
    for changed, cause in [
        ({"matrix.mtx": files["matrix.mtx"]}, "together with its barcodes.tsv"),
        (files | {"barcodes.tsv": b"A\nC\n"}, "20 columns, but .* 2 cells"),
        (files | {"matrix.mtx": huge}, "limit is 1 GB"),
        (files | {"matrix.mtx": files["matrix.mtx"][:-40]}, "cut short"),
    ]:
        with pytest.raises(DataError, match=cause):
            read_files(changed)
