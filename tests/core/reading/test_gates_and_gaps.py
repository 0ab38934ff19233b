"""Keeping rows by a gate, and keeping rows in spite of their gaps."""

import numpy as np
import pytest

from gnies_core import DataError
from gnies_core.data.transforms import transforms_of
from gnies_core.reading import Choices
from gnies_core.reading.design.column_pool import pool_dataset
from gnies_core.reading.design.proposal import propose
from gnies_core.reading.design.to_dataset import assemble
from gnies_core.reading.methods import preparation
from tests.core.reading.forms import HEADER, ROWS, VALUES, read_files

SCATTER, KINDS = np.arange(16) % 8 * 100, np.array(["B", "T", "NK, bright", "T"] * 4)
CELLS = [
    ["FSC-A", "kind", *HEADER],
    *([x, f'"{kind}"', *row] for x, kind, row in zip(SCATTER, KINDS, ROWS, strict=True)),
]


@pytest.mark.parametrize(
    ("gates", "inside"),
    [
        (["FSC-A=100..500"], (SCATTER >= 100) & (SCATTER <= 500)),
        (["fsc-a > 100", "a<=22"], (SCATTER > 100) & (VALUES[:, 0] <= 22)),
        (["FSC-A=..3e2"], SCATTER <= 300),
        (['kind=b,"NK, bright"'], KINDS != "T"),
        (["kind!=T", "FSC-A!=0.0"], (KINDS != "T") & (SCATTER != 0)),
    ],
)
def test_gates_keep_their_rows_and_count_them(gates, inside):
    dataset = read_files(CELLS, gates=gates, transform="log").dataset
    np.testing.assert_allclose(np.vstack(dataset.samples), np.log(VALUES[inside]))
    *gated, _ = preparation(dataset)
    assert len(gated) == len(gates)
    assert f": {inside[:8].sum()} of " in gated[-1]


@pytest.mark.parametrize(
    ("gate", "cause"),
    [
        ("FSC-A", "cannot be read as a gate"),
        ("FSC-A=5..1", "cannot be read as a gate"),
        ("FSC-A>nan", "cannot be read as a gate"),
        ("SSC-A>1", "no column 'SSC-A'"),
        ("kind>1", "holds no numbers"),
        ("kind=DC", "No row has 'DC'"),
        ("FSC-A>1e9", "No row passes"),
    ],
)
def test_a_wrong_gate_is_explained(gate, cause):
    with pytest.raises(DataError, match=cause):
        read_files(CELLS, gates=[gate])


def gappy():
    rows = [list(row) for row in ROWS]
    for k, entry in {0: "<0.02", 1: "<LOD", 2: "", 3: ">900"}.items():
        rows[k][2] = entry
    return [HEADER, *rows, ["drug", "NA", "NA", "NA"]]


def test_each_rule_keeps_the_rows_that_it_promises():
    dataset, (question,) = read_files(gappy())
    assert sum(map(len, dataset.samples)) == 12
    assert len(question.answers) == 6
    for promise, answer in question.answers.items():
        dataset, questions = read_files(gappy(), **answer)
        assert f"keeps {sum(map(len, dataset.samples))} of 17" in promise
        assert not questions
        assert len(preparation(dataset)) == 1 + (answer["gaps"] not in ("drop", "keep"))


def test_the_filled_values_are_those_stated():
    half = VALUES[4:, 1].min() / 2
    expected = {
        "half_limit": [0.01, half],
        "half_minimum": [half] * 3,
        "median": [np.median(VALUES[4:8, 1])],
    }
    for rule, filled in expected.items():
        column = read_files(gappy(), gaps=rule).dataset.samples[0][:, 1]
        np.testing.assert_allclose(column, [*filled, *VALUES[4:8, 1]])


def test_a_transform_is_still_known_after_narrowing_and_renaming():
    logged = read_files([HEADER, *ROWS], transform="log", transformed=["a", "b"]).dataset
    choices = Choices(leave_out=["b"], variable_names={"a": "c", "c": "a"})
    assert transforms_of(assemble(propose(pool_dataset(logged), choices)).dataset) == {"c": "log"}


def test_half_the_smallest_value_is_not_offered_for_a_missing_ct():
    rows = [
        [f"m{k}", row[0], gene, "" if (k, gene) == (0, "a") else value]
        for k, row in enumerate(ROWS)
        for gene, value in zip("abc", row[1:], strict=True)
    ]
    questions = read_files(["Sample,Group,Target,Cq", *rows]).questions
    rules = [answer["gaps"] for answer in questions[-1].answers.values()]
    assert rules == ["drop", "leave_out", "median", "keep"]
