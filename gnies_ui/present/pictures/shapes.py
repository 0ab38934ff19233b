"""A drawing as plain shapes with coordinates, ready for any painter."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gnies_core.support.result import FIRM
from gnies_ui.present.pictures.drawing import LIKELY, Drawing, Mark
from gnies_ui.present.pictures.placement.edge_labels import label_places
from gnies_ui.present.pictures.placement.free_room import settled
from gnies_ui.present.pictures.placement.geometry import distances_along, hits_box, length, part_of
from gnies_ui.present.pictures.placement.labels import half_sizes, text_width, wrap
from gnies_ui.present.pictures.placement.layout import layout
from gnies_ui.present.pictures.placement.routes import Router
from gnies_ui.present.pictures.styles import EDGE_STYLES, NODE_STYLES, EdgeStyle, NodeStyle

Points = tuple[tuple[float, float], ...]
Places = Mapping[str, tuple[float, float]]  # by `Drawing.node_keys`
_THINNEST, _THICKEST = 0.6, 1.9  # times the usual width
_FAINTEST, _DIMMED = 0.2, 0.25
_LANE = 5.5  # from the middle of a path to each of two opposite arrows
BADGE_SIZE = 14
ROOM_FOR_SOURCES = 1.5  # their arrows for each variable; more would bury the links


class Box(NamedTuple):
    x: float  # of the centre
    y: float
    width: float
    height: float
    lines: list[str]
    style: NodeStyle
    opacity: float = 1.0


class Stroke(NamedTuple):
    path: Points
    head: Points  # the arrowhead's corners, from its tip; empty for an undirected edge
    width: float
    style: EdgeStyle
    label: str
    middle: tuple[float, float]  # of the label
    opacity: float


class Scene(NamedTuple):
    boxes: list[Box]  # in column order
    strokes: list[Stroke]  # in the order of `Drawing.edges`
    badges: Sequence[Box] = ()

    def bounds(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom."""
        points = [point for stroke in self.strokes for point in stroke.path]
        for box in [*self.boxes, *self.badges]:
            points += [(box.x + s * box.width / 2, box.y + s * box.height / 2) for s in (-1, 1)]
        across, down = zip(*points, strict=True)
        return min(across), min(down), max(across), max(down)


def scene_of(drawing: Drawing) -> Scene:
    positions = np.asarray(positions_of(drawing), float)
    router = _router(positions.tobytes(), tuple(drawing.names))
    boxes = [
        Box(x, y, width, height, wrap(drawing.names[j]), NODE_STYLES[drawing.kind_of(j)])
        for j, (x, y, width, height) in enumerate(np.c_[positions, 2 * router.halves].tolist())
    ]
    strokes = tuple(_edge_stroke(router, *edge) for edge in drawing.edges())
    badges: list[Box] = []
    for j, badge in drawing.badges.items():
        badges.append(_badge_on(boxes[j], badge.label, strokes, [*boxes, *badges]))
    return Scene(boxes, list(_with_clear_labels(strokes)), badges)


def _badge_on(box: Box, label: str, strokes: Sequence[Stroke], boxes: list[Box]) -> Box:
    """On the corner where it hides least; above all, no arrowhead and no other node."""
    half = np.array([text_width(label, BADGE_SIZE) + 10, BADGE_SIZE + 5]) / 2
    offset = (box.width / 2 + half[0] - 10, box.height / 2 + 5)
    places = box[:2] + np.array([(1, -1), (-1, -1), (1, 1), (-1, 1)]) * offset
    steps = np.reshape([step for stroke in strokes for step in pairwise(stroke.path)], (-1, 2, 2))
    heads = np.array([point for stroke in strokes for point in stroke.head]).reshape(-1, 2)
    others = np.array([other[:4] for other in boxes if other is not box]).reshape(-1, 4)
    apart = np.abs(places[:, None] - others[:, :2])
    hidden = (
        hits_box(steps[:, 0], steps[:, 1], places[:, None], half).any(axis=1)
        + 2 * (np.abs(places[:, None] - heads) < half + 2).all(axis=2).any(axis=1)
        + 4 * (apart < half + others[:, 2:] / 2).all(axis=2).any(axis=1)
    )
    (x, y), (width, height) = places[hidden.argmin()].tolist(), (2 * half).tolist()
    return Box(x, y, width, height, [label], box.style._replace(fill="#FFFFFF", width=1.2))


@lru_cache(maxsize=8)
def _with_clear_labels(strokes: tuple[Stroke, ...]) -> tuple[Stroke, ...]:
    labelled = [k for k, stroke in enumerate(strokes) if stroke.label]
    places = label_places([np.array(s.path) for s in strokes] if labelled else [], labelled)
    return tuple(
        stroke._replace(middle=_points(places[k][None])[0]) if k in places else stroke
        for k, stroke in enumerate(strokes)
    )


def positions_of(drawing: Drawing, dragged: Places | None = None) -> np.ndarray:
    """A centre for every node: where it was dragged, or else where the drawing has it.

    Treatments and the like find room among the variables, which stay put as those come and go.
    """
    wanted = np.array([(dragged or {}).get(key, (np.nan, np.nan)) for key in drawing.node_keys()])
    if np.isnan(wanted).all():
        known = drawing.positions
        if known is None:
            graph, names = backbone(drawing)
            known = layout(graph, names) if names else np.empty((0, 2))
        if len(known) == len(wanted):
            return known
        wanted[: len(known)] = known
    edges = drawing.probable(LIKELY).graph != 0
    return _settled(wanted.astype(float).tobytes(), edges.tobytes(), tuple(drawing.names)).copy()


@lru_cache(maxsize=16)
def _settled(wanted: bytes, edges: bytes, names: tuple[str, ...]) -> np.ndarray:
    graph = np.frombuffer(edges, bool).reshape(len(names), -1)
    return settled(np.frombuffer(wanted).reshape(-1, 2), graph, half_sizes(names))


def backbone(drawing: Drawing) -> tuple[np.ndarray, list[str]]:
    """The graph that decides the layout, and its names: the likely edges among the variables.

    The other nodes that come first and have a firm edge join them, unless they have many edges.
    """
    count = variables = drawing.variable_count
    firm = drawing.keeping(lambda mark: (mark.probability or 0) >= FIRM).graph
    while count < len(firm) and firm[count].any():
        count += 1
    if firm[variables:count].sum() > ROOM_FOR_SOURCES * variables:
        count = variables
    graph = np.vstack([drawing.probable(LIKELY).graph[:variables], firm[variables:]])
    return graph[:count, :count] != 0, list(drawing.names[:count])


def outline_of(width: float, height: float, shape: str) -> str:
    """A node's rim around (0, 0), as an SVG path, which a canvas can paint too."""
    x, y = round(width / 2, 1), round(height / 2, 1)
    if shape == "hexagon":
        inner = x - min(7, y)
        return f"M{-x:g} 0L{-inner:g} {-y:g}H{inner:g}L{x:g} 0L{inner:g} {y:g}H{-inner:g}Z"
    r = min(y, 14 if shape == "pill" else 7)
    arc = f"A{r:g} {r:g} 0 0 1"
    return (
        f"M{r - x:g} {-y:g}H{x - r:g}{arc} {x:g} {r - y:g}V{y - r:g}{arc} {x - r:g} {y:g}"
        f"H{r - x:g}{arc} {-x:g} {y - r:g}V{r - y:g}{arc} {r - x:g} {-y:g}Z"
    )


@lru_cache(maxsize=16)
def _router(positions: bytes, names: tuple[str, ...]) -> Router:
    return Router(np.frombuffer(positions).reshape(-1, 2), half_sizes(names))


@lru_cache(maxsize=2048)  # the frames of an animation share nearly all their edges
def _edge_stroke(router: Router, source: int, end: int, directed: bool, mark: Mark) -> Stroke:
    path = router.path(source, end)
    if mark.two_way:
        ahead = np.gradient(path, axis=0)
        path = path + _LANE * ahead[:, ::-1] * (1, -1) / np.maximum(length(ahead), 1e-9)[:, None]
    return stroke_along(path, directed, mark)


def stroke_along(path: np.ndarray, directed: bool, mark: Mark) -> Stroke:
    style, label, opacity = EDGE_STYLES[mark.style], mark.label, 1.0
    width = style.width * float(mark.weight)
    if mark.strength is not None:
        width *= _THINNEST + (_THICKEST - _THINNEST) * min(1, abs(float(mark.strength)))
        label = label or "−" * mark.negative
    if mark.probability is not None and mark.probability < FIRM:
        opacity = round(_FAINTEST + (1 - _FAINTEST) * float(mark.probability), 2)
    if mark.dimmed:
        opacity = round(opacity * _DIMMED, 2)
    total, directed = distances_along(path)[-1], directed and style.directed
    middle = _points(part_of(path, 0, max(total / 2 - 4 * directed, 1)))[-1]
    if not directed:
        return Stroke(_points(path), (), width, style, label, middle, opacity)
    shaft = part_of(path, 0, total - min(7.5 + 1.5 * width, 0.7 * total))
    tip, base = path[-1], shaft[-1]
    wing = (tip - base)[::-1] * (1, -1) / length(tip - base) * (2.6 + 0.9 * width)
    head = np.array([tip, base + wing, base - wing])
    if style.double:
        behind = base + 0.8 * (base - tip)
        head = np.array([tip, base + wing, base, behind + wing, behind - wing, base, base - wing])
    return Stroke(_points(shaft), _points(head), width, style, label, middle, opacity)


def _points(array: np.ndarray) -> Points:
    return tuple((x, y) for x, y in array.round(1).tolist())


def legend_of(drawings: Sequence[Drawing]) -> dict[str, Mark]:
    """The words and the sample of each entry that these drawings' edges need."""
    marks = [edge.mark for drawing in drawings for edge in drawing.edges()]
    used = [name for name in EDGE_STYLES if any(mark.style == name for mark in marks)]
    legend = {EDGE_STYLES[name].legend: Mark(name) for name in used}
    if sum(mark.strength is not None for mark in marks) > 1:
        legend["stronger"] = Mark(used[0], strength=1)
    if any(mark.negative or mark.label == "−" for mark in marks):
        legend["negative"] = Mark(used[0], label="−")
    return legend | {words: mark for drawing in drawings for words, mark in drawing.key.items()}


def node_legend_of(drawings: Sequence[Drawing]) -> list[NodeStyle]:
    used = {drawing.kind_of(j) for drawing in drawings for j in range(len(drawing.names))}
    return [style for kind, style in NODE_STYLES.items() if kind in used and style.legend]


def sample_of(mark: Mark, x: float = 0, y: float = 0) -> Stroke:
    """A short stroke for a legend, starting at (x, y)."""
    stroke = stroke_along(np.array([(x, y), (x + 32, y)]), EDGE_STYLES[mark.style].directed, mark)
    return stroke._replace(middle=(x + 11, y))
