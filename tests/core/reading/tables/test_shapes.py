"""One table, laid out as instruments and people lay it out."""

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
    told,
)

ABC = HEADER[1:]
WELLS = [f"{letter}{number}" for letter in "ABCDEFGH" for number in range(1, 13)]
SAMPLES = [f"{group}_{k % 8 + 1}" for k, group in enumerate(GROUPS)]
GENES = list(zip(ABC, VALUES.T.tolist(), strict=True))


def per_file(dress):
    return {"ctrl.csv": dress(CTRL), "drug.csv": dress(DRUG)}


def book(**sheets):
    return {"x.xlsx": as_workbook(sheets)}


def numbered(rows):
    return [[k, *row] for k, row in enumerate(rows, 1)]


def statistics(rows):
    return [np.mean(rows, 0).round(3).tolist(), np.std(rows, 0, ddof=1).round(3).tolist()]


# name: (files, what the notes must say)
SHAPES = {
    "pandas index": ([["", *HEADER], *numbered(ROWS)], "IDs or counters"),
    "R's short header": ([HEADER, *numbered(ROWS)], "one field short"),
    "titles and units": (
        ["Run 7", "Exported,2024-05-01", "", HEADER, ",mg/L,%,(a.u.)", *ROWS, "", "End of run"],
        "skipped as units: 'mg/L', '%' and '(a.u.)'",
    ),
    "repeated header": ([HEADER, *ROWS[:8], HEADER, *ROWS[8:]], "header is repeated"),
    "merged labels": (
        [HEADER, *([row[0] * (k % 8 == 0), *row[1:]] for k, row in enumerate(ROWS))],
        "took the label above",
    ),
    "two header rows": ([["", "", *ABC], "rep,group,,,", *numbered(ROWS)], "two rows"),
    "sheets": (book(ctrl=[ABC, *CTRL], notes=[["hi"]], drug=[ABC, *DRUG]), "sheet 'notes'"),
    "a sheet of everything": (
        book(ctrl=[ABC, *CTRL], drug=[ABC, *DRUG], All=[ABC, *CTRL, *DRUG]),
        "Left out 'All'",
    ),
    "raw and normalised": (
        book(Raw=[HEADER, *ROWS], Normalized=[HEADER, *ROWS[::-1]]),
        "versions of the same data",
    ),
    "stacked": (["ctrl", ABC, *CTRL, "", "drug", ABC, *DRUG], "one below the other"),
    "sections": ([ABC, "ctrl", *CTRL, "drug", *DRUG], "name the condition of the rows below"),
    "side by side": (
        [
            "ctrl,,,,drug,,",
            [*ABC, "", *ABC],
            *([*x, "", *y] for x, y in zip(CTRL, DRUG, strict=True)),
        ],
        "side by side",
    ),
    "labelled averages": ([HEADER, *ROWS, "Mean,1,2,3", "SD,1,2,3"], "row 18 ('Mean')"),
    "unlabelled averages": (
        per_file(lambda rows: [ABC, *rows, "", *statistics(rows)]),
        "mean, sum or spread",
    ),
    "an unlabelled total": (
        per_file(lambda rows: [ABC, *rows, np.sum(rows, 0).round(2)]),
        "mean, sum or spread",
    ),
    "detection limits": (
        per_file(lambda rows: [["id", *ABC], "LLOQ,1,1,2", "ULOQ,90,90,80", *numbered(rows)]),
        "row 2 ('LLOQ')",
    ),
    "units on numbers": (
        [HEADER, *([*row[:3], f"{row[3]} mg"] for row in ROWS)],
        "unit 'mg' was taken off",
    ),
    "an axis": (
        [["Wavelength (nm)", *HEADER], *([400 + 2.5 * k, *row] for k, row in enumerate(ROWS))],
        "steps of the recording",
    ),
    "genes in rows": (
        [["Gene", "Length", "logFC", *SAMPLES], *([g, 900, 0.5, *row] for g, row in GENES)],
        "'Length' and 'logFC', taken to describe the variables",
    ),
    "a row of labels": (
        [["Sample", *WELLS[:16]], ["Label", *GROUPS], *([g, *row] for g, row in GENES)],
        "transposed",
    ),
    "names over replicates": (
        [["", "ctrl", *[""] * 7, "drug", *[""] * 7], *([g, *row] for g, row in GENES)],
        "each span several columns",
    ),
    "qPCR duplicates": (
        [
            "[Results]",
            "Sample Name,Target Name,Task,CT",
            *(
                [sample, gene, "UNKNOWN", round(value + error, 2)]
                for gene, row in GENES
                for sample, value in zip(SAMPLES, row, strict=True)
                for error in (-0.1, 0.1)
            ),
        ],
        "averaged, for 48 values",
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_table_and_says_how(shape):
    files, decision = SHAPES[shape]
    dataset, questions = read_files(files)
    assert_is_the_table(dataset)
    assert decision in told(dataset)
    for question in questions:
        assert question.text in dataset.notes
        confirmed = read_files(files, **next(iter(question.answers.values())))
        assert_is_the_table(confirmed.dataset)
        assert question not in confirmed.questions


def test_a_name_over_several_columns_is_joined_with_the_row_below():
    dataset = read_files(["group,Weight,Plasma,", ",,glucose,insulin", *ROWS]).dataset
    assert_is_the_table(dataset, ["Weight", "Plasma glucose", "Plasma insulin"])


def test_without_a_header_no_row_is_lost():
    dataset, questions = read_files(per_file(list))
    assert_is_the_table(dataset, ["column 1", "column 2", "column 3"])
    assert "No header was found" in questions[0].text


def test_ordinary_rows_are_not_taken_for_averages():
    for seed in range(300):
        values = np.random.default_rng(seed).normal(5, 1, (6, 2 + seed % 3)).round(seed % 2)
        found = read_files([list("abcd")[: values.shape[1]], *values], condition=[]).dataset
        assert len(found.samples[0]) == 6


PLATES = {
    "laid out like the plate": [
        ["<>", *range(1, 13)],
        *([letter, *row] for letter, row in zip("ABCDEFGH", numbers(8, 12), strict=True)),
    ],
    "columns are the wells": [["Time", *WELLS], *numbered(numbers(120, 96))],
    "each column a time point": [
        ["Cycle Nr.", *range(1, 11)],
        ["Time [s]", *range(0, 600, 60)],
        *([well, *row] for well, row in zip(WELLS, numbers(96, 10), strict=True)),
    ],
}


@pytest.mark.parametrize("cause", PLATES)
def test_a_plate_with_one_signal_is_refused_with_the_way_to_export_it(cause):
    with pytest.raises(DataError, match=f"{cause}.*one row a well"):
        read_files(PLATES[cause])


def test_stacked_tables_that_may_be_other_readings_are_left_to_the_user():
    rows = ["Median", ABC, *CTRL, "", "Net MFI", ABC, *DRUG]
    with pytest.raises(DataError, match="2 tables, one below the other") as refusal:
        read_files(rows)
    chosen = read_files(rows, **refusal.value.question.answers["Use 'Net MFI'"]).dataset
    np.testing.assert_array_equal(chosen.samples, [DRUG])


def test_a_column_that_one_file_lacks_is_named_with_the_way_on():
    files = {"ctrl.csv": [ABC, *CTRL], "drug.csv": [["a", "b", "d"], *DRUG]}
    with pytest.raises(DataError, match="'ctrl' lacks 'd' and 'drug' lacks 'c'") as refusal:
        read_files(files)
    answer = refusal.value.question.answers["Use the 2 shared columns"]
    assert read_files(files, **answer).dataset.variables == ["a", "b"]


def test_different_units_in_two_files_are_pointed_out():
    files = {"ctrl.csv": [ABC, "mg/L,s,s", *CTRL], "drug.csv": [ABC, "µg/L,s,s", *DRUG]}
    assert "differ between the tables: 'a' is in 'mg/L' and 'µg/L'." in told(
        read_files(files).dataset
    )
