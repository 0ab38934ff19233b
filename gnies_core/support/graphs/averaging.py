"""Graphs drawn by their probability, from several chains."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from gnies_core.monitor import Monitor
from gnies_core.parallel import map_tasks
from gnies_core.support.graphs.bits import unpack
from gnies_core.support.graphs.climb import climb
from gnies_core.support.graphs.openness import Openness
from gnies_core.support.graphs.space import Space
from gnies_core.support.graphs.walk import Walk, walk

_DRAWS, _LEGS, _WARM_UP_LEGS = 100, 4, 3  # each leg of each chain takes `_DRAWS`
_HOTTEST = 1.6  # at which a warm-up leg starts: enough to cross the price of one needless link
_LOST = 3.0  # in log posterior
_NEAR = 12
_STEPS, _STEPS_EACH = 300, 15  # between draws, at least and for each variable
_WORK_PER_STEP = 4.0  # as `Space.work`. Where steps cost more, fewer are taken

Outcome = TypeVar("Outcome")


class Effort(NamedTuple):
    chains: int = 4
    steps: float = 1.0  # as a share of the usual number


class Drawn(NamedTuple):
    graphs: np.ndarray  # (chains, draws, variables, words)
    dishes: np.ndarray  # (chains, draws) as `Space.dish`

    def thinned(self, count: int) -> "Drawn":
        """So many draws in one row, evenly from all chains."""
        kept = np.linspace(0, self.dishes.size - 1, count).astype(int)
        graphs = self.graphs.reshape(-1, *self.graphs.shape[2:])
        return Drawn(graphs[kept], self.dishes.ravel()[kept])


def sample(space: Space, openness: Openness, seed: int, monitor: Monitor, effort: Effort) -> Drawn:
    """Each chain starts from a very probable DAG, and opens it while it cools."""
    size, chains = len(space.allowed), range(effort.chains)
    spaces = [space.for_thread(seed, chain) for chain in chains]
    climbs, restarts = (max(round(4 * effort.steps), 1), 4) if size <= 30 else (1, 400 // size)
    steps = max(1, int(effort.steps * max(_STEPS, _STEPS_EACH * size)))
    stages = iter(range(stage_count := 2 + _WARM_UP_LEGS + _LEGS))

    def each_chain(work: Callable[[int], Outcome]) -> list[Outcome]:
        monitor.report(next(stages) / stage_count, "Averaging over graphs")
        return map_tasks(work, chains, monitor)

    def leg(starts: list[np.ndarray], archive: np.ndarray, heats: np.ndarray, work: float) -> list:
        near = _nearest(space, archive)
        return each_chain(
            lambda c: walk(spaces[c], openness, starts[c], near, archive, heats, steps, work)
        )

    # An offset between dishes can hide what a loop would explain, so some chains first go without.
    for own in spaces[1::2]:
        own.dish[:] = 0, 1
    peaks = each_chain(lambda chain: [climb(spaces[chain], restarts) for _ in range(climbs)])
    summits = archive = np.array([graph for own in peaks for graph, _ in own])
    starts = [max(own, key=lambda peak: peak[1].sum())[0] for own in peaks]
    cooling = np.maximum(np.linspace(_HOTTEST, 1.7 - 0.6 * _HOTTEST, _DRAWS), 1.0)
    legs: list[list[Walk]] = []
    for heats in [cooling] * (_WARM_UP_LEGS - 1) + [np.ones(_DRAWS)] * (1 + _LEGS):
        is_warm = len(legs) >= _WARM_UP_LEGS
        legs.append(leg(starts, archive, heats, math.inf if is_warm else _WORK_PER_STEP * steps))
        if len(legs) == _WARM_UP_LEGS:
            steps = math.ceil(np.mean([own.steps for own in legs[-1]]))
        starts = [own.graphs[-1] for own in legs[-1]]
        for own in spaces:
            own.dish[1] = space.dish[1]
        if len(legs) == _WARM_UP_LEGS - 1:
            _agree_on_dishes(
                spaces, starts, [own.scores[-_DRAWS // 4 :].mean() for own in legs[-1]]
            )
        bests = np.array([own.graphs[own.scores.argmax()] for own in legs[-1]])
        summits = np.concatenate([summits, bests])
        archive = np.concatenate([summits, *(own.graphs[heats == 1][::4] for own in legs[-1])])
    kept = [[own[chain] for own in legs[_WARM_UP_LEGS:]] for chain in chains]
    return Drawn(
        np.array([np.concatenate([part.graphs for part in own]) for own in kept]),
        np.array([np.concatenate([part.dishes for part in own]) for own in kept]),
    )


def _agree_on_dishes(spaces: list[Space], graphs: list[np.ndarray], scores: list[float]) -> None:
    """No move changes the offset and the graph at once, so a chain that lost joins the best."""
    best = int(np.argmax(scores))
    for chain, space in enumerate(spaces):
        if space.dish[0] != spaces[best].dish[0] and scores[chain] < scores[best] - _LOST:
            space.dish[0], graphs[chain] = spaces[best].dish[0], graphs[best]


def _nearest(space: Space, archive: np.ndarray) -> np.ndarray:
    """For each variable: those that were joined to it most often, then the most correlated."""
    size, model = len(space.allowed), space.model
    joined = (unpack(archive, size) | unpack(archive[:, :, space.words :], size)).mean(axis=0)
    scatter = model.pooled[:size, :size]
    if model.rows < model.conditions.shown:
        scatter = scatter + model.conditions.apart[:size, :size]
    spreads = np.sqrt(scatter.diagonal())
    closeness = joined + joined.T + 0.1 * np.abs(scatter) / spreads / spreads[:, None]
    np.fill_diagonal(closeness, -1)
    return np.ascontiguousarray(np.argsort(-closeness, kind="stable")[:, : min(_NEAR, size - 1)])
