import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from gnies_core import DataError, Knowledge, Scenario, assess, simulate
from gnies_core.data.transforms import transform
from gnies_core.errors import Stopped
from gnies_core.monitor import Monitor
from gnies_core.simulation.scenario import lab_scenario

DATA = simulate(lab_scenario("shift", variables=6, conditions=4, rows=40, seed=1)).dataset
PAIR = simulate(Scenario(graph="A -> B: 1; C; D", conditions=1, rows=300)).dataset


@pytest.fixture(scope="module")
def support():
    return assess(DATA)


def test_the_answers_are_probabilities_that_agree(support):
    arrows, targets = support.arrow_probability, support.target_probability
    assert (
        arrows.min() >= 0
        and not arrows.diagonal().any()
        and (arrows <= support.link_probability + 1e-9).all()
    )
    assert (arrows <= support.reach_probability).all() and support.reach_probability.max() <= 1
    assert targets.shape == (4, 6) and not targets[0].any() and 0.8 < targets.max() <= 1
    assert np.abs(support.graphs.mean(axis=0) - arrows).max() < 0.3
    graph = support.to_networkx()
    firm = [link for link in support.links if link.firm]
    assert len(graph.edges) == sum(2 - link.firm_direction for link in firm) > 0
    for link in firm:
        i, j = map(DATA.variables.index, link[:2])
        assert link.direction == arrows[i, j] == graph.edges[link[:2]]["arrow_probability"]
        assert link.low < link.strength < link.high


def test_the_seed_decides_the_answer_whatever_the_threads_do():
    data = simulate(lab_scenario("loops", variables=6, seed=3)).dataset
    first, again, other = (assess(data, seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first.arrow_probability, again.arrow_probability)
    assert np.array_equal(first.effects, again.effects)
    assert 0 < np.abs(first.arrow_probability - other.arrow_probability).max() < 0.25


@pytest.mark.parametrize("world", ["shift", "log-normal", "curved"])
def test_order_and_units_change_no_more_than_the_seed_does(world):
    data = simulate(lab_scenario(world, variables=6, conditions=4, rows=60, seed=3)).dataset
    rng = np.random.default_rng(0)
    columns, order, units = rng.permutation(6), [2, 0, 3, 1], 10.0 ** rng.integers(-6, 7, 6)
    before = assess(data)
    after = assess([rng.permutation(data.samples[e])[:, columns] * units for e in order], control=1)
    arrows = before.arrow_probability[np.ix_(columns, columns)]
    assert np.allclose(after.arrow_probability, arrows, atol=0.1)
    targets = before.target_probability[np.ix_(order, columns)]
    assert np.allclose(after.target_probability, targets, atol=0.1)


def test_knowledge_is_honoured():
    data, truth, _ = simulate(lab_scenario("shift", variables=6, rows=100, seed=1))
    (cause, effect), hit = np.argwhere(truth.dag)[0].tolist(), min(truth.targets)
    knowledge = Knowledge(forbidden=[(cause, effect)], non_targets=[hit], max_parents=2)
    support = assess(data, knowledge=knowledge)
    assert support.arrow_probability[cause, effect] == 0
    assert not support.target_probability[:, hit].any()
    assert support.graphs.sum(axis=1).max() == 2


def test_tiers_orient_a_line():
    assert assess(PAIR, knowledge=Knowledge(tiers=[["B"], ["A"]])).arrow_probability[1, 0] > 0.8


def test_a_known_hit_orients_what_the_data_leave_open():
    rng = np.random.default_rng(0)
    samples = [rng.normal(size=(30, 4)) for _ in range(2)]
    samples[1][:, 0] += 2
    for rows in samples:
        rows[:, 1] = rows[:, 0] + 0.2 * rows[:, 1]
    assert 0.2 < assess(samples).arrow_probability[0, 1] < 0.8
    told = assess(samples, knowledge=Knowledge(hits=[(1, 0)]))
    assert told.arrow_probability[0, 1] > 0.8 and told.target_probability[1, 0] > 0.999


def test_a_required_edge_without_support_is_pointed_out():
    support = assess(PAIR, knowledge=Knowledge(required=[("C", "D"), ("A", "B")]))
    assert support.arrow_probability[2, 3] == pytest.approx(1)
    (warning,) = support.warnings
    assert warning.startswith("'C' → 'D' is shown because it is required. The data do not")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"control": "sham"}, "sham"),
        ({"seed": 0.5}, "seed"),
        ({"knowledge": {"required": []}}, "must be a Knowledge"),
        ({"knowledge": Knowledge(hits=[(0, 1)])}, "is the control"),
    ],
)
def test_a_bad_argument_is_named(arguments, cause):
    with pytest.raises(DataError, match=cause):
        assess(DATA, **arguments)


def test_each_hit_has_its_kind_and_size():
    noise = np.random.default_rng(0).normal(size=(4, 2000, 3)) * 0.3
    shift, spread, effect = np.array([[0, 1, 1], [np.log(3), 1, 1], [0, 2, 1], [0, 1, 0.2]]).T
    logs = noise.copy()
    logs[:, :, 0] += noise[:, :, 2]
    logs[:, :, 1] = effect[:, None] * logs[:, :, 0] + spread[:, None] * noise[:, :, 1]
    logs[:, :, 1] += shift[:, None]
    raw = replace(DATA, variables=["A", "B", "C"], samples=list(np.exp(logs)))
    for data in (raw, transform(raw, "log")):
        hits = {hit.kind: hit for hit in assess(data).hits if hit.firm}
        assert [hits[kind].condition for kind in ("mean", "spread", "effects")] == raw.conditions[
            1:
        ]
        assert hits["mean"].fold_change == pytest.approx(3, rel=0.05)
        assert hits["spread"].spread_ratio == pytest.approx(2, rel=0.1)
        assert hits["effects"].effect_factor == pytest.approx(0.2, abs=0.05)


def test_progress_rises_and_a_stop_ends_the_work():
    seen = []
    assess(DATA, monitor=Monitor(lambda done, _: seen.append(done)))
    assert seen == sorted(seen) and seen[-1] > 0.8
    for moment in (0, 0.4, 0.6):
        monitor = Monitor(lambda done, _, moment=moment: done >= moment and monitor.stop())  # noqa: B023
        with pytest.raises(Stopped):
            assess(DATA, monitor=monitor)


def test_once_the_rows_are_checked_memory_does_not_grow_with_them():
    peaks = []
    for rows in (100_000, 400_000):
        data = simulate(lab_scenario("shift", variables=4, conditions=2, rows=rows)).dataset
        tracemalloc.start()
        assess(data, monitor=Monitor(lambda done, _: done or tracemalloc.reset_peak()))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]
