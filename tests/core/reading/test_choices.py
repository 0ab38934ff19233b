"""Conditions, variables, missing values and transforms: the guesses, and overruling them."""

import json

import numpy as np
import pytest

from gnies_core import DataError
from gnies_core.data.scales import suggest_transform
from gnies_core.data.transforms import merits
from gnies_core.reading import Choices
from tests.core.reading.forms import (
    HEADER,
    ROWS,
    VALUES,
    as_csv,
    assert_is_the_table,
    numbers,
    read_files,
    told,
)

DOSES = [("DMSO", 0), ("A", 0.1), ("A", 1), ("B", 1)]
DOSED = ["Drug,Dose,a,b,c", *([*DOSES[k // 4], *row] for k, row in enumerate(VALUES))]


def sizes(dataset):
    return dict(zip(dataset.conditions, map(len, dataset.samples), strict=True))


def with_cells(column, cells):
    rows = [list(row) for row in ROWS]
    for k, cell in cells.items():
        rows[k][HEADER.index(column)] = cell
    return [HEADER, *rows]


def test_numeric_codes_are_guessed_to_be_the_condition_and_can_be_overruled():
    rows = ["a,b,c,k", *([*row, k // 8] for k, row in enumerate(VALUES))]
    dataset, (question,) = read_files(rows)
    assert_is_the_table(dataset, conditions=["0", "1"])
    assert sizes(read_files(rows, **question.answers["All rows are one condition"]).dataset) == {
        "x": 16
    }


def test_drug_and_dose_define_the_condition_together():
    crossed = ["DMSO, Dose 0", "A, Dose 0.1", "A, Dose 1", "B, Dose 1"]
    assert read_files(DOSED).dataset.conditions == crossed
    assert read_files(DOSED, condition=["Drug", "Dose"]).dataset.conditions == crossed
    declined = read_files(DOSED, factors=[]).dataset
    assert (declined.variables, sizes(declined)) == (["a", "b", "c"], {"DMSO": 4, "A": 8, "B": 4})
    assert declined.design is None


def test_conditions_are_left_out_renamed_and_merged():
    dataset = read_files(
        DOSED,
        conditions=["A", "B"],
        condition_names={"A": "drug", "B": "drug"},
        variables=["c", "A"],
        variable_names={"c": "TNF-α"},
    ).dataset
    assert (dataset.variables, dataset.conditions) == (["TNF-α", "a"], ["drug"])
    np.testing.assert_array_equal(dataset.samples[0], VALUES[4:, [2, 0]])
    assert "left out by your choice: 'DMSO'" in told(dataset)


def test_nearly_equal_condition_names_are_asked_about():
    rows = with_cells("group", {3: "Ctrl", 4: " ctrl "})
    dataset, (question,) = read_files(rows)
    assert sizes(dataset) == {"ctrl": 7, "Ctrl": 1, "drug": 8}
    assert_is_the_table(read_files(rows, **question.answers["Merge them"]).dataset)


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"condition": "batch"}, "no column 'batch'. The columns are 'group', 'a', 'b' and 'c'"),
        ({"variables": ["a", "group"]}, "'group' holds no numbers"),
        ({"variables": ["a", "b"], "condition": "a"}, "both the condition and a variable"),
        ({"conditions": ["mock"]}, "no condition 'mock'"),
        ({"variable_names": {"a": "b"}}, "Two variables are called 'b'"),
        ({"header_row": 99}, "no numbers below row 99"),
        ({"decimal": ";"}, "decimal must be one of"),
    ],
)
def test_a_wrong_choice_is_explained(choices, cause):
    with pytest.raises(DataError, match=cause):
        read_files([HEADER, *ROWS], **choices)


def test_choices_survive_as_json():
    choices = Choices(
        separator="\t",
        condition=[],
        variable_names={"a": "α"},
        cofactor=5,
        gates=["a>1", "b=x,y"],
        samples=[["file", "group"], ["a", "b"]],
    )
    assert Choices.from_json(json.loads(json.dumps(choices.to_json()))) == choices


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("SampleID", lambda k: 4000 + 13 * k),
        ("n", lambda k: k + 1),
        ("Time [s]", lambda k: 0.37 * k),
        ("when", lambda k: f"2024-03-{k + 1:02} 10:00"),
        ("when", lambda k: 20240301 + k // 2),
        ("stamp", lambda k: 1.7e9 + 0.4 * k),
        ("Replicate", lambda k: k % 2 + 1),
    ],
)
def test_bookkeeping_is_no_measurement_unless_asked_for(name, cell):
    rows = [[name, *HEADER], *([cell(k), *row] for k, row in enumerate(ROWS))]
    dataset = read_files(rows).dataset
    assert_is_the_table(dataset)
    assert f"Left out the column '{name}'" in told(dataset)
    if not isinstance(cell(0), str):
        assert read_files(rows, variables=[name, "a"]).dataset.variables == [name, "a"]


def test_measurements_with_names_like_bookkeeping_stay():
    names = ["Reaction time", "Cell count", "Dose response"]
    assert_is_the_table(read_files([["group", *names], *ROWS]).dataset, names)


def test_missing_values_drop_their_rows_and_are_counted():
    spellings = {0: "", 1: "NA", 2: "n/a", 8: "#N/A", 9: "#DIV/0!", 10: "Undetermined", 11: "<0.01"}
    dataset = read_files(with_cells("b", spellings)).dataset
    np.testing.assert_array_equal(np.vstack(dataset.samples), np.delete(VALUES, list(spellings), 0))
    assert "'b' lacks 7 values: 3 in 'ctrl' and 4 in 'drug'." in dataset.notes
    assert "not plain numbers: '<0.01' (1×), first in row 13 of 'x'" in told(dataset)


def test_a_mostly_empty_column_does_not_take_the_rows_with_it():
    dataset = read_files(with_cells("c", dict.fromkeys(range(2, 16), ""))).dataset
    assert (dataset.variables, sizes(dataset)) == (["a", "b"], {"ctrl": 8, "drug": 8})
    assert "'c': mostly empty" in told(dataset)


def test_a_code_for_missing_is_asked_about():
    rows = with_cells("a", {2: -999})
    dataset, (question, _) = read_files(rows)
    assert sizes(dataset) == {"ctrl": 7, "drug": 8}
    assert (
        read_files(rows, **question.answers["It is a measurement"]).dataset.samples[0][2, 0] == -999
    )


def test_a_mark_that_could_mean_either_is_asked_about():
    content = as_csv(["a;b", "1,234;5,678", "2,345;3,111", "7,001;2,222"])
    dataset, (question,) = read_files(content)
    assert dataset.samples[0][0].tolist() == [1.234, 5.678]
    thousands = read_files(content, **question.answers["It means 1234"]).dataset
    assert thousands.samples[0][0].tolist() == [1234, 5678]


def test_the_header_row_and_the_orientation_can_be_set():
    rows = [[1, 2, 3], *VALUES.round().astype(int)]
    assert read_files(rows, header_row=1).dataset.variables == ["1", "2", "3"]
    lying = read_files(["what,s1,s2,s3", "a,1,2,4", "b,5,3,9"], transposed=True).dataset
    assert (lying.variables, lying.samples[0].tolist()) == (["a", "b"], [[1, 5], [2, 3], [4, 9]])


def test_a_transform_is_suggested_but_applied_only_on_request():
    values = np.exp(numbers(400) / 3)
    rows = ["a,b,c", *values]
    plain = read_files(rows).dataset
    np.testing.assert_array_equal(plain.samples[0], values)
    assert "The log transform" in plain.notes[-1]
    logged = read_files(rows, transform="log", transformed=["b"]).dataset
    np.testing.assert_array_equal(
        logged.samples[0].T, [values[:, 0], np.log(values[:, 1]), values[:, 2]]
    )
    assert "natural logarithm, in 'b'" in told(logged)
    assert suggest_transform(read_files(["a,b,c", *numbers(400)]).dataset) is None


def test_negative_values_call_for_arcsinh():
    values = np.exp(numbers(400) / 3) - 300
    rows = ["a,b,c", *values]
    assert suggest_transform(read_files(rows).dataset).transform == "arcsinh"
    with pytest.raises(DataError, match=r"above zero.*Use arcsinh"):
        read_files(rows, transform="log")
    squeezed = read_files(rows, transform="arcsinh", cofactor=150).dataset
    np.testing.assert_allclose(squeezed.samples[0], np.arcsinh(values / 150))


def test_variables_are_ranked_by_spread_or_by_response():
    control, treated = (numbers(50, 4, seed) * [1, 9, 1, 0] for seed in (0, 1))
    samples = [control, treated + np.array([0, 0, 9, 0])]  # plain, wide, hit and dead
    assert np.argsort(-merits(samples, "spread")).tolist() == [1, 2, 0, 3]
    assert np.argsort(-merits(samples, "response"))[::3].tolist() == [2, 3]
