"""The sampler against a sum over every graph, and the evidence against what theory says of it."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

from gnies_core import Dataset, Knowledge, assess, simulate
from gnies_core.graph.completion import complete
from gnies_core.monitor import Monitor
from gnies_core.simulation.scenario import lab_scenario
from gnies_core.support.graphs import averaging
from gnies_core.support.graphs.bits import pack, unpack
from gnies_core.support.graphs.probabilities import (
    Probabilities,
    closure,
    with_paths_of_any_length,
    without_loops,
)
from gnies_core.support.graphs.walk import log_posterior
from gnies_core.support.inference import prepare
from gnies_core.support.rules import Rules


def problem_of(data, knowledge=None):
    return prepare(data, 0, 0, knowledge, Monitor(), Rules()).problem


def settled(effects, rows, rng, shifted=(), shared=None):
    """A control and a shift of each of ``shifted``, in a system that may have loops."""
    size, samples = len(effects), []
    for target in (None, *shifted):
        noise = rng.normal(size=(rows, size)) + 2.0 * (np.arange(size) == target)
        if shared is not None:
            noise += rng.normal(size=(rows, 1)) * shared
        samples.append(noise @ np.linalg.inv(np.eye(size) - np.array(effects)))
    return samples


def every_graph(size, sources=0, pairs=None):
    """As (parents, partners, sources): each pair has any of its three links."""
    pairs = pairs or list(combinations(range(size), 2))
    for flags in product((False, True), repeat=3 * len(pairs) + size * sources):
        parents, partners = np.zeros((2, size, size), bool)
        for k, (i, j) in enumerate(pairs):
            parents[i, j], parents[j, i], partners[i, j] = flags[3 * k : 3 * k + 3]
        acting = np.array(flags[3 * len(pairs) :], bool).reshape(size, sources)
        yield pack(parents, partners | partners.T, acting)


def flags_of(graphs):
    size = graphs.shape[-2]
    return np.concatenate([unpack(graphs[..., run:], size) for run in range(graphs.shape[-1])], -1)


def assert_sampler_agrees(problem, graphs):
    space, graphs, logs = problem.space(), np.array(list(graphs)), []
    for dish in range(space.dish[1]):
        space.dish[0] = dish
        logs.append([log_posterior(space, problem.openness, graph) for graph in graphs])
    weights = np.exp(np.array(logs) - np.max(logs))
    weights /= weights.sum()
    expected = np.tensordot(weights.sum(axis=0), flags_of(graphs), 1)
    drawn = problem.sample(Monitor(), averaging.Effort(chains=8))
    assert np.abs(flags_of(drawn.graphs).mean(axis=(0, 1)) - expected).max() < 0.05
    assert drawn.dishes.mean() == pytest.approx(weights.sum(axis=1) @ range(len(logs)), abs=0.4)
    assert ((expected > 0.1) & (expected < 0.9)).any()  # else any search would pass


LOOP = [[0, 0.8, 0], [0, 0, 0.8], [-0.6, 0, 0]]


@pytest.mark.parametrize(
    "make",
    [
        lambda rng: settled(LOOP, 12, rng, shifted=[0, 1]),
        lambda rng: settled(np.triu(LOOP), 60, rng, shifted=[1], shared=[0.8, 0, 0.8]),
        lambda rng: simulate(lab_scenario("noise", variables=3, rows=30, conditions=3)).dataset,
    ],
    ids=["loop", "shared cause", "spreads"],
)
def test_the_sampler_agrees_with_enumeration_on_three_variables(make):
    assert_sampler_agrees(problem_of(make(np.random.default_rng(0))), every_graph(3))


def test_the_sampler_agrees_with_enumeration_on_four_variables_under_knowledge():
    effects = np.diag([0.8, 0.8, 0.8], 1)
    effects[3, 0] = -0.6
    samples = settled(effects, 25, np.random.default_rng(0))
    knowledge = Knowledge(forbidden=[(0, 2), (2, 0), (1, 3), (3, 1), (1, 0)])
    pairs = [(0, 1), (1, 2), (2, 3), (0, 3)]
    assert_sampler_agrees(problem_of(samples, knowledge), every_graph(4, pairs=pairs))


def test_the_sampler_agrees_with_enumeration_on_sources():
    rng = np.random.default_rng(0)
    design = pd.DataFrame({"Sex": ["F", "M"] * 10})
    rows = rng.normal(size=(20, 3)) + np.outer(design["Sex"] == "M", [1.5, 0, 0])
    rows[:, 1] += rows[:, 0]
    data = Dataset(list("ABC"), ["all"], [rows], design=design, covariates=("Sex",))
    assert_sampler_agrees(problem_of(data), every_graph(3, sources=1))


def test_one_condition_weighs_equivalent_dags_alike():
    problem = problem_of(
        simulate(lab_scenario("shift", variables=4, conditions=1, rows=40)).dataset
    )
    space, classes, none = problem.space(), {}, np.zeros((4, 4), bool)
    for flags in product((0, 1), repeat=12):
        dag = np.zeros((4, 4), int)
        dag[~np.eye(4, dtype=bool)] = flags
        if not np.linalg.matrix_power(dag, 4).any():
            log = log_posterior(space, problem.openness, pack(dag.T, none))
            classes.setdefault(complete(dag).tobytes(), []).append(log)
    assert len(classes) == 185
    assert max(np.ptp(members) for members in classes.values()) < 0.01


def test_a_block_is_fitted_to_its_true_effects():
    """With a loop, and a shared cause that closes a path through a third variable."""
    effects = np.zeros((5, 5))
    effects[[0, 1, 2, 3, 4], [1, 0, 3, 4, 0]] = 0.7, -0.5, 0.8, 0.6, 0.5
    samples = settled(effects, 2000, np.random.default_rng(0), range(5), [0, 0, 0.8, 0, 0.8])
    support = assess(samples)
    in_units = support.effects.mean(axis=0) * support.units / support.units[:, None]
    assert np.abs(in_units - effects).max() < 0.08
    assert np.argwhere(np.triu(support.shared_cause_probability) >= 0.8).tolist() == [[2, 4]]
    assert (support.loop_probability >= 0.8).tolist() == [True, True, False, False, False]


def test_a_loop_whose_arrows_cancel_is_fitted_from_the_means():
    effects = np.array([[0, 0.6], [-0.6, 0]])
    problem = problem_of(settled(effects, 500, np.random.default_rng(0), shifted=[0, 1]))
    graphs = np.array([pack(effects != 0, np.zeros((2, 2), bool))] * 20)
    found = problem.estimate(averaging.Drawn(graphs, np.zeros(20, int))).effects.mean(axis=0)
    assert np.abs(found - effects).max() < 0.1


def test_a_path_in_a_screen_is_an_arrow_unless_something_could_mediate_it():
    paths = np.triu(np.ones((3, 3)), 1)
    found = Probabilities(paths, 0 * paths, paths, paths, np.zeros(3), 0 * paths)
    firm = with_paths_of_any_length(found, paths, paths < 0).arrows >= 0.8
    assert np.argwhere(firm).tolist() == [[0, 1], [1, 2]]


def test_paths_and_dags_of_draws_with_loops():
    rng = np.random.default_rng(0)
    effects = rng.normal(size=(20, 11, 11)) * (rng.random((20, 11, 11)) < 0.15) * (1 - np.eye(11))
    edges = effects != 0
    walks = edges @ np.linalg.matrix_power(1.0 * edges + np.eye(11), 11)
    assert np.array_equal(closure(edges), walks > 0)
    dags = without_loops(effects, np.zeros((11, 11), bool))
    assert not np.linalg.matrix_power(1.0 * dags, 11).any()
    cut = edges & ~dags
    assert cut.any() and (cut <= closure(edges).transpose(0, 2, 1)).all() and (dags <= edges).all()


def test_chains_that_disagree_are_pointed_out(monkeypatch):
    dataset = simulate(lab_scenario("shift", variables=20, rows=8)).dataset
    monkeypatch.setattr(averaging, "_STEPS", 1)
    monkeypatch.setattr(averaging, "_STEPS_EACH", 0)
    assert "chains" in assess(dataset).concerns


@pytest.mark.parametrize("size", [2, 14])
def test_a_line_between_two_variables_is_even(size):
    rows = np.random.default_rng(0).normal(size=(400, size))
    rows[:, 1] += rows[:, 0]
    support = assess([rows])
    assert abs(support.arrow_probability[0, 1] - support.arrow_probability[1, 0]) < 0.02
    assert support.link_probability[0, 1] > 0.99 and support.reach_probability.max() < 0.55
