"""Gathering what the model holds about one family, and the sums that both fits of it need."""

import math

import numpy as np

from gnies_core.compiled import inlined, subroutine
from gnies_core.score.regression import back_substitute, eliminate
from gnies_core.support.model.records import (
    CURVE_TERMS,
    CURVES,
    LOOPS,
    MOST_TERMS,
    NEGLIGIBLE,
    PARENTS,
    PARTNERS,
    SOURCES,
    Family,
    Model,
)

_ODDS_IF_CAUSE_IS_BLOCKED = math.log(3)


@subroutine
def add_curves(
    model: Model, family: Family, y: int, sources: int, bent: int, room: np.ndarray
) -> float:
    """Append the curve terms that pay, for the first ``bent`` parents. Returns their log prior."""
    terms, most = family.terms, MOST_TERMS
    every = kept = parents = family.ends[PARENTS]
    for source in family.sources[:sources]:
        most -= model.source_starts[source + 1] - model.source_starts[source]
    for t in range(bent):
        if model.may_curve[y, terms[t]] and every + CURVE_TERMS <= most:
            for term in range(CURVE_TERMS):
                terms[every + term] = model.first_curve_term[terms[t]] + term
            every += CURVE_TERMS
    terms[every] = y
    if every > parents:
        price = model.priors.curve_price + 0.5 * CURVE_TERMS * math.log(model.rows)
        gather_products(model.pooled, family, every, PARTNERS, family.pooled)
        curved = _residual_without(family.pooled, room, every, 0, 0) + model.rows * NEGLIGIBLE**2
        for first in range(parents, every, CURVE_TERMS):
            straight = _residual_without(family.pooled, room, every, first, first + CURVE_TERMS)
            if 0.5 * model.rows * math.log(straight / curved) > price:
                for term in range(CURVE_TERMS):
                    terms[kept + term] = terms[first + term]
                kept += CURVE_TERMS
    family.ends[CURVES] = kept
    return -(kept - parents) / CURVE_TERMS * model.priors.curve_price


@subroutine
def _residual_without(
    packed: np.ndarray, room: np.ndarray, terms: int, first: int, stop: int
) -> float:
    """Of a regression that lacks a run of its terms."""
    cell = kept = 0
    for i in range(terms + 1):
        for j in range(i + 1):
            if not (first <= i < stop or first <= j < stop):
                room[kept] = packed[cell]
                kept += 1
            cell += 1
    return eliminate(room, terms - (stop - first))


@subroutine
def gather_family(model: Model, family: Family, y: int, sources: int) -> float:
    """Once its parents, curves and sources are listed. Returns the log prior of its targets."""
    terms, prior = family.ends[CURVES], 0.0
    for i in range(terms):
        family.ridges[i] = 0.0
    for source in family.sources[:sources]:
        prior += model.priors.source_odds[y, source]
        for column in range(model.source_starts[source], model.source_starts[source + 1]):
            family.terms[terms], family.ridges[terms] = column, model.priors.source_ridge[y, source]
            terms += 1
    family.terms[terms], family.ends[SOURCES] = y, terms
    gather_with_ridges(model.pooled, family, family.pooled)
    conditions = model.conditions
    for i in range(conditions.lengths[y]):
        e = conditions.judged[y, i]
        for t in range(terms + 1):
            family.means[i, t] = conditions.means[e, family.terms[t]]
        for c in range(family.offset_ends[LOOPS]):
            family.means[i, terms] += (
                family.offset_weights[c] * conditions.means[e, family.offsets[c]]
            )
        if i > 0:
            usual = family.odds[i] = model.priors.target_odds[y, e]
            if len(model.priors.blocked) and -1e3 < usual < 0 and _is_blocked(model, family, e):
                family.odds[i] = _ODDS_IF_CAUSE_IS_BLOCKED
                prior -= math.log1p(math.exp(family.odds[i]))
    if conditions.copies[conditions.judged[y, 0]] > 1:
        _gather_reference(model, family, y)
    return prior


@inlined
def _is_blocked(model: Model, family: Family, e: int) -> bool:
    found = False
    for parent in family.terms[: family.ends[PARENTS]]:
        found |= model.priors.blocked[e, parent]
    return found


@subroutine
def _gather_reference(model: Model, family: Family, y: int) -> None:
    """From the scatter of all means, less the judged ones, so that the rest cost nothing."""
    conditions, terms = model.conditions, family.ends[SOURCES]
    gather_products(conditions.apart, family, terms, LOOPS, family.apart)
    for i in range(conditions.lengths[y]):
        e = conditions.judged[y, i]
        weight = conditions.weights[e] * conditions.copies[e]
        add_outer(family.apart, family.means[i], terms, -weight)
    for cell in range(cells_of(terms)):
        family.apart[cell] /= conditions.weights[conditions.judged[y, 0]]
    if len(conditions.reading_noise):
        family.apart[cells_of(terms) - 1] += conditions.reading_noise[y]


@subroutine
def gather_with_ridges(matrix: np.ndarray, family: Family, packed: np.ndarray) -> None:
    gather_products(matrix, family, family.ends[SOURCES], PARTNERS, packed)
    for i in range(family.ends[CURVES], family.ends[SOURCES]):
        packed[cells_of(i) - 1] += family.ridges[i]


@subroutine
def gather_products(
    matrix: np.ndarray, family: Family, terms: int, offsets: int, packed: np.ndarray
) -> None:
    """Of the terms and the variable, with its offsets up to that end. Absent columns are 0."""
    columns, weights, cell = family.offsets, family.offset_weights, 0
    for i in range(terms + 1):
        for j in range(i + 1):
            packed[cell] = _entry(matrix, family.terms[i], family.terms[j])
            cell += 1
    last = packed[cells_of(terms - 1) :]
    for c in range(family.offset_ends[offsets]):
        for t in range(terms + 1):
            last[t] += (1 + (t == terms)) * weights[c] * _entry(matrix, columns[c], family.terms[t])
        for d in range(c + 1):
            last[terms] += (
                (1 + (d < c)) * weights[c] * weights[d] * _entry(matrix, columns[c], columns[d])
            )


@inlined
def _entry(matrix: np.ndarray, row: int, column: int) -> float:
    return matrix[row, column] if max(row, column) < len(matrix) else 0.0


@inlined
def cells_of(terms: int) -> int:
    """In the packed matrix of so many terms and the variable."""
    return (terms + 1) * (terms + 2) // 2


@inlined
def add_outer(packed: np.ndarray, vector: np.ndarray, terms: int, weight: float) -> None:
    cell = 0
    for i in range(terms + 1):
        scaled = weight * vector[i]
        for j in range(i + 1):
            packed[cell] += scaled * vector[j]
            cell += 1


@inlined
def dot(first: np.ndarray, second: np.ndarray, length: int) -> float:
    total = 0.0
    for i in range(length):
        total += first[i] * second[i]
    return total


@subroutine
def variance_between_animals(model: Model, family: Family, contrast: np.ndarray) -> float:
    total, terms, width = 0.0, family.terms[: family.ends[SOURCES] + 1], len(model.between)
    for i in range(len(terms) if width else 0):
        for j in range(len(terms)):
            if terms[i] < width and terms[j] < width:
                total += contrast[i] * contrast[j] * model.between[terms[i], terms[j]]
    return total


@inlined
def variance_between_dishes(family: Family, contrast: np.ndarray, dish: float) -> float:
    """Every reading has its own offset, and those of the parents pass into the residual."""
    looped = dot(family.offset_weights, family.offset_weights, family.offset_ends[LOOPS])
    return dish * (1.0 + looped + dot(contrast, contrast, family.ends[PARENTS]))


@subroutine
def draw_coefficients(factored: np.ndarray, terms: int, noise: float, draws: np.ndarray) -> None:
    """From standard normals to a contrast drawn around the fitted one. Spoils ``factored``."""
    last = cells_of(terms - 1)
    for i in range(terms):
        factored[last + i] += draws[i] * math.sqrt(noise * factored[cells_of(i) - 1])
    back_substitute(factored, terms, draws)
