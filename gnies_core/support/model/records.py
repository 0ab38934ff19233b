"""The records that the evidence is computed from.

A *source* is a treatment or covariate that several conditions share. A *family* is a variable
with its parents and its sources. *Partners* share an unmeasured cause. A *block* is a group of
variables that loops and partners join, so that their families must be fitted together.
"""

from typing import Any, NamedTuple

import numpy as np

# What a condition did to a variable. Each kind includes the ones before it.
UNTOUCHED, MEAN, SPREAD, EFFECTS = range(4)
# Where each run of a family's terms ends. The variable itself stands last.
PARENTS, CURVES, SOURCES = range(3)
# Where each run of the offsets of a member of a block ends.
LOOPS, PARTNERS = range(2)
CURVE_TERMS = 3
NEGLIGIBLE = 0.05  # SD of a variable: a smaller shift or bend of it is no finding
TYPICAL_SHIFT = 1.5  # noise SD: the scale of the Cauchy prior on what a treatment does
MOST_TERMS = 80  # in one regression
MOST_MEMBERS = 16  # of a block, whose cost grows as the cube of its size


class Conditions(NamedTuple):
    """Each variable has some conditions *judged* one by one, as to whether they hit it.

    The rest, with the control, are its *reference*: one more condition after the real ones.
    """

    judged: np.ndarray  # (variables, …) the reference, then the judged conditions
    lengths: np.ndarray  # (variables,) of those lists
    means: np.ndarray  # (conditions + variables, columns), centred by `weights`
    mean_variance: np.ndarray  # (conditions + variables,) from sampling, in noise variances
    animals: np.ndarray  # (conditions + variables,)
    copies: np.ndarray  # (conditions + variables,) how many conditions each stands for
    weights: np.ndarray  # (conditions + variables,) the precision of one mean
    apart: np.ndarray  # (columns, columns) the weighted scatter of all means
    rows: np.ndarray  # (conditions + variables,) of its own scatter; 0 if it has none
    group: np.ndarray  # (conditions + variables,) its place in `Model.scatter`
    most_own_terms: np.ndarray  # (groups,) how many effects a condition can show by itself
    reading_noise: np.ndarray  # (variables,) as in `Moments`; empty unless it is a screen
    shown: int  # the number of those that the model is shown


class Priors(NamedTuple):
    """Odds and prices are logarithms."""

    target_odds: np.ndarray  # (variables, conditions)
    own_mean: np.ndarray  # (variables, conditions) False where sources account for the mean
    blocked: np.ndarray  # (conditions, variables) known to be inhibited; empty if none is
    source_odds: np.ndarray  # (variables, sources)
    source_ridge: np.ndarray  # (variables, sources) the precision of its effects, in noise SD
    spread_price: np.ndarray  # (variables, groups) 1, or more where tails are heavy
    edge_price: float
    curve_price: float
    overlap_price: float  # of an arrow beside a shared cause, besides that of each


class Model(NamedTuple):
    """Columns are the variables, in SD within conditions, their curve terms, and the sources'.

    Rows are counted as tempered. In pairs of variables, ``[y, x]`` is about x → y.
    """

    scatter: np.ndarray  # (groups, …) within conditions; lacks the columns that are constant there
    pooled: np.ndarray  # (columns, columns) their sum, and `prior`
    prior: np.ndarray  # the scatter of one imagined row
    rows: float  # the degrees of freedom of all `scatter`
    between: np.ndarray  # the covariance of animals' means; empty if there are none
    first_curve_term: np.ndarray  # (variables,) a column
    may_curve: np.ndarray  # (variables, variables)
    source_starts: np.ndarray  # (sources + 1,) columns
    conditions: Conditions
    priors: Priors
    # When its causes move a variable by one SD, its mean (in SD) and its log spread may stray
    # with this variance, untouched. It bears on the chances in `Fit`, not on the evidence.
    leeway: float


class Family(NamedTuple):
    """What the model holds about one family, gathered side by side. Matrices are packed."""

    terms: np.ndarray  # columns
    ends: np.ndarray  # of the parents, the curves and the sources among them
    sources: np.ndarray
    # In a block, what its loops and its partners add to the variable is known, and taken off.
    offsets: np.ndarray  # columns
    offset_ends: np.ndarray  # of the loops' columns and the partners'. The latter move no mean
    offset_weights: np.ndarray
    noise_ratio: np.ndarray  # (1,) of all its noise to that which no partner shares
    ridges: np.ndarray  # (terms,)
    pooled: np.ndarray
    apart: np.ndarray  # the scatter of the means that make up the reference
    means: np.ndarray  # (judged, terms)
    odds: np.ndarray  # (judged,) of being a target


class Fit(NamedTuple):
    """Room for the work on one family, which is left holding what was found."""

    family: Family
    scatter: np.ndarray  # (judged, cells) packed
    system: np.ndarray  # (cells,)
    products: np.ndarray  # (cells,)
    contrast: np.ndarray  # the terms' weights in the residual
    centre: np.ndarray
    offset: np.ndarray
    kinds: np.ndarray  # (judged,)
    row_weight: np.ndarray  # (judged,) in the shared regression
    mean_weight: np.ndarray  # (judged,) likewise
    own_variance: np.ndarray  # (judged,) of the residual of a condition's own regression
    shifts: np.ndarray  # (judged,) of the residual's mean
    shift_variances: np.ndarray  # (judged,)
    ratios: np.ndarray  # (judged,) of the residual's variance to the shared one
    chances: np.ndarray  # (judged, kinds)
    noise: np.ndarray  # (2,) the shared variance, and its degrees of freedom


class Block(NamedTuple):
    """Room for the work on one block. The first axis is the member, but for the last eight."""

    members: np.ndarray
    families: Family
    partners: np.ndarray  # (…, members) positions
    partner_counts: np.ndarray
    places: np.ndarray  # (…, terms) the position of each parent among the members, or -1
    contrasts: np.ndarray  # (…, terms)
    levels: np.ndarray  # of each residual, where no treatment hit it
    variances: np.ndarray  # of each residual
    changes: np.ndarray  # how far each has moved since it was last fitted
    products: np.ndarray  # (…, members) the residuals' sums of products
    precision: np.ndarray  # (…, members) of the residuals, as modelled
    totals: np.ndarray  # (…, members) the effect of each on each, by all paths
    across: np.ndarray  # (…, terms) between each residual and the terms of one member
    looped: np.ndarray  # how many of its parents lie on a loop with it; they are listed last
    draws: np.ndarray  # (…, partners + terms) standard normals in, drawn coefficients out
    system: np.ndarray
    packed: np.ndarray
    solution: np.ndarray
    feedback: np.ndarray
    untouched: np.ndarray  # (judged,) the probability
    weights: np.ndarray  # (judged,)
    vectors: np.ndarray  # (2, …)
    jacobian: np.ndarray  # (1,) log det(I - B)


def new_fit(model: Model) -> Fit:
    judged, size = _room(model)
    cells = size * (size + 1) // 2
    return Fit(
        _new_family(model),
        kinds=np.zeros(judged, np.int64),
        **_zeros(scatter=(judged, cells), system=cells, products=cells),
        **_zeros(contrast=size, centre=size, offset=size, chances=(judged, EFFECTS + 1), noise=2),
        **_zeros(row_weight=judged, mean_weight=judged, own_variance=judged, ratios=judged),
        **_zeros(shifts=judged, shift_variances=judged),
    )


def new_block(model: Model) -> Block:
    """A screen gets no room, since loops and shared causes show only in the scatter of rows."""
    judged, size = _room(model)
    most = 0 if len(model.conditions.reading_noise) else min(MOST_MEMBERS, len(model.may_curve))
    wide, square = size + most, (most, most)
    cells = wide * (wide + 1) // 2
    return Block(
        families=_new_family(model, most),
        **_zeros(np.int64, members=most, partners=square, partner_counts=most, places=(most, size)),
        **_zeros(contrasts=(most, size), levels=most, variances=most, changes=most),
        **_zeros(products=square, precision=square, totals=square, across=(most, size)),
        **_zeros(draws=(most, wide), untouched=judged),
        **_zeros(np.int64, looped=most),
        **_zeros(system=cells, packed=cells, solution=wide, feedback=wide),
        **_zeros(weights=judged, vectors=(2, wide), jacobian=1),
    )


def _new_family(model: Model, *count: int) -> Family:
    judged, size = _room(model)
    terms, cells = (*count, size), (*count, size * (size + 1) // 2)
    offsets = (*count, size + min(len(model.prior), MOST_MEMBERS * size))
    return Family(
        **_zeros(np.int64, terms=terms, ends=(*count, SOURCES + 1), sources=terms),
        **_zeros(np.int64, offsets=offsets, offset_ends=(*count, PARTNERS + 1)),
        **_zeros(offset_weights=offsets),
        noise_ratio=np.ones((*count, 1)),
        **_zeros(ridges=terms, pooled=cells, apart=cells),
        **_zeros(means=(*count, judged, size), odds=(*count, judged)),
    )


def _zeros(kind: type = float, /, **shapes: int | tuple[int, ...]) -> dict[str, Any]:
    return {name: np.zeros(shape, kind) for name, shape in shapes.items()}


def _room(model: Model) -> tuple[int, int]:
    return model.conditions.judged.shape[1], min(len(model.prior), MOST_TERMS) + 1
