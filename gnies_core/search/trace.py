"""The record of a search."""

from typing import NamedTuple

import numpy as np


class Candidate(NamedTuple):
    """A target set that the outer search tried, and the best score of the inner search on it."""

    variable: int | None  # the target added or removed; None for a starting set
    targets: frozenset[int]
    score: float


class OuterStep(NamedTuple):
    # "ranking" is the rank search's fit with every variable a target; it is never chosen.
    phase: str  # "ranking", "start", "forward" or "backward"
    candidates: tuple[Candidate, ...]
    chosen: Candidate | None  # None where no candidate improved the score


class Move(NamedTuple):
    """One move of the inner search: it inserts x → y, deletes x → y, or turns an edge to x → y."""

    phase: str  # "forward", "backward" or "turning"
    operator: str  # "insert", "delete" or "turn"
    x: int
    y: int
    subset: tuple[int, ...]  # the operator's T (insert), H (delete) or C (turn)
    gain: float
    score: float  # after the move
    graph: np.ndarray  # the I-CPDAG after the move


class Improvement(NamedTuple):
    """A graph that beat all before it in the joint search."""

    restart: int  # 0 is the first descent
    score: float
    graph: np.ndarray  # its I-CPDAG
    targets: frozenset[int]


class Trace(NamedTuple):
    """Greedy and rank fill ``steps``; joint fills ``improvements``; exact fills neither.

    Inner moves are not stored: `Result.replay` recomputes them for any target set.
    """

    steps: tuple[OuterStep, ...] = ()
    improvements: tuple[Improvement, ...] = ()
