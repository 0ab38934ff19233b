"""Real data beside their semi-synthetic copy: one variable at a time, and in pairs."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from plotly.subplots import make_subplots

from gnies_core.analysis.recovery import Recovery
from gnies_core.data.dataset import Dataset
from gnies_core.data.independence import independent_rows
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.present import palette, text

_KINDS = {"Real": palette.VERMILLION, "Semi-synthetic": palette.BLUE}
_COLUMNS, _MOST_HISTOGRAMS, _MOST_POINTS = 4, 12, 1500


def show_likeness(dataset: Dataset, recovery: Recovery) -> None:
    st.header("Do the copies look like the data?", anchor=False)
    st.markdown(
        "The Kolmogorov–Smirnov distance between a real column and its copy runs from 0 (alike) "
        f"to 1. Here its median is **{np.median(recovery.distances):.3f}** and its largest "
        f"{recovery.distances.max():.3f}."
    )
    names, conditions = dataset.variables, dataset.conditions
    e = st.selectbox("Condition", range(len(conditions)), format_func=conditions.__getitem__)
    samples = (independent_rows(dataset).dataset.samples[e], recovery.example.samples[e])
    single, pairs, distances = st.tabs(["Each variable", "Pairs", "Distances"])
    with single:
        shown = list(range(len(names)))
        if len(names) > _MOST_HISTOGRAMS:
            shown = sorted(np.argsort(-recovery.distances[e])[:_MOST_HISTOGRAMS].tolist())
            st.caption(f"The {_MOST_HISTOGRAMS} variables whose copies are least alike.")
        theme.show(_histograms(samples, shown, names))
    with pairs:
        edge = next(iter(np.argwhere(recovery.supposed).tolist()), [0, 1])
        x, y = (
            column.selectbox(label, range(len(names)), index, format_func=names.__getitem__)
            for column, label, index in zip(st.columns(2), ["Across", "Up"], edge, strict=True)
        )
        theme.show(_scatters(samples, x, y, names), height=360)
    with distances:
        index = pd.Index(conditions, name="Condition")
        widgets.table(pd.DataFrame(recovery.distances.round(3), index, names), "KS distances")


def _histograms(samples: tuple[np.ndarray, ...], shown: list[int], names: list[str]) -> go.Figure:
    rows = math.ceil(len(shown) / _COLUMNS)
    titles = [text.plotly(names[j]) for j in shown]
    figure = make_subplots(rows, _COLUMNS, subplot_titles=titles, vertical_spacing=0.4 / rows)
    for k, j in enumerate(shown):
        low, high = np.quantile(samples[0][:, j], [0.005, 0.995])
        edges = np.histogram_bin_edges([low, high], 30)
        for sample, (kind, colour), fill in zip(
            samples, _KINDS.items(), ["tozeroy", "none"], strict=True
        ):
            outline = go.Scatter(
                x=(edges[1:] + edges[:-1]) / 2,
                y=np.histogram(sample[:, j], edges)[0],
                name=kind,
                legendgroup=kind,
                showlegend=k == 0,
                mode="lines",
                fill=fill,
                line={"color": colour, "shape": "hvh", "width": 1 if kind == "Real" else 2},
            )
            figure.add_trace(outline, k // _COLUMNS + 1, k % _COLUMNS + 1)
    figure.update_annotations(font_size=13).update_yaxes(visible=False)
    return figure.update_layout(height=150 * rows + 50)


def _scatters(samples: tuple[np.ndarray, ...], x: int, y: int, names: list[str]) -> go.Figure:
    figure = make_subplots(1, 2, subplot_titles=list(_KINDS), shared_yaxes=True)
    for column, (sample, colour) in enumerate(zip(samples, _KINDS.values(), strict=True), 1):
        rows = sample[:: math.ceil(len(sample) / _MOST_POINTS)]
        marker = {"color": colour, "size": 4, "opacity": 0.5}
        points = go.Scatter(x=rows[:, x], y=rows[:, y], mode="markers", marker=marker, name="")
        figure.add_trace(points, 1, column)
    figure.update_xaxes(title=text.plotly(names[x]), matches="x")
    figure.update_yaxes(title=text.plotly(names[y]), col=1)
    return figure.update_annotations(font_size=14).update_layout(showlegend=False)
