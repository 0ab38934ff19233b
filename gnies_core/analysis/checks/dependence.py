"""Is the noise of variables with no edge between them uncorrelated?"""

import numpy as np
from scipy import special

from gnies_core.analysis.checks.residuals import FitResiduals, Residuals, unit_columns
from gnies_core.analysis.checks.verdicts import Check, Tests, Topic, judge
from gnies_core.graph.pdag import causal_order
from gnies_core.wording import quote

_LEAST_CORRELATION = 0.1
_DRAWS = 20
_LEAST_UNEXPLAINED = 0.2  # `assess` passes over weak links on purpose, up to about 0.15

DEPENDENCE = Topic(
    "dependence",
    "Correlation left over",
    fine="The graph explains the correlations. (A hidden cause can still pose as an edge.)",
    problem="An edge is missing, or something unmeasured drives both.",
    remedy="Lower the penalty, or lift any knowledge that forbids the edge. If the correlation "
    "stays, think of what they share, such as cell size or a batch, and measure it.",
    untested="Every pair of variables has an edge, or the conditions have too few rows.",
)
UNLINKED_PAIRS = DEPENDENCE._replace(
    fine="The graph accounts for the correlations between the variables.",
    problem="A link is missing, or something that you did not measure drives both.",
    remedy="Think of what the two might share, such as cell size or a batch, and add it to the "
    "data. Until then, distrust the arrows at these two variables.",
    untested="Every pair of variables is linked, or there are too few rows for this check.",
)


def check_dependence(residuals: FitResiduals) -> Check:
    """Fisher's z, with each condition's own slopes so that changed effects do not count twice."""
    dag, names = residuals.result.dag, residuals.dataset.variables
    position = np.argsort(causal_order(dag))
    first, second = np.nonzero((dag + dag.T == 0) & (position[:, None] < position))
    sizes, parents = residuals.result.statistics.sizes, dag.sum(axis=0)
    rows = sizes[:, None] - parents[first] - parents[second] - 3
    weights = np.where(rows >= 3, rows, 0)
    z = np.array([_fisher_z(residuals, e)[first, second] for e in range(len(sizes))])
    total = weights.sum(axis=0)
    z = np.vstack([z, (weights * z).sum(axis=0) / np.maximum(total, 1)])
    weights = np.vstack([weights, total])
    p_values = np.where(weights > 0, 2 * special.ndtr(-np.abs(z) * np.sqrt(weights)), np.nan)

    def describe(row: int, pair: int, where: str) -> str:
        return (
            f"{quote(names[first[pair]])} and {quote(names[second[pair]])} stay correlated "
            f"{where} (r = {_signed(np.tanh(z[row, pair]))}), although no edge joins them."
        )

    tests = Tests(first, second, np.abs(z), p_values)
    return judge(DEPENDENCE, residuals, tests, np.arctanh(_LEAST_CORRELATION), describe)


def check_unlinked_pairs(residuals: Residuals, linked: np.ndarray, effects: np.ndarray) -> Check:
    """Fisher's z of the residuals of all conditions together.

    The residuals are those of one DAG. What loops and shared causes add is in the drawn
    ``effects``, so a correlation counts only as far as these leave it too.
    """
    names, (first, second) = residuals.dataset.variables, np.nonzero(np.triu(~linked, 1))
    weights = np.minimum(residuals.rows.sizes, [len(kept) for kept in residuals.kept]) - 1
    units = map(unit_columns, residuals.kept)
    each = np.array([(unit.T @ unit)[first, second] for unit in units])
    together = (weights @ each / max(weights.sum(), 1)).clip(-0.999999, 0.999999)
    left = _left_by_effects(residuals, weights, effects)[first, second]
    together = together.clip(-left, left)
    freedom = weights.sum() - 2.0 - (residuals.dag.sum(axis=0)[[first, second]]).sum(axis=0)
    z = np.abs(np.arctanh(together)) * np.sqrt(np.where(freedom >= 8, freedom, np.nan))
    p_values = np.vstack([np.full(each.shape, np.nan), 2 * special.ndtr(-z)])

    def describe(row: int, pair: int, where: str) -> str:
        return (
            f"{quote(names[first[pair]])} and {quote(names[second[pair]])} are more closely "
            f"related than the graph explains (r = {_signed(together[pair])} is left over)."
        )

    tests = Tests(first, second, np.abs(np.vstack([each, together])), p_values)
    return judge(UNLINKED_PAIRS, residuals, tests, _LEAST_UNEXPLAINED, describe)


def _left_by_effects(residuals: Residuals, weights: np.ndarray, effects: np.ndarray) -> np.ndarray:
    """The median size of each correlation between the noises, over some of the draws."""
    centred = [rows - rows.mean(axis=0) for rows in map(residuals.values, range(len(weights)))]
    covariance = sum(
        w * rows.T @ rows / len(rows) for w, rows in zip(weights, centred, strict=True)
    )
    unmixing = np.eye(effects.shape[1]) - effects[:: -(-len(effects) // _DRAWS)]
    noise = unmixing.swapaxes(1, 2) @ covariance @ unmixing
    spreads = np.sqrt(np.einsum("dii->di", noise).clip(1e-12))
    return np.median(np.abs(noise) / spreads[:, :, None] / spreads[:, None], axis=0)


def _signed(correlation: float) -> str:
    return f"{correlation:.2f}".replace("-", "−")


def own_mixing(residuals: FitResiduals, condition: int) -> np.ndarray:
    """Rows times this matrix are the residuals from the condition's own slopes."""
    mixing = np.eye(len(residuals.own_fits))
    for j, fit in enumerate(residuals.own_fits):
        mixing[fit.parents, j] = -fit.slopes[condition]
    return mixing


def _fisher_z(residuals: FitResiduals, condition: int) -> np.ndarray:
    """[x, y]: of the two residuals, with y's causes held fixed. x must not descend from y."""
    mixing = own_mixing(residuals, condition)
    raw = residuals.result.statistics.covariances[condition]
    with_values = raw @ mixing
    left = mixing.T @ with_values
    variances = np.maximum(np.diag(left), 1e-14 * np.diag(raw))
    held = np.repeat(variances[:, None], len(raw), axis=1)
    for y, fit in enumerate(residuals.own_fits):
        shared = with_values[fit.parents]
        held[:, y] -= (shared * (fit.parent_precisions[condition] @ shared)).sum(axis=0)
    spreads = np.sqrt(np.maximum(held, 1e-9 * variances[:, None]) * variances)
    return np.arctanh((left / spreads).clip(-0.999999, 0.999999))
