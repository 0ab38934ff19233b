"""Treatments and covariates as sources, screens, predictions and the self-test."""

from dataclasses import replace

import numpy as np
import pytest

from gnies_core import DataError, Knowledge, assess, read_dataset, self_test, simulate
from gnies_core.simulation.designs import PLANS, simulate_study
from gnies_core.simulation.scenario import lab_scenario


def chain(rows, size, rng, shifted=None, by=3.0, blocked=None):
    values = rng.normal(size=(rows, size)) + by * (np.arange(size) == shifted)
    for j in range(1, size):
        values[:, j] += (0.1 if blocked == j - 1 else 0.8) * (values[:, j - 1] + 2)
    return values


def firm_effects(support):
    table = support.direct_effects
    return {(row.factor, row.variable) for row in table[table["probability"] >= 0.8].itertuples()}


def firm_arrows(support):
    return {link[:2] for link in support.links if link.firm_direction}


@pytest.fixture(scope="module")
def treated():
    rng = np.random.default_rng(0)
    samples = [chain(200, 4, rng, shifted) for shifted in (None, 0, 1, 2)]
    return samples, assess(samples)


def test_crossed_studies_give_true_claims_and_explain_every_response():
    true = firm = real = 0
    for study in (simulate_study(plan, seed=1) for plan in PLANS):
        support = assess(study.dataset)
        direct = support.direct_effects["probability"].to_numpy().reshape(study.direct.shape)
        is_real, arrows = study.direct.to_numpy() != 0, support.arrow_probability >= 0.8
        true += (is_real & (direct >= 0.8)).sum() + study.dag[arrows].sum()
        firm, real = firm + (direct >= 0.8).sum() + arrows.sum(), real + is_real.sum()
        changed = support.responses["probability"].to_numpy().reshape(direct.shape) >= 0.8
        assert len(support.routes) == changed.sum()
        assert (direct + direct @ support.reach_probability)[changed].min() >= 0.39
    assert true >= 0.93 * firm and firm >= real


@pytest.mark.parametrize(
    ("name", "effects", "arrows"),
    [
        ("sex.csv", {"IL6", "CRP", "Creatinine", "Haemoglobin"}, "IL6>CRP CRP>Ferritin"),
        ("second_factor.csv", {"Raf", "Mek", "Lactate", "Glucose"}, "Raf>Mek Mek>Erk"),
        ("feedback.csv", {"A", "B", "C"}, "A>B B>C C>A"),
    ],
)
def test_the_files_of_designs(shared, name, effects, arrows):
    support = assess(read_dataset(shared / "inputs" / "design" / name))
    assert {variable for _, variable in firm_effects(support)} == effects
    assert firm_arrows(support) == {tuple(arrow.split(">")) for arrow in arrows.split()}
    assert sum(link.firm for link in support.links) == len(arrows.split())


def test_a_drug_given_in_two_genotypes_hits_in_both(shared):
    support = assess(read_dataset(shared / "inputs" / "design" / "cytokines_2x2.xlsx"))
    assert len([hit for hit in support.hits if hit.firm and hit.variable == "TNFa"]) == 2
    paths = {(route.level, route.variable): route.path for route in support.routes}
    assert paths["Drug", "CXCL1"] == ("TNFa", "IL-6", "CXCL1")


def test_both_sirnas_hit_their_gene(shared):
    support = assess(read_dataset(shared / "data" / "outside" / "aimera.csv"))
    assert {("siLCoR", "LCoR"), ("siRIP140", "RIP140")} <= firm_effects(support)


def test_a_known_hit_may_name_a_level_or_a_column():
    data = simulate_study("genotype-drug", shift=0, variables=4).dataset
    support = assess(data, knowledge=Knowledge(hits={"Drug": "V1", "Genotype": "V2"}))
    assert firm_effects(support) == {("Treatment", "V1"), ("Genotype", "V2")}
    with pytest.raises(DataError, match="Placebo"):
        assess(data, knowledge=Knowledge(hits={"Placebo": "V1"}))


def test_a_known_inhibitor_orients_what_its_target_acts_on():
    rng = np.random.default_rng(0)
    samples = [chain(25, 2, rng), chain(25, 2, rng, blocked=0)]
    told, untold = assess(samples, knowledge=Knowledge(blocks=[(1, 0)])), assess(samples)
    assert told.arrow_probability[0, 1] > max(untold.arrow_probability[0, 1], 0.8)
    assert [(route.kind, route.path) for route in told.routes] == [("through", ("X0", "X1"))]


@pytest.mark.parametrize(("conditions", "rows"), [(300, 1), (1000, 3)])
def test_many_small_conditions(conditions, rows):
    rng = np.random.default_rng(0)
    shifts = rng.uniform(2, 6, conditions) * rng.choice([-1, 1], conditions)
    samples = [chain(rows, 5, rng, e % 5 if e else None, shifts[e]) for e in range(conditions)]
    support = assess(samples, knowledge=Knowledge(hits=[(e, e % 5) for e in range(1, 11)]))
    assert firm_arrows(support) == {(f"X{j}", f"X{j + 1}") for j in range(4)}


def test_too_many_conditions_are_refused():
    with pytest.raises(DataError, match="1,001 conditions"):
        assess([np.eye(2)] * 1001)


def test_knock_outs_read_with_noise_show_what_a_gene_reaches():
    rng = np.random.default_rng(0)
    readings = rng.normal(size=(31, 30)) - 9 * np.eye(31, 30, -1)
    readings[1, 1:3] -= 9
    readings[2, 2] -= 9
    hits = [(e + 1, e) for e in range(30)]
    support = assess(list(readings[:, None]), knowledge=Knowledge(hits=hits))
    assert np.argwhere(support.reach_probability >= 0.5).tolist() == [[0, 1], [0, 2], [1, 2]]
    assert support.arrow_probability[0, 1] > support.arrow_probability[0, 2]


def test_rows_with_gaps_are_left_out_with_a_note(treated):
    samples = [rows.copy() for rows in treated[0]]
    samples[1][:3, 2] = np.nan
    assert any("3 rows with no value for 'X2'" in note for note in assess(samples).notes)


def test_a_prediction_goes_downstream_only(treated):
    support = treated[1]
    table = support.predict({"X1": 1.0})
    true = np.array([0, 1, 0.8, 0.64]) * support.units[1] / support.units
    assert ((table["low"] <= true) & (true <= table["high"])).all()
    assert (table["high"] - table["low"]).max() < 0.4
    assert (table["probability"] >= 0.8).tolist() == [False, True, True, True]
    blocked = support.predict({}, blocked=["X1"])["change"]
    assert np.allclose(blocked, -2 * true * [0, 0, 1, 1], atol=0.15)


@pytest.mark.parametrize(
    ("changes", "cause"), [({}, "Name a variable"), ({"Y": 1}, "'Y'"), ({0: np.nan}, "number")]
)
def test_a_bad_prediction_is_named(treated, changes, cause):
    with pytest.raises(DataError, match=cause):
        treated[1].predict(changes)


def test_an_old_analysis_cannot_predict(treated):
    with pytest.raises(DataError, match="Compute them again"):
        replace(treated[1], method=1, effects=None).predict({0: 1})


def test_an_arrow_that_a_shared_cause_cancels_makes_no_firm_target():
    """A acts on B, but they do not correlate. Two more pairs show that the system is open."""
    rng, samples = np.random.default_rng(0), []
    for target in (None, 0, 2, 3, 4, 5):
        rows = rng.normal(size=(600, 8)) + 3.0 * (np.arange(8) == target)
        rows[:, :6] += np.repeat(rng.normal(size=(600, 3)), 2, axis=1) * [1, -0.8, *[0.7] * 4]
        rows[:, 1] += 0.4 * rows[:, 0]
        samples.append(rows)
    targets = assess(samples).target_probability
    assert targets[1, 0] > 0.95 and targets[1, 1] < 0.8


def test_the_self_test_passes_a_true_chain(treated):
    test = self_test(treated[0])
    assert 0.7 < test.low <= test.skill <= test.high <= 1
    assert test.predictions["treatment"].nunique() == 3


def test_the_self_test_fails_treatments_that_ignore_the_links():
    rng = np.random.default_rng(0)
    samples = [
        chain(200, 8, rng) + rng.normal(0, 1.5, 8) + 9 * (np.arange(8) == e) for e in range(6)
    ]
    assert self_test(samples).skill < 0.3


def test_the_self_test_scores_a_few_clear_changes_among_many_that_stayed_put():
    rng = np.random.default_rng(0)
    chains = [chain(15, 4, rng, shifted, by=3.5) for shifted in (None, 0, 0, 0, 1)]
    test = self_test([np.hstack([rows, rng.normal(size=(15, 30))]) for rows in chains])
    assert test.skill > 0.5 and set(test.predictions["variable"]) <= {"X1", "X2", "X3"}


def test_the_self_test_says_when_it_cannot_tell():
    rng = np.random.default_rng(0)
    alone = self_test([chain(100, 3, rng), chain(100, 3, rng, shifted=2)])
    assert alone.skill is None and "too little" in alone.reason
    assert self_test([chain(100, 3, rng)]).skill is None


def test_random_batch_labels_make_nothing_firmer():
    data = simulate(lab_scenario("dishes", seed=0)).dataset
    rng = np.random.default_rng(0)
    labels = [rng.choice(list("abcd"), len(rows)) for rows in data.samples]
    plain, labelled = assess(data), assess(replace(data, replicates=labels))
    assert "conditions differ" in labelled.concerns
    assert (labelled.arrow_probability - plain.arrow_probability).max() < 0.15


def test_rows_in_time_order_count_for_less():
    rng = np.random.default_rng(0)
    walks = rng.normal(size=(10, 20, 8)).cumsum(axis=1)
    support = assess(list(walks))
    out_of_order = assess([rng.permutation(run) for run in walks])
    firm = [sum(link.firm for link in each.links) for each in (support, out_of_order)]
    assert "runs" in support.concerns and firm[0] <= 1 < 5 <= firm[1]
    sorted_rows = chain(200, 4, rng)
    assert "runs" not in assess([sorted_rows[sorted_rows[:, 1].argsort()]]).concerns
