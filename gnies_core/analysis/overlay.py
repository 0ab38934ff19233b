"""An estimate against a reference network, edge by edge."""

from typing import NamedTuple

import numpy as np

VERDICTS = ("correct", "undirected", "reversed", "extra", "missing")


class Verdict(NamedTuple):
    """An edge as the estimate has it; a missing one, as the reference has it."""

    source: int
    end: int
    directed: bool
    verdict: str  # "undirected": the right pair, but the estimate leaves the direction open


def compare_edges(estimate: np.ndarray, reference: np.ndarray) -> list[Verdict]:
    """Where the reference sets a pair both ways, any edge between the two is correct."""
    found, true = np.asarray(estimate) != 0, np.asarray(reference) != 0
    shown = found | (true & ~found.T)
    verdicts = []
    for i, j in np.argwhere(shown).tolist():
        directed = not shown[j, i]
        if directed or i < j:
            verdicts.append(Verdict(i, j, directed, _verdict(found, true, i, j)))
    return sorted(verdicts, key=lambda edge: VERDICTS.index(edge.verdict))


def _verdict(found: np.ndarray, true: np.ndarray, i: int, j: int) -> str:
    if not found[i, j]:
        return "missing"
    if not (true[i, j] or true[j, i]):
        return "extra"
    if found[j, i] and true[i, j] != true[j, i]:
        return "undirected"
    return "correct" if true[i, j] else "reversed"
