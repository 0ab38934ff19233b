"""The greatest likelihood of a block, with straight effects and treatments that shift means.

Members are fitted in turn. A partner enters the regression through the other members' residuals
(Drton, Eichler and Richardson 2009), and a loop through the determinant of I - B, for which the
best slopes have a closed form (Drton, Fox and Wang 2019). A mean counts as far as it looks
untouched.
"""

import math

import numpy as np

from gnies_core.compiled import inlined, kernel, subroutine
from gnies_core.score.regression import back_substitute, eliminate
from gnies_core.support.model.family import (
    add_outer,
    cells_of,
    dot,
    draw_coefficients,
    gather_family,
    variance_between_animals,
    variance_between_dishes,
)
from gnies_core.support.model.records import (
    CURVES,
    NEGLIGIBLE,
    PARENTS,
    SOURCES,
    TYPICAL_SHIFT,
    Block,
    Family,
    Model,
)

_MOST_SWEEPS = 12
_CONVERGED = 0.3  # rows × the squared change of a residual: twice the gain of the last step
_UNSETTLES_ITSELF = 0.25  # through the weights of its means alone
# Covariances alone may leave a slope open. So a mean that strays by up to so many SD is at first
# taken for untouched, and draws the slope towards itself.
_FIRST_TOLERANCE, _TOLERANT_SWEEPS = 0.5, 2
_STEPS_TO_SETTLE = 12  # around the loops, after as many again: has a disturbance grown?
_WIDER = 1.5  # the errors of a draw, since each regression takes the other members as known
_JACOBIAN, _LOG_DETERMINANT = range(2)


@kernel
def block_likelihood(model: Model, block: Block, size: int, dish: float, draw: bool) -> float:
    """Minus infinity if its loops would not settle. With ``draw``, it fills ``block.draws``.

    Each member's parents and sources are listed, with the number of sources at its `SOURCES`.
    """
    total, is_open = _start(model, block, size)
    for sweep in range(_MOST_SWEEPS):
        is_tolerant, is_moving = is_open and sweep <= _TOLERANT_SWEEPS, False
        for m in range(size):
            if sweep > 1 and not is_tolerant and block.changes[m] < _CONVERGED:
                continue
            tolerance = _FIRST_TOLERANCE / max(sweep, 1) * is_tolerant
            _judge_means(model, block, m, dish, sweep, tolerance)
            change = _refit(model, block, m, size, block.partner_counts[m] * (sweep > 0), False)
            if not change < math.inf:
                return -math.inf
            _pass_on(block, m, size, change + _CONVERGED / _UNSETTLES_ITSELF * is_tolerant)
            is_moving = True
        if not is_moving:
            break
    if is_open and not _settles(block, size):
        return -math.inf
    for m in range(size):
        total += _judge_means(model, block, m, dish, _MOST_SWEEPS, 0.0)
    total += _likelihood_of_rows(model, block, size)
    for m in range(size if draw else 0):
        _judge_means(model, block, m, dish, _MOST_SWEEPS, 0.0)
        _refit(model, block, m, size, block.partner_counts[m], True)
    return total


@inlined
def member(block: Block, m: int) -> Family:
    every = block.families
    return Family(
        every.terms[m],
        every.ends[m],
        every.sources[m],
        every.ridges[m],
        every.pooled[m],
        every.apart[m],
        every.means[m],
        every.odds[m],
    )


@subroutine
def _start(model: Model, block: Block, size: int) -> tuple[float, bool]:
    """From no effects at all. Returns the log prior, and whether one member acts on another."""
    prior, is_open = 0.0, False
    block.logs[_JACOBIAN] = block.logs[_LOG_DETERMINANT] = 0.0
    for m in range(size):
        family = member(block, m)
        family.ends[CURVES] = family.ends[PARENTS]
        prior += gather_family(model, family, block.members[m], family.ends[SOURCES])
        for t in range(family.ends[SOURCES] + 1):
            block.contrasts[m, t], block.places[m, t] = t == family.ends[SOURCES], -1
        for other in range(size):
            block.precision[m, other] = block.totals[m, other] = m == other
            block.products[m, other] = 0.0
            for t in range(family.ends[PARENTS]):
                if family.terms[t] == block.members[other]:
                    block.places[m, t] = other
                    is_open |= other > m or _are_partners(block, m, other)
        block.variances[m], block.changes[m] = 1.0, 0.0
    return prior, is_open


@inlined
def _pass_on(block: Block, m: int, size: int, change: float) -> None:
    """A member that has moved unsettles its own means, its partners and its loops."""
    for other in range(size):
        is_looped = abs(block.totals[m, other] * block.totals[other, m]) > 1e-9
        block.changes[other] += change * (is_looped or _are_partners(block, m, other))
    block.changes[m] = change * _UNSETTLES_ITSELF


@inlined
def _are_partners(block: Block, m: int, other: int) -> bool:
    found = False
    for partner in block.partners[m, : block.partner_counts[m]]:
        found |= partner == other
    return found


@subroutine
def _judge_means(
    model: Model, block: Block, m: int, dish: float, sweep: int, tolerance: float
) -> float:
    """Sets the means' weights. After the last sweep, it returns their log-likelihood."""
    conditions, family, y = model.conditions, member(block, m), block.members[m]
    contrast, variance, terms = block.contrasts[m], block.variances[m], family.ends[SOURCES]
    animals = variance_between_animals(model, family, contrast)
    dishes, total = variance_between_dishes(family, contrast, dish), 0.0
    for i in range(conditions.lengths[y]):
        e = conditions.judged[y, i]
        copies, untouched = conditions.copies[e], 1.0
        least = variance * conditions.mean_variance[e] + animals / conditions.animals[e]
        least += NEGLIGIBLE**2
        wobble, shift = least + dishes, dot(contrast, family.means[i], terms + 1) - block.levels[m]
        log = -0.5 * copies * (math.log(wobble) + shift**2 / wobble) if sweep == _MOST_SWEEPS else 0
        doubt = wobble + variance * _leverage(model, family, i)
        if i > 0 and model.priors.own_mean[y, e]:
            width = TYPICAL_SHIFT**2 * variance + wobble
            odds = 0.5 * math.exp(min(family.odds[i], 50.0))
            moved = odds * math.sqrt(2 / math.pi * width) / (width + shift**2) + 1e-300
            blur = doubt + tolerance**2
            still = math.exp(-0.5 * shift**2 / blur) / math.sqrt(blur)
            untouched = still / (still + moved) if sweep > 0 and still > 1e-9 * moved else 0.0
            if sweep == _MOST_SWEEPS:
                log = math.log(math.exp(log) + moved)
        block.untouched[m, i], block.shifts[m, i] = untouched, shift
        block.shift_variances[m, i] = doubt
        block.weights[i] = untouched * copies / (wobble + 0.1 * (tolerance * shift) ** 2 * (i > 0))
        if sweep == _MOST_SWEEPS:  # relative to the least wobble, as in `family_evidence`
            total += log + 0.5 * copies * math.log(least / variance)
            if copies > 1:
                total -= 0.5 * _quadratic(family.apart, contrast, terms) / wobble
    return total + 0.5 * math.log(variance)  # the level takes up one mean


@inlined
def _leverage(model: Model, family: Family, i: int) -> float:
    """Roughly: as if the parents were unrelated."""
    total = 0.0
    for t in range(family.ends[PARENTS]):
        total += (family.means[i, t] - family.means[0, t]) ** 2
    return total / (model.rows + len(model.conditions.rows))


@subroutine
def _refit(model: Model, block: Block, m: int, size: int, partners: int, draw: bool) -> float:
    """The best slopes and shared causes of one member, given the rest. Returns how far it moved."""
    family, system, solution = member(block, m), block.system, block.solution
    terms, contrast = family.ends[SOURCES], block.contrasts[m]
    last, shares = partners + terms, block.partner_counts[m] > 0
    unshared = 1.0 / block.precision[m, m]
    _leave_out(block, m, size)
    if shares:
        _multiply_with_residuals(model, block, m, size)
    _set_partner_columns(block, m, size, partners)
    rows = _set_term_columns(model, block, m, partners, unshared)
    squares = eliminate(system, last)
    back_substitute(system, last, solution)
    squares = _allow_for_loops(block, m, partners, squares)
    if not squares > 0:
        return math.inf
    before, change = block.variances[m], 0.0
    for t in range(terms):
        block.vectors[0, t] = solution[partners + t] - contrast[t]
        change += block.vectors[0, t] ** 2 * family.pooled[cells_of(t) - 1] * rows / squares
        contrast[t] = solution[partners + t]
    _update_totals(block, m, size)
    _put_back(block, m, size, partners, squares / rows)
    block.levels[m] = dot(contrast, block.vectors[1], terms + 1)
    block.products[m, m] = _quadratic(family.pooled, contrast, terms)
    for other in range(size if shares else 0):
        if other != m and block.partner_counts[other]:
            together = dot(contrast, block.across[other], terms + 1)
            block.products[m, other] = block.products[other, m] = together
    if draw:
        draw_coefficients(system, last, squares / rows * _WIDER**2, block.draws[m])
    return change + rows * (block.variances[m] / before - 1.0) ** 2


@subroutine
def _leave_out(block: Block, m: int, size: int) -> None:
    """Makes ``precision`` that of the other members alone."""
    precision = block.precision
    own = precision[m, m]
    block.logs[_LOG_DETERMINANT] += math.log(own)
    for a in range(size):
        share = precision[a, m] / own
        for b in range(size if a != m and share != 0 else 0):
            precision[a, b] -= share * precision[m, b]
    for a in range(size):
        precision[a, m] = precision[m, a] = 0.0


@subroutine
def _put_back(block: Block, m: int, size: int, partners: int, unshared: float) -> None:
    """With the covariances in ``solution``, and the variance that the others leave unexplained."""
    precision, slopes, variance = block.precision, block.feedback, unshared
    for a in range(size):
        slopes[a] = 0.0
        for q in range(partners):
            slopes[a] -= precision[a, block.partners[m, q]] * block.solution[q]
    for q in range(partners):
        variance -= block.solution[q] * slopes[block.partners[m, q]]
    slopes[m] = -1.0
    for a in range(size):
        share = slopes[a] / unshared
        for b in range(size if share != 0 else 0):
            precision[a, b] += share * slopes[b]
    block.variances[m] = variance
    block.logs[_LOG_DETERMINANT] += math.log(unshared)


@subroutine
def _multiply_with_residuals(model: Model, block: Block, m: int, size: int) -> None:
    terms, ends = block.families.terms, block.families.ends
    for other in range(size):
        for t in range(ends[m, SOURCES] + 1):
            row, total = model.pooled[terms[m, t]], 0.0
            for u in range(ends[other, SOURCES] + 1 if block.partner_counts[other] else 0):
                total += block.contrasts[other, u] * row[terms[other, u]]
            block.across[other, t] = total


@subroutine
def _set_partner_columns(block: Block, m: int, size: int, partners: int) -> None:
    """A partner's column is its row of ``precision`` times the residuals."""
    spread, terms = block.feedback, block.families.ends[m, SOURCES]
    for q in range(partners):
        weights = block.precision[block.partners[m, q]]
        for a in range(size):
            spread[a] = dot(weights, block.products[a], size)
        for r in range(q + 1):
            block.system[cells_of(q - 1) + r] = dot(
                block.precision[block.partners[m, r]], spread, size
            )
        for t in range(terms + 1):
            total = 0.0
            for a in range(size):
                total += weights[a] * block.across[a, t]
            block.system[cells_of(partners + t - 1) + q] = total


@subroutine
def _set_term_columns(model: Model, block: Block, m: int, partners: int, unshared: float) -> float:
    """Leaves the centre of the means in ``vectors[1]``. Returns the rows that all this is worth."""
    family, y, centre = member(block, m), block.members[m], block.vectors[1]
    terms, judged, weights = family.ends[SOURCES], model.conditions.lengths[y], block.weights
    copies, level = model.conditions.copies[model.conditions.judged[y, 0]], 0.0
    rows, packed = model.rows + copies - 1.0, block.packed
    for cell in range(cells_of(terms)):
        packed[cell] = family.apart[cell] * weights[0] / copies if copies > 1 else 0.0
    for t in range(terms + 1):
        centre[t] = 0.0
    for i in range(judged):
        level, rows = level + weights[i], rows + block.untouched[m, i]
        for t in range(terms + 1):
            centre[t] += weights[i] * family.means[i, t]
        if weights[i] > 0:
            add_outer(packed, family.means[i], terms, weights[i])
    for t in range(terms + 1):
        centre[t] /= level
    add_outer(packed, centre, terms, -level)
    for t in range(terms + 1):
        for u in range(t + 1):
            cell = cells_of(t - 1) + u
            value = family.pooled[cell] + unshared * packed[cell]
            block.system[cells_of(partners + t - 1) + partners + u] = value
    return rows


@subroutine
def _allow_for_loops(block: Block, m: int, partners: int, squares: float) -> float:
    """Moves ``solution`` from least squares to the best slopes, and returns their squares."""
    system, feedback, parents = block.system, block.feedback, block.families.ends[m, PARENTS]
    last, kept, is_looped = partners + block.families.ends[m, SOURCES], 1.0, False
    for t in range(last):
        place = block.places[m, t - partners] if partners <= t < partners + parents else -1
        feedback[t] = block.totals[m, place] / block.totals[m, m] if place >= 0 else 0.0
        kept += feedback[t] * block.solution[t]
        is_looped |= abs(feedback[t]) > 1e-12
    if not is_looped:
        return squares
    if kept <= 0:
        return -1.0
    step, pull = squares / kept, 0.0
    for t in range(last):
        feedback[t] -= dot(system[cells_of(t - 1) :], feedback, t)
        pull += feedback[t] ** 2 * system[cells_of(t) - 1]
        system[cells_of(last - 1) + t] -= step * feedback[t] * system[cells_of(t) - 1]
    back_substitute(system, last, block.solution)
    return squares + step**2 * pull


@subroutine
def _update_totals(block: Block, m: int, size: int) -> None:
    """By Sherman and Morrison's formula, for the change of contrast in ``vectors[0]``."""
    totals, arriving = block.totals, block.feedback
    for a in range(size):
        arriving[a] = 0.0
        for t in range(block.families.ends[m, PARENTS]):
            if block.places[m, t] >= 0:
                arriving[a] -= totals[a, block.places[m, t]] * block.vectors[0, t]
    kept = 1.0 - arriving[m]
    block.logs[_JACOBIAN] += math.log(abs(kept))
    for b in range(size):
        onwards = totals[m, b] / kept
        for a in range(size if onwards != 0 else 0):
            totals[a, b] += arriving[a] * onwards


@subroutine
def _settles(block: Block, size: int) -> bool:
    """Feedback with a gain above 1 fits as well as its mirror image, and has no equilibrium."""
    now, then, halfway, length = block.vectors[0], block.vectors[1], 0.0, 0.0
    for m in range(size):
        now[m] = 1.0 + 0.37 * m
    for step in range(2 * _STEPS_TO_SETTLE):
        now, then = then, now
        for m in range(size):
            now[m] = 0.0
            for t in range(block.families.ends[m, PARENTS]):
                if block.places[m, t] >= 0:
                    now[m] -= block.contrasts[m, t] * then[block.places[m, t]]
        length = dot(now, now, size)
        halfway = length if step == _STEPS_TO_SETTLE - 1 else halfway
    return length <= halfway


@subroutine
def _likelihood_of_rows(model: Model, block: Block, size: int) -> float:
    rows, means = model.rows + 1.0, model.conditions.shown - 1.0
    total = (rows + means) * block.logs[_JACOBIAN] - 0.5 * rows * block.logs[_LOG_DETERMINANT]
    shared = -block.logs[_LOG_DETERMINANT]
    for m in range(size):
        total -= 0.5 * dot(block.precision[m], block.products[m], size)
        shared += math.log(block.variances[m])
    # Partners' means were judged apart, though they stray together as their rows do.
    return total + 0.5 * min(means, 2 * model.rows) * shared


@inlined
def _quadratic(packed: np.ndarray, vector: np.ndarray, terms: int) -> float:
    total = 0.0
    for i in range(terms + 1):
        row = packed[cells_of(i - 1) :]
        total += vector[i] * (2.0 * dot(row, vector, i) + row[i] * vector[i])
    return total
