import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.responses import cases
from benchmarks.responses.__main__ import judged, ours
from gnies_core import DataError, Dataset, read_dataset, responses
from gnies_core.changes.table import COLUMNS, changes_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def firm(table):
    rows = table[table.probability >= 0.8]
    return set(zip(rows.factor, rows.variable, strict=True))


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def test_the_three_studies_meet_their_targets():
    made = [make(seed) for make in cases.STUDIES.values() for seed in range(15)]
    table = judged(ours, made)
    assert (table.true[table.firm] != 0).mean() >= 0.93
    assert table.firm[table.large].mean() >= 0.85
    assert ((table.low <= table.true) & (table.true <= table.high)).mean() >= 0.9


@pytest.mark.parametrize(
    "name",
    [
        "heavy tails, 3 × 12",
        "unequal variances, 24, 24, 8",
        "time order, 3 × 200",
        "3 dishes of 200 cells",
        "1 dish of 200 cells",
        "10 paired donors",
        "genotype-drug, 15% gaps",
        "5 drugs, a row a combination",
        "40 treatments, a row each",
    ],
)
def test_harder_studies_give_what_is_there_and_little_else(name):
    make = cases.HARDER[name]
    table = judged(ours, [make(seed) for seed in range(6)])
    assert (table.true[table.firm] != 0).mean() >= 0.9
    assert table.firm[table.large].mean() >= 0.7
    assert sum(ours(make(seed, shift=0).dataset).firm.sum() for seed in range(6)) <= 2


def test_one_variable_gives_students_interval():
    control, drug = noise(6, 1), noise(6, 1)[::-1] + 2
    row = responses([control, drug]).iloc[0]
    interval = stats.ttest_ind(drug[:, 0], control[:, 0]).confidence_interval()
    assert [row.low, row.high] == pytest.approx(list(interval), rel=1e-3)


def test_pairs_give_the_paired_interval():
    donors = 10 * noise(7, 1, seed=1)
    before, after = donors + noise(7, 1, seed=2), donors + noise(7, 1, seed=3) + 1
    labels = [np.arange(7).astype(str)] * 2
    row = responses(Dataset(["x"], ["a", "b"], [before, after], replicates=labels)).iloc[0]
    interval = stats.ttest_rel(after[:, 0], before[:, 0]).confidence_interval()
    assert [row.low, row.high] == pytest.approx(list(interval), rel=1e-3)


def test_cells_count_as_their_dishes():
    dishes, dish = noise(8, 1, seed=4), np.repeat(np.arange(8), 50)
    values = dishes[dish] + noise(400, 1)
    data = Dataset(["x"], ["a", "b"], np.split(values, 2), [], np.split(dish.astype(str), 2))
    row, means = responses(data).iloc[0], values.reshape(8, 50).mean(axis=1)
    expected = stats.ttest_ind(means[4:], means[:4]).confidence_interval()
    assert [row.low, row.high] == pytest.approx(list(expected), rel=0.02)


def test_a_covariate_is_adjusted_for_as_by_least_squares():
    weight, drug = noise(40, seed=5) + np.repeat([0, 1.5], 20), np.repeat([0, 1], 20)
    values = (3 * weight)[:, None] + noise(40, 1)
    design = pd.DataFrame({"Weight": weight})
    data = Dataset(["x"], ["a", "b"], np.split(values, 2), design=design, covariates=("Weight",))
    table = responses(data)
    expected = np.linalg.lstsq(np.column_stack([np.ones(40), drug, weight]), values)[0]
    assert table.change[0] == pytest.approx(expected[1, 0])
    assert firm(table) == {("Weight", "x")}


def test_a_dilution_series_with_one_row_a_dose_is_found_though_it_saturates():
    doses = np.append(0, 3.0 ** np.arange(9))
    values = noise(10, 3)
    values[:, 0] += 8 * doses / (doses + 30)
    data = Dataset(["x", "y", "z"], ["all"], [values], design=pd.DataFrame({"Dose": doses}))
    table = responses(data)
    assert firm(table) == {("Dose", "x")} and table.level[0] == "per 10-fold"


def test_neither_units_nor_the_order_of_variables_matter():
    dataset = cases.study("genotype-drug", 3).dataset
    other = replace(
        dataset,
        variables=dataset.variables[::-1],
        samples=[rows[:, ::-1] * np.geomspace(1e-6, 1e9, 10) for rows in dataset.samples],
    )
    first, second = (responses(d).set_index(COLUMNS[:3]).sort_index() for d in (dataset, other))
    pd.testing.assert_frame_equal(first, second, atol=1e-6)


def test_constants_and_gaps_have_their_rows():
    control, drug = noise(5, 5), noise(5, 5, seed=1)
    control[:, 0], drug[:, 0] = 0, drug[:, 0] + 20  # switched on
    control[:, 1], drug[:, 1] = 0, 1
    control[:, 2] = drug[:, 2] = 0.1
    drug[:, 3] = np.nan
    table = responses([control, drug])
    assert list(table.probability >= 0.8) == [True, True, False, False, False]
    assert table.change[2] == 0 and np.isnan(table.change[3]) and table.probability[3] == 0


def test_a_covariate_that_is_the_treatment_has_a_row_without_a_size():
    design = pd.DataFrame({"Day": np.repeat(["Mon", "Tue"], 8)})
    samples = [noise(8, 1), noise(8, 1, seed=1) + 5]
    table = responses(Dataset(["x"], ["a", "b"], samples, design=design, covariates=("Day",)))
    assert list(table.factor) == ["condition", "Day"] and np.isnan(table.change[1])


def test_nothing_to_compare():
    assert list(responses([noise(9, 2)])) == COLUMNS and responses([noise(9, 2)]).empty
    assert (responses([noise(1, 3), noise(1, 3) + 9]).probability == 0).all()
    with pytest.raises(DataError, match="no measurements"):
        responses([np.empty((0, 2))])


def test_the_control_sets_the_reference():
    data = {"a": noise(9, 1), "b": noise(9, 1, seed=1) + 3}
    assert responses(data, "b").change[0] == pytest.approx(-responses(data).change[0])


def test_names_alone_make_no_knock_out_firm():
    genes = [f"G{j}" for j in range(20)]
    conditions = ["control", *(f"KO_{gene}" for gene in genes)]
    table = responses(Dataset(genes, conditions, list(noise(21, 30, 20))))
    assert not firm(table[table.level.str[3:] == table.variable])


def test_the_short_cut_for_one_factor_agrees_with_least_squares():
    samples = [noise(rows, 4, seed=rows) * rows for rows in (5, 8, 13)]
    samples[1][:2, 0] = samples[2][:, 1] = np.nan
    changes = changes_of(Dataset(list("wxyz"), list("abc"), samples), "b")
    general = changes.regression.estimates(changes.kept, np.eye(2))
    np.testing.assert_allclose(changes.estimates.bounds(), general.bounds())


def test_a_thousand_conditions():
    values = noise(1000, 2, 20)
    values[500, :, 3] += 12
    probability = changes_of(
        Dataset(list("abcdefghijklmnopqrst"), list(map(str, range(1000))), list(values))
    ).probability
    assert np.argwhere(probability >= 0.8).tolist() == [[499, 3]]


def test_the_mouse_study(shared):
    assert firm(responses(read_dataset(shared / "inputs/design/cytokines_2x2.xlsx"))) == {
        *(("Treatment", name) for name in ("TNFa", "IL-6", "CXCL1")),
        *(("Genotype", name) for name in ("IL-12p70", "IFNg", "CXCL10")),
        *(("Sex", name) for name in ("IL-10", "CCL2", "Body weight (g)")),
        ("Genotype × Treatment", "IL-17A"),
    }


def test_real_knock_outs_lower_their_genes(shared):
    table = responses(read_dataset(shared / "data/outside/dixit.csv.gz"))
    own = table[table.level.str[3:] == table.variable]
    assert ((own.probability >= 0.8) & (own.change < 0)).sum() >= 5


def test_it_needs_no_compiled_code():
    code = "import sys, gnies_core; gnies_core.responses; sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
