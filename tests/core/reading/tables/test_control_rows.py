"""Blanks, standards and control tubes, and the samples that are only named like them."""

import numpy as np
import pytest

from gnies_core import DataError
from tests.core.reading.forms import (
    CTRL,
    DRUG,
    GROUPS,
    HEADER,
    ROWS,
    VALUES,
    as_workbook,
    assert_is_the_table,
    numbers,
    read_files,
)

NOTHING = (numbers(3, seed=1) / 100).round(3).tolist()
USUAL = numbers(3, seed=2).tolist()
SERIES = [[0.3 * 4**k, 0.2 * 4**k, 0.5 * 4**k] for k in range(6)]


def with_rows(label, rows):
    return [HEADER, *ROWS, *([label.format(k), *row] for k, row in enumerate(rows, 1))]


@pytest.mark.parametrize(
    ("label", "rows"),
    [
        ("CD{} FMO.fcs", USUAL),
        ("Unstained", USUAL),
        ("QC_{}", USUAL),
        ("Blank {}", NOTHING),
        ("H2O", NOTHING),
        ("Medium only", NOTHING),
        ("Std{}", SERIES),
        ("Standard", SERIES),
    ],
)
def test_they_are_left_out_with_a_question(label, rows):
    dataset, questions = read_files(with_rows(label, rows))
    assert_is_the_table(dataset)
    kept = read_files(with_rows(label, rows), **questions[0].answers["They are samples"]).dataset
    assert sum(map(len, kept.samples)) == 16 + len(rows)


@pytest.mark.parametrize(("label", "rows"), [("Blank", USUAL), ("tube x", NOTHING[:1])])
def test_a_name_alone_or_the_values_alone_only_raise_the_question(label, rows):
    dataset, questions = read_files(with_rows(label, rows))
    assert sum(map(len, dataset.samples)) == 16 + len(rows)
    answer = questions[0].answers["Leave them out"]
    assert_is_the_table(read_files(with_rows(label, rows), **answer).dataset)


@pytest.mark.parametrize("group", ["standard", "Standard chow", "water", "PBS", "neg control"])
@pytest.mark.parametrize("level", [1, 0.01])
def test_a_whole_group_with_such_a_name_is_a_condition(group, level):
    own = ([group, *np.multiply(row, level)] for row in CTRL)
    dataset, questions = read_files([HEADER, *own, *ROWS[8:]])
    assert (dataset.conditions, questions) == ([group, "drug"], [])


def test_a_condition_that_is_asked_for_by_name_is_kept():
    dataset = read_files(with_rows("Blank", NOTHING), conditions=["Blank", "drug"]).dataset
    assert dataset.conditions == ["drug", "Blank"]


def test_other_tubes_go_with_the_fmo_tubes_unless_they_are_a_whole_group():
    samples = [[f"{'Isotype' if k < 8 else 'aCD8'}_{k}.fcs", *row] for k, row in enumerate(VALUES)]
    tubes = [[f"{name}.fcs", *USUAL[0]] for name in ("CD8fmo", "Comp FITC", "beads", "L-D only")]
    dataset = read_files([",a,b,c", *samples, *tubes]).dataset
    assert_is_the_table(dataset, conditions=["Isotype", "aCD8"])


def test_the_files_of_control_tubes_are_no_conditions():
    tubes = {"ctrl": CTRL, "drug": DRUG, "Unstained": USUAL, "Compensation Controls_PE": USUAL}
    files = {f"{name}.csv": [HEADER[1:], *rows] for name, rows in tubes.items()}
    dataset, questions = read_files(files)
    assert_is_the_table(dataset)
    assert len(read_files(files, **questions[0].answers["They are samples"])[0].conditions) == 4


def test_tubes_are_matched_with_a_sheet_by_the_number_that_ends_their_names():
    tubes = [",a,b,c", *([f"A{16 - k} Spleen {k + 1:03}.fcs", *r] for k, r in enumerate(VALUES))]
    sheet = ["Tube,Treatment", *([k + 1, GROUPS[k]] for k in reversed(range(16)))]
    files = {"table.csv": [*tubes, "H1 CD4 FMO 1.fcs,1,2,3"], "labels.csv": sheet}
    assert_is_the_table(read_files(files).dataset)


def test_a_seahorse_workbook_gives_its_rates_without_the_background_wells():
    rates = [[1, f"B{k + 1:02}", row[0], 1.5, *row[1:]] for k, row in enumerate(ROWS)]
    rates += [[1, "A01", "Background", 1.5, 0, 0, 0], [1, "A02", "Unassigned", 1.5, 9, 8, 7]]
    header = ["Measurement", "Well", "Group", "Time", "OCR", "ECAR", "PER"]
    raw = [["Measurement", "Tick", "Well", "Group", "O2 (mmHg)", "O2 Light Emission", "pH"]]
    raw += [[1, k // 18, *rates[k % 18][1:3], *row] for k, row in enumerate(numbers(90))]
    sheets = {"Raw": raw, "Rate": [header, *rates], "Normalized Rate": [header, *rates[::-1]]}
    assert_is_the_table(read_files({"x.xlsx": as_workbook(sheets)}).dataset, header[4:])
    with pytest.raises(DataError, match="Export the rates"):
        read_files(raw)


def picture(title, cells, beside=()):
    """Sixteen wells. With ``beside``, the readings take turns by row."""
    rows = np.reshape(cells, (4, 4, -1))
    lines = [
        [letter * (k == 0), *rows[i, :, k], *beside[k : k + 1]]
        for i, letter in enumerate("ABCD")
        for k in range(rows.shape[2])
    ]
    return [title, ["", 1, 2, 3, 4], *lines, ""]


def test_pictures_of_several_readings_give_one_row_a_well():
    layout = picture("Treatment", GROUPS)
    apart = [line for j, name in enumerate("abc") for line in picture(name * 2, VALUES[:, j])]
    assert_is_the_table(read_files(layout + apart).dataset, ["aa", "bb", "cc"])
    assert_is_the_table(read_files(layout + picture("Results", VALUES, "abc")).dataset)


@pytest.mark.parametrize("title", ["Plate {}", "Cycle {}", "{} min", "OD Read#{}", "Absorbance"])
def test_pictures_of_one_reading_are_refused(title):
    rows = [line for j in range(3) for line in picture(title.format(j), VALUES[:, j])]
    with pytest.raises(DataError, match="laid out like the plate"):
        read_files(rows)
