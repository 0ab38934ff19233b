"""One variable's distribution in each condition, before and after a transform."""

import numpy as np
from plotly.graph_objects import Figure, Scatter
from plotly.subplots import make_subplots

from gnies_core.data.dataset import Dataset
from gnies_ui.present import palette, text

_BINS = 40


def histograms(panels: dict[str, Dataset], variable: int) -> Figure:
    figure = make_subplots(cols=len(panels), subplot_titles=list(panels), horizontal_spacing=0.07)
    for panel, dataset in enumerate(panels.values(), 1):
        columns = [sample[:, variable] for sample in dataset.samples]
        columns = [column[np.isfinite(column)] for column in columns]
        edges = np.histogram_bin_edges(np.concatenate(columns), _BINS)
        for e, (name, column) in enumerate(zip(dataset.conditions, columns, strict=True)):
            outline = Scatter(
                x=(edges[1:] + edges[:-1]) / 2,
                y=np.histogram(column, edges)[0] / max(len(column), 1),
                mode="lines",
                line={"color": palette.condition_colour(e), "shape": "hvh", "width": 1.5},
                name=text.plotly(name),
                legendgroup=str(e),
                showlegend=panel == 1,
            )
            figure.add_trace(outline, row=1, col=panel)
    figure.update_xaxes(title_text=text.plotly(dataset.variables[variable]))
    figure.update_yaxes(tickformat=".0%", rangemode="tozero")
    figure.update_annotations(font_size=14)
    return figure.update_layout(yaxis_title="Share of rows", legend_tracegroupgap=0)
