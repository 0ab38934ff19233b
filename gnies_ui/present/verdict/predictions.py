"""Predicted changes as a table and as a figure.

Both take a DataFrame with the columns variable, change, low, high and scale, on that scale.
"""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gnies_core.support.result import FIRM, Support
from gnies_ui.present import palette
from gnies_ui.present.responses.sizes import Size
from gnies_ui.present.results.maps import named_axis
from gnies_ui.present.results.phrases import percent

SIZES = ["change", "low", "high"]
_MOST_PLOTTED = 15


def in_own_units(support: Support, prediction: pd.DataFrame) -> pd.DataFrame:
    """From the SD of `Support.predict`."""
    assert support.units is not None
    places = list(map(support.variables.index, prediction["variable"]))
    sizes = {size: prediction[size] * support.units[places] for size in SIZES}
    return prediction.assign(**sizes, scale=np.array(support.scales)[places])


def size_of(row: Mapping[Hashable, Any]) -> Size:
    kind = "fold" if row["scale"] == "log" else row["scale"]
    return Size(row["change"], row["low"], row["high"], kind)


def prediction_table(prediction: pd.DataFrame) -> pd.DataFrame:
    table = pd.DataFrame(
        [(row["variable"], *_in_words(size_of(row))) for row in prediction.to_dict("records")],
        columns=["Variable", "Predicted change", "95% interval"],
    )
    if "probability" in prediction:
        table["Probability of a change"] = list(map(percent, prediction["probability"]))
    return table


def _in_words(size: Size) -> tuple[str, str]:
    if np.isnan(size.change):
        return "cannot tell", ""
    return (size.comparison, size.interval) if size.change else ("none", "")


def prediction_figure(prediction: pd.DataFrame, folds: bool = False) -> go.Figure:
    """The first rows with their intervals. With ``folds``, the changes are natural logarithms."""
    shown, figure = prediction.head(_MOST_PLOTTED), go.Figure()
    clear = (shown["low"] > 0) | (shown["high"] < 0)
    if "probability" in shown:
        clear = shown["probability"] >= FIRM
    colours = np.where(
        clear, np.where(shown["change"] > 0, palette.VERMILLION, palette.BLUE), palette.GREY
    )
    change, low, high = (np.exp(shown[size]) if folds else shown[size] for size in SIZES)
    for k, (colour, *ends) in enumerate(zip(colours, low, high, strict=True)):
        figure.add_scatter(x=ends, y=[k, k], mode="lines", line_color=colour, hoverinfo="skip")
    marker = {"color": colours, "size": 9, "symbol": np.where(clear, "circle", "circle-open")}
    figure.add_scatter(
        x=change, y=np.arange(len(shown)), mode="markers", marker=marker, hoverinfo="x"
    )
    figure.add_vline(int(folds), line={"color": palette.GREY, "width": 1, "dash": "dot"})
    if folds:
        figure.update_xaxes(type="log", minorloglabels="complete")
    return figure.update_layout(
        xaxis_title=f"Predicted {'fold change' if folds else 'change in SD'}, with 95% interval",
        yaxis=named_axis(shown["variable"].tolist(), downwards=True),
        showlegend=False,
        height=80 + 24 * len(shown),
        margin={"t": 4},
    )
