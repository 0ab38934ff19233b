"""Which sheet, and which way round: by the values, whatever the samples are called."""

import numpy as np
import pytest

from gnies_core import DataError
from gnies_core.reading.remarks import Undecided
from tests.core.reading.forms import (
    CTRL,
    DRUG,
    HEADER,
    ROWS,
    VALUES,
    as_workbook,
    assert_is_the_table,
    numbers,
    read_files,
)


def words(random, number):
    return ["".join(random.choice(list("bdfgklnz"), 7)) for _ in range(number)]


def study(random, samples, variables):
    """One row a sample. The variables have levels of their own, and the first drives the others."""
    noise = random.normal(0, 0.3, (samples, variables))
    return np.exp(random.normal(6, 2, variables) + noise + 0.5 * noise[:, :1]).round(2)


@pytest.mark.parametrize("seed", range(20))
def test_a_table_and_its_transpose_give_the_same_data_under_meaningless_names(seed):
    random = np.random.default_rng(seed)
    values = study(random, random.integers(6, 30), random.integers(12, 60))
    samples, variables = (words(random, size) for size in values.shape)
    scores = random.uniform(0, 1, len(variables)).round(3)
    upright = [["what", *variables], *([s, *row] for s, row in zip(samples, values, strict=True))]
    turned = [
        ["what", "how good", *samples, "kind"],
        *([v, scores[j], *values[:, j], "PQ"[j % 2]] for j, v in enumerate(variables)),
    ]
    for rows in (upright, turned):
        try:
            dataset = read_files(rows, condition=[]).dataset
        except Undecided as doubt:
            assert rows is turned
            answer = doubt.question.answers["Each row is a variable"]
            dataset = read_files(rows, condition=[], **answer).dataset
        assert dataset.variables == variables
        np.testing.assert_array_equal(dataset.samples[0], values)


def test_columns_that_are_asked_for_by_name_stay_the_variables():
    random = np.random.default_rng(0)
    values, columns = study(random, 8, 30).T, words(random, 8)
    rows = [["", *columns], *([w, *r] for w, r in zip(words(random, 30), values, strict=True))]
    assert len(read_files(rows).dataset.variables) == 30
    assert read_files(rows, variables=columns[:3]).dataset.variables == columns[:3]


def test_a_failed_sample_at_the_edge_is_no_annotation():
    values = study(np.random.default_rng(0), 8, 30)
    values[-1] = numbers(30, 1)[:, 0] / 100
    rows = [["gene", *(f"S{k}" for k in range(8))], *([f"g{j}", *values[:, j]] for j in range(30))]
    assert len(read_files(rows).dataset.samples[0]) == 8


@pytest.mark.parametrize("fault", ["zeros", "noise", "four samples", "logarithms", "a group"])
def test_harder_tables_of_abundances_are_transposed_or_asked_about(fault):
    random = np.random.default_rng(1)
    values = study(random, 4 if fault == "four samples" else 10, 50).T
    values *= random.random(values.shape) > 0.25 * (fault == "zeros")
    values *= np.exp(random.normal(0, 1.2 * (fault == "noise"), values.shape))
    values = np.log2(values) if fault == "logarithms" else values
    rows = [["what", "Charge", *words(random, values.shape[1]), "Group" * (fault == "a group")]]
    rows += [[f"{w}", 2 + k % 2, *values[k], "PQ"[k % 2]] for k, w in enumerate(words(random, 50))]
    try:
        assert len(read_files(rows).dataset.variables) == 50
    except Undecided as doubt:
        assert "Each row is a variable" in doubt.question.answers


def test_sparse_counts_are_not_fitted_unasked_unless_the_genes_are_in_columns():
    random = np.random.default_rng(0)
    counts = random.poisson(np.exp(random.normal(-1, 1.5, 60) + random.normal(0, 1.5, (40, 60))))
    cells, genes = words(random, 40), words(random, 60)
    upright = [["", *genes], *([w, *row] for w, row in zip(cells, counts, strict=True))]
    assert read_files(upright).dataset.variables == genes
    with pytest.raises(Undecided, match="look like samples"):
        read_files(list(zip(*upright, strict=True)))


@pytest.mark.parametrize("header", ["Before,1 week,2 weeks,3 weeks", "Day 0,Day 3,Day 7,Day 9"])
def test_time_points_as_columns_raise_a_question(header):
    assert "look like time points" in read_files([header, *numbers(12, 4)]).questions[0].text


def test_rows_scaled_to_z_scores_are_not_fitted_unasked():
    random = np.random.default_rng(0)
    scaled = (values := numbers(30, 8)) - values.mean(axis=1, keepdims=True)
    scaled = (scaled / scaled.std(axis=1, keepdims=True)).round(3)
    rows = [
        ["", *words(random, 8)],
        *([w, *r] for w, r in zip(words(random, 30), scaled, strict=True)),
    ]
    with pytest.raises(Undecided, match="look like samples"):
        read_files(rows)


@pytest.mark.parametrize(("corner", "prefix"), [("condition", "KO_"), ("gene", ""), ("", "KO ")])
def test_a_screen_with_one_row_a_knock_out_is_not_transposed(corner, prefix):
    genes, values = [f"G{j}" for j in range(1, 11)], numbers(11, 10) * (1 - np.eye(11, 10, -1))
    labels = ["wildtype", *(prefix + gene for gene in genes)]
    rows = [[corner, *genes], *([w, *row] for w, row in zip(labels, values, strict=True))]
    assert read_files(rows, condition=[]).dataset.variables == genes


def test_the_real_screens_keep_their_genes_in_columns(shared):
    for path in sorted(shared.glob("data/outside/screens/size10_*.csv.gz")):
        dataset = read_files({path.name: path.read_bytes()}, condition=[]).dataset
        assert dataset.variables == [f"G{j}" for j in range(1, 11)]


def under_titles(titles, gap, header=None):
    """Six samples of one group and ten of another, in columns."""

    def across(label, cells):
        return [label, *cells[:6], *[""] * gap, *cells[6:]]

    above = [across("", titles), *([across(*header)] if header else ["", ""])]
    return ["Figure 2b", *above, *(across(v, own) for v, own in zip("abc", VALUES.T, strict=True))]


AT_THE_START = ["+/+ (n=6)", *[""] * 5, "-/- (n=10)", *[""] * 9]
TITLED = {
    "with a gap": under_titles(AT_THE_START, 1),
    "without one": under_titles(AT_THE_START, 0),
    "centred": under_titles(np.roll(AT_THE_START, 2), 2),
    "over the animals' numbers": under_titles(AT_THE_START, 0, ("Mouse", range(301, 349, 3))),
    "over any names": under_titles(AT_THE_START, 0, ("ID", words(np.random.default_rng(0), 16))),
    "over their names": under_titles(AT_THE_START, 1, ("", [f"rep {k}" for k in range(16)])),
}


@pytest.mark.parametrize("layout", TITLED)
def test_titles_above_the_samples_are_their_groups(layout):
    dataset = read_files(TITLED[layout]).dataset
    assert (dataset.variables, dataset.conditions) == (list("abc"), ["+/+ (n=6)", "-/- (n=10)"])
    np.testing.assert_array_equal(dataset.samples[1], VALUES[6:])


@pytest.mark.parametrize(
    "sheets",
    [("Fig4a", "Fig4c"), ("Figure 1B", "ED Fig. 2"), ("2a", "2b"), ("Table S1", "Table S2")],
)
def test_the_sheets_of_a_papers_figures_are_no_conditions(sheets):
    tables = [[HEADER, *ROWS[::-1]], [HEADER, *ROWS]]
    files = {"x.xlsx": as_workbook(dict(zip(sheets, tables, strict=True)))}
    with pytest.raises(Undecided, match="different experiments") as refusal:
        read_files(files)
    answer = refusal.value.question.answers[f"Use '{sheets[1]}'"]
    assert_is_the_table(read_files(files, **answer).dataset)


@pytest.mark.parametrize("sheets", [("ctrl", "drug"), ("0h", "6h"), ("1d", "7d")])
def test_other_sheets_with_the_same_columns_are_conditions(sheets):
    tables = [[HEADER[1:], *CTRL], [HEADER[1:], *DRUG]]
    dataset = read_files({"x.xlsx": as_workbook(dict(zip(sheets, tables, strict=True)))}).dataset
    assert_is_the_table(dataset, conditions=sheets)


def test_the_sheet_is_asked_about_first_then_the_orientation():
    doubtful = [[f"Sample {k}" for k in range(12)], *numbers(40, 12)]
    files = {"x.xlsx": as_workbook({"liver": doubtful, "blood": [HEADER, *ROWS]})}
    with pytest.raises(Undecided, match="Choose the sheet") as refusal:
        read_files(files)
    with pytest.raises(DataError, match="look like samples"):
        read_files(files, **refusal.value.question.answers["Use 'liver'"])
