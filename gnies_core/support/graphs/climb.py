"""A very probable DAG, by moving each variable to its best place in a causal order."""

from typing import NamedTuple

import numpy as np

from gnies_core.compiled import by_reference, kernel, subroutine
from gnies_core.support.graphs.bits import below, copy_row, flip, has, unpack
from gnies_core.support.graphs.space import Space, weigh
from gnies_core.support.model.evidence import sum_of

_GAIN = 1e-6
_KICKS = 2  # variables that a restart moves at random


class _Ordered(NamedTuple):
    graph: np.ndarray
    scores: np.ndarray
    order: np.ndarray
    places: np.ndarray


def climb(
    space: Space, restarts: int, start: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The best graph met and its families' evidence, from ``start`` or from a random order."""
    size = len(space.required)
    graph = space.required if start is None else start
    order = random_order(unpack(graph, size), np.random.default_rng(space.random))
    best, now, trial = (
        _Ordered(graph.copy(), np.zeros(size), order.copy(), np.argsort(order)) for _ in range(3)
    )
    _climb(space, best, now, trial, restarts)
    return best.graph, best.scores


def random_order(parents: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    waiting, order = parents.sum(axis=1), np.zeros(len(parents), np.int64)
    for place in range(len(order)):
        ready = np.flatnonzero(waiting == 0)
        order[place] = y = ready[rng.integers(len(ready))]
        waiting -= parents[:, y]
        waiting[y] = -1
    return order


@kernel
def _climb(space: Space, best: _Ordered, now: _Ordered, trial: _Ordered, restarts: int) -> None:
    space, size = by_reference(space), len(now.order)
    best, now, trial = by_reference(best), by_reference(now), by_reference(trial)
    for y in range(size):
        now.scores[y] = weigh(space, now.graph, y)
        _choose_parents(space, now, y)
    for restart in range(restarts + 1):
        improved = True
        while improved:
            improved = False
            for y in range(size):
                if space.stop[0]:
                    return
                improved |= _reinsert(space, now, trial, y)
        if restart == 0 or sum_of(now.scores) > sum_of(best.scores) - _GAIN:
            _copy(now, best)
        _copy(best, now)
        for _ in range(_KICKS * (restart < restarts)):
            _carry(space, now, below(space.random, size), below(space.random, size))


@subroutine
def _reinsert(space: Space, now: _Ordered, trial: _Ordered, y: int) -> bool:
    """Move ``y`` to its best place; returns whether that gained anything."""
    start = sum_of(now.scores)
    top, home = start + _GAIN, now.places[y]
    for step in (-1, 1):
        _copy(now, trial)
        while _pass_neighbour(space, trial, y, step):
            if sum_of(trial.scores) > top:
                top, home = sum_of(trial.scores) + _GAIN, trial.places[y]
    _carry(space, now, y, home)
    return sum_of(now.scores) > start + _GAIN


@subroutine
def _carry(space: Space, state: _Ordered, y: int, place: int) -> None:
    step = 1 if place > state.places[y] else -1
    while state.places[y] != place and _pass_neighbour(space, state, y, step):
        pass


@subroutine
def _pass_neighbour(space: Space, state: _Ordered, y: int, step: int) -> bool:
    """Swap ``y`` with the variable one ``step`` along, unless the end or knowledge is there."""
    place = state.places[y] + min(step, 0)
    if not 0 <= place < len(state.order) - 1:
        return False
    first, second = state.order[place], state.order[place + 1]
    if has(space.required, second, first):
        return False
    state.order[place], state.order[place + 1] = second, first
    state.places[second], state.places[first] = place, place + 1
    if has(state.graph, second, first):
        flip(state.graph, second, first)
        state.scores[second] = weigh(space, state.graph, second)
        _choose_parents(space, state, second)
    flip(state.graph, first, second)
    score = weigh(space, state.graph, first)
    if score > state.scores[first] + _GAIN:
        state.scores[first] = score
        _choose_parents(space, state, first)
    else:
        flip(state.graph, first, second)
    return True


@subroutine
def _choose_parents(space: Space, state: _Ordered, y: int) -> None:
    """Add or remove the earlier variable or the source that gains most, until none does."""
    sources = len(space.model.source_starts) - 1
    while True:
        chosen = -1
        for place in range(-sources, state.places[y]):
            x = state.order[place] if place >= 0 else 128 * space.words + sources + place
            flip(state.graph, y, x)
            score = weigh(space, state.graph, y)
            flip(state.graph, y, x)
            if score > state.scores[y] + _GAIN:
                state.scores[y], chosen = score, x
        if chosen < 0:
            return
        flip(state.graph, y, chosen)


@subroutine
def _copy(source: _Ordered, target: _Ordered) -> None:
    for y in range(len(source.order)):
        copy_row(source.graph, target.graph, y)
        target.scores[y] = source.scores[y]
        target.order[y], target.places[y] = source.order[y], source.places[y]
