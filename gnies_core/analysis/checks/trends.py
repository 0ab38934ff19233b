"""Do the residuals still follow a curve, along a cause or along the rows?"""

import numpy as np
from scipy import special

from gnies_core.analysis.checks.residuals import Residuals, unit_columns
from gnies_core.analysis.checks.verdicts import Check, Tests, Topic, conclude, judge
from gnies_core.support.model.records import CURVE_TERMS
from gnies_core.support.preparation.curves import find_curves
from gnies_core.wording import listing, quote

_LEAST_CURVE = 0.02  # share of the residual variance that the curve explains
_ROWS_TO_TELL_CURVES = 100  # with fewer, `find_curves` looks for none
_LEAST_DRIFT = 0.03
_DRIFT_DEGREE = 4

LINEARITY = Topic(
    "linearity",
    "Curved effects",
    fine="No relation is more curved than the model allows for.",
    problem="A model that misses a curve makes up for it with extra links, and can turn arrows "
    "round.",
    remedy="Read the arrows at these variables as links of unknown direction.",
    untested="This check needs a link in the graph, and at least 100 rows.",
)
DRIFT = Topic(
    "drift",
    "Drift",
    fine="Early and late rows look alike.",
    problem="Variables that drift together look linked when they are not.",
    remedy="If your file is sorted by a measurement, ignore this. Otherwise look for warm-up, "
    "clogging or batches: remove that stretch, or name the column of the animal, donor or batch "
    "on the Data page.",
)


def check_linearity(residuals: Residuals, least_share: float = _LEAST_CURVE) -> Check:
    """Of the edges that bend by the measure of `assess`: is the bend still in the residuals?"""
    names, values = (
        residuals.dataset.variables,
        list(map(residuals.values, range(len(residuals.kept)))),
    )
    causes, effects = np.nonzero(residuals.dag)
    if not len(causes) or sum(map(len, values)) < _ROWS_TO_TELL_CURVES:
        return conclude(LINEARITY, residuals, "untested")
    curves = find_curves(values)
    bent = curves.possible[effects, causes]
    place = np.searchsorted(curves.causes, causes[bent])
    shares = np.zeros((len(values), len(causes)))
    for e, (rows, kept) in enumerate(zip(values, residuals.kept, strict=True)):
        terms = curves.enlarged(rows)[:, len(names) :].reshape(len(rows), -1, CURVE_TERMS)
        bends = _without_line(terms[:, place], rows[:, causes[bent]])
        shares[e, bent] = sum(
            _dot(bend, unit_columns(kept[:, effects[bent]])) ** 2 for bend in bends
        )
    tests = Tests(effects, causes, *_with_pooled(shares, residuals, CURVE_TERMS))

    def describe(row: int, edge: int, where: str) -> str:
        return (
            f"{quote(names[effects[edge]])} follows {quote(names[causes[edge]])} along a curve "
            f"{where}. The curve accounts for {tests.sizes[row, edge]:.0%} of what the model "
            "leaves unexplained."
        )

    check = judge(LINEARITY, residuals, tests, least_share, describe)
    curved = (j for found in check.findings for j in (found.variable, found.other))
    if raw := residuals.untransformed(curved):
        return check._replace(
            next_step=f"Try a log or arcsinh transform of {listing(raw, 3)} on the Data page. If "
            "the curve stays, read the arrows at these variables as links of unknown direction."
        )
    return check


def check_drift(residuals: Residuals) -> Check:
    """A smooth curve along the row order."""
    shares = []
    for kept in residuals.kept:
        powers = np.vander(np.linspace(-1, 1, len(kept)), _DRIFT_DEGREE + 1, increasing=True)
        curves = np.linalg.qr(powers).Q[:, 1:]
        shares.append(((curves.T @ unit_columns(kept)) ** 2).sum(axis=0))
    tests = Tests.per_variable(*_with_pooled(np.array(shares), residuals, _DRIFT_DEGREE))

    def describe(row: int, j: int, where: str) -> str:
        return (
            f"{quote(residuals.dataset.variables[j])} drifts {where}. The order of the rows "
            f"accounts for {tests.sizes[row, j]:.0%} of what the model leaves unexplained."
        )

    return judge(DRIFT, residuals, tests, _LEAST_DRIFT, describe)


def _without_line(terms: np.ndarray, causes: np.ndarray) -> list[np.ndarray]:
    """The ``terms`` (rows × causes × terms), made orthonormal to each other and to their cause."""
    basis = [unit_columns(causes)]
    for term in np.moveaxis(terms, 2, 0):
        bend = unit_columns(term)
        for earlier in basis:
            bend -= earlier * _dot(earlier, bend)
        # A cause with two or three values leaves only rounding error here.
        basis.append(unit_columns(bend) * (_dot(bend, bend) > 1e-12))
    return basis[1:]


def _dot(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->j", left, right)


def _with_pooled(
    shares: np.ndarray, residuals: Residuals, terms: int
) -> tuple[np.ndarray, np.ndarray]:
    """R² beyond chance and its p-value, for each condition and then for all together."""
    rows = np.array([len(kept) for kept in residuals.kept])
    usable = rows >= terms + 6
    freedom = np.where(usable, rows - 2.0, np.nan)
    total = freedom[usable].sum() or np.nan
    shares = np.vstack([shares, freedom[usable] @ shares[usable] / total]).clip(0, 1)
    spent = np.append(np.full(len(rows), terms), terms * usable.sum())[:, None]
    freedom = np.append(freedom, total)[:, None]
    # The residuals of one donor mirror each other across conditions, so together they count less.
    worth = np.ones(freedom.shape)
    worth[-1] = min(1, (residuals.rows.sizes - 1).sum() / (rows - 1).sum())
    p_values = special.betaincc(worth * spent / 2, worth * (freedom - spent) / 2, shares)
    return (shares - spent / freedom) / (1 - spent / freedom), p_values
