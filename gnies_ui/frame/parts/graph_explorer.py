"""A graph to explore: find a variable, filter the edges, drag nodes, and download the view."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from gnies_core.support.result import FIRM
from gnies_ui.frame.browser_tab import workspace
from gnies_ui.frame.parts.binding import bound
from gnies_ui.frame.parts.figures import offer_files
from gnies_ui.frame.parts.graph_component import mount
from gnies_ui.frame.parts.positions import in_place
from gnies_ui.present import text
from gnies_ui.present.pictures.drawing import Drawing, Selection
from gnies_ui.present.pictures.focus import REACHES, Focus, focused
from gnies_ui.present.pictures.placement.free_room import dropped
from gnies_ui.present.pictures.placement.labels import half_sizes
from gnies_ui.present.pictures.png import to_png
from gnies_ui.present.pictures.shapes import positions_of
from gnies_ui.present.pictures.svg import to_svg

_Control = Callable[[str], dict[str, Any]]  # a field of `Focus` → the arguments of its widget
_TOOLS = 74  # pixels, above and below the picture
_FOUND_HEIGHT = 470  # in a taller picture, what was found would lie below the fold


def explore_graph(
    drawing: Drawing,
    key: str,
    height: int = 440,
    on_click: Callable[[Selection], None] | None = None,
    with_filters: bool = True,
) -> Drawing:
    """As `show_graph`, with tools. Returns the drawing as it is shown.

    Clicks are reported in the numbers of ``drawing``, whatever part of it is on view.
    """
    work, keys = workspace(), drawing.node_keys()
    focus: Focus = work.page_state.get(key, Focus())
    if focus.node not in keys:
        focus = replace(focus, node=None)
    shown, nodes = focused(in_place(drawing), focus)
    # A part of the graph has a layout of its own, and a drag there leaves the whole as it was.
    dragged = work.positions
    if shown.positions is None:
        dragged = work.page_state.setdefault((key, *shown.node_keys()), {})
        shown = shown.placed(positions_of(shown, dragged))

    def drag(node: int, x: float, y: float) -> None:
        places = dropped(positions_of(shown), node, np.array([x, y]), half_sizes(shown.names))
        dragged.update(zip(shown.node_keys(), map(tuple, places.tolist()), strict=True))

    def click(clicked: Selection) -> None:
        if on_click is not None:
            on_click(tuple(nodes[k] for k in clicked))

    def control(field: str) -> dict[str, Any]:
        def change(value: Any) -> None:
            work.page_state[key] = replace(focus, **{field: value})

        return bound(f"{key} {field}", getattr(focus, field), change)

    with st.container(gap="xxsmall", key=f"{key}-explorer"):
        if with_filters:
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                _finder(keys, focus, control)
                _filters(drawing, focus, control, f"{key} filters")
        found = None if focus.node is None else shown.node_keys().index(focus.node)
        if found is not None:
            height = min(height, _FOUND_HEIGHT)
        extras = {"found": found, "zoomToFound": focus.reach == REACHES[0]}
        mount([shown], extras, key, height - _TOOLS, on_click and click, drag)
        with st.container(horizontal=True, vertical_alignment="center", key=f"{key}-foot"):
            if dragged:
                st.button(
                    "Undo all dragging", f"{key} undo", on_click=dragged.clear, type="tertiary"
                )
            else:
                st.caption("Drag a node to move it.", width="content")
            st.space("stretch")
            offer_files(partial(to_svg, shown), partial(to_png, shown), "view", key)
        if shown.notes:
            st.caption(text.markdown(" ".join(shown.notes)))
    return shown


def _finder(keys: list[str], focus: Focus, control: _Control) -> None:
    st.selectbox(
        "Find a variable",
        keys,
        index=None,
        placeholder="Find a variable",
        label_visibility="collapsed",
        width=165,
        **control("node"),
    )
    if focus.node is not None:
        st.selectbox(
            "Show with it", REACHES, label_visibility="collapsed", width=150, **control("reach")
        )


def _filters(drawing: Drawing, focus: Focus, control: _Control, key: str) -> None:
    marks = [edge.mark for edge in drawing.edges()]
    has_probabilities = any(mark.probability is not None for mark in marks)
    has_strengths = any(mark.strength is not None for mark in marks)
    if not has_probabilities and not has_strengths:
        return
    # The label says what is hidden or added, since the sliders are out of sight.
    limits = focus.limits(drawing)
    label = "Weaker links" if has_probabilities else "Filter"
    menu = st.popover(f"Links {', '.join(limits)}" if limits else label, key=key)
    with menu.container(horizontal=True, gap="medium", width="content"):  # to cover less of it
        if has_probabilities:
            st.select_slider(
                "Least probability",
                [step / 20 for step in range(2, 20)] + [0.99],
                format_func="{:.0%}".format,
                help=f"Links are firm from {FIRM:.0%}. Weaker ones are drawn faintly.",
                width=170,
                **control("probability"),
            )
        if has_strengths:
            st.slider(
                "Least strength",
                0.0,
                1.0,
                step=0.05,
                help="By how many standard deviations one variable moves with one of the other.",
                width=170,
                **control("strength"),
            )
