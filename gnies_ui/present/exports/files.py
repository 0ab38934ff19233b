"""The files on offer for an analysis. Each is made only when it is asked for."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gnies_core.storage import Analysis
from gnies_core.wording import join, quote
from gnies_ui.present.exports import graph_formats
from gnies_ui.present.pictures.png import to_png
from gnies_ui.present.pictures.svg import to_svg
from gnies_ui.present.verdict.drawings import drawing_of, figure_of
from gnies_ui.present.verdict.summary import verdict_of
from gnies_ui.present.views import BEST_SCORING


class GraphFile(NamedTuple):
    label: str
    suffix: str
    mime: str
    make: Callable[[], str | bytes]
    advice: str
    caveat: str = ""


def graph_files(
    analysis: Analysis, view: str, layout: np.ndarray | None = None, treatments: bool = False
) -> list[GraphFile]:
    drawing = figure_of(drawing_of(analysis, view, treatments), analysis, layout)
    network = figure_of(
        drawing_of(analysis, view, treatments, most_loadings=None), analysis, layout
    )
    caption, names = f"{view}.", graph_formats.node_names(network)
    if view == BEST_SCORING:
        analysis = replace(analysis, support=None)
    elif (support := analysis.support) is not None:
        analysis = replace(analysis, bootstrap=None)
        verdict = verdict_of(support, None, analysis.dataset, analysis.settings.knowledge)
        caption = " ".join([caption, *verdict.sentences])
    return [
        GraphFile(
            "SVG", ".svg", "image/svg+xml", lambda: to_svg(drawing),
            "A figure for a paper: sharp at any size, with text that you can edit.",
        ),
        GraphFile(
            "PNG", ".png", "image/png", lambda: to_png(drawing),
            "A high-resolution picture for slides and documents.",
        ),
        GraphFile(
            "Cytoscape", ".graphml", "application/xml",
            lambda: graph_formats.to_graphml(network, analysis, caption),
            "GraphML, with all probabilities, strengths and responses; NetworkX reads it too. A "
            "link with no direction is two opposite edges, with the interaction 'undirected'.",
        ),
        GraphFile(
            "Graphviz", ".dot", "text/vnd.graphviz",
            lambda: graph_formats.to_dot(network, caption),
            "The DOT language, with strengths as labels.",
        ),
        GraphFile(
            "DAGitty", ".dagitty.txt", "text/plain",
            lambda: graph_formats.to_dagitty(network),
            "Paste it into DAGitty's 'Model code' box, or pass it to dagitty() in R.",
            _respelt("DAGitty", names, graph_formats.NOT_IN_DAGITTY),
        ),
        GraphFile(
            "Tetrad", ".tetrad.txt", "text/plain", lambda: graph_formats.to_tetrad(network),
            "Tetrad's text format for graphs.",
            _respelt("Tetrad", names, graph_formats.NOT_IN_TETRAD),
        ),
    ]  # fmt: skip


def _respelt(program: str, names: list[str], forbidden: re.Pattern[str]) -> str:
    pairs = zip(names, graph_formats.respell(names, forbidden), strict=True)
    changed = [f"{quote(old)} as {quote(new)}" for old, new in pairs if old != new]
    return f"{program} cannot read every name, so its file has {join(changed, 3)}." * bool(changed)
