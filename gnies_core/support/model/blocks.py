"""Fitting the loops and the shared causes of a block, by maximum likelihood.

Members are fitted in turn. A partner enters the regression through the other members' residuals
(Drton, Eichler and Richardson 2009), and a loop through the determinant of I - B, for which the
best slopes have a closed form (Drton, Fox and Wang 2019). A mean counts as far as it looks
untouched. What is found becomes each member's offsets, with which it is a family like any other.
"""

import math

import numpy as np

from gnies_core.compiled import inlined, kernel, subroutine
from gnies_core.score.regression import back_substitute, eliminate
from gnies_core.support.model.block_priors import are_partners, log_prior_of_member
from gnies_core.support.model.family import (
    add_curves,
    add_outer,
    cells_of,
    dot,
    draw_coefficients,
    gather_family,
    variance_between_animals,
    variance_between_dishes,
)
from gnies_core.support.model.records import (
    LOOPS,
    NEGLIGIBLE,
    PARENTS,
    PARTNERS,
    SOURCES,
    TYPICAL_SHIFT,
    Block,
    Family,
    Model,
)

_MOST_SWEEPS = 12
_CONVERGED = 0.3  # rows × the squared change of a residual: twice the gain of the last step
_UNSETTLES_ITSELF = 0.25  # through the weights of its means alone
# Covariances alone may leave a slope open. So a mean that a slope of about this size would
# explain is at first taken for untouched, and draws the slope towards itself.
_FIRST_TOLERANCE, _TOLERANT_SWEEPS = 0.5, 3
_STEPS_TO_SETTLE = 12  # around the loops, after as many again: has a disturbance grown?
_WIDER = 1.5  # the errors of a draw, since each regression takes the other members as known
_TYPICAL_SLOPE = 0.7  # SD per SD: all that is known of a slope that the data leave open


@kernel
def fit_block(model: Model, block: Block, size: int, dish: float, draw: bool) -> float:
    """What the members' families leave out of the log evidence; minus infinity if no fit settles.

    Each member's parents and sources are listed, with the number of sources at its `SOURCES`.
    With ``draw``, it also fills ``block.draws``.
    """
    is_open = _start(model, block, size)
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
    for m in range(size if draw else 0):
        _judge_means(model, block, m, dish, _MOST_SWEEPS, 0.0)
        _refit(model, block, m, size, block.partner_counts[m], True)
    observations = model.rows + model.conditions.shown - 1
    total = observations * block.jacobian[0]
    for m in range(size - 1, -1, -1):
        _set_offsets(block, m)
        _leave_out(block, m, size)
        total += log_prior_of_member(model, block, m, observations)
    return total


@inlined
def member(block: Block, m: int) -> Family:
    every = block.families
    return Family(
        every.terms[m],
        every.ends[m],
        every.sources[m],
        every.offsets[m],
        every.offset_ends[m],
        every.offset_weights[m],
        every.noise_ratio[m],
        every.ridges[m],
        every.pooled[m],
        every.apart[m],
        every.means[m],
        every.odds[m],
    )


@subroutine
def _start(model: Model, block: Block, size: int) -> bool:
    """From no effects at all. Returns whether covariances alone may leave a slope open."""
    is_open, block.jacobian[0] = False, 0.0
    for m in range(size):
        family, y = member(block, m), block.members[m]
        sources, unlooped = family.ends[SOURCES], family.ends[PARENTS] - block.looped[m]
        family.offset_ends[LOOPS] = family.offset_ends[PARTNERS] = 0
        add_curves(model, family, y, sources, unlooped, block.system)
        gather_family(model, family, y, sources)
        for t in range(family.ends[SOURCES] + 1):
            block.contrasts[m, t], block.places[m, t] = t == family.ends[SOURCES], -1
        for other in range(size):
            block.precision[m, other] = block.totals[m, other] = m == other
            block.products[m, other] = 0.0
            for t in range(family.ends[PARENTS]):
                if family.terms[t] == block.members[other]:
                    block.places[m, t] = other
                    is_open |= block.looped[m] > 0 or are_partners(block, m, other)
        block.variances[m], block.changes[m] = 1.0, 0.0
    return is_open


@inlined
def _pass_on(block: Block, m: int, size: int, change: float) -> None:
    """A member that has moved unsettles its own means, its partners and its loops."""
    for other in range(size):
        is_looped = abs(block.totals[m, other] * block.totals[other, m]) > 1e-9
        block.changes[other] += change * (is_looped or are_partners(block, m, other))
    block.changes[m] = change * _UNSETTLES_ITSELF


@subroutine
def _judge_means(
    model: Model, block: Block, m: int, dish: float, sweep: int, tolerance: float
) -> None:
    """Sets their weights. In the first sweep, any that may have been hit has none."""
    conditions, family, y = model.conditions, member(block, m), block.members[m]
    contrast, variance, terms = block.contrasts[m], block.variances[m], family.ends[SOURCES]
    animals = variance_between_animals(model, family, contrast)
    floor = variance_between_dishes(family, contrast, dish) + NEGLIGIBLE**2
    for i in range(conditions.lengths[y]):
        e, untouched = conditions.judged[y, i], 1.0
        wobble = variance * conditions.mean_variance[e] + animals / conditions.animals[e] + floor
        if i > 0 and model.priors.own_mean[y, e]:
            untouched = 0.0
            if sweep > 0:
                square = (dot(contrast, family.means[i], terms + 1) - block.levels[m]) ** 2
                width = TYPICAL_SHIFT**2 * variance + wobble
                blur = wobble + variance * _leverage(model, family, i)
                blur += tolerance**2 * _moved_by_open_slopes(block, m, i)
                log = min(family.odds[i] + 0.5 * square / blur, 30.0)
                moved = math.exp(log) * math.sqrt(0.5 / math.pi * width * blur) / (width + square)
                untouched = (log < 30) / (1 + moved)
                wobble += 0.01 * tolerance**2 * square
        block.untouched[i], block.weights[i] = untouched, untouched * conditions.copies[e] / wobble


@inlined
def _moved_by_open_slopes(block: Block, m: int, i: int) -> float:
    """The squared shifts, in one condition, of the parents that are on a loop or partners too."""
    total, means, parents = 0.0, block.families.means[m], block.families.ends[m, PARENTS]
    for t in range(parents):
        if t >= parents - block.looped[m] or are_partners(block, m, block.places[m, t]):
            total += (means[i, t] - means[0, t]) ** 2
    return total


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
        level, rows = level + weights[i], rows + block.untouched[i]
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
    for t in range(family.ends[PARENTS]):
        block.system[cells_of(partners + t) - 1] += unshared / _TYPICAL_SLOPE**2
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
    if kept != 1:
        block.jacobian[0] += math.log(abs(kept))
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
def _set_offsets(block: Block, m: int) -> None:
    """Its parents on loops, and the residuals of earlier members, which ``precision`` ends with."""
    family, count = member(block, m), 0
    for t in range(family.ends[PARENTS] - block.looped[m], family.ends[PARENTS]):
        family.offsets[count], family.offset_weights[count] = family.terms[t], block.contrasts[m, t]
        count += 1
    family.offset_ends[LOOPS] = first = count
    for other in range(m):
        share = block.precision[m, other] / block.precision[m, m]
        for t in range(block.families.ends[other, SOURCES] + 1 if abs(share) > 1e-9 else 0):
            column, c = block.families.terms[other, t], first
            while c < count and family.offsets[c] != column:
                c += 1
            if c == count:
                family.offsets[c], family.offset_weights[c], count = column, 0.0, count + 1
            family.offset_weights[c] += share * block.contrasts[other, t]
    family.offset_ends[PARTNERS] = count
    family.noise_ratio[0] = max(block.variances[m] * block.precision[m, m], 1.0)


@inlined
def _quadratic(packed: np.ndarray, vector: np.ndarray, terms: int) -> float:
    total = 0.0
    for i in range(terms + 1):
        row = packed[cells_of(i - 1) :]
        total += vector[i] * (2.0 * dot(row, vector, i) + row[i] * vector[i])
    return total
