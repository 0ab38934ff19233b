"""Figures for papers, each with its downloads."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import streamlit as st

from gnies_ui.frame.browser_tab import workspace
from gnies_ui.present import text

if TYPE_CHECKING:
    from gnies_ui.present.responses.canvas import Chart


def show_chart(chart: "Chart", name: str) -> None:
    key = text.file_stem(name)
    with st.container(gap="xxsmall"):
        st.image(chart.svg, width=round(chart.width), alt=chart.caption)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(text.markdown(chart.caption), width="stretch")
            offer_files(lambda: chart.svg, chart.png, key, f"chart {key}")


def offer_files(svg: Callable[[], str], png: Callable[[], bytes], name: str, key: str) -> None:
    for kind, mime, make in (("SVG", "image/svg+xml", svg), ("PNG", "image/png", png)):
        st.download_button(
            kind,
            make,
            f"{text.file_stem(workspace().title)}-{name}.{kind.lower()}",
            mime,
            f"{key} {kind}",
            help=f"Download this figure as {kind}, on white.",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
