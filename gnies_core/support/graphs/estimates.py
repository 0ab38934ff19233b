"""The effects in each drawn graph, and the targets and sizes of changes over all of them."""

import math
from typing import NamedTuple

import numpy as np

from gnies_core.compiled import by_reference, kernel, subroutine
from gnies_core.support.graphs.averaging import Drawn
from gnies_core.support.graphs.bits import normal
from gnies_core.support.graphs.blocks import find_block, fit_member, fit_members, sort_members
from gnies_core.support.graphs.space import Space, fit_family
from gnies_core.support.model.family import draw_coefficients
from gnies_core.support.model.records import (
    CURVE_TERMS,
    CURVES,
    EFFECTS,
    MEAN,
    PARENTS,
    SOURCES,
    SPREAD,
)

SHIFT, SQUARED_SHIFT, RATIO, EFFECT_FACTOR = range(4)


class Estimates(NamedTuple):
    """``[draw, i, j]`` is about i → j. Slopes are drawn with their uncertainty, or exactly 0."""

    effects: np.ndarray
    covariances: np.ndarray  # that shared causes add; symmetric
    source_slopes: np.ndarray  # (draws, sources' columns, variables)
    curved: np.ndarray  # (variables, variables) the share of the draws
    chances: np.ndarray  # (conditions, variables, kinds)
    # (conditions, variables, 4) given a change: the shift of the mean in SD, its square, the
    # ratio of the noise variance, and how strongly the causes act, where 1 is as usual.
    sizes: np.ndarray


def estimate(space: Space, drawn: Drawn) -> Estimates:
    count, size = drawn.graphs.shape[:2]
    starts, conditions = space.model.source_starts, len(space.model.conditions.rows) - size
    found = Estimates(
        effects=np.zeros((count, size, size), np.float32),
        covariances=np.zeros((count, size, size), np.float32),
        source_slopes=np.zeros((count, starts[-1] - starts[0], size), np.float32),
        curved=np.zeros((size, size)),
        chances=np.zeros((conditions, size, EFFECTS + 1)),
        sizes=np.zeros((conditions, size, 4)),
    )
    _estimate(space, drawn, found, np.zeros(size, np.int64), np.zeros(size + 1, np.int64))
    found.sizes[:] /= found.chances[:, :, MEAN:].sum(axis=2)[:, :, None] + 1e-300
    found.chances[:] /= count
    found.curved[:] /= count
    return found


@kernel
def regress(space: Space, row: np.ndarray, y: int) -> None:
    """Leaves the fit of one family in ``space.fit``."""
    fit_family(by_reference(space), row, y)


@kernel
def _estimate(
    space: Space, drawn: Drawn, found: Estimates, done: np.ndarray, listed: np.ndarray
) -> None:
    space, found = by_reference(space), by_reference(found)
    for draw in range(len(drawn.graphs)):
        graph, space.dish[0] = drawn.graphs[draw], drawn.dishes[draw]
        for first in range(len(graph)):
            if done[first] > draw or space.stop[0]:
                continue
            members = listed[: find_block(space, graph, first, listed)]
            joined = _draw_block(space, graph, members) if len(members) > 1 else 0
            for m in range(len(members)):
                y, done[members[m]] = members[m], draw + 1
                if m < joined:
                    fit_member(space, graph, m)
                else:
                    fit_family(space, graph[y], y)
                _add_changes(space, found, y)
                _add_curves(space, found, y)
                if m < joined:
                    _add_member(space, found, draw, m)
                else:
                    _add_family(space, found, draw, y)


@subroutine
def _draw_block(space: Space, graph: np.ndarray, members: np.ndarray) -> int:
    """Returns how many were fitted together: none, if that fails on the rows as they count here."""
    joined = sort_members(space, graph, members)
    for m in range(joined):
        for t in range(space.block.draws.shape[1]):
            space.block.draws[m, t] = normal(space.random) * _widening(space)
    return joined if fit_members(space, graph, members[:joined], True) > -math.inf else 0


@subroutine
def _widening(space: Space) -> float:
    """Of a normal curve, until its 95% interval is about that of t."""
    return 1 + 1.5 / (space.model.rows + space.model.conditions.shown)


@subroutine
def _add_family(space: Space, found: Estimates, draw: int, y: int) -> None:
    fit = space.fit
    terms, ends = fit.family.terms, fit.family.ends
    for t in range(ends[SOURCES]):
        fit.offset[t] = normal(space.random) * _widening(space)
    draw_coefficients(fit.system, ends[SOURCES], fit.noise[0], fit.offset)
    _add_slopes(space, found, draw, terms, ends, fit.offset)


@subroutine
def _add_curves(space: Space, found: Estimates, y: int) -> None:
    model, terms, ends = space.model, space.fit.family.terms, space.fit.family.ends
    for x in terms[: ends[PARENTS]]:
        for t in range(ends[PARENTS], ends[CURVES], CURVE_TERMS):
            found.curved[x, y] += model.may_curve[y, x] and terms[t] == model.first_curve_term[x]


@subroutine
def _add_member(space: Space, found: Estimates, draw: int, m: int) -> None:
    block = space.block
    partners, y = block.partner_counts[m], block.members[m]
    terms, ends = block.families.terms[m], block.families.ends[m]
    _add_slopes(space, found, draw, terms, ends, block.draws[m, partners:])
    for q in range(partners):
        x = block.members[block.partners[m, q]]
        found.covariances[draw, x, y] = found.covariances[draw, y, x] = -block.draws[m, q]


@subroutine
def _add_slopes(
    space: Space,
    found: Estimates,
    draw: int,
    terms: np.ndarray,
    ends: np.ndarray,
    contrast: np.ndarray,
) -> None:
    y = terms[ends[SOURCES]]
    for t in range(ends[PARENTS]):
        found.effects[draw, terms[t], y] = -contrast[t]
    for t in range(ends[CURVES], ends[SOURCES]):
        found.source_slopes[draw, terms[t] - space.model.source_starts[0], y] = -contrast[t]


@subroutine
def _add_changes(space: Space, found: Estimates, y: int) -> None:
    """From the family just fitted."""
    fit, conditions = space.fit, space.model.conditions
    for i in range(1, conditions.lengths[y]):
        e, chances = conditions.judged[y, i], fit.chances[i]
        shift, variance = fit.shifts[i], fit.shift_variances[i]
        for kind in range(len(chances)):
            found.chances[e, y, kind] += chances[kind]
        hit, sizes = chances[MEAN] + chances[SPREAD] + chances[EFFECTS], found.sizes[e, y]
        is_own = fit.kinds[i] == EFFECTS
        sizes[SHIFT] += hit * shift
        sizes[SQUARED_SHIFT] += hit * (shift**2 + variance)
        sizes[RATIO] += hit * (fit.own_variance[i] / fit.noise[0] if is_own else fit.ratios[i])
        sizes[EFFECT_FACTOR] += hit * (_effect_factor(space, i) if conditions.rows[e] else 1.0)


@subroutine
def _effect_factor(space: Space, i: int) -> float:
    """The slope of the variable on its usual prediction, within one condition."""
    fit, together, alone = space.fit, 0.0, 0.0
    terms, scatter = fit.family.ends[SOURCES], fit.scatter[i]
    for t in range(terms):
        together -= fit.contrast[t] * scatter[terms * (terms + 1) // 2 + t]
        for u in range(t + 1):
            alone += (
                fit.contrast[t] * fit.contrast[u] * scatter[t * (t + 1) // 2 + u] * (1 + (t != u))
            )
    return together / alone if alone > 0 else 1.0
