"""What the model predicted of the hidden treatments, beside what they did."""

from typing import TYPE_CHECKING

import pandas as pd

from gnies_ui.present import palette, text

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from gnies_core.support.self_test import SelfTest

METHOD = (
    "To test the model, each treatment was left out in turn, and its effects on the other "
    "variables were predicted from the change in its direct targets alone."
)
READING = (
    "Each point is one variable under one hidden treatment. Good predictions lie on the diagonal. "
    "Changes are in standard deviations (SD) within conditions."
)
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down")
_MOST_IN_LEGEND = 8


def prediction_table(test: "SelfTest") -> pd.DataFrame:
    """The largest measured changes first."""
    table = test.predictions.sort_values("observed", key=abs, ascending=False, ignore_index=True)
    names = {
        "treatment": "Hidden treatment",
        "variable": "Variable",
        "predicted": "Predicted change (SD)",
        "observed": "Measured change (SD)",
    }
    return table[list(names)].rename(columns=names)


def prediction_figure(test: "SelfTest") -> "Figure":
    import plotly.graph_objects as go

    table = test.predictions
    reach = 1.1 * max(table[["predicted", "observed"]].abs().max().max(), 0.5)
    diagonal = {"color": palette.GREY, "width": 1, "dash": "dot"}
    figure = go.Figure().add_shape(
        type="line", x0=-reach, y0=-reach, x1=reach, y1=reach, line=diagonal
    )
    few = table["treatment"].nunique() <= _MOST_IN_LEGEND
    for k, (name, rows) in enumerate(
        table.groupby("treatment", sort=False) if few else [("", table)]
    ):
        figure.add_scatter(
            x=rows["observed"],
            y=rows["predicted"],
            mode="markers",
            name=text.plotly(name),
            marker={
                "color": palette.condition_colour(k),
                "symbol": _SYMBOLS[k % len(_SYMBOLS)],
                "size": 9,
                "opacity": 0.8,
            },
            text=[
                text.plotly(f"{v} under {t}")
                for v, t in zip(rows["variable"], rows["treatment"], strict=True)
            ],
            hovertemplate="%{text}<br>measured %{x:+.2f}, predicted %{y:+.2f}<extra></extra>",
        )
    return figure.update_layout(
        xaxis={"title": "Measured change (SD)", "range": [-reach, reach], "zeroline": True},
        yaxis={"title": "Predicted change (SD)", "range": [-reach, reach]},
        showlegend=few,
        legend_title="Hidden treatment",
    )
