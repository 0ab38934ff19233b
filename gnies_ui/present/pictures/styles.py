"""The look of nodes and edges. No two kinds of edge in one picture differ by colour alone."""

from typing import NamedTuple

from gnies_ui.present.palette import BLUE, GREEN, GREY, ORANGE, PURPLE, VERMILLION

INK = "ink"  # stands for the text colour of the page


class EdgeStyle(NamedTuple):
    legend: str
    colour: str
    width: float = 1.7
    dashes: tuple[float, ...] = ()
    hollow: bool = False  # an outlined arrowhead
    directed: bool = True  # if not, it never has an arrowhead
    double: bool = False  # two arrowheads, one behind the other


class NodeStyle(NamedTuple):
    fill: str
    border: str
    width: float
    legend: str = ""
    shape: str = "box"  # or "hexagon" or "pill"
    dashes: tuple[float, ...] = ()


EDGE_STYLES = {
    "arrow": EdgeStyle("cause → effect in this graph", GREY, hollow=True),
    "line": EdgeStyle("direction unknown", BLUE, 2.2, (7, 4), directed=False),
    "firm arrow": EdgeStyle("cause → effect", INK),
    "loop": EdgeStyle("part of a feedback loop", GREEN, double=True),
    "firm line": EdgeStyle("linked, direction unknown", BLUE, 2.2, directed=False),
    "weak": EdgeStyle("not firm", GREY, 1.7, (3, 4), directed=False),
    "hit": EdgeStyle("acts directly on", ORANGE, 1.6, hollow=True),
    "open route": EdgeStyle("changes it, by an unknown route", ORANGE, 1.6, (5, 4), hollow=True),
    "block": EdgeStyle("blocks (your knowledge)", ORANGE, 1.6, (2, 3)),
    "loading": EdgeStyle("shared cause", PURPLE, 1.2, (8, 3, 2, 3)),
    "knowledge": EdgeStyle("direction from your knowledge", PURPLE, 2.2, (12, 3), hollow=True),
    "correct": EdgeStyle("correct", GREEN, 2.4),
    "reversed": EdgeStyle("reversed", ORANGE, 2.4, hollow=True),
    "extra": EdgeStyle("extra", VERMILLION, 1.7, (9, 3, 2, 3)),
    "missing": EdgeStyle("missing", GREY, 1.7, (2, 4), hollow=True),
    "changed": EdgeStyle("changed", VERMILLION, 4.2),
    "follows": EdgeStyle("changed in turn", GREEN, 3.0, hollow=True),
    "removed": EdgeStyle("removed", VERMILLION, 2.6, (2, 5), directed=False),
    "supported": EdgeStyle("supported", GREEN, 2.6),
    "contradicted": EdgeStyle("contradicted", VERMILLION, 2.2, (9, 3, 2, 3)),
    "untestable": EdgeStyle("not testable here", GREY, 1.7, (2, 4), hollow=True),
    "path": EdgeStyle("on a possible path", GREEN, 3.6),
    "open": EdgeStyle("one possible direction", BLUE, 2.6, (7, 4)),
}

NODE_STYLES = {
    "plain": NodeStyle("#EEF1F5", GREY, 1.0),
    "target": NodeStyle("#FFE3A6", ORANGE, 2.6, "target"),
    "treatment": NodeStyle("#FFF6E0", ORANGE, 1.4, "treatment", "hexagon"),
    "covariate": NodeStyle("#EEF1F5", GREY, 1.4, "adjusted for", "hexagon"),
    "raised": NodeStyle("#FFD9C2", VERMILLION, 1.8, "goes up"),
    "lowered": NodeStyle("#CFE7F8", BLUE, 1.8, "goes down"),
    "set": NodeStyle("#FFE3A6", ORANGE, 2.6, "changed by you"),
    "hidden": NodeStyle("#FBEFF6", PURPLE, 1.8, "not measured", "pill", (5, 3)),
}
NODE_TEXT = "#1A1D23"  # also the ink of exported pictures
