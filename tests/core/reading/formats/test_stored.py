"""Files of Prism, SPSS, Stata and AnnData, and formats that are only named."""

import gzip
import io
import subprocess
import sys

import h5py
import numpy as np
import pandas as pd
import pyreadstat
import pytest
from scipy import sparse

from gnies_core import DataError, read_dataset
from gnies_core.reading import Choices, Upload, survey
from gnies_core.reading.design.ranking import ranked_columns
from tests.core.reading.forms import (
    CTRL,
    DRUG,
    GROUPS,
    VALUES,
    as_zip,
    assert_is_the_table,
    read_files,
    told,
)

FRAME = pd.DataFrame(VALUES, columns=list("abc"))


def test_spss_codes_get_their_labels_and_declared_gaps_are_gaps(tmp_path):
    frame = pd.concat([FRAME, FRAME[:1] * 0 + 77]).assign(arm=[1] * 8 + [2] * 9)
    pyreadstat.write_sav(
        frame,
        tmp_path / "x.sav",
        variable_value_labels={"arm": {1: "ctrl", 2: "drug"}},
        missing_ranges={"a": [77]},
    )
    assert_is_the_table(read_dataset(tmp_path))


@pytest.mark.parametrize("packing", [{}, {"row_compress": True}, {"compress": True}])
def test_spss_is_read_in_blocks_and_within_the_limit(tmp_path, monkeypatch, packing):
    monkeypatch.setattr(
        "gnies_core.reading.formats.stored.statistics_programs._CELLS_PER_BLOCK", 12
    )
    pyreadstat.write_sav(FRAME.assign(group=GROUPS), tmp_path / "x.sav", **packing)
    assert_is_the_table(read_dataset(tmp_path))
    monkeypatch.setattr("gnies_core.reading.formats.cells.MAX_CELLS", 60)
    with pytest.raises(DataError, match="limit of 1 GB"):
        read_dataset(tmp_path)


@pytest.mark.parametrize("version", [114, 117, 118])
def test_stata_files_of_each_generation(version):
    stream = io.BytesIO()
    FRAME.assign(group=pd.Categorical(GROUPS)).to_stata(stream, version=version)
    assert_is_the_table(read_files({"x.dta": stream.getvalue()}).dataset)
    with pytest.raises(DataError, match="cut short"):
        read_files({"x.dta": stream.getvalue()[:-300]})


def test_the_libraries_for_these_formats_load_only_when_needed():
    code = "import sys, gnies_core.reading; print({'h5py', 'pyreadstat'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def as_anndata(matrix, genes, groups, edit=lambda file: None):
    stream = io.BytesIO()
    with h5py.File(stream, "w") as file:
        if sparse.issparse(matrix):
            for part in ("data", "indices", "indptr"):
                file[f"X/{part}"] = getattr(matrix, part)
            file["X"].attrs.update(
                {"encoding-type": f"{matrix.format}_matrix", "shape": matrix.shape}
            )
        else:
            file["X"] = matrix
        categories, file["obs/condition/codes"] = np.unique(groups, return_inverse=True)
        file["obs/condition/categories"] = categories.tolist()
        file["obs/_index"] = [f"cell{k}x" for k in range(len(groups))]
        file["obs/n_counts"] = np.arange(len(groups)) * 1.5
        file["var/_index"] = list(genes)
        file["obs"].attrs.update({"_index": "_index", "column-order": ["condition", "n_counts"]})
        file["var"].attrs["_index"] = "_index"
        edit(file)
    return stream.getvalue()


@pytest.mark.parametrize("layout", [np.array, sparse.csr_array, sparse.csc_array])
def test_anndata_has_its_conditions_in_obs(layout):
    files = {"x.h5ad": as_anndata(layout(VALUES), "abc", GROUPS)}
    assert_is_the_table(read_files(files).dataset)
    gated = read_files(files, gates=["n_counts>=3"], variables=["c", "n_counts"]).dataset
    np.testing.assert_array_equal(gated.samples[0].T, [VALUES[2:8, 2], np.arange(2, 8) * 1.5])


def test_genes_are_chosen_from_a_matrix_that_would_be_too_large_if_dense():
    cells, genes = 30_000, 5000
    matrix = sparse.random_array((cells, genes), density=2e-4, rng=0, format="csr")
    groups = np.repeat(["wt", "ko"], cells // 2)
    files = {"x.h5ad": as_anndata(matrix, [f"g{j}" for j in range(genes)], groups)}
    with pytest.raises(DataError, match="5,000 variables, and the limit is 300"):
        read_files(files)
    chosen = read_files(files, variables=["g4000", "g7"]).dataset
    np.testing.assert_array_equal(np.vstack(chosen.samples), matrix[:, [4000, 7]].toarray())


def test_genes_are_ranked():
    content = as_anndata(sparse.csr_array(VALUES * [1, 9, 3]), "abc", GROUPS)
    assert ranked_columns(survey([Upload("x.h5ad", content)], Choices()), "spread") == list("bca")


def test_anndata_stays_within_the_limit_and_within_its_own_file(tmp_path):
    def huge(file):
        del file["X"]
        file.create_dataset("X", (100_000, 100_000), "f4", chunks=True)

    def elsewhere(file):
        del file["X"]
        file["X"] = h5py.ExternalLink(str(tmp_path / "other.h5ad"), "X")

    (tmp_path / "other.h5ad").write_bytes(as_anndata(VALUES, "abc", GROUPS))
    for edit, cause in {huge: "limit is 1 GB", elsewhere: "kept in other files"}.items():
        with pytest.raises(DataError, match=cause):
            read_files({"x.h5ad": as_anndata(VALUES, "abc", GROUPS, edit)})


def as_prism(tables, rows=(), attributes='TableType="OneWay"'):
    """``tables`` maps titles to columns, and those map titles to subcolumns."""

    def part(values):
        return f"<Subcolumn>{''.join(f'<d>{value}</d>' for value in values)}</Subcolumn>"

    text = '<?xml version="1.0"?><GraphPadPrismFile xmlns="http://graphpad.com/prism/Prism.htm">'
    for title, columns in tables.items():
        text += f"<Table {attributes}><Title>{title}</Title>"
        text += f"<RowTitlesColumn>{part(rows)}</RowTitlesColumn>"
        for name, parts in columns.items():
            text += f"<YColumn><Title><B>{name}</B></Title>{''.join(map(part, parts))}</YColumn>"
        text += "</Table>"
    return {"x.pzfx": f"{text}</GraphPadPrismFile>".encode()}


BY_GROUP = {"ctrl": np.array(CTRL), "drug": np.array(DRUG)}
BY_MEASURE = {v: {g: [rows[:, j]] for g, rows in BY_GROUP.items()} for j, v in enumerate("abc")}
PRISM = {
    "a table for each measurement": as_prism(BY_MEASURE),
    "a table for each condition": as_prism(
        {g: {v: [rows[:, j]] for j, v in enumerate("abc")} for g, rows in BY_GROUP.items()}
    ),
    "grouped": as_prism({"t": BY_GROUP}, "abc", 'TableType="TwoWay" YFormat="replicates"'),
    "grouped the other way": as_prism(
        {"t": {v: VALUES[:, j].reshape(2, 8).T for j, v in enumerate("abc")}}, BY_GROUP
    ),
}


@pytest.mark.parametrize("layout", PRISM)
def test_prism_tables_give_the_table(layout):
    assert_is_the_table(read_files(PRISM[layout]).dataset)


@pytest.mark.parametrize("tag", [b"HugeTable", b"Table1024"])
def test_prisms_wider_kinds_of_table_are_read(tag):
    content = as_prism(BY_MEASURE)["x.pzfx"].replace(b"Table ", tag + b" ", 1)
    content = content.replace(b"</Table>", b"</" + tag + b">", 1)
    assert_is_the_table(read_files({"x.pzfx": content}).dataset)


def test_prism_draws_greek_letters_with_the_font_symbol():
    symbol = '<Font Face="Symbol">{}</Font>'.format
    names = [f"IFN-{symbol('<B>g</B>')}", f"{symbol('D')}Ct<BR/>of a", f"NF-{symbol('&#xF06B;')}B"]
    files = as_prism(dict(zip(names, BY_MEASURE.values(), strict=True)))
    assert_is_the_table(read_files(files).dataset, ["IFN-γ", "ΔCt of a", "NF-κB"])


def test_the_y_columns_of_an_xy_table_are_measurements_whatever_they_are_called():
    files = as_prism({"t": {"Observation": [[5, 2] * 8], "b": [VALUES[:, 1]]}}, VALUES[:, 0])
    content = files["x.pzfx"].replace(b"<RowTitlesColumn>", b"<XColumn><Title>Weight</Title>")
    content = content.replace(b"</RowTitlesColumn>", b"</XColumn>")
    assert read_files({"x.pzfx": content}).dataset.variables == ["Weight", "Observation", "b"]


def test_values_that_prism_excludes_are_gaps():
    content = as_prism(BY_MEASURE)["x.pzfx"].replace(b"<d>", b'<d Excluded="1">', 1)
    dataset = read_files({"x.pzfx": content}).dataset
    np.testing.assert_array_equal(dataset.samples[0], CTRL[1:])
    assert "Excluded 1 value" in told(dataset)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (as_prism({"t": BY_GROUP}, "abc", 'YFormat="SD"'), "no table of single measurements"),
        (as_prism({"a": BY_MEASURE["a"]}), "conditions of one measurement"),
        (as_prism({t: {"p": [CTRL[0]], "q": [DRUG[0]]} for t in "uv"}), "either could be"),
        ({"x.rds": gzip.compress(b"X\n\0\0\0\3\0\4")}, "R data.*write.csv"),
        ({"x.bin": b"RDX3\nX\n\0\0"}, "R data.*write.csv"),
        ({"x.zip": as_zip({"x.RData": b"RDX3\n"})}, "R data.*write.csv"),
        ({"x.mat": b"MATLAB 7.3 MAT-file\0"}, "MATLAB.*writetable"),
        ({"x.prism": as_zip({"data/t.csv": b"1,2\n3,4"})}, "Prism project.*pzfx"),
        ({"x.eds": as_zip({"a.txt": b"1,2\n3,4"})}, "qPCR run"),
    ],
)
def test_what_cannot_be_read_is_named_and_not_called_damaged(files, cause):
    with pytest.raises(DataError, match=cause) as refusal:
        read_files(files)
    assert "damaged" not in str(refusal.value)
