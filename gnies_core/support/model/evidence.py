"""The evidence for one family: its log prior and log marginal likelihood, over all targets.

The conditions that left the variable untouched share one regression, whose parameters are
integrated out as in the BGe score. Each other condition is judged against it, the two steps
alternate, and what each condition may have done is summed over at the end.
"""

import math

import numpy as np

from gnies_core.compiled import inlined, kernel, subroutine
from gnies_core.score.regression import back_substitute, eliminate
from gnies_core.support.model.family import (
    add_curves,
    add_outer,
    cells_of,
    dot,
    gather_family,
    gather_products,
    gather_with_ridges,
    variance_between_animals,
    variance_between_dishes,
)
from gnies_core.support.model.records import (
    CURVES,
    EFFECTS,
    MEAN,
    NEGLIGIBLE,
    PARENTS,
    PARTNERS,
    SOURCES,
    SPREAD,
    TYPICAL_SHIFT,
    UNTOUCHED,
    Fit,
    Model,
)

_PRIOR_FREEDOM = 3.0  # the least with which a variance has a mean
_LIKENESS = 2.0  # rows' worth of belief that a changed parameter stays near the shared one
_FIRST_GUESS_ROWS = 30.0  # lent to the control by the other conditions, before any is judged
_MOST_ROUNDS = 6
_UNJUDGED = -1
_LOG_HALF, _LOG_QUARTER = math.log(0.5), math.log(0.25)


@kernel
def family_evidence(model: Model, fit: Fit, y: int, sources: int, dish: float) -> float:
    """For the parents and sources listed in ``fit.family``. ``dish`` is the offsets' variance."""
    family, parents = fit.family, fit.family.ends[PARENTS]
    prior = add_curves(model, family, y, sources, parents, fit.system)
    prior += gather_family(model, family, y, sources) - parents * model.priors.edge_price
    _first_guess(model, fit, y, dish)
    total = 0.0
    for _ in range(_MOST_ROUNDS):
        total = _fit_shared(model, fit, y)
        rest, settled = _judge_conditions(model, fit, y, dish, 0.0)
        total += rest
        if settled:
            break
    if model.leeway > 0:
        _fit_shared(model, fit, y)
        _judge_conditions(model, fit, y, dish, model.leeway)
    return prior + total - _normaliser(model, fit)


@subroutine
def _first_guess(model: Model, fit: Fit, y: int, dish: float) -> None:
    """Any condition may be a treatment that hit ``y``, so the reference nearly decides alone."""
    conditions, family = model.conditions, fit.family
    terms = family.ends[SOURCES]
    for i in range(conditions.lengths[y]):
        e = conditions.judged[y, i]
        fit.kinds[i], fit.own_variance[i], fit.row_weight[i] = _UNJUDGED, -1.0, 1.0
        fit.mean_weight[i] = 0.0
        if i == 0 or not model.priors.own_mean[y, e]:
            wobble = conditions.mean_variance[e] + NEGLIGIBLE**2 + dish
            fit.mean_weight[i] = conditions.copies[e] / wobble
        if conditions.rows[e] > 0:
            fit.row_weight[i] = min(1.0, _FIRST_GUESS_ROWS / model.rows)
            scatter = model.scatter[conditions.group[e]]
            gather_products(scatter, family, terms, PARTNERS, fit.scatter[i])
            if 0 < family.ends[CURVES] <= conditions.most_own_terms[conditions.group[e]]:
                for cell in range(cells_of(terms)):
                    fit.system[cell] = fit.scatter[i, cell]
                fit.own_variance[i] = max(eliminate(fit.system, terms), 0.0) / conditions.rows[e]


@subroutine
def _fit_shared(model: Model, fit: Fit, y: int) -> float:
    """The weighted regression, left factored in ``fit.system``; returns its log integral."""
    conditions, family = model.conditions, fit.family
    terms, judged = family.ends[SOURCES], conditions.lengths[y]
    cells, copies = cells_of(terms), conditions.copies[conditions.judged[y, 0]]
    level = sum_of(fit.mean_weight[:judged])
    for cell in range(cells):
        fit.system[cell] = family.pooled[cell]
    for cell in range(cells if copies > 1 else 0):
        fit.system[cell] += family.apart[cell] * fit.mean_weight[0] / copies
    for t in range(terms + 1):
        fit.centre[t] = 0.0
        for i in range(judged):
            fit.centre[t] += fit.mean_weight[i] / level * family.means[i, t]
    freedom = _PRIOR_FREEDOM + family.ends[CURVES] + model.rows + copies - 2.0
    for i in range(judged):
        rows, lost = conditions.rows[conditions.judged[y, i]], 1.0 - fit.row_weight[i]
        if rows > 0 and lost != 0:
            freedom -= rows * lost * (fit.kinds[i] != SPREAD)
            for cell in range(cells):
                fit.system[cell] -= lost * fit.scatter[i, cell]
        if fit.mean_weight[i] > 0:
            freedom += 1.0
            _measure_offset(fit, i)
            add_outer(fit.system, fit.offset, terms, fit.mean_weight[i])
    squares = eliminate(fit.system, terms)
    back_substitute(fit.system, terms, fit.contrast)
    fit.noise[0], fit.noise[1] = squares / freedom, freedom
    return _log_integral(fit.system, terms, squares, freedom) - 0.5 * math.log(level)


@subroutine
def _normaliser(model: Model, fit: Fit) -> float:
    ends = fit.family.ends
    gather_with_ridges(model.prior, fit.family, fit.products)
    squares = eliminate(fit.products, ends[SOURCES])
    return _log_integral(fit.products, ends[SOURCES], squares, _PRIOR_FREEDOM + ends[CURVES])


@subroutine
def _log_integral(factored: np.ndarray, terms: int, squares: float, freedom: float) -> float:
    total = math.lgamma(0.5 * freedom) - 0.5 * freedom * math.log(0.5 * squares)
    for i in range(terms):
        total += 0.5 * math.log(factored[cells_of(i) - 1])
    return total


@inlined
def _measure_offset(fit: Fit, i: int) -> None:
    for t in range(fit.family.ends[SOURCES] + 1):
        fit.offset[t] = fit.family.means[i, t] - fit.centre[t]


@subroutine
def _leverage(fit: Fit, terms: int) -> float:
    """The variance of the regression at ``fit.offset``, in noise variances. Overwrites that."""
    total = 0.0
    for i in range(terms):
        row = i * (i + 1) // 2
        for j in range(i):
            fit.offset[i] -= fit.system[row + j] * fit.offset[j]
        total += fit.offset[i] ** 2 * fit.system[row + i]
    return total


@subroutine
def _judge_conditions(
    model: Model, fit: Fit, y: int, dish: float, leeway: float
) -> tuple[float, bool]:
    """Give each condition its likeliest kind, and the weights that follow from it.

    Returns the evidence that the shared regression left out, and whether no kind changed.
    """
    conditions, family, variance, cells = model.conditions, fit.family, fit.noise[0], 0
    for i in range(family.ends[SOURCES] + 1):
        for j in range(i + 1):
            fit.products[cells] = fit.contrast[i] * fit.contrast[j] * (1 + (i != j)) / variance
            cells += 1
    animals = variance_between_animals(model, family, fit.contrast) / variance
    dishes = variance_between_dishes(family, fit.contrast, dish) / variance
    level = sum_of(fit.mean_weight[: conditions.lengths[y]])
    total, all_levels, settled = 0.0, 0.0, True
    for i in range(conditions.lengths[y]):
        e, before, kind = conditions.judged[y, i], fit.kinds[i], UNTOUCHED
        rows, copies, weight = conditions.rows[e], conditions.copies[e], fit.mean_weight[i]
        # Densities are taken relative to this wobble, whose floor must favour no graph.
        least = (
            conditions.mean_variance[e] * family.noise_ratio[0] + animals / conditions.animals[e]
        )
        least += NEGLIGIBLE**2 / variance
        wobble = least + dishes
        all_levels += copies / least
        total += 0.5 * copies * math.log(least * (weight / copies if weight > 0 else 1 / wobble))
        ratio = fit.ratios[i] = dot(fit.products, fit.scatter[i], cells) / rows if rows else 1.0
        if i > 0:
            stray = leeway * _moved_by_causes(fit, i) if leeway > 0 else 0.0
            still, moved = _weigh_mean(fit, i, wobble, level, stray / variance)
            _weigh_kinds(model, fit, y, i, moved, rows / (1.0 + 2.0 * stray * rows))
            kind, gain = _to_chances(fit.chances[i])
            # Restore what the shared regression lacks, or holds at another weight.
            total += gain - 0.5 * rows * ratio * (1.0 - fit.row_weight[i])
            if weight == 0:
                total += still - 0.5 * math.log(variance / wobble)
            if before == EFFECTS:
                total -= 0.5 * rows * math.log(variance)
        settled &= kind == before
        is_free = kind != UNTOUCHED and model.priors.own_mean[y, e]
        fit.kinds[i], fit.mean_weight[i] = kind, 0.0 if is_free else copies / wobble
        fit.row_weight[i] = 1.0 / _shrunk(ratio, rows) if kind == SPREAD else kind != EFFECTS
    return total + 0.5 * math.log(all_levels), settled


@inlined
def _moved_by_causes(fit: Fit, i: int) -> float:
    """The sum of squares of what each cause adds to the variable's mean, beyond the reference."""
    total, means = 0.0, fit.family.means
    for t in range(fit.family.ends[CURVES]):
        total += (fit.contrast[t] * (means[i, t] - means[0, t])) ** 2
    return total


@subroutine
def _weigh_mean(fit: Fit, i: int, wobble: float, level: float, stray: float) -> tuple[float, float]:
    """The log density of a condition's mean if untouched, and the log Bayes factor of a shift."""
    variance, freedom, terms = fit.noise[0], fit.noise[1], fit.family.ends[SOURCES]
    _measure_offset(fit, i)
    shift = dot(fit.contrast, fit.offset, terms + 1)
    doubt, squares = 1.0 / level + _leverage(fit, terms), variance * freedom
    if fit.mean_weight[i] > 0:  # leave it out of its own prediction
        kept = max(1.0 - fit.mean_weight[i] * doubt, 1e-9)
        shift, doubt = shift / kept, 1.0 / (fit.mean_weight[i] * kept)
        squares = max(squares - shift**2 / doubt, 1e-9 * squares)
    else:
        doubt, freedom = doubt + wobble, freedom + 1.0
    fit.shifts[i], fit.shift_variances[i], doubt = shift, doubt * variance, doubt + stray
    still = -0.5 * (math.log(doubt) + freedom * math.log1p(shift**2 / (doubt * squares)))
    width = TYPICAL_SHIFT**2 + doubt
    return still, 0.5 * math.log(2 / math.pi * width / (width + shift**2 / variance) ** 2) - still


@subroutine
def _weigh_kinds(model: Model, fit: Fit, y: int, i: int, moved: float, rows: float) -> None:
    """Each kind's log odds against untouched, into ``fit.chances``."""
    conditions = model.conditions
    e, odds, logs = conditions.judged[y, i], fit.family.odds[i], fit.chances[i]
    logs[UNTOUCHED], logs[MEAN] = 0.0, odds + moved + _LOG_HALF * (rows > 0)
    if not model.priors.own_mean[y, e]:
        logs[MEAN], moved = -math.inf, 0.0
    logs[SPREAD] = logs[EFFECTS] = -math.inf
    if rows > 0:
        ratio, dearer = fit.ratios[i], model.priors.spread_price[y, conditions.group[e]]
        parameter = 0.5 * math.log1p(rows / _LIKENESS)
        start = odds + _LOG_QUARTER - parameter + (dearer - 1.0) * (min(odds, 0.0) - parameter)
        either = _log_mean(moved, 0.0)
        logs[SPREAD] = logs[EFFECTS] = start + either + _spread_gain(ratio, ratio, rows)
        if fit.own_variance[i] >= 0:
            own = _spread_gain(ratio, fit.own_variance[i] / fit.noise[0], rows)
            every = start + moved + own - dearer * fit.family.ends[CURVES] * parameter
            one = start + either + 0.5 * rows * _best_single_change(fit, i, conditions.rows[e])
            one -= math.log(fit.family.ends[CURVES])
            logs[EFFECTS] = _log_mean(every, one)


@subroutine
def _best_single_change(fit: Fit, i: int, rows: float) -> float:
    """What one changed slope, as under an inhibitor, takes off a condition's ratio of variances."""
    best, terms, scatter = 0.0, fit.family.ends[SOURCES], fit.scatter[i]
    for t in range(fit.family.ends[PARENTS]):
        together = dot(scatter[cells_of(t - 1) :], fit.contrast, t + 1)
        for u in range(t + 1, terms + 1):
            together += scatter[cells_of(u - 1) + t] * fit.contrast[u]
        best = max(best, together**2 / (scatter[cells_of(t) - 1] + _LIKENESS))
    return best / (rows * fit.noise[0])


@inlined
def _log_mean(first: float, second: float) -> float:
    return max(first, second) + math.log1p(math.exp(-abs(first - second))) + _LOG_HALF


@inlined
def sum_of(values: np.ndarray) -> float:
    """``values.sum()`` would make numba import its array library at every launch."""
    total = 0.0
    for value in values:
        total += value
    return total


@inlined
def _shrunk(ratio: float, rows: float) -> float:
    return (_LIKENESS + rows * ratio) / (_LIKENESS + rows)


@inlined
def _spread_gain(ratio: float, own_ratio: float, rows: float) -> float:
    """In log-likelihood, when residuals of ``ratio`` give way to ``own_ratio`` and own noise."""
    return 0.5 * (rows * (ratio - 1.0) - (rows + _LIKENESS) * math.log(_shrunk(own_ratio, rows)))


@inlined
def _to_chances(logs: np.ndarray) -> tuple[int, float]:
    """Normalise in place; returns the likeliest kind and the logarithm of the sum."""
    best = 0
    for kind in range(len(logs)):
        if logs[kind] > logs[best]:
            best = kind
    top, total = logs[best], 0.0
    for kind in range(len(logs)):
        logs[kind] = math.exp(logs[kind] - top)
        total += logs[kind]
    for kind in range(len(logs)):
        logs[kind] /= total
    return best, top + math.log(total)
