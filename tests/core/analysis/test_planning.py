import numpy as np
import pytest

from gnies_core import assess
from gnies_core.analysis import planning
from gnies_core.analysis.link_points import link_points, plotted_moments
from gnies_core.monitor import Monitor
from gnies_core.simulation.scenario import Scenario, simulate
from gnies_core.support.result import FIRM, Hit
from tests.supports import support_of


@pytest.fixture(autouse=True)
def few_runs(monkeypatch):
    monkeypatch.setattr(planning, "_RUNS", 1)
    monkeypatch.setattr(planning, "MULTIPLES", (1, 10))


def weak_chain(rows):
    graph = "; ".join(f"{a} -> {b}: 0.25" for a, b in zip("ABCDE", "BCDEF", strict=True))
    return simulate(Scenario(graph=graph, conditions=1, rows=rows, seed=1)).dataset


def test_more_rows_make_weak_links_firm_but_leave_a_chain_undirected():
    dataset = weak_chain(150)
    found = planning.forecast(dataset, assess(dataset))
    assert (found.multiples, found.unit, found.now) == ((1, 10), "row", 150)
    assert found.links[0].mean() < found.links[-1].mean() == pytest.approx(found.possible, abs=1)
    assert found.directions[-1].mean() < found.links[-1].mean()


def test_cells_from_animals_are_multiplied_by_the_animal():
    dataset = simulate(Scenario(variables=4, conditions=2, rows=200, world="animals")).dataset
    found = planning.forecast(dataset, assess(dataset))
    assert (found.unit, found.now) == ("animal", 10)


def test_the_simulated_model_has_the_loop_the_shared_cause_and_the_hit_but_no_unlikely_link():
    arrows, shared = np.zeros((2, 4, 4))
    arrows[[0, 1, 1], [1, 0, 2]], shared[[2, 3], [3, 2]] = (0.9, 0.9, 0.1), 0.9
    support = support_of(
        arrows,
        hits=[Hit("drug", "D", 0.9, "mean", 2.0, None, 1.0, 1.0)],
        adjacency=np.maximum(np.maximum(arrows, arrows.T), shared),
        shared_cause_probability=shared,
        effects=0.4 * (arrows > 0)[None],
    )
    model = planning.drawn_model(support, 0, noise := np.eye(4) - 0.5 * (shared > 0))
    np.testing.assert_array_equal(model.truth.dag, arrows > 0.5)
    control, drug = model.sample([20_000, 5000]).samples
    np.testing.assert_allclose(np.cov(control.T)[2:, 2:], noise[2:, 2:], atol=0.05)
    np.testing.assert_allclose(drug.mean(axis=0), [0, 0, 0, 2], atol=0.1)


def test_the_plotted_slope_is_the_links_strength_on_the_chosen_scale_despite_gaps():
    scenario = Scenario(variables=5, conditions=3, rows=600, world="log-normal")
    dataset = simulate(scenario).dataset
    dataset.samples[1][::50, 2] = np.nan
    support, moments = assess(dataset), plotted_moments(dataset, Monitor())
    firm = [link for link in support.links if link.firm_direction]
    assert firm and "log" in support.scales
    settled = 0
    for link in firm:
        source, target = map(support.variables.index, link[:2])
        found = link_points(moments, support, source, target, 300)
        assert link.low < found.slope < link.high
        # Else the strength also averages over graphs with other causes.
        causes = support.arrow_probability[:, target]
        if ((causes >= FIRM) | (causes <= 1 - FIRM)).all():
            settled += 1
            assert found.slope == pytest.approx(link.strength, abs=0.07)
        assert sum(map(len, found.points)) <= 300
    assert settled
