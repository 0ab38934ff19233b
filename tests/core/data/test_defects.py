"""Data that cannot be fitted, and data past the limits."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from xlsxwriter import Workbook

from gnies_core import DataError, fit, reading
from gnies_core.data.coercion import as_dataset
from gnies_core.data.defects import find_defects
from gnies_core.reading.formats import fields
from tests.core.reading.forms import HEADER, ROWS, as_zip, numbers, read_files, told


def frames(control=dict, treated=dict):
    """Two conditions, each with the columns that its function returns for it."""
    plain = [pd.DataFrame(numbers(20, 4, seed), columns=list("abcd")) for seed in (0, 1)]
    changes = zip(("ctrl", "drug"), plain, (control, treated), strict=True)
    return {name: frame.assign(**change(frame)) for name, frame, change in changes}


def everywhere(change):
    return frames(change, change)


DEFECTS = {
    "'b' is constant within every condition": everywhere(lambda f: {"b": 0.1}),
    "'b' is constant in 'drug', as when a sensor is saturated": frames(
        treated=lambda f: {"b": 1023}
    ),
    "'d' is a copy of 'a'": everywhere(lambda f: {"d": f.a}),
    "'c' is a copy of 'a'": everywhere(lambda f: {"c": 1.8 * f.a + 32}),
    "'d' is an exact sum or weighted sum of 'a' and 'c'": everywhere(lambda f: {"d": f.a + f.c}),
    "'c' has missing or infinite values .* in 'drug'": frames(
        treated=lambda f: {"c": f.c.mask(f.index == 3)}
    ),
    "'a' has missing or infinite": frames(lambda f: {"a": f.a.mask(f.index == 3, np.inf)}),
    "'tiny' has 2 rows": frames() | {"tiny": frames()["ctrl"][:2]},
}


@pytest.mark.parametrize("message", DEFECTS)
def test_fit_names_the_defect_and_the_offered_fix_cures_it(message):
    data = DEFECTS[message]
    with pytest.raises(DataError, match=message):
        fit(data)
    (defect,) = find_defects(as_dataset(data))
    narrower = {name: frame.drop(columns=list(defect.variables)) for name, frame in data.items()}
    fewer = {name: frame for name, frame in data.items() if name not in defect.conditions}
    offered = [(defect.variables, narrower), (defect.conditions, fewer)]
    assert {len(find_defects(as_dataset(cured))) for names, cured in offered if names} == {0}


def test_sound_columns_in_extreme_units_or_nearly_equal_are_not_defects():
    data = everywhere(lambda f: {"a": f.a * 1e-30, "b": f.b + 1e9, "d": f.c + 1e-3 * f.d})
    assert find_defects(as_dataset(data)) == []


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([numbers(4, 7), numbers(4, 7, 1)], "7 variables, more than 8 rows.*at most 6"),
        ([numbers(9, 3), numbers(9, 4)], "'condition 1' has 4 columns instead of 3"),
        (frames(treated=lambda f: {"e": f.a}), "'drug' has the extra column 'e'"),
        (frames(treated=lambda f: {"a": "high"}), "Column 'a' of 'drug' holds values that are not"),
        (numbers(9), r"pass \[table\]"),
        (["x.csv"], "use read_dataset"),
    ],
)
def test_fit_explains_data_of_the_wrong_shape(data, cause):
    with pytest.raises(DataError, match=cause):
        fit(data)


def test_the_reader_keeps_a_degenerate_column_and_says_so():
    dataset = read_files(
        [[*HEADER, "total"], *([*row, round(sum(row[1:]), 2)] for row in ROWS)]
    ).dataset
    assert dataset.variables == ["a", "b", "c", "total"]
    assert "'total' is an exact sum or weighted sum of 'a', 'b' and 'c'" in told(dataset)


def wide(columns, rows=4):
    return [[f"g{j}" for j in range(columns)], *numbers(rows, columns)]


def test_without_treatments_the_limit_is_that_of_a_graph_and_counts_the_chosen_variables():
    assert len(read_files(wide(300)).dataset.variables) == 300
    with pytest.raises(DataError, match="301 variables, and the limit is 300"):
        read_files(wide(301))
    assert read_files(wide(3000), variables=["g7", "g2999"]).dataset.variables == ["g7", "g2999"]


def test_the_reader_takes_more_conditions_than_the_search():
    rows = ["group,a,b", *([f"c{k}", *row] for k, row in enumerate(numbers(1001, 2)))]
    dataset = read_files(rows[:-1]).dataset
    assert len(dataset.conditions) == 1000
    with pytest.raises(DataError, match="1,000 conditions, and the limit is 200"):
        fit(dataset)
    with pytest.raises(DataError, match="1,001 conditions, and the limit is 1,000"):
        read_files(rows)


def test_a_large_file_that_is_too_wide_is_refused_from_its_first_rows(monkeypatch):
    seen, cells = [], fields.FieldReader.cells
    monkeypatch.setattr(reading, "_WORTH_CHECKING_FIRST_ROWS", 0)
    monkeypatch.setattr(
        fields.FieldReader, "cells", lambda self, f, c: seen.append(len(f)) or cells(self, f, c)
    )
    with pytest.raises(DataError, match="the limit is 300"):
        read_files(wide(400, 1500))
    assert 0 < sum(seen) < 400 * 1500 / 3


def test_a_zip_that_unpacks_past_the_limit_is_refused_unopened():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("x.csv", "not the stated size")
        archive.infolist()[0].file_size = 2**30 + 1
    with pytest.raises(DataError, match="the limit is 1 GB"):
        read_files({"x.zip": stream.getvalue()})
    with pytest.raises(DataError, match="unpack any archive inside it"):
        read_files({"x.zip": as_zip({"inner.zip": stream.getvalue()})})


def test_a_stray_cell_far_from_the_table_is_named_before_it_fills_the_memory():
    stream = io.BytesIO()
    with Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write("XFD900000", 1)
    with pytest.raises(DataError, match="Cell XFD900000"):
        read_files({"x.xlsx": stream.getvalue()})
