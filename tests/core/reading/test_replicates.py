"""Which animal or donor each row comes from."""

from itertools import product

import numpy as np
import pytest

from gnies_core import DataError, fit, read_dataset
from gnies_core.reading import Choices
from gnies_core.reading.design.column_pool import pool_dataset
from gnies_core.reading.design.proposal import propose
from gnies_core.reading.design.to_dataset import assemble
from tests.core.reading.forms import HEADER, ROWS, numbers, read_files, told


def cells(column, label, animals=6, each=20, shared=0.0, seed=0):
    """``shared`` is the size of an offset that animal k has in both groups."""
    random = np.random.default_rng(seed)
    offsets = shared * random.normal(size=(animals, 3))
    rows = [[column, *HEADER]]
    for group, k in product(("ctrl", "drug"), range(animals)):
        own = offsets[k] + random.normal(size=3) + random.normal(size=(each, 3))
        rows += [[label(group, k + 1), group, *row] for row in own.round(3)]
    return rows


def labels(dataset):
    return [set(own) for own in dataset.replicates]


@pytest.mark.parametrize(
    "column", ["Mouse", "animal_id", "Donor ID", "PatientID", "Sample", "Mouse #", "pig", "Plate"]
)
@pytest.mark.parametrize("label", [lambda g, k: f"{k}{g[0]}", lambda g, k: 7 * k + ord(g[0]) * 50])
def test_the_usual_columns_are_found(column, label):
    rows = cells(column, label)
    dataset = read_files(rows).dataset
    assert (dataset.variables, dataset.conditions) == (["a", "b", "c"], ["ctrl", "drug"])
    assert np.concatenate(dataset.replicates).tolist() == [str(row[0]) for row in rows[1:]]
    assert read_files(rows, replicate=[]).dataset.replicates is None


def test_mouse_numbers_that_restart_are_other_mice_unless_the_values_say_otherwise():
    rows = cells("Mouse", lambda g, k: k)
    dataset, (question,) = read_files(rows)
    assert set.isdisjoint(*labels(dataset))
    assert "were taken as different animals" in question.text
    assert set.__eq__(*labels(read_files(rows, **question.answers["The same"]).dataset))
    assert set.__eq__(*labels(read_files(cells("Mouse", lambda g, k: k, shared=6)).dataset))
    assert set.__eq__(*labels(read_files(cells("Donor", lambda g, k: k)).dataset))
    assert set.__eq__(*labels(read_files(cells("Mouse", lambda g, k: 4700 + k)).dataset))


def test_unrelated_mice_with_equal_numbers_are_seldom_paired():
    found = (read_files(cells("Mouse", lambda g, k: k, each=1, seed=s)) for s in range(60))
    assert sum(reading.dataset.replicates is not None for reading in found) <= 1


def test_mice_that_are_numbered_within_cages_are_told_apart():
    rows = [["cage", "mouse", *HEADER], *([k % 2, k % 8 // 2, *r] for k, r in enumerate(ROWS))]
    twice = read_files([*rows, *rows[1:]], paired=False).dataset
    assert list(map(len, labels(twice))) == [8, 8]


def test_a_label_of_its_own_on_every_row_changes_nothing():
    assert read_files(cells("Mouse", lambda g, k: f"{k}{g}", each=1)).dataset.replicates is None


def test_repeats_that_are_only_counted_are_found_by_their_likeness():
    def with_noise(size):
        noise = iter(size * (numbers(48) - 20))
        repeats = ([k, row[0], *(row[1:] + next(noise))] for row in ROWS for k in (1, 2, 3))
        return read_files([["Replicate", *HEADER], *repeats]).dataset

    assert list(map(len, labels(with_noise(0.1)))) == [8, 8]
    assert list(map(len, labels(with_noise(10)))) == [3, 3]


def test_numbered_samples_give_both_the_conditions_and_the_replicates():
    rows = [[row[0], *row[2:]] for row in cells("Sample", lambda g, k: f"{g}_{k}")]
    dataset = read_files(rows).dataset
    assert (dataset.conditions, list(map(len, labels(dataset)))) == (["ctrl", "drug"], [6, 6])


def test_merged_files_are_the_replicates():
    files = {f"{g}_{k}.csv": ["a,b,c", *numbers(5, seed=k)] for g in ("wt", "ko") for k in (1, 2)}
    separate, (question,) = read_files(files)
    assert separate.replicates is None
    merged = read_files(files, **question.answers["Merge into 'wt' and 'ko'"]).dataset
    assert labels(merged) == [{"wt_1", "wt_2"}, {"ko_1", "ko_2"}]


def test_labels_stay_with_their_rows_through_every_step():
    rows = cells("Donor", lambda g, k: f"D{k}")
    rows = [rows[0], *([*row[:4], int(row[0][1:]) + 0.001 * k] for k, row in enumerate(rows[1:]))]
    rows = [rows[0], *(rows[k] for k in np.random.default_rng(0).permutation(240) + 1)]
    for row in rows[3::11]:
        row[2] = "NA"
    first = read_files(rows, gates=["b>-1"], transform="log", transformed=["c"]).dataset
    merging = Choices(condition_names={"drug": "ctrl"}, gates=["a<1"], variables=["c", "a"])
    second = assemble(propose(pool_dataset(first), merging)).dataset
    for dataset in (first, second):
        for sample, own in zip(dataset.samples, dataset.replicates, strict=True):
            donors = np.exp(sample[:, dataset.variables.index("c")]) + 1e-9
            assert [f"D{int(donor)}" for donor in donors] == own.tolist()
    assert 0 < len(second.samples[0]) < sum(map(len, first.samples)) < 200


def test_any_column_can_be_named_and_gaps_in_it_are_told():
    rows = cells("Kolonie", lambda g, k: f"{k}{g}" * (k > 1))
    dataset = read_files(rows, replicate="kolonie").dataset
    assert list(map(len, labels(dataset))) == [6, 6]
    assert "is empty in 40 rows" in told(dataset)
    with pytest.raises(DataError, match="both the replicate and a variable"):
        read_files(rows, replicate="a", variables=["a", "b"])


def test_a_column_of_unknown_name_is_offered_if_its_rows_are_alike():
    rows = cells("Line", lambda g, k: f"{k}{g[0]}")
    dataset, questions = read_files(rows)
    assert dataset.replicates is None
    chosen = read_files(rows, **questions[-1].answers["'Line' is the replicate"]).dataset
    assert list(map(len, labels(chosen))) == [6, 6]
    shuffled = [rows[0], *([f"{k % 6}x", *row[1:]] for k, row in enumerate(rows[1:]))]
    assert "are alike" not in told(read_files(shuffled).dataset)


@pytest.mark.parametrize(("noise", "samples"), [(0.2, 16), (30, None)])
def test_many_repeats_are_found_in_the_samples_names_if_their_rows_are_alike(noise, samples):
    random = np.random.default_rng(0)
    rows = [
        [f"m{k}_{repeat}", row[0], *(row[1:] + noise * random.normal(size=3))]
        for k, row in enumerate(ROWS)
        for repeat in range(1, 13)
    ]
    dataset = read_files([["Sample", *HEADER], *rows]).dataset
    assert (dataset.replicates and len(set.union(*labels(dataset)))) == samples


def test_files_named_by_donor_and_treatment_can_be_merged():
    names = [f"D{k}_{group}.csv" for k in (1, 2, 3) for group in ("ctrl", "drug")]
    files = {name: ["a,b,c", *numbers(40, seed=k)] for k, name in enumerate(names)}
    (question,) = read_files(files).questions
    dataset = read_files(files, **question.answers["Merge into 'ctrl' and 'drug'"]).dataset
    assert (dataset.conditions, list(map(len, labels(dataset)))) == (["ctrl", "drug"], [3, 3])


def test_a_guessed_replicate_yields_to_a_variable_that_is_named(shared):
    file = shared / "inputs" / "triplicates.csv"
    assert read_dataset(file, variables=["A", "B"]).replicates is not None
    dataset = read_dataset(file, variables=["replicate", "A", "B"])
    assert dataset.replicates is None and fit(dataset).variables == ["replicate", "A", "B"]
    assert any("look surer than they are" in note for note in dataset.notes)
