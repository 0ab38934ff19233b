from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from gnies_core import DataError, Scenario, simulate
from gnies_core.simulation.scenario import lab_scenario
from gnies_core.simulation.worlds import OPEN_WORLDS


@pytest.mark.parametrize("world", OPEN_WORLDS)
def test_the_truth_follows_from_the_paths_of_the_whole_system(world):
    dataset, truth, model = simulate(lab_scenario(world, rows=10, seed=1))
    assert len(dataset.variables) == dataset.samples[0].shape[1] == len(truth.dag) == 10
    whole, hidden = nx.DiGraph(model.weights != 0), range(10, len(model.weights))

    def driven_by(i):
        return {
            j for j in range(10) if j != i and nx.has_path(whole.subgraph([i, j, *hidden]), i, j)
        }

    shared = {(i, j) for u in hidden for i in driven_by(u) for j in driven_by(u) if i != j}
    assert set(map(tuple, np.argwhere(truth.shared_causes))) == shared
    for i in range(10):
        assert set(np.flatnonzero(truth.dag[i])) == driven_by(i)
        assert set(np.flatnonzero(truth.reach[i])) == nx.descendants(whole, i) - set(hidden)
    assert truth.has_loops == ("loops" in world)


def test_variances_are_one_and_the_total_effects_are_those_of_holding_a_variable():
    assert simulate(lab_scenario("fifth-measured", rows=5000)).dataset.samples[0].std(
        axis=0
    ) == pytest.approx(np.ones(10), abs=0.05)
    _, truth, model = simulate(lab_scenario("half-measured-loops", rows=10))
    spreads = replace(model, conditions=model.conditions[:1]).sample(50_000).samples[0].std(axis=0)
    for held in range(10):
        values = np.zeros(20)
        for _ in range(300):
            values = values @ model.weights
            values[held] = spreads[held]
        assert values[:10] / spreads == pytest.approx(truth.total_effects[held], abs=0.02)


def test_an_inhibitor_changes_the_children_and_not_the_amount():
    scenario = lab_scenario("inhibitors", graph="A -> B: 1; B -> C: 1", targets="B", rows=20_000)
    dataset, truth, _ = simulate(scenario)
    control, treated = dataset.samples
    assert treated[:, 1].std() == pytest.approx(control[:, 1].std(), rel=0.03)
    assert np.polyfit(*treated.T[1:], 1)[0] == pytest.approx(0.2, abs=0.03)
    assert (truth.blocked_per_condition[1], truth.targets_per_condition[1]) == ({1}, {2})


def test_a_treatment_of_an_unmeasured_variable_hits_what_that_drives():
    _, truth, model = simulate(lab_scenario("hidden-pairs", targets="U0", rows=10))
    assert truth.targets == set(np.flatnonzero(model.weights[10])) and len(truth.targets) == 2


def test_dishes_offset_the_means_and_cell_types_join_what_is_apart():
    dishes = simulate(lab_scenario("dishes", degree=0, targets="-;" * 9, rows=2000)).dataset
    assert np.mean(dishes.samples, axis=1).std() == pytest.approx(0.25, abs=0.05)
    mixed = simulate(lab_scenario("cell-types", degree=0, rows=2000)).dataset.samples[0]
    assert np.abs(np.triu(np.corrcoef(mixed.T), 1)).max() > 0.12  # chance gives about 0.05


def test_a_typed_graph_cannot_be_half_measured():
    with pytest.raises(DataError, match="draws its own graph"):
        Scenario(world="half-measured", graph="A -> B")
