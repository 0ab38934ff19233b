from itertools import combinations

import numpy as np
import pytest

from gnies_core.analysis.next_experiment import rank_experiments, smallest_orienting_set
from gnies_core.errors import Stopped
from gnies_core.graph.completion import close
from gnies_core.monitor import Monitor
from tests.core.graph.brute_force import all_members, random_class, random_dag
from tests.supports import support_of


def still_open(members, truth, hit):
    """Pairs on which the members that agree with the truth at every hit variable disagree."""
    hit = list(hit)
    agreeing = [dag for dag in members if (dag[:, hit] == truth[:, hit]).all()]
    union = np.max(agreeing, axis=0)
    return int((union & union.T).sum()) // 2


def undecided(graph):
    """Each line is 50 : 50, and each member of the class is drawn once."""
    arrows = graph / np.maximum(graph + graph.T, 1)
    return support_of(arrows, graphs=all_members(graph))


def check_against_brute_force(graph):
    members, size = all_members(graph), len(graph)
    lines = still_open(members, members[0], [])
    if len(members) <= 100:  # of more, only some are tried
        found = {each.variable: each.directions for each in rank_experiments(undecided(graph))}
        for variable in range(size):
            oriented = [lines - still_open(members, dag, [variable]) for dag in members]
            assert found.get(variable, 0) == pytest.approx(np.mean(oriented))

    def enough(hit):
        return len({dag[:, list(hit)].tobytes() for dag in members}) == len(members)

    chosen = smallest_orienting_set(graph)
    assert enough(chosen)
    assert not chosen or not any(map(enough, combinations(range(size), len(chosen) - 1)))
    return lines


def test_ranking_and_smallest_set_match_brute_force():
    rng = np.random.default_rng(0)
    graphs = [random_class(random_dag(seed, 6, 1.5 + seed % 3), rng) for seed in range(120)]
    small = [graph for graph in graphs if (graph & graph.T).sum() <= 16]
    assert sum(check_against_brute_force(graph) >= 3 for graph in small) >= 20


def test_undirected_cycles_left_by_knowledge_match_brute_force():
    graph = 1 - np.eye(4, dtype=int)
    graph[2, 0] = graph[3, 1] = 0  # both chords known: 0 – 1 – 2 – 3 – 0 stays undirected
    assert check_against_brute_force(close(graph)) == 4


def test_the_middle_of_a_chain_comes_first():
    chain = np.eye(7, k=1, dtype=int) + np.eye(7, k=-1, dtype=int)
    ranking = rank_experiments(undecided(chain))
    assert ranking[0].variable == 3
    assert {experiment.variable for experiment in ranking[-2:]} == {0, 6}
    assert smallest_orienting_set(chain) == [1, 3, 5]


def test_doubt_counts_where_the_best_graph_has_only_arrows():
    arrows = np.zeros((6, 6))
    arrows[[0, 1, 2, 3, 4, 5], [1, 0, 3, 2, 5, 4]] = 0.75, 0.25, 0.52, 0.48, 0.95, 0.05
    ranking = rank_experiments(support_of(arrows, graphs=[arrows > 0.5]))
    assert [experiment.variable for experiment in ranking] == [2, 3, 0, 1]
    assert ranking[0].share == pytest.approx(0.999 / (0.999 + 0.811), abs=0.001)


def test_changing_an_effect_cannot_tell_its_cause_from_a_shared_one():
    arrows, shared = np.array([[0, 0.6], [0.05, 0]]), 0.35 * (1 - np.eye(2))
    fields = {"shared_cause_probability": shared, "adjacency": 1 - np.eye(2)}
    ranking = rank_experiments(support_of(arrows, graphs=[arrows > 0.5], **fields))
    assert [(each.variable, each.directions) for each in ranking] == [
        (0, 1),
        (1, pytest.approx(0.05)),
    ]


def test_many_separate_lines_need_one_target_each():
    pairs = np.kron(np.eye(60, dtype=int), [[0, 1], [1, 0]])  # 2^60 members
    assert len(smallest_orienting_set(pairs)) == 60


def test_ranking_can_be_stopped():
    monitor = Monitor()
    monitor.stop()
    with pytest.raises(Stopped):
        rank_experiments(undecided(1 - np.eye(3, dtype=int)), monitor)
