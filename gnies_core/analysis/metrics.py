"""How close an estimate is to the truth."""

from collections.abc import Iterable, Set
from typing import NamedTuple

import numpy as np

from gnies_core.analysis.overlap import worst_overlap


class Discoveries(NamedTuple):
    tdp: float
    fdp: float


class TargetAccuracy(NamedTuple):
    precision: float
    recall: float


def tdp_fdp(estimate: np.ndarray, truth_class: np.ndarray) -> Discoveries:
    """The paper's true and false discovery proportions between two classes, exactly.

    TDP is the share of a true DAG's edges found in the closest estimated DAG, for the worst true
    DAG. FDP is the share of an estimated DAG's edges missing from the closest true DAG, for the
    worst estimated DAG. They are 1 and 0 exactly when the classes are equal. (The paper prints
    TDP with its max and min swapped, which would not have that property.)
    """
    estimate, truth_class = np.asarray(estimate) != 0, np.asarray(truth_class) != 0
    return Discoveries(
        tdp=_share(worst_overlap(truth_class, estimate), _count_edges(truth_class)),
        fdp=1 - _share(worst_overlap(estimate, truth_class), _count_edges(estimate)),
    )


def shd(estimate: np.ndarray, truth_class: np.ndarray) -> int:
    """Structural Hamming distance: the pairs of variables whose edge differs in any way."""
    return _count_edges((np.asarray(estimate) != 0) != (np.asarray(truth_class) != 0))


def target_accuracy(found: Iterable[int], true: Set[int]) -> TargetAccuracy:
    """Precision is 1 when nothing was found, and recall is 1 when there was nothing to find."""
    found = set(found)
    correct = len(found & true)
    return TargetAccuracy(_share(correct, len(found)), _share(correct, len(true)))


def _count_edges(graph: np.ndarray) -> int:
    return int(np.count_nonzero(graph | graph.T)) // 2


def _share(part: int, whole: int) -> float:
    return part / whole if whole else 1.0
