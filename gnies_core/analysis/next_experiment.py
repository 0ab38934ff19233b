"""Which intervention would remove the most doubt about directions.

An intervention on one variable shows which way each link at that variable points, and Meek's
rules carry on from there; how far depends on which graph is the true one.
"""

from itertools import combinations
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.special import entr

from gnies_core.graph.completion import complete_in_place
from gnies_core.monitor import Monitor
from gnies_core.support.result import FIRM, LIKELY, Support

_MOST_GRAPHS, _MOST_CELLS = 100, 300_000  # drawn graphs, and the cells of their matrices


class Experiment(NamedTuple):
    """What an intervention on ``variable`` alone is expected to settle."""

    variable: int
    share: float  # of all the doubt about directions
    directions: float  # how many open ones, those that follow in turn included


def open_links(support: Support) -> np.ndarray:
    """Symmetric: links that are likelier than not, and whose kind would not be firm."""
    links = support.link_probability
    return (links >= LIKELY) & (_kinds(support).max(axis=0) < FIRM * links)


def _kinds(support: Support) -> np.ndarray:
    """The probabilities of an arrow, of the opposite arrow and of a shared cause."""
    arrows, shared = support.arrow_probability, support.shared_cause_probability
    return np.array([arrows, arrows.T, np.zeros_like(arrows) if shared is None else shared])


def rank_experiments(support: Support, monitor: Monitor | None = None) -> list[Experiment]:
    """The variables with an open link, best first.

    The doubt about a link is the entropy of its kind, times its probability. The drawn graphs
    say which further directions would follow.
    """
    monitor, is_open = monitor or Monitor(), open_links(support)
    links = support.link_probability
    kinds = _kinds(support)
    doubt = is_open * links * entr(kinds / np.maximum(kinds.sum(axis=0), LIKELY)).sum(axis=0)
    decided = _decided_from_one_end(kinds)
    known = (links >= LIKELY) & ~is_open
    most = min(_MOST_GRAPHS, max(_MOST_CELLS // links.size, 5))
    dags = support.graphs[:: -(-len(support.graphs) // most)]
    before = [_lines(dag, known) for dag in dags]
    candidates, experiments = np.flatnonzero(is_open.any(axis=0)).tolist(), []
    for done, variable in enumerate(candidates):
        monitor.report(done / len(candidates), f"variable {done + 1} of {len(candidates)}")
        at = np.zeros_like(known)
        at[variable] = at[:, variable] = True
        follow = [was & ~_lines(dag, known | at) for dag, was in zip(dags, before, strict=True)]
        settled = np.mean(follow, axis=0)
        settled[variable] = settled[:, variable] = decided[variable]
        settled *= is_open
        share = (settled * doubt).sum() / doubt.sum()
        experiments.append(Experiment(variable, float(share), float(settled.sum() / 2)))
    return sorted(experiments, key=lambda experiment: -round(experiment.share, 9))


def _decided_from_one_end(kinds: np.ndarray) -> np.ndarray:
    """``[i, j]``: the chance that changing i settles its link with j.

    If j does not follow, it may be the cause of i, or the two may share a cause.
    """
    forward, backward, shared = kinds
    rest_is_clear = np.maximum(backward, shared) >= FIRM * (backward + shared)
    return np.where(rest_is_clear, 1.0, forward / np.maximum(kinds.sum(axis=0), LIKELY))


def _lines(dag: np.ndarray, pinned: np.ndarray) -> np.ndarray:
    """The edges that stay undirected once the directions of the ``pinned`` pairs are known."""
    graph = np.array(dag, np.uint8, order="C")
    complete_in_place(graph, pinned)
    return (graph & graph.T) != 0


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
    # Something is left only where an undirected cycle has no undirected chord.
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
