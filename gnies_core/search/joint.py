"""Graph and targets in one search over variable orders, after the ideas of BOSS and FLOP."""

import math
from typing import NamedTuple

import numpy as np

from gnies_core.compiled import inlined, kernel, subroutine
from gnies_core.graph.completion import complete
from gnies_core.monitor import Monitor
from gnies_core.score.local import Scorer
from gnies_core.search.families import (
    Families,
    climb,
    family_of,
    forget,
    is_crowded,
    new_families,
    toggled,
)
from gnies_core.search.problem import MIN_GAIN, Found, Problem, tie_width
from gnies_core.search.trace import Improvement, Trace


class Ordering(NamedTuple):
    """An order, and a DAG that respects it."""

    order: np.ndarray
    parents: np.ndarray  # [y, x]: x → y
    required: np.ndarray  # [x, y]: x → y
    lists: np.ndarray  # one row for each name below


# By variable: its family now, and once the moving variable has passed it. By place: the moving
# variable's family there. Last, the variables in the order in which they get to move.
FAMILY, PASSED, MOVER, QUEUE = range(4)

# Sweeps without a gain before a descent ends. They still drift through orders of equal score,
# first leftwards and then rightwards, and a gain often opens up on the way.
IDLE_SWEEPS = 2


def default_effort(variables: int) -> int:
    """Restarts: many where they are cheap, few where each takes long."""
    return max(3, min(300, 200_000 // variables**2))


def joint_search(problem: Problem, monitor: Monitor) -> Found:
    """Descend from a data-driven order, then again and again from the best order, shaken."""
    size, settings, required = problem.size, problem.settings, problem.constraints.required
    restarts = default_effort(size) if settings.effort is None else settings.effort
    random = np.random.default_rng(settings.seed)
    families = new_families(problem)
    lists = np.zeros((QUEUE + 1, size), np.int64)
    best_score, best_order, best_parents = -math.inf, _first_order(problem), required.T.copy()
    dag, targets = required.astype(int), problem.constraints.known_targets
    improvements: list[Improvement] = []
    for restart in range(restarts + 1):
        monitor.report(restart / (restarts + 1), f"Search {restart + 1} of {restarts + 1}")
        order = _shaken(best_order, random) if restart else best_order.copy()
        state = Ordering(_respecting(order, required), best_parents.copy(), required, lists)
        score = _descend(problem.scorer, families, state, monitor.stop_flag)
        monitor.check()
        if score > best_score + 10 * MIN_GAIN:
            best_score, best_order, best_parents = score, state.order, state.parents
            dag = state.parents.T.astype(int)
            targets = problem.best_targets(dag)
            graph = complete(dag, targets).astype(np.int8)
            improvements.append(Improvement(restart, score + problem.scorer.offset, graph, targets))
    return Found(dag, targets, Trace(improvements=tuple(improvements)))


def _first_order(problem: Problem) -> np.ndarray:
    """Each variable is followed by the one that those placed so far explain best."""
    residual = problem.scorer.moments.pooled[0].copy()
    variances = residual.diagonal().copy()
    order = [int(problem.order[0])]
    while len(order) < problem.size:
        last = residual[order[-1]]
        residual -= np.outer(last, last / last[order[-1]])
        unexplained = residual.diagonal() / variances
        unexplained[order] = math.inf
        order.append(int(unexplained.argmin()))
    return np.array(order)


def _shaken(order: np.ndarray, random: np.random.Generator) -> np.ndarray:
    order = order.copy()
    swaps = max(2, round(math.log(len(order))))
    for a, b in random.integers(len(order), size=(swaps, 2)).tolist():
        order[a], order[b] = order[b], order[a]
    return order


def _respecting(order: np.ndarray, required: np.ndarray) -> np.ndarray:
    """The same order, with each variable held back until its required causes are placed."""
    if not required.any():
        return order
    waiting, placed = required.sum(axis=0), []
    for _ in order:
        y = order[np.argmax(waiting[order] == 0)]
        placed.append(y)
        waiting -= required[y]
        waiting[y] = -1
    return np.array(placed)


@kernel
def _descend(scorer: Scorer, families: Families, state: Ordering, stop_flag: np.ndarray) -> float:
    """Move each variable to its best place until none gains; returns the score."""
    size, lists = len(state.order), state.lists
    _adopt_parents(scorer, families, state)
    turn = idle = 0
    while idle < IDLE_SWEEPS * size and not stop_flag[0]:
        if turn % size == 0:
            for place in range(size):
                lists[QUEUE, place] = state.order[place]
        if is_crowded(families):
            _write_parents(families, state)
            _adopt_parents(scorer, families, state)
        y, drift = lists[QUEUE, turn % size], turn // size % 2 * 2 - 1
        idle = 0 if _reinsert(scorer, families, state, y, drift) else idle + 1
        turn += 1
    _write_parents(families, state)
    score = 0.0
    for y in range(size):
        score += families.scores[lists[FAMILY, y]]
    return score


@subroutine
def _adopt_parents(scorer: Scorer, families: Families, state: Ordering) -> None:
    """Start each variable from those of its parents that come before it, and climb."""
    order, family = state.order, state.lists[FAMILY]
    if is_crowded(families):
        forget(families)
    for place in range(len(order)):
        y = order[place]
        for later in order[place:]:
            state.parents[y, later] = False
        family[y] = family_of(scorer, families, y, state.parents[y], -1)
    for place in range(len(order)):
        y = order[place]
        family[y] = climb(scorer, families, family[y], y, order[:place])


@inlined
def _write_parents(families: Families, state: Ordering) -> None:
    for y in range(len(state.order)):
        for x in range(len(state.order)):
            state.parents[y, x] = families.parents[state.lists[FAMILY, y], x]


@inlined
def _reinsert(scorer: Scorer, families: Families, state: Ordering, y: int, drift: int) -> bool:
    """Slide y both ways past its neighbours, and leave it at the best place; True on a gain.

    Of equally good places it takes the furthest in the direction of ``drift``.
    """
    order, lists, scores = state.order, state.lists, families.scores
    home = 0
    while order[home] != y:
        home += 1
    best_place, best_gain, width = home, 0.0, tie_width(scorer)
    for step in range(-1, 2, 2):
        place, mover, gain = home, lists[FAMILY, y], -scores[lists[FAMILY, y]]
        while 0 <= place + step < len(order):
            other = order[place + step]
            first, second = (y, other) if step < 0 else (other, y)
            if state.required[second, first]:
                break
            order[place], order[place + step] = other, y
            place += step
            passed = _after_swap(scorer, families, lists[FAMILY, other], order, place - step, y)
            mover = _after_swap(scorer, families, mover, order, place, other)
            if passed < 0 or mover < 0:
                break
            lists[PASSED, other], lists[MOVER, place] = passed, mover
            gain += scores[passed] - scores[lists[FAMILY, other]]
            if gain + scores[mover] > best_gain + width:
                best_place, best_gain = place, gain + scores[mover]
            elif step == drift and gain + scores[mover] > best_gain - width:
                best_place = place
        _slide(order, place, home)
    if best_place == home:
        return False
    _slide(order, home, best_place)
    lists[PASSED, y] = lists[MOVER, best_place]
    for moved in order[min(home, best_place) : max(home, best_place) + 1]:
        lists[FAMILY, moved] = lists[PASSED, moved]
    return best_gain > MIN_GAIN


@inlined
def _after_swap(
    scorer: Scorer, families: Families, family: int, order: np.ndarray, place: int, other: int
) -> int:
    """The family of the variable now at ``place``, which has just traded places with ``other``."""
    y = order[place]
    if place and order[place - 1] == other:
        if families.promises[family, other] <= 0:
            return family
    elif families.parents[family, other]:
        family = toggled(scorer, families, family, y, other)
    else:
        return family
    return climb(scorer, families, family, y, order[:place]) if family >= 0 else family


@inlined
def _slide(order: np.ndarray, start: int, end: int) -> None:
    step = 1 if end > start else -1
    for place in range(start, end, step):
        order[place], order[place + step] = order[place + step], order[place]
