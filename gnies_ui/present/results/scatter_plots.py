"""The plots behind one edge and one variable."""

import numpy as np
import plotly.graph_objects as go

from gnies_core.analysis.evidence import Spread
from gnies_core.analysis.link_points import LinkPoints
from gnies_core.search.result import Result
from gnies_core.support.result import Support
from gnies_ui.present import palette, text
from gnies_ui.present.pictures.placement.labels import shortened, shortened_apart
from gnies_ui.present.results.maps import named_axis
from gnies_ui.present.results.phrases import on_scale

_SYMBOLS = ("circle", "diamond", "square", "x", "triangle-up")  # once the colours repeat


def partial_plot(result: Result, cause: int, effect: int, points: list[np.ndarray]) -> go.Figure:
    adjusted = ", other causes removed" if result.dag[:, effect].sum() > 1 else ", centred"
    x_name, y_name = (shortened(result.variables[j]) for j in (cause, effect))
    slopes = result.parameters.coefficients[:, cause, effect]
    return _scatter(result.conditions, points, slopes, x_name + adjusted, y_name)


def link_plot(support: Support, source: int, target: int, found: LinkPoints) -> go.Figure:
    x_name, y_name = (
        f"{on_scale(shortened(support.variables[j]), support.scales[j])}, in SD"
        for j in (source, target)
    )
    slopes = np.full(len(found.points), found.slope)
    return _scatter(support.conditions, found.points, slopes, x_name, y_name)


def _scatter(
    conditions: list[str], points: list[np.ndarray], slopes: np.ndarray, x_name: str, y_name: str
) -> go.Figure:
    figure, labels = go.Figure(), shortened_apart(conditions)
    for e, pairs in enumerate(points):
        symbol = _SYMBOLS[e // len(palette.CATEGORICAL) % len(_SYMBOLS)]
        figure.add_scatter(
            x=pairs[:, 0],
            y=pairs[:, 1],
            mode="markers",
            name=text.plotly(labels[e]),
            marker={"color": palette.condition_colour(e), "size": 4, "symbol": symbol},
            opacity=0.7,
        )
    for slope in np.unique(slopes):
        sharing = np.flatnonzero(slopes == slope).tolist()
        xs = np.concatenate([points[e][:, 0] for e in sharing])
        ends = np.array([xs.min(), xs.max()])
        colour = palette.condition_colour(sharing[0]) if len(sharing) == 1 else palette.GREY
        figure.add_scatter(
            x=ends, y=slope * ends, mode="lines", line_color=colour, showlegend=False, name="fit"
        )
    return figure.update_layout(
        xaxis={"title": {"text": text.plotly(x_name), "standoff": 4}},
        yaxis={"title": {"text": text.plotly(y_name), "standoff": 8}, "automargin": True},
        legend={"itemsizing": "constant", "font_size": 11, "tracegroupgap": 0},
        height=240,
        margin_t=0,
    )


def spread_plot(result: Result, spread: Spread) -> go.Figure:
    figure = go.Figure()
    for axis, percentiles in (("x", spread.values), ("x2", spread.noise)):
        for e, row in enumerate(percentiles):
            fences = ("lowerfence", "q1", "median", "q3", "upperfence")
            figure.add_box(
                y=[e],
                **{name: [value] for name, value in zip(fences, row, strict=True)},
                orientation="h",
                xaxis=axis,
                name=text.plotly(result.conditions[e]),
                marker_color=palette.condition_colour(e),
                line_width=1.5,
                width=0.6,
            )
    return figure.update_layout(
        xaxis={"domain": (0, 0.47), "title": "Values"},
        xaxis2={"domain": (0.53, 1), "title": "Noise", "anchor": "y"},
        yaxis=named_axis(result.conditions, downwards=True),
        showlegend=False,
        height=max(160, 60 + 23 * len(result.conditions)),
        margin_t=0,
    )
