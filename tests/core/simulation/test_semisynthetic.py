from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from gnies_core import DataError, Dataset, semi_synthetic
from gnies_core.analysis.recovery import ks_distances, simulate_recovery
from gnies_core.baselines.kernel_tests import KernelTests
from gnies_core.examples.catalogue import load_example
from gnies_core.monitor import Monitor
from gnies_core.search.settings import Settings

EDGE = np.array([[0, 1], [0, 0]])


@pytest.fixture(scope="module")
def sachs():
    real, truth = load_example("sachs")
    return real, truth.dag, semi_synthetic(real, truth.dag)


def fan(rows=1500):
    """The spread of y follows x and its mean does not: invisible to a forest on y itself."""
    rng = np.random.default_rng(0)
    x = rng.uniform(size=rows)
    return np.column_stack([x, rng.normal(size=rows) * np.where(x > 0.5, 4, 1)])


def independence_tests(dataset, dag):
    """The p-values of 'a variable ⟂ a non-descendant | its parents', in each condition."""
    graph, p_values = nx.DiGraph(dag), []
    ranks = [stats.rankdata(sample, axis=0) for sample in dataset.samples]
    for e, j in product(range(len(ranks)), graph):
        parents = tuple(graph.predecessors(j))
        others = sorted(set(graph) - {j, *parents} - nx.descendants(graph, j))
        tests = KernelTests(ranks, e, rows=150, seed=0, monitor=Monitor())
        p_values += [tests.independence(j, other, (other, *parents)) for other in others]
    return np.array(p_values)


def test_sachs_marginals_are_kept(sachs):
    real, _, synthetic = sachs
    assert (synthetic.variables, synthetic.conditions) == (real.variables, real.conditions)
    assert [s.shape for s in synthetic.samples] == [s.shape for s in real.samples]
    distances = ks_distances(real, synthetic)
    assert distances.shape == (9, 11)
    assert 0.01 < np.median(distances) < 0.06 and distances.max() < 0.12
    assert "semi-synthetic" in synthetic.notes[-1]


def test_the_consensus_networks_independences_hold_in_the_copy_only(sachs):
    real, dag, synthetic = sachs
    in_copy, in_real = independence_tests(synthetic, dag), independence_tests(real, dag)
    bonferroni = 0.05 / len(in_copy)
    assert in_copy.min() > bonferroni and np.mean(in_copy < 0.05) < 0.1
    assert np.sum(in_real < bonferroni) > 10


def test_dependence_along_an_edge_is_kept(sachs):
    real, dag, synthetic = sachs
    along = [
        np.array([stats.spearmanr(sample).statistic[dag == 1] for sample in dataset.samples])
        for dataset in (real, synthetic)
    ]
    strong = along[0] > 0.5
    assert strong.sum() > 9 and np.abs(along[0] - along[1])[strong].mean() < 0.06


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-12, 0), (1, 1e9)])
def test_a_changing_spread_is_imitated_in_any_units(scale, offset):
    real = fan() * scale + offset
    (copy,) = semi_synthetic([real], EDGE).samples
    assert set(copy[:, 1]) <= set(real[:, 1])
    x, y = ((copy - offset) / scale).T
    assert (y[x < 0.5].std(), y[x > 0.5].std()) == pytest.approx((1, 4), rel=0.2)


def test_the_seed_decides_the_copy():
    first, again, other = (semi_synthetic([fan(50)], EDGE, seed).samples[0] for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


def test_a_named_graph_is_matched_by_name():
    table = pd.DataFrame(fan(50), columns=["x", "y"])
    named = pd.DataFrame(EDGE.T, ["y", "x"], ["y", "x"])
    copies = [semi_synthetic([table], dag).samples[0] for dag in (named, EDGE)]
    assert np.array_equal(*copies)


@pytest.mark.parametrize(
    ("dag", "message"),
    [
        (np.zeros((2, 2)), "3 × 3"),
        ("a -> b", "3 × 3"),
        (np.eye(3), "'X0' causes itself"),
        (1 - np.eye(3), "'X0' and 'X1' point at each other"),
        (np.roll(np.eye(3), 1, axis=1), "loop"),
    ],
)
def test_a_graph_that_is_no_dag_is_refused(dag, message):
    with pytest.raises(DataError, match=message):
        semi_synthetic([np.random.default_rng(0).normal(size=(20, 3))], dag)


def test_data_with_a_design_are_imitated_by_their_complete_rows():
    rows = fan(20)
    rows[3, 1] = np.nan
    real = Dataset(["A", "B"], ["all"], [rows], design=pd.DataFrame({"sex": ["f", "m"] * 10}))
    (copy,) = semi_synthetic(real, EDGE).samples
    assert copy.shape == (19, 2) and np.isfinite(copy).all()


def test_missing_values_are_named():
    rows = fan(20)
    rows[3, 1] = np.nan
    with pytest.raises(DataError, match="'X1' has missing"):
        semi_synthetic([rows], EDGE)


def test_a_recovery_finds_a_findable_graph_and_not_an_invented_one():
    dataset, truth = load_example("garden")
    real = simulate_recovery(dataset, truth.dag, truth.equivalence_class, Settings(), Monitor())
    assert real.discoveries[0] > 0.8
    assert (real.joined[truth.dag == 1] == 10).all()

    invented = np.zeros_like(truth.dag)
    invented[dataset.variables.index("Sun"), dataset.variables.index("Rain")] = 1
    assert (
        simulate_recovery(dataset, invented, invented, Settings(), Monitor()).discoveries[0] < 0.5
    )
