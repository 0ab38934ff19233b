import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from xlsxwriter import Workbook

from gnies_core import DataError, read_dataset
from gnies_core.reading.formats import xlsx_slices
from tests.core.reading.forms import (
    CTRL,
    DRUG,
    HEADER,
    ROWS,
    as_csv,
    as_workbook,
    as_zip,
    assert_is_the_table,
    numbers,
    read_files,
    told,
)

TABLE = [HEADER, *ROWS]


def as_parquet(frame):
    return frame.to_parquet()


FILES = {
    "x.csv": lambda: as_csv(TABLE),
    "x.tsv": lambda: as_csv(TABLE, "\t"),
    "x.csv.gz": lambda: gzip.compress(as_csv(TABLE)),
    "declared.csv": lambda: as_csv(["sep=;", *TABLE], ";"),
    "aligned.txt": lambda: pd.DataFrame(ROWS, columns=HEADER).to_string(index=False).encode(),
    "text_named.xls": lambda: as_csv(TABLE, "\t"),
    "x.xlsx": lambda: as_workbook({"s": TABLE}),
    "numbers_as_text.xlsx": lambda: as_workbook({"s": [list(map(str, row)) for row in TABLE]}),
    "x.ods": lambda: as_workbook({"s": TABLE}, "odf"),
    "x.parquet": lambda: as_parquet(pd.DataFrame(ROWS, columns=HEADER)),
    "categories.parquet": lambda: as_parquet(
        pd.DataFrame(ROWS, range(0, 48, 3), HEADER).astype({"group": "category"})
    ),
    "x.zip": lambda: as_zip({"in/x.xlsx": as_workbook({"s": TABLE}), "in/protocol.pdf": b"%PDF"}),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_table(name):
    assert_is_the_table(read_files({name: FILES[name]()}).dataset)


def test_a_folder_is_read_without_its_clutter(tmp_path):
    (tmp_path / "ctrl.csv").write_bytes(as_csv(["a,b,c", *CTRL]))
    (tmp_path / "drug.xlsx").write_bytes(
        as_workbook({"s": [["C", " a", "B"], *np.roll(DRUG, 1, 1)]})
    )
    for name in (".DS_Store", "~$drug.xlsx", "gel.png"):
        (tmp_path / name).write_bytes(b"\0\1")
    dataset = read_dataset([tmp_path])
    assert_is_the_table(dataset)
    assert "'gel.png'" in told(dataset)
    assert "'C' with 'c'" in told(dataset)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1252", "Größe µm"), ("mac_roman", "Größe µm"), ("cp1251", "Концентрация белка")],
)
def test_a_code_page_is_guessed_and_asked_about(encoding, name):
    content = as_csv([["group", name, "b", "c"], *ROWS]).decode().encode(encoding)
    dataset, (question,) = read_files(content)
    assert dataset.variables[0] == name
    assert {"encoding": encoding} in question.answers.values()
    assert read_files(content, encoding=encoding).questions == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"a,b,c\n", "header but no rows"),
        (b"%PDF-1.7\n", "not a kind of file that can be read"),
        (b"<html><table><tr><td>1</td>", "web page"),
        (b'a,b\n1,"2\n3,4\n', "quotation mark"),
        (b"a,b\n1,5,2,5\n3,5,4,5\n", "Row 2 has 4 fields but the header has 2"),
        (b'"a,b"\n"1.5,2.5"\n"3.5,4.5"\n', "Each row is in a single cell"),
        (b"PK\3\4 and nothing else", "damaged"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(content, cause):
    with pytest.raises(DataError, match=rf"^'x\.csv'.*{cause}"):
        read_files(content)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(DataError, match=r"no file or folder .*absent\.csv"):
        read_dataset([tmp_path / "absent.csv"])


def test_a_workbook_read_in_slices_is_the_same_as_read_whole(monkeypatch):
    stream = io.BytesIO()
    with Workbook(stream) as book:
        for name, rows in {"ctrl": 1500, "drug": 40, "empty": 0}.items():
            sheet = book.add_worksheet(name)
            for k, row in enumerate(numbers(rows).tolist()):
                sheet.write_row(3, 1, ["id", "a", "b", "c"])
                sheet.write_row(
                    4 + k + k // 100, 1, [f"s{k}", *row[:2], row[2] if k != 1400 else "<1"]
                )
    files = {"x.xlsx": stream.getvalue()}
    whole = read_files(files).dataset
    monkeypatch.setattr(xlsx_slices, "_LARGE", 0)
    monkeypatch.setattr(xlsx_slices, "_SMALLEST_SLICE", 2000)
    assert len(list(xlsx_slices.slices_of(zipfile.ZipFile(stream)))) > 20
    sliced = read_files(files).dataset
    assert sliced.notes == whole.notes
    assert "first in row 1419 of 'ctrl'" in told(sliced)
    np.testing.assert_array_equal(sliced.samples[0], np.delete(numbers(1500), 1400, 0))
    np.testing.assert_array_equal(sliced.samples[1], numbers(40))
