"""A penalty path as one grid: a row for each target and edge, a column for each λ."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gnies_core.analysis.penalty_path import PenaltyPath
from gnies_ui.present import palette, text

ABSENT, FORWARD, BACKWARD, TARGET = 0, 1, 2, 4  # an undirected edge is FORWARD + BACKWARD
_ROW_HEIGHT, _MOST_LABELLED = 19, 200


class _Look(NamedTuple):
    word: str
    symbol: str
    colour: str


_LOOKS = (
    _Look("absent", "", palette.FAINT),
    _Look("as named", "→", palette.BLUE),
    _Look("reversed", "←", palette.PURPLE),
    _Look("undirected", "—", palette.GREY),
    _Look("target", "●", palette.TARGET),
)


class Grid(NamedTuple):
    labels: list[str]
    cells: np.ndarray  # rows × penalties
    multiples: list[float]
    current: int  # the column of the λ in use


def grid_of(path: PenaltyPath, variables: list[str]) -> Grid:
    """Targets, then edges; within each, those that survive the most penalties first."""
    targets = [
        (variables[j], path.target_sets[:, j] * TARGET)
        for j in np.flatnonzero(path.target_sets.any(axis=0))
    ]
    edges, ever = [], path.graphs.sum(axis=0)
    for a, b in np.argwhere(np.triu(ever + ever.T)):
        i, j = (a, b) if ever[a, b] >= ever[b, a] else (b, a)
        cells = FORWARD * path.graphs[:, i, j] + BACKWARD * path.graphs[:, j, i]
        edges.append((f"{variables[i]} {'→' if FORWARD in cells else '—'} {variables[j]}", cells))
    rows = [
        row
        for group in (targets, edges)
        for row in sorted(group, key=lambda row: -np.count_nonzero(row[1]))
    ]
    multiples = [float(multiple) for multiple in path.multiples]
    cells = np.array([cells for _, cells in rows], int).reshape(len(rows), len(multiples))
    current = int(np.argmin(np.abs(np.array(multiples) - path.current)))
    return Grid([label for label, _ in rows], cells, multiples, current)


def grid_table(grid: Grid) -> pd.DataFrame:
    words = np.array([look.word for look in _LOOKS])[grid.cells]
    table = pd.DataFrame(words, columns=[f"{multiple:.6g}" for multiple in grid.multiples])
    table.insert(0, "Target or edge", grid.labels)
    return table


def grid_summary(grid: Grid) -> str:
    """A link lasts although its direction turns."""
    now = grid.cells[:, grid.current]
    there, same = (grid.cells != ABSENT).all(axis=1), (grid.cells == now[:, None]).all(axis=1)
    groups = {
        "link": ((now != ABSENT) & (now != TARGET), there),
        "direction": ((now == FORWARD) | (now == BACKWARD), same),
        "target": (now == TARGET, there),
    }
    lasting = text.join(
        f"{(rows & lasts).sum()} of its {text.count(rows.sum(), noun)}"
        for noun, (rows, lasts) in groups.items()
        if rows.any()
    )
    if not lasting:
        return "The best-scoring graph is empty at the current λ."
    return f"At every λ shown, the best-scoring graph keeps {lasting}."


def grid_figure(grid: Grid) -> go.Figure:
    labels = [text.plotly(label) for label in grid.labels]
    ticks = [f"{multiple:.3g}" for multiple in grid.multiples]
    figure = go.Figure(_heatmap(grid, labels, ticks))
    labelled = len(labels) <= _MOST_LABELLED
    for kind, look in enumerate(_LOOKS[1:], 1):
        _add_legend_entry(figure, look)
        if labelled:
            rows, columns = np.nonzero(grid.cells == kind)
            font = {"color": "white", "size": 13}
            style = {"mode": "text", "hoverinfo": "skip", "showlegend": False}
            figure.add_scatter(x=columns, y=rows, text=look.symbol, textfont=font, **style)
    outline = {"color": palette.VERMILLION, "width": 2.5}
    figure.add_vrect(grid.current - 0.5, grid.current + 0.5, line=outline)
    ticks[grid.current] = f"<b>current<br>{ticks[grid.current]}</b>"
    figure.update_xaxes(_axis(ticks), side="top", title="λ, in multiples of log N", tickangle=0)
    figure.update_yaxes(_axis(labels), range=[len(labels) - 0.5, -0.5], showticklabels=labelled)
    return figure.update_layout(height=110 + _ROW_HEIGHT * min(max(len(labels), 6), _MOST_LABELLED))


def _heatmap(grid: Grid, labels: list[str], ticks: list[str]) -> go.Heatmap:
    hover = [
        [
            f"{label}<br>λ = {tick}: {_LOOKS[kind].word}"
            for tick, kind in zip(ticks, row, strict=True)
        ]
        for label, row in zip(labels, grid.cells, strict=True)
    ]
    return go.Heatmap(
        z=grid.cells,
        zmin=0,
        zmax=len(_LOOKS) - 1,
        colorscale=[look.colour for look in _LOOKS],
        showscale=False,
        xgap=2,
        ygap=2 if len(labels) <= _MOST_LABELLED else 0,
        text=hover,
        hoverinfo="text",
    )


def _add_legend_entry(figure: go.Figure, look: _Look) -> None:
    marker = {"symbol": "square", "size": 14, "color": look.colour}
    name = f"{look.symbol} {look.word}"
    figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=name)
    figure.update_layout(legend={"itemclick": False, "itemdoubleclick": False})


def _axis(ticks: list[str]) -> dict[str, object]:
    positions = list(range(len(ticks)))
    lines = {"showgrid": False, "zeroline": False}
    return {"tickvals": positions, "ticktext": ticks, "range": [-0.5, len(ticks) - 0.5], **lines}
