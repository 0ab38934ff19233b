"""Data that break the paper's model, and data with nothing in them."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.support import cases
from benchmarks.support.cases import firm_claims, tally, world
from gnies_core import assess
from gnies_core.simulation.worlds import OPEN_WORLDS, WORLDS
from gnies_core.support.preparation.groups import find_groups


def chain(rows, size, rng):
    values = rng.normal(size=(rows, size))
    for j in range(1, size):
        values[:, j] += 0.8 * values[:, j - 1]
    return values


def firm_directions(support):
    return sum(link.firm_direction for link in support.links)


def warns(support, words):
    return any(words in warning for warning in support.warnings)


@pytest.mark.parametrize("name", WORLDS)
def test_firm_arrows_are_true_in_each_world(name):
    found, is_open = tally(world(name, range(3, 5))), name in OPEN_WORLDS
    least = 0.75 if name == "all-at-once" else 0.85 if is_open else 0.9
    assert found.arrows.precision >= least and found.arrows.recall >= (0.35 if is_open else 0.55)
    assert found.hits.precision >= least - 0.1 and found.hits.recall >= 0.25
    if not is_open:
        assert bool(found.factors) == any(WORLDS[name].hidden)


def test_few_rows_give_fewer_claims_and_not_false_ones():
    found = tally(world("shift", range(3), rows=8))
    assert found.arrows.precision >= 0.9 and 0.35 < found.arrows.recall < 0.8


@pytest.mark.parametrize(
    ("claims", "runs"),
    [
        (cases.claims_in_noise, 8),
        (cases.links_in_shuffled_sachs, 1),
        (cases.hits_in_split_sachs, 6),
    ],
)
def test_nothing_is_found_where_there_is_nothing(claims, runs):
    assert np.mean([claims(seed) for seed in range(runs)]) <= 0.4


def test_no_direction_is_firm_by_counting_dags():
    support = assess([chain(300, 7, np.random.default_rng(0))])
    assert firm_claims(support) == 6 and not firm_directions(support)
    assert not support.warnings


def test_one_wild_row_makes_no_link():
    samples = np.random.default_rng(0).normal(size=(2, 100, 5))
    samples[0, 0, :3] = 40
    support = assess(list(samples))
    assert not firm_claims(support)
    assert any("1 row with a value far from all others" in note for note in support.notes)


def test_a_mixture_of_cell_types_has_no_firm_direction():
    rng = np.random.default_rng(0)
    profiles = 3.0 * (rng.random((4, 6)) < 0.4)
    means = profiles[rng.choice(4, 2000, p=[0.55, 0.25, 0.15, 0.05])]
    support = assess([rng.normal(means, 0.3)])
    assert warns(support, "mixture") and not firm_directions(support)


def mixed(shares, rng):
    """A chain in three cell types. The conditions differ in nothing but the types' shares."""
    centres = 0.9 * rng.normal(size=(3, 8))
    return [chain(700, 8, rng) + centres[rng.choice(3, 700, p=own)] for own in shares], centres


def test_hidden_groups_are_found_with_their_shares():
    shares = np.array([[0.2, 0.3, 0.5], [0.5, 0.3, 0.2]])
    samples, centres = mixed(shares, np.random.default_rng(1))
    groups = find_groups([rows - rows.mean(axis=0) for rows in samples])
    order = np.argsort(groups.shares[0])
    assert np.abs(groups.shares[:, order] - shares).max() < 0.06
    assert np.abs(groups.centres[order] - (centres - centres.mean(axis=0))).max() < 0.35


@pytest.mark.parametrize("seed", range(5))
def test_one_bell_has_no_groups(seed):
    samples = [chain(rows, 8, np.random.default_rng([seed, rows])) for rows in (1, 12, 300, 900)]
    assert find_groups([rows - rows.mean(axis=0) for rows in samples]) is None


def test_a_change_in_the_shares_of_cell_types_makes_no_link_and_no_target():
    samples, _ = mixed([[0.2, 0.3, 0.5], [0.5, 0.3, 0.2]], np.random.default_rng(1))
    support = assess(samples)
    assert np.array_equal(np.triu(support.link_probability) >= 0.8, np.eye(8, k=1))
    assert not any(hit.firm for hit in support.hits)
    assert "3 groups" in support.concerns["groups"] and warns(support, "shares differ")


def test_percentages_are_pointed_out():
    amounts = np.exp(np.random.default_rng(0).normal(size=(100, 4)))
    assert warns(assess([(100 * amounts / amounts.sum(axis=1)[:, None]).round(1)]), "add up")
    assert not assess([amounts]).warnings


def test_cells_from_unnamed_animals_are_pointed_out():
    dataset = next(world("animals", [0], variables=6)).dataset
    assert warns(assess(replace(dataset, replicates=None)), "Neighbouring rows")
    assert not assess(dataset).warnings


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "make",
    [
        lambda rng: [chain(3, 3, rng) for _ in range(2)],
        lambda rng: [chain(6, 14, rng) for _ in range(3)],
        lambda rng: [chain(rows, 5, rng) for rows in (3, 6000, 4, 30)],
        lambda rng: [chain(50, 5, rng) * 1e100, chain(50, 5, rng) * 1e100],
        lambda rng: [chain(50, 5, rng) + 1e9],
        lambda rng: [1.0 * (chain(80, 5, rng) > 0) for _ in range(2)],
        lambda rng: list(1.0 * rng.poisson(0.1, (3, 200, 6))),
    ],
    ids=["3 rows", "wide", "unequal", "huge", "offset", "binary", "sparse"],
)
def test_awkward_data_give_finite_answers(make):
    support = assess(make(np.random.default_rng(0)))
    numbers = [x for link in support.links for x in link[2:]]
    numbers += [x or 0 for hit in support.hits for x in hit[4:]]
    assert np.isfinite([*numbers, *support.target_probability.ravel()]).all()
    assert np.isfinite(support.arrow_probability).all()


def test_several_hidden_factors_are_allowed_for_among_many_variables():
    case, rng = next(world("shift", [0], variables=20)), np.random.default_rng(0)
    loadings = rng.normal(0, 0.5, (2, 20)) * case.dataset.samples[0].std(axis=0)
    support = assess([x + rng.normal(size=(len(x), 2)) @ loadings for x in case.dataset.samples])
    assert case.dag[support.arrow_probability >= 0.8].mean() >= 0.8
    assert any("2 hidden factors" in note for note in support.notes)


def test_a_dense_graph_comes_with_a_warning():
    assert "dense" in assess(next(world("shift", [0], degree=6.0)).dataset).concerns


def test_groups_that_no_single_variable_shows_are_a_mixture():
    rng = np.random.default_rng(0)
    kinds = rng.integers(2, size=(1000, 1))
    rows = chain(1000, 8, rng) + 2.5 * kinds * np.resize([1, -1], 8)
    assert list(assess([rows]).concerns) == ["no direction", "mixture"]
    assert "mixture" not in assess([np.hstack([rows, kinds])]).concerns
