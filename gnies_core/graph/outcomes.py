"""The ways in which the undirected edges at one variable can point."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

import numpy as np

from gnies_core.graph.completion import close
from gnies_core.graph.members import ClassTooLarge, Members, count_members, variables_in

_MOST_OUTCOMES = 2048  # reached by 13 variables that are all joined by undirected edges


class Outcome(NamedTuple):
    parents: list[int]  # all the variable's parents
    oriented: int  # undirected edges that become arrows, here and by Meek's rules elsewhere
    share: Fraction  # of the DAGs in the class


def outcomes_at(graph: np.ndarray, variable: int) -> list[Outcome]:
    """Splits the class by the variable's parents, without listing its members."""
    sure = set(np.flatnonzero(graph[:, variable] > graph[variable]).tolist())
    mask = next((c for c in Members(graph).components if c >> variable & 1), 1 << variable)
    component = np.array(list(variables_in(mask)))
    local, at = graph[np.ix_(component, component)], component.tolist().index(variable)
    graphs = list(islice(_settle(local, at), _MOST_OUTCOMES + 1))
    if len(graphs) > _MOST_OUTCOMES:
        raise ClassTooLarge
    counts = [count_members(after) for after in graphs]
    total = sum(counts)
    return [
        Outcome(
            sorted(sure.union(component[after[:, at] != 0].tolist())),
            int(local.sum() - after.sum()),
            Fraction(count, total),
        )
        for after, count in zip(graphs, counts, strict=True)
    ]


def _settle(graph: np.ndarray, at: int) -> Iterator[np.ndarray]:
    """In a graph closed under Meek's rules, any one undirected edge can point either way."""
    undecided = np.flatnonzero(graph[at] & graph[:, at])
    if not len(undecided):
        yield graph
        return
    for ruled_out in ((at, undecided[0]), (undecided[0], at)):
        chosen = graph.copy()
        chosen[ruled_out] = 0
        yield from _settle(close(chosen), at)
