"""One good DAG, whose residuals show how the data stray from the model, and which curves hold."""

import math
from typing import NamedTuple

import numpy as np

from gnies_core.parallel import map_tasks
from gnies_core.support.graphs.bits import unpack
from gnies_core.support.graphs.climb import climb, random_order
from gnies_core.support.graphs.estimates import regress
from gnies_core.support.graphs.space import Space
from gnies_core.support.graphs.walk import log_posterior
from gnies_core.support.model.records import CURVE_TERMS, CURVES, PARENTS, SPREAD
from gnies_core.support.preparation.curves import Curves
from gnies_core.support.problem import Problem

_CLIMBS = 6
_COMMON_CURVES = 0.25  # of the edges
_CURVE_MUST_GAIN = 0.03  # in log-likelihood per row, if it is to change the graph
_BIN, _BLUR = 0.05, 0.15  # SD, in the estimate of a residual's entropy


class FirstGraph(NamedTuple):
    graph: np.ndarray
    evidence: np.ndarray  # (variables,)
    curved: np.ndarray  # [y, x]: x acts on y through a curve
    respread: np.ndarray  # flags the variables whose spread or effects some condition changed
    unmixing: np.ndarray  # (variables, variables and curve terms) from rows to residuals
    residuals: np.ndarray  # (some rows, variables) evened out across conditions

    @property
    def parents(self) -> np.ndarray:
        return unpack(self.graph, len(self.graph))


def find_first_graph(problem: Problem) -> tuple[FirstGraph, Problem]:
    """Also returns the problem with the curves that can be trusted, and where to start walks."""

    def having(curves: Curves) -> Problem:
        return problem._replace(moments=problem.moments._replace(curves=curves))

    curves = problem.moments.curves
    first = straight = _fit(having(curves.only(False)), None)
    if dish := _likeliest_dish(having(curves.only(False)), straight.graph):
        problem = problem._replace(dish=dish)
        first = straight = _fit(having(curves.only(False)), straight.graph)
    for _ in range(2):
        if not curves.possible.any():
            first = straight
            break
        first = _fit(having(curves), straight.graph)
        misled = _misled_by_curves(straight, first, problem.rows.sum())
        proven = first.curved & ~misled[:, None]
        # Where curves are the exception, an unproven one must not tip the scales between graphs.
        common = proven.sum() >= _COMMON_CURVES * first.parents.sum()
        curves = curves.only(~misled[:, None] if common else proven | proven.T)
        if not misled.any():
            break
    order = random_order(first.parents, np.random.default_rng(problem.seed))[::-1]
    # A partner that is weighed later can change its own noise alone. An earlier one would pass
    # the change on, as only a cause can.
    order = order[np.argsort(first.respread[order], kind="stable")]
    dish = _likeliest_dish(having(curves), first.graph)
    return first, having(curves)._replace(dish=dish, places=np.argsort(order))


def _likeliest_dish(problem: Problem, graph: np.ndarray) -> int:
    space, scores = problem.space(), []
    for dish in range(space.dish[1]):
        space.dish[0] = dish
        scores.append(log_posterior(space, problem.openness, graph))
    return int(np.argmax(scores))


def _fit(problem: Problem, start: np.ndarray | None) -> FirstGraph:
    space, size = problem.space(), len(problem.moments.units)

    def attempt(number: int) -> tuple[np.ndarray, np.ndarray]:
        return climb(space.for_thread(problem.seed, number), 100 // size, start)

    peaks = map_tasks(attempt, range(_CLIMBS if size <= 50 else 1), problem.monitor)
    graph, evidence = max(peaks, key=lambda peak: peak[1].sum())
    curved, respread, unmixing = _regress(space, graph)
    parts = [rows @ unmixing.T for rows in problem.moments.rows if len(rows) > 2]
    # Not by the SD, in which an outlier would hide itself.
    parts = [part / (np.abs(part).mean(axis=0) + 1e-100) for part in parts]
    residuals = np.concatenate([np.zeros((0, size)), *parts])
    spreads = np.sqrt((residuals**2).sum(axis=0) / max(len(residuals), 1)) + 1e-100
    return FirstGraph(graph, evidence, curved, respread, unmixing, residuals / spreads)


def _regress(space: Space, graph: np.ndarray) -> tuple[np.ndarray, ...]:
    model, size, family = space.model, len(graph), space.fit.family
    curved, unmixing = np.zeros((size, size), bool), np.eye(size, model.source_starts[0])
    respread = np.zeros(size, bool)
    for y, row in enumerate(graph):
        regress(space, row, y)
        respread[y] = (space.fit.kinds[: model.conditions.lengths[y]] >= SPREAD).any()
        parents = family.terms[: family.ends[PARENTS]]
        terms = family.terms[: family.ends[CURVES]]
        unmixing[y, terms] = space.fit.contrast[: len(terms)]
        firsts = terms[len(parents) :: CURVE_TERMS]
        curved[y, parents] = np.isin(model.first_curve_term[parents], firsts)
    return curved, respread, unmixing


def _misled_by_curves(straight: FirstGraph, curved: FirstGraph, rows: float) -> np.ndarray:
    """The variables whose graph changes with curves, for too small a gain.

    Skewed noise makes a straight effect look curved from its wrong end. So each part in which
    the two graphs differ is judged by a likelihood in which the noise may have any shape.
    """
    from scipy.sparse.csgraph import connected_components

    gains = (curved.evidence - straight.evidence) / rows
    gains += _negentropy(curved.residuals) - _negentropy(straight.residuals)
    _, part = connected_components(straight.parents != curved.parents, directed=False)
    surplus = np.bincount(part, gains - _CURVE_MUST_GAIN * curved.curved.sum(axis=1))
    return ((surplus < 0) & (np.bincount(part) > 1))[part]


def _negentropy(residuals: np.ndarray) -> np.ndarray:
    """What a row's log-likelihood would gain from each column's true shape over a bell."""
    edges = np.arange(-8, 8, _BIN)
    bell = np.exp(-0.5 * (np.arange(-12, 13) * _BIN / _BLUR) ** 2)
    entropies = []
    for column in residuals.T:
        shares = np.convolve(np.histogram(column.clip(-7.9, 7.9), edges)[0], bell)
        shares = shares[shares > 0] / shares.sum()
        entropies.append(-shares @ np.log(shares / _BIN))
    return 0.5 * math.log(math.tau * math.e * (1 + _BLUR**2)) - np.array(entropies)
