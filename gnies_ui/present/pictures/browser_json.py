"""Drawings as the JSON that the browser paints."""

from collections.abc import Sequence
from typing import Any

from gnies_ui.present.pictures.drawing import Drawing, DrawnEdge
from gnies_ui.present.pictures.placement.labels import FONT_SIZE
from gnies_ui.present.pictures.shapes import (
    BADGE_SIZE,
    Scene,
    Stroke,
    legend_of,
    node_legend_of,
    outline_of,
    sample_of,
    scene_of,
)
from gnies_ui.present.pictures.styles import EDGE_STYLES, NODE_STYLES, NODE_TEXT

_SAID_BY_THE_SIGN = ("arrow", "line", "firm arrow", "firm line")


def film_of(drawings: Sequence[Drawing]) -> dict[str, Any]:
    """Each distinct edge is sent once, and a frame lists the numbers of its edges."""
    first = drawings[0]
    numbers: dict[DrawnEdge, int] = {}
    strokes: list[Stroke] = []
    frames = []
    for drawing in drawings:
        scene = scene_of(drawing)
        edges = list(drawing.edges())
        for edge, stroke in zip(edges, scene.strokes, strict=True):
            if numbers.setdefault(edge, len(numbers)) == len(strokes):
                strokes.append(stroke)
        frames.append(
            {
                "edges": [numbers[edge] for edge in edges],
                "targets": sorted(map(int, drawing.targets)),
                "selected": list(map(int, drawing.selected)),
            }
        )
    return {
        "nodes": [
            {
                "name": name,
                "label": "\n".join(box.lines),
                "box": box[:4],
                "outline": outline_of(box.width, box.height, box.style.shape),
                "kind": first.kind_of(j) if j in first.badges else first.kinds.get(j, "plain"),
                "title": f"{name}: {first.badges[j].tooltip}" if j in first.badges else name,
            }
            for j, (name, box) in enumerate(zip(first.names, scene.boxes, strict=True))
        ],
        "edges": [
            {**_stroke(stroke), "ends": edge[:2], **_words(edge, first.names)}
            for edge, stroke in zip(numbers, strokes, strict=True)
        ],
        "badges": [
            {
                "node": int(j),
                "label": box.lines[0],
                "place": box[:2],
                "outline": outline_of(box.width, box.height, "box"),
                "style": box.style._asdict(),
            }
            for j, box in zip(first.badges, scene.badges, strict=True)
        ],
        "frames": frames,
        "bounds": Scene(scene.boxes, strokes, scene.badges).bounds(),
        "legend": [
            {**_stroke(sample_of(mark)), "words": words}
            for words, mark in legend_of(drawings).items()
        ],
        "nodeLegend": [
            {**style._asdict(), "outline": outline_of(26, 14, style.shape)}
            for style in node_legend_of(drawings)
        ],
        "nodeStyles": {name: style._asdict() for name, style in NODE_STYLES.items()},
        "font": {"size": FONT_SIZE, "color": NODE_TEXT, "badgeSize": BADGE_SIZE},
    }


def _stroke(stroke: Stroke) -> dict[str, Any]:
    return {**stroke._asdict(), "style": stroke.style._asdict()}


def _words(edge: DrawnEdge, names: Sequence[str]) -> dict[str, str]:
    """For a screen reader, and for the pointer."""
    sign = "→" if edge.directed and EDGE_STYLES[edge.mark.style].directed else "–"
    name, style = f"{names[edge.source]} {sign} {names[edge.end]}", edge.mark.style
    return {
        "spoken": name if style in _SAID_BY_THE_SIGN else f"{name} ({EDGE_STYLES[style].legend})",
        "title": f"{name}: {edge.mark.tooltip}" if edge.mark.tooltip else name,
    }
