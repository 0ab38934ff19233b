"""Two columns against each other, on which a rectangle can be drawn."""

import numpy as np
import streamlit as st
from plotly.graph_objects import Figure, Scatter
from streamlit.delta_generator import DeltaGenerator

from gnies_core.data.gates import BETWEEN, Gate
from gnies_core.reading.design.proposal import Proposal
from gnies_ui.present import palette, text

_POINTS = 2500
_MOST_IN_LEGEND, _MOST_TICKS = 8, 9
_CLEAR = "rgba(0, 0, 0, 0)"


def draw_rectangle(proposal: Proposal, columns: list[str], axes: DeltaGenerator) -> list[Gate]:
    """The two ranges of the rectangle that is drawn; none before that."""
    with axes:
        shown = [st.selectbox(axis, columns, k) for k, axis in enumerate(("Across", "Up"))]
        squeezed = st.toggle("Log-like axes", key="gate axes")
    pool, used = proposal.pool, np.flatnonzero(proposal.condition_of_row >= 0)
    rows = np.random.default_rng(0).choice(used, min(len(used), _POINTS), replace=False)
    values = [pool.cells(pool.find([name])[0])[rows] for name in shown]
    scales = [_linear_range(own) if squeezed else None for own in values]
    figure = _figure(proposal, rows, values, scales)
    figure.update_layout(xaxis_title=text.plotly(shown[0]), yaxis_title=text.plotly(shown[1]))
    drawn = st.plotly_chart(
        figure,
        key=f"gate plot {hash((*shown, squeezed, proposal.choices))}",
        on_select="rerun",
        selection_mode="box",
        config={"displayModeBar": False},
    )
    boxes = drawn["selection"]["box"][-1:]
    return [
        Gate(name, BETWEEN, _ends(box[axis], scale))
        for box in boxes
        for name, axis, scale in zip(shown, "xy", scales, strict=True)
    ]


def _linear_range(values: np.ndarray) -> float:
    """The arcsinh's cofactor: a power of ten near the small values."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return float(10 ** np.round(np.log10(np.quantile(sizes, 0.2)))) if len(sizes) else 1


def _ends(drawn: list[float], scale: float | None) -> tuple[float, ...]:
    """Rounded by less than a hand can draw."""
    low, high = sorted(np.sinh(drawn) * scale if scale else drawn)
    size = min(high - low, max(abs(low), scale or np.inf)) or 1
    digits = 2 - int(np.floor(np.log10(size)))
    return round(float(low), digits), round(float(high), digits)


def _ticks(values: np.ndarray, scale: float) -> np.ndarray:
    """Round numbers in the range of the values, as finely spaced as their labels allow."""
    known = values[np.isfinite(values)]
    if not known.size or not np.ptp(known):
        return known[:1]
    room, ticks = np.ptp(np.arcsinh(known / scale)) / _MOST_TICKS, list[float]()
    for steps in ([0], [1], [5, 2], [3, 1.5, 7, 4]):
        sizes = np.outer(steps, scale * 10.0 ** np.arange(12, -2, -1)).ravel()
        for tick in np.r_[sizes, -sizes]:
            apart = np.abs(np.arcsinh(np.array(ticks) / scale) - np.arcsinh(tick / scale))
            if known.min() <= tick <= known.max() and (apart > room).all():
                ticks.append(tick + 0.0)
    return np.sort(ticks) if len(ticks) > 1 else np.array([known.min(), known.max()])


def _figure(
    proposal: Proposal, rows: np.ndarray, values: list[np.ndarray], scales: list[float | None]
) -> Figure:
    figure = Figure()
    x, y = (np.arcsinh(v / s) if s else v for v, s in zip(values, scales, strict=True))
    for e, name in enumerate(proposal.conditions):
        own = proposal.condition_of_row[rows] == e
        marker = {"color": palette.condition_colour(e), "size": 4, "opacity": 0.55}
        points = Scatter(x=x[own], y=y[own], mode="markers", marker=marker, hoverinfo="none")
        figure.add_trace(points.update(name=text.plotly(name)))
    for update, own, scale in zip(
        (figure.update_xaxes, figure.update_yaxes), values, scales, strict=True
    ):
        update(ticks="outside", showgrid=True)
        if scale:
            ticks = _ticks(own, scale)
            places, labels = np.arcsinh(ticks / scale).tolist(), [f"{t:,.10g}" for t in ticks]
            update(tickmode="array", tickvals=places, ticktext=labels)
    return figure.update_layout(
        dragmode="select",
        selectdirection="d",
        height=360,
        margin={"l": 8, "r": 8, "t": 8, "b": 8},
        paper_bgcolor=_CLEAR,
        plot_bgcolor=_CLEAR,
        legend={"itemsizing": "constant", "orientation": "h", "y": 1, "yanchor": "bottom"},
        showlegend=len(proposal.conditions) <= _MOST_IN_LEGEND,
    )
