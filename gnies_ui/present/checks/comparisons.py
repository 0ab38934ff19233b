"""Estimates with their intervals, compared across conditions."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from scipy.special import stdtrit

from gnies_core.analysis.checks.invariance import noise_shifts
from gnies_core.analysis.checks.ratios import ratio_intervals
from gnies_core.analysis.checks.residuals import FitResiduals
from gnies_ui.present import palette, text
from gnies_ui.present.results.maps import named_axis

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x")


def slopes(residuals: FitResiduals, j: int) -> go.Figure:
    names, fit = residuals.dataset.variables, residuals.own_fits[j]
    usable = np.flatnonzero(np.isfinite(fit.freedom))
    figure = go.Figure()
    for k, parent in enumerate(fit.parents):
        margin = stdtrit(fit.freedom[usable], 0.975) * np.sqrt(fit.slope_covariances[usable, k, k])
        offset = 0.4 * ((k + 0.5) / len(fit.parents) - 0.5)
        figure.add_trace(
            _points(usable + offset, fit.slopes[usable, k], margin, margin, k, names[parent])
        )
    title = f"Effects on {names[j]}, fitted in each condition apart"
    return _titled(figure, title, residuals.dataset.conditions, "Effect", level=0)


def shifts(residuals: FitResiduals, j: int) -> go.Figure:
    moved, errors = (values[:, j] for values in noise_shifts(residuals))
    margin = stdtrit(residuals.mean_freedom, 0.975) * errors
    margin[residuals.control] = 0
    figure = go.Figure(_points(np.arange(len(moved)), moved, margin, margin))
    title = f"Mean of {residuals.dataset.variables[j]} beyond what its causes explain"
    return _titled(figure, title, residuals.dataset.conditions, "Shift (SD)", level=0)


def ratios(residuals: FitResiduals, e: int) -> go.Figure:
    estimates, low, high = (values[e] for values in ratio_intervals(residuals))
    is_target = np.isin(np.arange(len(estimates)), list(residuals.result.targets))
    figure = go.Figure()
    for series, name in enumerate(("not a target", "target")):
        at = np.flatnonzero(is_target == series)
        below, above = (estimates - low)[at], (high - estimates)[at]
        figure.add_trace(_points(at, estimates[at], below, above, series, name))
    title = f"Own variability in {residuals.dataset.conditions[e]}"
    _titled(figure, title, residuals.dataset.variables, "Times the control", level=1)
    return figure.update_yaxes(type="log", minorloglabels="complete")


def _points(
    x: np.ndarray,
    y: np.ndarray,
    below: np.ndarray,
    above: np.ndarray,
    series: int = 0,
    name: str = "",
) -> go.Scatter:
    colour = palette.condition_colour(series)
    return go.Scatter(
        x=x,
        y=y,
        mode="markers",
        name=text.plotly(name),
        showlegend=bool(name),
        marker={"color": colour, "size": 9, "symbol": _SYMBOLS[series % len(_SYMBOLS)]},
        error_y={"array": above, "arrayminus": below, "color": colour, "width": 0},
        hoverinfo="y",
    )


def _titled(figure: go.Figure, title: str, ticks: Sequence[str], up: str, level: int) -> go.Figure:
    figure.add_hline(level, line={"color": palette.GREY, "width": 1, "dash": "dot"})
    return figure.update_layout(
        title={"text": text.plotly(title), "font_size": 14}, xaxis=named_axis(ticks), yaxis_title=up
    )
