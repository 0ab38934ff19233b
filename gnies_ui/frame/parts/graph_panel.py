"""A graph with a panel beside it, and the link or variable that the panel is about."""

from collections.abc import Callable

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gnies_core.support.result import FIRM
from gnies_ui.frame.browser_tab import workspace
from gnies_ui.frame.parts.binding import bound
from gnies_ui.frame.parts.graph_explorer import explore_graph
from gnies_ui.present.pictures.drawing import Drawing, Mark, Selection
from gnies_ui.present.pictures.placement.labels import FONT_SIZE, half_sizes
from gnies_ui.present.results.phrases import edge_name

Names = tuple[str, ...]  # in column order; they mean the same after the graph changes
_ASKED = "asked about"
_HEIGHT, _FULL_WIDTH_HEIGHT = 510, 800
_ROOM_BESIDE_A_PANEL = (510, 380)  # pixels, in a 1280 × 720 window
_SMALLEST_TYPE = 7.5  # pixels
_MANY_VARIABLES, _MANY_CONDITIONS = 20, 14


class GraphAndPanel:
    """A ``summary`` makes way for a large graph; a map of many ``conditions`` goes first."""

    def __init__(self, drawing: Drawing, summary: bool = False, conditions: int = 0) -> None:
        self._alone = summary and _needs_full_width(drawing)
        self._picture: DeltaGenerator
        self.panel: DeltaGenerator
        if self._alone:
            self._picture, self.panel = st.container(), st.container()
        elif conditions > _MANY_CONDITIONS:
            self.panel, self._picture = st.container(), st.container()
        else:
            shares = [3, 2] if summary or drawing.variable_count > _MANY_VARIABLES else [11, 9]
            self._picture, self.panel = st.columns(shares)

    def draw(
        self, drawing: Drawing, on_part: Callable[[], None], on_source: Callable[[], None] | None
    ) -> None:
        """``on_part`` follows a click on a variable or link, ``on_source`` one on a treatment."""

        def follow(clicked: Selection) -> None:
            kinds = {drawing.kinds.get(j) for j in clicked}
            if "hidden" in kinds:
                clicked = _sharing(drawing).get(max(clicked), ())
            if kinds <= {None, "hidden"} and clicked:
                _select(tuple(drawing.names[j] for j in sorted(clicked)))
                on_part()
            elif kinds & {"treatment", "covariate"} and on_source is not None:
                on_source()

        with self._picture:
            explore_graph(drawing, "graph", _FULL_WIDTH_HEIGHT if self._alone else _HEIGHT, follow)


def _needs_full_width(drawing: Drawing) -> bool:
    """Would the names be too small to read beside a panel?"""
    count = drawing.variable_count
    extent = np.ptp(np.asarray(drawing.positions)[:count], axis=0)
    extent += 2 * half_sizes(drawing.names[:count]).max(axis=0)
    size = FONT_SIZE * (_ROOM_BESIDE_A_PANEL / extent).min()
    return count > _MANY_VARIABLES and bool(size < _SMALLEST_TYPE)


def choose_part(drawing: Drawing) -> Selection:
    """The link or variable that was last clicked or picked; at first, the strongest link."""
    variables = range(drawing.variable_count)
    edges = sorted(
        drawing.only(variables).edges(),
        key=lambda edge: (-min(edge.mark.probability or 1, FIRM), -abs(edge.mark.strength or 0)),
    )
    options: list[Selection] = [edge[:2] for edge in edges]
    options += [*_sharing(drawing).values(), *((j,) for j in variables)]
    by_name = {tuple(drawing.names[j] for j in sorted(option)): option for option in options}

    def label(names: Names) -> str:
        if len(names) == 1:
            return names[0]
        i, j = by_name[names]
        if not drawing.graph[i, j] and not drawing.graph[j, i]:
            return f"{names[0]} ↔ {names[1]}"
        if drawing.marks.get((i, j), Mark()).two_way:
            return f"{names[0]} ⇄ {names[1]}"
        return edge_name(drawing.names, drawing.graph, i, j)

    asked = workspace().page_state.get(_ASKED)
    with st.container(horizontal=True, vertical_alignment="center"):
        names = st.selectbox(
            "Link or variable",
            list(by_name),
            format_func=label,
            label_visibility="collapsed",
            **bound(_ASKED, asked if asked in by_name else next(iter(by_name)), _select),
        )
        st.caption("or click in the graph", width="content")
    return by_name[names]


def _sharing(drawing: Drawing) -> dict[int, Selection]:
    """The pair of variables behind each node that stands for their shared cause."""
    hidden = (j for j, kind in drawing.kinds.items() if kind == "hidden")
    ends = {j: tuple(np.flatnonzero(drawing.graph[j]).tolist()) for j in hidden}
    return {j: pair for j, pair in ends.items() if drawing.marks[j, pair[0]].probability}


def _select(names: Names) -> None:
    workspace().page_state[_ASKED] = names
