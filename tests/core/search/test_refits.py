"""The bootstrap and the λ path."""

import math

import numpy as np
import pytest

from gnies_core import DataError, bootstrap, fit
from gnies_core.analysis.penalty_path import penalty_path
from gnies_core.data.coercion import as_dataset
from gnies_core.search.settings import Settings
from gnies_core.simulation.scenario import Scenario, simulate
from tests.core.search.oracle import samples_of


def test_the_seed_and_not_the_workers_decides_a_bootstrap():
    samples = samples_of(0, variables=7, rows=60)
    one, three = (bootstrap(samples, 24, seed=5, workers=n) for n in (1, 3))
    assert np.array_equal(one.graphs, three.graphs)
    assert np.array_equal(one.target_frequency, three.target_frequency)
    assert not np.array_equal(one.graphs, bootstrap(samples, 24, seed=6).graphs)


def test_strong_edges_and_targets_come_back():
    dataset = simulate(Scenario(graph="a -> b; c -> d", targets="a", rows=3000)).dataset
    found = bootstrap(dataset, 40, approach="exact")
    assert found.arrow_frequency[0, 1] > 0.9 and found.arrow_frequency[1, 0] == 0
    assert found.line_frequency[2, 3] == found.line_frequency[3, 2] > 0.5
    assert found.target_frequency[0] == 1 and found.target_frequency[1:].max() < 0.3


def test_degenerate_resamples_are_counted_and_left_out():
    samples = samples_of(0, variables=3, conditions=2, rows=30)
    samples[1][:, 2] = np.arange(30) == 0  # constant whenever row 0 is not drawn
    found = bootstrap(samples, 30)
    assert 0 < len(found.failures) < 30 == len(found.failures) + len(found.graphs)
    assert found.notes[0].startswith(f"{len(found.failures)} of 30 resamples could not be fitted")


@pytest.mark.parametrize("options", [{"runs": 0}, {"seed": -1}, {"lambda_": 1}])
def test_a_bad_bootstrap_option_is_named(options):
    with pytest.raises(DataError, match=next(iter(options))):
        bootstrap(samples_of(0, variables=3), **options)


@pytest.mark.parametrize("model", ["paper", "flexible"])
@pytest.mark.parametrize("approach", ["greedy", "joint", "exact"])
def test_the_path_with_its_shared_cache_equals_separate_fits(approach, model):
    samples = samples_of(1, variables=6, rows=100)
    path = penalty_path(as_dataset(samples), Settings(3.0, approach=approach, model=model))
    assert path.current == pytest.approx(3.0 / math.log(500)) and path.current in path.multiples
    for multiple, graph, targets in zip(*path[:3], strict=True):
        alone = fit(samples, multiple * math.log(500), approach=approach, model=model)
        assert np.array_equal(graph, alone.icpdag)
        assert set(np.flatnonzero(targets)) == alone.targets
