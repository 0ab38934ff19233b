"""How close an estimate is to the truth."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gnies_core.analysis.overlap import worst_overlap
from gnies_core.errors import DataError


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
    estimate, truth_class = _comparable(estimate, truth_class)
    return Discoveries(
        tdp=_share(worst_overlap(truth_class, estimate), _count_edges(truth_class)),
        fdp=1 - _share(worst_overlap(estimate, truth_class), _count_edges(estimate)),
    )


def shd(estimate: np.ndarray, truth_class: np.ndarray) -> int:
    """Structural Hamming distance: the pairs of variables whose edge differs in any way."""
    return _count_edges(np.not_equal(*_comparable(estimate, truth_class)))


def target_accuracy(found: Iterable[int], true: Iterable[int]) -> TargetAccuracy:
    """Precision is 1 when nothing was found, and recall is 1 when there was nothing to find."""
    found, true = set(found), set(true)
    correct = len(found & true)
    return TargetAccuracy(_share(correct, len(found)), _share(correct, len(true)))


def _comparable(estimate: np.ndarray, truth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    estimate, truth = np.asarray(estimate) != 0, np.asarray(truth) != 0
    if estimate.ndim != 2 or not estimate.shape == truth.shape == truth.T.shape:
        raise DataError(
            f"The graphs have shapes {estimate.shape} and {truth.shape}. "
            "Give two square matrices over the same variables."
        )
    return estimate, truth


def _count_edges(graph: np.ndarray) -> int:
    return int(np.count_nonzero(graph | graph.T)) // 2


def _share(part: int, whole: int) -> float:
    return part / whole if whole else 1.0
