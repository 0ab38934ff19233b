"""Maps of what the conditions changed, and of how often the bootstrap found each arrow."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import plotly.graph_objects as go

from gnies_core.score.changes import Change
from gnies_core.search.result import Result
from gnies_core.support.result import FIRM
from gnies_ui.present import palette, text
from gnies_ui.present.pictures.placement.labels import shortened_apart, text_width
from gnies_ui.present.results.phrases import factor, percent, variability
from gnies_ui.present.results.sentences import change_sentence

if TYPE_CHECKING:
    from gnies_core.analysis.bootstrap import Bootstrap
    from gnies_ui.present.verdict.sources import Source

_NOTABLE_RATIO, _NOTABLE_SHARE = 1.2, 0.1
_MOST_LABELLED = 12  # conditions; beyond that, cells are too narrow for numbers
_MOST_ROWS = 15
_MOST_LEVEL = 2  # conditions whose names fit side by side without a slant
_TICK_SIZE = 12
_UNDER_THE_GRID = {"x": 0.5, "xanchor": "center", "y": 0, "yanchor": "top"}
# kind: (symbol, colour, size). They nest, so that one cell can show several.
_MARKERS = {
    "responds differently": ("square-open", palette.PURPLE, 21),
    "more variable": ("triangle-up", palette.VERMILLION, 12),
    "less variable": ("triangle-down", palette.BLUE, 12),
    "shifted": ("circle-open", palette.GREEN, 17),
}


def ratio_map(result: Result, control: int = 0) -> go.Figure:
    """Noise variances relative to the control, on a log scale centred on 1."""
    shown = mapped_variables(result)
    names, ratios = [result.variables[j] for j in shown], result.variance_ratios(control).T[shown]
    logs = np.log2(ratios)
    reach = max(1.0, float(np.ceil(np.abs(logs).max())))
    changed = np.abs(logs) >= np.log2(_NOTABLE_RATIO)
    hover = [
        [
            f"{variable} under {condition}: {variability(ratio)}"
            for condition, ratio in zip(result.conditions, row, strict=True)
        ]
        for variable, row in zip(names, ratios, strict=True)
    ]
    key = {-reach: "less variable", 0: "as in the control", reach: "more variable"}
    colours = [palette.tint(palette.BLUE), palette.FAINT, palette.tint(palette.ORANGE)]
    figure = _heat(logs, changed, np.vectorize(factor)(ratios), hover, colours, key)
    return _on_grid(figure, names, result.conditions)


def source_map(sources: Sequence["Source"], variables: Sequence[str]) -> go.Figure:
    """The probability that each source acts directly on each variable; of many, the likelier."""
    chances = np.column_stack([source.probability for source in sources])
    rows, columns = _likelier(chances.max(axis=1)), _likelier(chances.max(axis=0))
    names, heads = [variables[j] for j in rows], [sources[k].name for k in columns]
    hover = [[f"{head} acts directly on {name}" for head in heads] for name in names]
    figure = _shares(chances[np.ix_(rows, columns)], hover, percent, palette.ORANGE)
    return _on_grid(figure, names, heads)


def _likelier(chances: np.ndarray) -> np.ndarray:
    return np.sort(np.argsort(-chances, kind="stable")[: max(_MOST_ROWS, (chances >= FIRM).sum())])


def frequency_map(bootstrap: "Bootstrap") -> go.Figure:
    """How often the row was a cause of the column."""
    names = bootstrap.variables
    hover = [[f"{cause} → {effect}" for effect in names] for cause in names]
    figure = _shares(bootstrap.arrow_frequency, hover, "{:.0%}".format, palette.BLUE)
    return _on_grid(figure, names, names)


def _shares(
    shares: np.ndarray, claims: list[list[str]], spell: Callable[[float], str], colour: str
) -> go.Figure:
    labels = np.vectorize(spell)(shares)
    hover = np.char.add(np.char.add(np.array(claims), ": "), labels).tolist()
    key = {0.0: "0%", 1.0: "100%"}
    colours = [palette.FAINT, palette.tint(colour)]
    return _heat(shares, shares >= _NOTABLE_SHARE, labels, hover, colours, key)


def _heat(
    values: np.ndarray,
    notable: np.ndarray,
    labels: np.ndarray,
    hover: list[list[str]],
    colours: list[str],
    key: dict[float, str],
) -> go.Figure:
    """Translucent, so that in either theme the largest values stand out and the text reads."""
    gaps = {"xgap": 2, "ygap": 2}
    ground = go.Heatmap(
        z=np.where(notable, np.nan, 0),
        colorscale=[palette.FAINT] * 2,
        showscale=False,
        hoverinfo="skip",
    )
    cells = go.Heatmap(
        z=np.where(notable, values, np.nan),
        zmin=min(key),
        zmax=max(key),
        colorscale=colours,
        hovertext=[[text.plotly(words) for words in row] for row in hover],
        hoverinfo="text",
        colorbar={
            "tickvals": list(key),
            "ticktext": list(key.values()),
            "orientation": "h",
            "thickness": 8,
            "len": 0.7,
            **_UNDER_THE_GRID,
        },
    )
    figure = go.Figure([ground.update(gaps), cells.update(gaps)])
    if values.shape[1] <= _MOST_LABELLED:  # a heatmap's own text ignores the theme's colour
        rows, columns = np.nonzero(notable)
        written = [text.plotly(label) for label in labels[notable]]
        look = {"textfont_size": 11, "hoverinfo": "skip", "showlegend": False}
        figure.add_scatter(x=columns, y=rows, text=written, mode="text", **look)
    return figure


def mapped_variables(result: Result) -> list[int]:
    """All variables; among many, only the targets, as the ratios of the others are all 1."""
    if len(result.variables) > _MOST_ROWS and result.targets:
        return sorted(result.targets)
    return list(range(len(result.variables)))


def change_map(result: Result, control: int = 0) -> go.Figure:
    """For each target, the conditions in which it clearly differs from the control, and how."""
    targets, changes = sorted(result.targets), result.changes(control)
    figure = go.Figure()
    for kind, (symbol, colour, size) in _MARKERS.items():
        if shown := [change for change in changes if kind in _kinds(change)]:
            figure.add_scatter(
                x=[change.condition for change in shown],
                y=[targets.index(change.variable) for change in shown],
                name=kind,
                mode="markers",
                marker={"symbol": symbol, "color": colour, "size": size, "line_width": 2},
                marker_line_color=colour,
                hovertext=[text.plotly(change_sentence(result, change)) for change in shown],
                hoverinfo="text",
            )
    figure.update_layout(showlegend=True, legend={"orientation": "h", **_UNDER_THE_GRID})
    _on_grid(figure, [result.variables[j] for j in targets], result.conditions)
    return figure.update_xaxes(showgrid=True).update_yaxes(showgrid=True)


def _kinds(change: Change) -> set[str]:
    ratio = change.noise_ratio or 1
    present = (bool(change.effects), ratio > 1, ratio < 1, change.mean_shift is not None)
    return {kind for kind, found in zip(_MARKERS, present, strict=True) if found}


def named_axis(names: Sequence[str], downwards: bool = False) -> dict[str, Any]:
    """An axis on which position k is ``names[k]``, so that "1" or "2024-01" stay names."""
    ends = [-0.5, len(names) - 0.5]
    return {
        "tickvals": list(range(len(names))),
        "ticktext": [text.plotly(name) for name in shortened_apart(names)],
        "range": ends[::-1] if downwards else ends,
        "showgrid": False,
        "zeroline": False,
        "automargin": True,
        "fixedrange": True,
    }


def _on_grid(figure: go.Figure, variables: Sequence[str], conditions: Sequence[str]) -> go.Figure:
    """The conditions head the columns, so that a long map can be read from its top."""
    xaxis = named_axis(conditions)
    headroom = 12 + text_width(max(xaxis["ticktext"], key=len)[:20], _TICK_SIZE) * 0.82
    if level := len(conditions) <= _MOST_LEVEL:
        headroom = 28
    heads = {
        "side": "top",
        "tickangle": 0 if level else -55,
        "tickfont_size": _TICK_SIZE,
        "ticklabeloverflow": "allow",
    }
    return figure.update_layout(
        xaxis=xaxis | heads,
        yaxis=named_axis(variables, downwards=True),
        height=headroom + 50 + (24 if len(variables) > 5 else 32) * max(2, len(variables)),
        margin={"t": headroom, "b": 50, "r": 16},
    )
