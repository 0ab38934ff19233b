"""Which intervention would orient the most undirected edges.

An intervention makes its variable a target. That settles every edge at the variable, and Meek's
rules carry on from there; how far depends on which DAG of the class is the true one.
"""

from itertools import combinations
from typing import NamedTuple

import networkx as nx
import numpy as np

from gnies_core.graph.outcomes import outcomes_at
from gnies_core.monitor import Monitor


class Experiment(NamedTuple):
    """The number of edges that an intervention on ``variable`` orients, over the class."""

    variable: int
    worst: int
    average: float
    best: int


def rank_experiments(icpdag: np.ndarray, monitor: Monitor | None = None) -> list[Experiment]:
    """The variables with an undirected edge, best first: by worst case, then by average."""
    candidates = np.flatnonzero((icpdag & icpdag.T).any(axis=0)).tolist()
    experiments = []
    for done, variable in enumerate(candidates):
        if monitor is not None:
            monitor.report(done / len(candidates), f"variable {done + 1} of {len(candidates)}")
        outcomes = outcomes_at(icpdag, variable)
        oriented = [outcome.oriented for outcome in outcomes]
        average = sum(outcome.oriented * outcome.share for outcome in outcomes)
        experiments.append(Experiment(variable, min(oriented), float(average), max(oriented)))
    return sorted(experiments, key=lambda e: (-e.worst, -e.average))


def smallest_orienting_set(icpdag: np.ndarray) -> list[int]:
    """As few targets as orient every edge, whichever DAG of the class is true.

    For each undirected edge, two members differ in that edge alone (Chickering 1995), so one of
    its ends must be hit: the answer is a minimum vertex cover of the undirected edges.
    """
    return sorted(_smallest_cover(nx.Graph(np.argwhere(icpdag & icpdag.T).tolist())))


def _smallest_cover(graph: nx.Graph) -> set[int]:
    cover: set[int] = set()
    while (loose := _with_joined_neighbours(graph)) is not None:
        cover |= set(graph[loose])
        graph.remove_nodes_from([loose, *graph[loose]])
    # Something is left only where knowledge has oriented the chords of an undirected cycle.
    for part in map(graph.subgraph, nx.connected_components(graph)):
        hub = max(part, key=part.degree)
        choices = ({hub}, set(part[hub]))
        cover |= min(
            (hit | _smallest_cover(nx.Graph(part.subgraph(set(part) - hit))) for hit in choices),
            key=len,
        )
    return cover


def _with_joined_neighbours(graph: nx.Graph) -> int | None:
    """Such a variable can be spared: some smallest cover holds all its neighbours."""
    for variable in graph:
        if all(graph.has_edge(*pair) for pair in combinations(graph[variable], 2)):
            return variable
    return None
