"""Do the effects and the means stay as they are in the control?"""

import numpy as np
from scipy import special

from gnies_core.analysis.checks.residuals import FitResiduals, invert
from gnies_core.analysis.checks.verdicts import Check, Tests, Topic, judge
from gnies_core.wording import quote

_LEAST_MISFIT = 0.01  # added to the noise variance by using the control's effects
_LEAST_CHANGE = 0.2  # of the effects' own size
_LEAST_SHIFT = 0.5  # noise standard deviations
_OWN_EFFECTS = 2  # in Parameters.sharing

NEEDS_CONDITIONS = "This check needs two conditions or more, each with enough rows."
EFFECTS = Topic(
    "effects",
    "Changed effects",
    fine="Each cause has about the same effect in every condition.",
    problem="The fitted model cannot express that, and may turn arrows round to make up for it.",
    remedy="Switch to the flexible model (the “Thorough” preset), which lets effects change. "
    "A hidden cause that acts only in those conditions would look the same.",
    untested="This check needs an edge and two conditions or more, each with enough rows.",
)
MODELLED_EFFECTS = EFFECTS._replace(
    problem="The flexible model allows for that.",
    remedy="Nothing to do. The Graph page says how each target changed.",
)
MEANS = Topic(
    "means",
    "Shifts in the mean",
    fine="No variable moves more than its causes explain, apart from shifts that are modelled.",
    problem="The fit ignores this shift, so it may miss a target.",
    remedy="If the treatment, and not a batch or calibration, moved the mean, switch on “Use "
    "shifts in the mean” under Advanced in the settings.",
    untested=NEEDS_CONDITIONS,
)


def check_effects(residuals: FitResiduals) -> Check:
    """A Wald test of each condition's slopes against the control's."""
    names = residuals.dataset.variables
    found = np.array([_compare_effects(residuals, j) for j in range(len(names))])
    misfits, p_values = found.transpose(1, 2, 0)

    def describe(e: int, j: int, where: str) -> str:
        fit, control = residuals.own_fits[j], residuals.control
        errors = np.diag(fit.slope_covariances[e] + fit.slope_covariances[control])
        k = np.argmax((fit.slopes[e] - fit.slopes[control]) ** 2 / errors)
        return (
            f"The effects on {quote(names[j])} differ between conditions: that of "
            f"{quote(names[fit.parents[k]])} is {fit.slopes[control, k]:.3g} in the control and "
            f"{fit.slopes[e, k]:.3g} in {quote(residuals.dataset.conditions[e])}."
        )

    own = residuals.result.parameters.sharing == _OWN_EFFECTS
    modelled = own | own[residuals.control]
    left = Tests.per_variable(np.where(modelled, 0, misfits), p_values)
    check = judge(EFFECTS, residuals, left, _LEAST_MISFIT, describe)
    if check.status != "ok":
        return check
    everything = Tests.per_variable(misfits, p_values)
    noted = judge(MODELLED_EFFECTS, residuals, everything, _LEAST_MISFIT, describe)
    return noted._replace(status="note") if noted.findings else check


def _compare_effects(residuals: FitResiduals, j: int) -> np.ndarray:
    """Per condition, the misfit and its p-value."""
    fit, control = residuals.own_fits[j], residuals.control
    if not len(fit.parents):
        return np.full((2, len(fit.freedom)), np.nan)
    change = fit.slopes - fit.slopes[control]
    wald = _quadratic(change, invert(fit.slope_covariances + fit.slope_covariances[control]))
    freedom = np.minimum(fit.freedom, fit.freedom[control])
    p_values = special.fdtrc(len(fit.parents), freedom, np.maximum(wald, 0) / len(fit.parents))
    p_values[control] = np.nan
    spread = residuals.result.statistics.covariances[:, fit.parents[:, None], fit.parents]
    misfit = _quadratic(change, spread)
    large = misfit >= _LEAST_CHANGE**2 * _quadratic(fit.slopes, spread)
    return np.array([large * misfit / fit.noise_variances, p_values])


def check_means(residuals: FitResiduals) -> Check:
    """Welch's test of each noise mean against the control's."""
    result, control = residuals.result, residuals.control
    shifts, errors = noise_shifts(residuals)
    p_values = 2 * special.stdtr(residuals.mean_freedom[:, None], -np.abs(shifts) / errors)
    p_values[control] = np.nan
    unused = np.abs(shifts)
    if not result.settings.center:
        unused[:, sorted(result.targets)] = 0

    def describe(e: int, j: int, where: str) -> str:
        return (
            f"The mean of {quote(result.variables[j])} differs from the control {where}, by up to "
            f"{shifts[e, j]:+.1f} standard deviations more than its causes explain."
        )

    topic = MEANS
    if not result.settings.center:
        topic = MEANS._replace(remedy="Lower the penalty, or list it under the known targets.")
    return judge(topic, residuals, Tests.per_variable(unused, p_values), _LEAST_SHIFT, describe)


def noise_shifts(residuals: FitResiduals) -> tuple[np.ndarray, np.ndarray]:
    """Noise means less the control's, and their standard errors (conditions × variables).

    Both are in standard deviations of the noise in the two conditions compared.
    """
    statistics, control = residuals.result.statistics, residuals.control
    moved = statistics.means - statistics.means[control]
    shifts = moved - moved @ residuals.result.parameters.coefficients[control]
    of_mean = residuals.variances / (statistics.sizes[:, None] - 1) / statistics.mean_weight
    errors, pooled = of_mean + of_mean[control], statistics.pooled()
    noise = np.average(residuals.variances, axis=0, weights=statistics.sizes)
    for j, column in enumerate(residuals.result.dag.T):
        parents = np.flatnonzero(column)  # their slopes are uncertain too
        reach = _quadratic(moved[:, parents], invert(pooled[parents[:, None], parents]))
        errors[:, j] += reach * noise[j] / statistics.rows
    spread = np.sqrt((residuals.variances + residuals.variances[control]) / 2)
    return shifts / spread, np.sqrt(errors) / spread


def _quadratic(vectors: np.ndarray, matrices: np.ndarray) -> np.ndarray:
    return np.einsum("...i,...ij,...j->...", vectors, matrices, vectors)
