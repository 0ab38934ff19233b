"""Labels that look like numbers, numbers that look like labels, and codes that have labels."""

import io
import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from gnies_core import DataError, read_dataset
from tests.core.reading.forms import (
    GROUPS,
    HEADER,
    ROWS,
    VALUES,
    as_workbook,
    as_zip,
    assert_is_the_table,
    read_files,
    told,
)

FRAME = pd.DataFrame(VALUES, columns=list("abc"))
STEPS = [1, 2, 3, 4, 5, 4, 3, 2] * 2


@pytest.fixture
def as_spss(tmp_path):
    def as_spss(frame, **about):
        pyreadstat.write_sav(frame, tmp_path / "x.sav", **about)
        return tmp_path / "x.sav"

    return as_spss


@pytest.mark.parametrize("labels", [("1.1", "1.10"), ("7", "007")])
def test_two_spellings_of_a_number_are_two_conditions_in_every_format(labels, as_spss):
    frame = FRAME.assign(group=np.repeat(labels, 8))
    rows = [list(frame), *frame.to_numpy().tolist()]
    coded = FRAME.assign(group=np.repeat([1, 2], 8))
    labelled = as_spss(coded, variable_value_labels={"group": dict(enumerate(labels, 1))})
    for content in [
        rows,
        as_workbook({"x": rows}),
        frame.to_parquet(),
        labelled.read_bytes(),
        as_spss(frame).read_bytes(),
    ]:
        assert_is_the_table(read_files({"x": content}).dataset, conditions=labels)


def test_measurements_typed_with_and_without_their_last_zero_stay_numbers():
    typed = ["1.5", "1.50", "1.5", "1.50", *(f"2.{k}1" for k in range(12))]
    rows = [[*HEADER, "d"], *([*row, own] for row, own in zip(ROWS, typed, strict=True))]
    assert read_files(rows).dataset.variables == list("abcd")


@pytest.mark.parametrize("spelling", ["1.27-", "1.27−", "1.27 -", "(1.27)"])
def test_the_signs_of_accounts_are_negative(spelling):
    dataset = read_files([HEADER, ["ctrl", spelling, 2, 3], *ROWS]).dataset
    assert (dataset.samples[0][0, 0], "were read as negative" in told(dataset)) == (-1.27, True)


@pytest.mark.parametrize(
    ("words", "about"),
    [
        ("none,mild,moderate,severe,worst", {}),
        ("Strongly disagree,Disagree,Neither,Agree,Strongly agree", {}),
        ("geen,licht,matig,ernstig,ondraaglijk", {"variable_measure": {"pain": "ordinal"}}),
    ],
)
def test_a_labelled_rating_is_a_variable_and_no_answer_is_a_gap(as_spss, words, about):
    labels = dict(enumerate(words.split(","), 1)) | {9: "Don't know"}
    frame = FRAME.assign(group=GROUPS, pain=[9, *STEPS[1:]])
    path = as_spss(frame, variable_value_labels={"pain": labels}, **about)
    np.testing.assert_array_equal(np.vstack(read_dataset(path).samples)[:, 3], STEPS[1:])
    assert words.split(",")[1] in read_dataset(path, condition="pain").conditions
    assert "pain" not in read_dataset(path, ratings=[]).variables


def test_labelled_doses_stay_groups_and_unknown_wordings_are_asked_about(as_spss):
    labels = {
        "dose": {1: "none", 2: "low", 3: "high"},
        "itch": dict(enumerate(["geen", "licht", "matig", "ernstig", "ondraaglijk"], 1)),
    }
    frame = FRAME.assign(dose=[1] * 6 + [2] * 5 + [3] * 5, itch=STEPS)
    files = {"x.sav": as_spss(frame, variable_value_labels=labels).read_bytes()}
    dataset, questions = read_files(files, condition="dose")
    assert (dataset.variables, dataset.conditions) == (list("abc"), ["none", "low", "high"])
    rated = read_files(files, condition="dose", **questions[0].answers["They are ratings"])
    assert rated.dataset.variables == ["a", "b", "c", "itch"]


def test_variable_labels_replace_meaningless_names_which_still_work(as_spss):
    frame = FRAME.set_axis(["VAR00001", "VAR00002", "c"], axis=1).assign(group=GROUPS)
    path = as_spss(frame, column_labels=["a", "b", "A long question?", None])
    assert_is_the_table(read_dataset(path))
    assert read_dataset(path, variables=["c", "VAR00002"]).variables == ["c", "b"]


def test_impossible_dates_and_a_wrong_encoding_do_not_stop_an_spss_file(as_spss):
    frame = FRAME.assign(group=GROUPS, seen=[1.3e10, 9e14, 0, -5e12] * 4, lab=["Kxln"] * 16)
    content = as_spss(frame, variable_format={"seen": "DATE11"}).read_bytes()
    assert_is_the_table(read_files({"x.sav": content}).dataset)
    dataset = read_files({"x.sav": content.replace(b"drug", b"dr\xfcg")}).dataset
    assert_is_the_table(dataset, conditions=["ctrl", "drüg"])


def test_an_intact_zip_that_cannot_be_opened_is_not_called_damaged():
    content = as_zip({"x.csv": b"a,b\n1,2\n"})
    directory = zipfile.ZipFile(io.BytesIO(content)).start_dir
    for offset, byte, cause in [(8, 1, "password"), (10, 9, "Unpack it first")]:
        changed = bytearray(content)
        changed[directory + offset] = byte
        with pytest.raises(DataError, match=cause) as refusal:
            read_files({"x.zip": bytes(changed)})
        assert "damaged" not in str(refusal.value)
