"""The plot that shows what a check found."""

import plotly.graph_objects as go

from gnies_core.analysis.checks import Check, Finding
from gnies_core.analysis.checks.residuals import FitResiduals
from gnies_ui.present.checks import comparisons, residual_plots

_RESIDUAL = "A residual is what the model leaves unexplained of a value."
_LEVEL = f"The orange running average should stay level. {_RESIDUAL}"
_CAPTIONS = {
    "shape": "Bell-shaped noise follows the line.",
    "groups": f"There should be one hump, not several. {_RESIDUAL}",
    "outliers": f"Nearly all rows should lie in one band around zero. {_RESIDUAL}",
    "saturation": "A detection limit shows as a tall bar at one end.",
    "drift": _LEVEL,
    "effects": "The intervals (95%) of one cause should overlap across conditions.",
    "linearity": _LEVEL,
    "means": "The intervals (95%) should lie near zero.",
    "dependence": _LEVEL,
    "same_factor": "Targets that changed should stand at different heights (95% intervals).",
}

# What a statistician would call each check, for its help.
TERMS = {
    "shape": "Normality of the residuals, by the Shapiro–Francia test and a normal quantile plot.",
    "groups": "Bimodality of the residuals, by their kurtosis less their squared skewness.",
    "outliers": "Residuals beyond seven robust standard deviations.",
    "saturation": "Censoring: repeats of the smallest or largest value.",
    "drift": "A polynomial trend of the residuals in the row number.",
    "effects": "Invariance of the coefficients, by a Wald test. The penalty is λ.",
    "linearity": "Linearity: a natural cubic spline in each cause.",
    "means": "Welch's test of the noise mean. Using shifts in the mean is `center=False`.",
    "dependence": "Correlation of the residuals, by Fisher's z.",
    "same_factor": "The paper's Assumption 1: no two noise variances change by the same factor.",
}


def illustrate(check: Check, finding: Finding) -> tuple[go.Figure, str]:
    """The figure, and a sentence on how to read it."""
    residuals, (j, other, e, _) = check.residuals, finding
    draw = {
        "shape": lambda: residual_plots.quantiles(residuals, j, e),
        "groups": lambda: residual_plots.residual_histogram(residuals, j, e),
        "outliers": lambda: residual_plots.along_rows(residuals, j, e),
        "saturation": lambda: residual_plots.histogram(residuals, j, e),
        "drift": lambda: residual_plots.along_rows(residuals, j, e),
        "linearity": lambda: residual_plots.against_cause(residuals, j, e, other),
        "dependence": lambda: residual_plots.against_residual(residuals, j, e, other),
    }
    if isinstance(fit := residuals, FitResiduals):
        draw["effects"] = lambda: comparisons.slopes(fit, j)
        draw["means"] = lambda: comparisons.shifts(fit, j)
        draw["same_factor"] = lambda: comparisons.ratios(fit, e)
    return draw[check.key](), _CAPTIONS[check.key]
