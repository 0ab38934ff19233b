"""One variable's residuals in one condition."""

import numpy as np
import plotly.graph_objects as go

from gnies_core.analysis.checks.dependence import own_mixing
from gnies_core.analysis.checks.distribution import normal_scores
from gnies_core.analysis.checks.residuals import FitResiduals, Residuals
from gnies_core.analysis.checks.verdicts import ALONE
from gnies_ui.present import palette, text

_MOST_POINTS, _EXTREMES, _BINS = 1000, 50, 15


def quantiles(residuals: Residuals, j: int, e: int) -> go.Figure:
    ordered = np.sort(residuals.kept[e][:, j])
    expected = normal_scores(len(ordered))
    figure = _cloud(expected, ordered)
    ends = expected[[0, -1]]
    figure.add_scatter(x=ends, y=ends * ordered.std(), mode="lines", line_color=palette.ORANGE)
    return _titled(figure, residuals, j, e, "Expected of a bell curve (standard deviations)")


def along_rows(residuals: Residuals, j: int, e: int) -> go.Figure:
    """Of all rows, since an outlier may not be among those kept."""
    figure = _with_average(residuals.row_numbers(e) + 1, residuals.of_rows(e, slice(None))[:, j])
    return _titled(figure, residuals, j, e, "Row")


def against_cause(residuals: Residuals, j: int, e: int, cause: int = ALONE) -> go.Figure:
    """By default against all causes together, or along the rows for a variable with none."""
    if not residuals.dag[:, j].any():
        return along_rows(residuals, j, e)
    values, noise = residuals.values(e), residuals.kept[e][:, j]
    if cause == ALONE:
        along, label = values[:, j] - noise, "Value predicted from the causes"
    else:
        along, label = values[:, cause], residuals.dataset.variables[cause]
    return _titled(_with_average(along, noise), residuals, j, e, label)


def against_residual(residuals: Residuals, j: int, e: int, other: int) -> go.Figure:
    noise = residuals.kept[e][:, [other, j]]
    if isinstance(residuals, FitResiduals):
        noise = residuals.values(e) @ own_mixing(residuals, e)[:, [other, j]]
    figure = _with_average(*(noise - noise.mean(axis=0)).T)
    return _titled(figure, residuals, j, e, f"Residual of {residuals.dataset.variables[other]}")


def histogram(residuals: Residuals, j: int, e: int) -> go.Figure:
    return _titled(_bars(residuals.readings(e)[:, j]), residuals, j, e, "Measured value", "Rows")


def residual_histogram(residuals: Residuals, j: int, e: int) -> go.Figure:
    return _titled(_bars(residuals.kept[e][:, j]), residuals, j, e, "Residual", "Rows")


def _bars(values: np.ndarray) -> go.Figure:
    counts, edges = np.histogram(values, bins=int(np.clip(len(values) // 8, 12, 60)))
    figure = go.Figure(go.Bar(x=(edges[1:] + edges[:-1]) / 2, y=counts, marker_color=palette.BLUE))
    return figure.update_layout(bargap=0.05)


def _cloud(x: np.ndarray, y: np.ndarray) -> go.Figure:
    spread_out = np.linspace(0, len(x) - 1, _MOST_POINTS).astype(int)
    shown = np.union1d(spread_out, np.argsort(np.abs(y))[-_EXTREMES:])
    marker = {"color": palette.BLUE, "size": 5, "opacity": 0.5}
    return go.Figure(go.Scatter(x=x[shown], y=y[shown], mode="markers", marker=marker))


def _with_average(x: np.ndarray, y: np.ndarray) -> go.Figure:
    bins = np.array_split(np.argsort(x), np.clip(len(x) // 10, 1, _BINS))
    return _cloud(x, y).add_scatter(
        x=[x[rows].mean() for rows in bins],
        y=[y[rows].mean() for rows in bins],
        mode="lines",
        line={"color": palette.ORANGE, "width": 3},
    )


def _titled(
    figure: go.Figure, residuals: Residuals, j: int, e: int, across: str, up: str = "Residual"
) -> go.Figure:
    title = f"{residuals.dataset.variables[j]} in {residuals.dataset.conditions[e]}"
    return figure.update_traces(hoverinfo="x+y").update_layout(
        title={"text": text.plotly(title), "font_size": 14},
        xaxis_title=text.plotly(across),
        yaxis_title=up,
        showlegend=False,
    )
