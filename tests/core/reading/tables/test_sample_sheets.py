"""Sheets that list files, wells or samples with their treatment and donor."""

import numpy as np
import pytest

from gnies_core import DataError
from gnies_core.reading.tables.samples.keys import match
from tests.core.reading.forms import (
    GROUPS,
    VALUES,
    as_fcs,
    as_workbook,
    assert_is_the_table,
    numbers,
    read_files,
    told,
)

FILES = {f"Exp_Well_A{k + 1}.csv": ["a,b,c", *VALUES[4 * k : 4 * k + 4]] for k in range(4)}
DESIGN = [("ctrl", "D1"), ("ctrl", "D2"), ("drug", "D1"), ("drug", "D2")]
IDS = [f"{letter}x{7 * k}" for k, letter in enumerate("qwertzuiopasdfgh")]


def sheet_of_files(spell, header=("File", "Treatment", "Donor")):
    return [list(header), *([spell(k + 1), *DESIGN[k]] for k in (2, 0, 3, 1))]


@pytest.mark.parametrize(
    "spell",
    [
        "Exp_Well_A{}.csv".format,
        "exp well a{}".format,
        "EXP_WELL_A{}.fcs".format,
        "A0{}".format,
        "C:\\data\\Exp_Well_A{}.csv".format,
    ],
)
@pytest.mark.parametrize("as_book", [False, True])
def test_files_are_matched_however_they_are_spelt(spell, as_book):
    rows = sheet_of_files(spell)
    sheet = {"k.xlsx": as_workbook({"s": [["Plan"], [], *rows]})} if as_book else {"k.csv": rows}
    dataset = read_files(sheet | FILES).dataset
    assert_is_the_table(dataset)
    assert [own.tolist() for own in dataset.replicates] == [["D1"] * 4 + ["D2"] * 4] * 2


def test_the_same_table_can_be_typed():
    typed = sheet_of_files("Exp_Well_A{}".format, ("file", "condition", "donor"))
    dataset = read_files(FILES, samples=typed).dataset
    assert_is_the_table(dataset)
    assert set(dataset.replicates[1]) == {"D1", "D2"}


def test_without_donors_each_file_is_a_replicate_and_fcs_files_know_their_well():
    files = {
        f"{k}9.fcs": as_fcs(VALUES[4 * k : 4 * k + 4], list("abc"), wellid=f"B{k + 1}")
        for k in range(4)
    }
    sheet = [row[:2] for row in sheet_of_files("B0{}".format, ("Well", "Stim"))]
    dataset = read_files(files | {"layout.csv": sheet}).dataset
    assert_is_the_table(dataset)
    assert [len(set(own)) for own in dataset.replicates] == [2, 2]


def test_unmatched_entries_are_named_and_marked_ones_left_out():
    rows = [[*row, ""] for row in sheet_of_files("Exp_Well_A{}".format)]
    rows[0][-1] = "Exclude"
    rows += [["Exp_Well_A7", "drug", "D3", ""], ["Exp_Well_A5", "drug", "D3", "clogged"]]
    more = {f"Exp_Well_A{k}.csv": ["a,b,c", *numbers(4, seed=k)] for k in (5, 6)}
    dataset = read_files(FILES | more | {"sheet.csv": rows}).dataset
    assert_is_the_table(dataset)
    assert "not in the data: 'Exp_Well_A7'" in told(dataset)
    assert "not in the sample sheet: 'Exp_Well_A6'" in told(dataset)
    assert "Excluded 4 rows" in told(dataset)


def test_a_sample_with_two_treatments_is_refused():
    rows = [*sheet_of_files("A{}".format), ["A1", "drug", "D1"]]
    with pytest.raises(DataError, match="lists 'A1' more than once"):
        read_files(FILES | {"sheet.csv": rows})


@pytest.mark.parametrize("ids", [IDS, range(1, 17)])
def test_samples_in_rows_are_joined_in_a_workbook(ids):
    data = [["Mouse", *"abc"], *([name, *row] for name, row in zip(ids, VALUES, strict=True))]
    sheet = [[name, g, 20 + k / 7] for k, (name, g) in enumerate(zip(ids, GROUPS, strict=True))]
    files = {
        "x.xlsx": as_workbook(
            {"Mice": [["Mouse ID", "Diet", "Weight"], *sheet[::-1]], "ELISA": data}
        )
    }
    assert_is_the_table(read_files(files).dataset)
    weights = read_files(files, variables=["Weight", "a"]).dataset.samples[0][:, 0]
    np.testing.assert_allclose(weights, 20 + np.arange(8) / 7)


def test_a_sheet_shows_that_the_samples_are_in_columns():
    data = [["", *(f"{name}.bam" for name in IDS)], *zip("abc", *VALUES, strict=True)]
    sheet = [["", "condition"], *sorted(zip(IDS, GROUPS, strict=True))]
    assert_is_the_table(read_files({"counts.csv": data, "coldata.csv": sheet}).dataset)


def test_plate_and_well_name_a_sample_together():
    places = [(f"P{k % 2}", f"A{k // 2}") for k in np.random.default_rng(0).permutation(16)]
    data = ["Plate,Well,a,b,c", *([*p, *row] for p, row in zip(places, VALUES, strict=True))]
    sheet = ["Plate,Well,Group", *([*p, g] for p, g in zip(places, GROUPS, strict=True))]
    assert_is_the_table(read_files({"data.csv": data, "map.csv": sheet}).dataset)


def test_other_tables_are_not_taken_for_sample_sheets():
    data = [
        "Mouse,Group,a,b,c,d",
        *([*n, *row, row[0] ** 2] for *n, row in zip(IDS, GROUPS, VALUES, strict=True)),
    ]
    data[0] = data[0].split(",")
    panel = [["Marker", "Group"], *([name, "cytokine"] for name in "abcd")]
    weights = [["Mouse", "Weight"], *zip(IDS, VALUES[:, 0], strict=True)]
    book = as_workbook({"Weights": weights, "Panel": panel, "Data": data})
    dataset = read_files({"x.xlsx": book}).dataset
    assert (dataset.variables, dataset.conditions) == (list("abcd"), ["ctrl", "drug"])


def test_names_that_only_resemble_each_other_do_not_match():
    entries = ["m1", "m10", "LPS+", "LPS-", "1", "A1", "B2"]
    names = ["M_10.fcs", "m1", "m1_again", "lps-", "tube_1", "A12", "A1_B2"]
    assert match(entries, names) == [1, 0, -1, 3, -1, -1, -1]


LAYOUTS = {
    "rows and columns": [
        "Row,Column,Treatment,Donor",
        *(["A", k + 1, *DESIGN[k]] for k in range(4)),
    ],
    "one file a column": list(zip(*sheet_of_files("Exp_Well_A{}.csv".format), strict=True)),
    "under a title": ["Experiment 12 sample list,,", "", *sheet_of_files("EXP_WELL_A{}".format)],
    "from R, under a separator line": [
        "sep=,",
        "File,Treatment,Donor",
        *([9 - k, *row] for k, row in enumerate(sheet_of_files("A{}".format)[1:])),
    ],
    "pictures of the plate": [
        row
        for j, title in enumerate(("Treatment", "Donor"))
        for row in ([title, *range(1, 13)], ["A", *(own[j] for own in DESIGN)], "B", "C", "")
    ],
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_sheet_can_have_other_shapes_and_a_panel_beside_it(name):
    panel = ["fcs_colname,antigen", "a,CD3", "b,CD4"]
    dataset = read_files(FILES | {"layout.csv": LAYOUTS[name], "panel.csv": panel}).dataset
    assert_is_the_table(dataset)
    assert dataset.replicates[1].tolist() == ["D1"] * 4 + ["D2"] * 4


def test_the_sheets_file_names_are_no_condition():
    sheet = ["file,Dose", *([name, 10 * (k // 2)] for k, name in enumerate(FILES))]
    assert_is_the_table(read_files(FILES | {"s.csv": sheet}).dataset, conditions=("0", "10"))


def test_a_sheet_that_lists_other_files_is_not_passed_over():
    files = FILES | {"design.csv": sheet_of_files("tube {}".format)}
    with pytest.raises(DataError, match="'design' looks like a sample sheet") as refusal:
        read_files(files)
    (way_on,) = refusal.value.question.answers.values()
    assert len(read_files(files, **way_on).dataset.conditions) == 4


def test_a_layout_names_the_samples_and_genes_of_a_qpcr_run():
    wells = [(f"{'ABC'[j]}{k + 1}", k, j) for k in range(16) for j in range(3)]
    run = ["Pos,Name,Cp", *([w, f"Sample {w}", VALUES[k, j]] for w, k, j in wells), "H1,x,35"]
    layout = ["Well,Mouse,Gene,Group", *([w, IDS[k], "abc"[j], GROUPS[k]] for w, k, j in wells)]
    dataset = read_files({"run.csv": run, "layout.csv": [*layout, "G1,m,a,ctrl"]}).dataset
    assert_is_the_table(dataset)
    assert "wells of the layout: 'G1'" in told(dataset) and "were left out: 'H1'" in told(dataset)


@pytest.mark.parametrize("lying", [False, True])
@pytest.mark.parametrize(
    "design",
    [
        {drug: [int(k % 8 == j) for k in range(16)] for j, drug in enumerate("UVWXYZ")},
        {"Ligand": [1] * 8 + [2] * 8},
    ],
)
def test_a_sheet_of_numbers_is_known_by_its_keys(design, lying):
    data = [["sample", "a", "b", "c"], *([i, *row] for i, row in zip(IDS, VALUES, strict=True))]
    data = list(map(list, zip(["gene", "a", "b", "c"], *data[1:], strict=True))) if lying else data
    sheet = [["sample", *design], *map(list, zip(IDS, *design.values(), strict=True))]
    dataset = read_files({"x.csv": data, "y.csv": sheet}).dataset
    assert dataset.variables == list("abc")
    assert len(dataset.conditions) == len(design) + 1


def test_other_measurements_of_the_same_samples_are_no_sheet():
    files = {
        f"{names}.csv": [["sample", *names], *([i, *row] for i, row in zip(IDS, own, strict=True))]
        for names, own in (("abc", VALUES), ("de", numbers(16, 2, 5)))
    }
    with pytest.raises(DataError, match="do not match"):
        read_files(files)
