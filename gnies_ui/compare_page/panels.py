"""Graphs side by side, with every variable in the same place."""

from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

from gnies_ui import text
from gnies_ui.network.component import show_graph
from gnies_ui.network.drawing import Drawing
from gnies_ui.network.layout import layout


class Panel(NamedTuple):
    title: str
    caption: str
    drawing: Drawing


def show_panels(panels: Sequence[Panel], key: str) -> None:
    """The first panel decides the positions."""
    first = panels[0].drawing
    positions = layout(first.graph, first.names)
    per_row = 2 if len(panels) in (1, 2, 4) or len(first.names) > 15 else 3
    for start in range(0, len(panels), per_row):
        for column, panel in zip(st.columns(per_row), panels[start:], strict=False):
            with column.container(border=True, gap="xxsmall"):
                st.markdown(f"**{text.markdown(panel.title)}**")
                st.caption(text.markdown(panel.caption))
                show_graph(panel.drawing.placed(positions), f"{key} {panel.title}", height=340)
