"""A drawing with its legend on a white sheet, ready to be written as SVG."""

from typing import NamedTuple

from gnies_ui.present.pictures.drawing import Drawing, Mark
from gnies_ui.present.pictures.placement.labels import FONT_SIZE, LINE_HEIGHT, printable, text_width
from gnies_ui.present.pictures.shapes import (
    BADGE_SIZE,
    Box,
    Scene,
    Stroke,
    legend_of,
    node_legend_of,
    sample_of,
    scene_of,
)
from gnies_ui.present.pictures.styles import INK, NODE_STYLES, NODE_TEXT, EdgeStyle, NodeStyle

_MARGIN = 14
_SMALL = 12
_SAMPLE = 38  # room for a legend's sample


class Text(NamedTuple):
    x: float
    baseline: float
    text: str
    size: int
    opacity: float = 1.0
    anchor: str = "middle"  # or "start": the part of the text that lies at x


class Sheet(NamedTuple):
    scene: Scene
    texts: list[Text]
    left: float
    top: float
    width: float
    height: float


def colour_on_paper(style: EdgeStyle) -> str:
    return NODE_TEXT if style.colour == INK else style.colour


def sheet_of(drawing: Drawing) -> Sheet:
    scene = scene_of(drawing)
    texts = [text for box in scene.boxes for text in _name_lines(box)]
    left, top, right, bottom = scene.bounds()
    right, bottom = _add_legend(drawing, scene, texts, (left, right, bottom))
    for note in map(printable, drawing.notes):
        width = text_width(note, _SMALL)
        texts.append(_flush_left(left, bottom + 14, note))
        right, bottom = max(right, left + width), bottom + 18
    for stroke in scene.strokes:
        if stroke.label:
            _add_edge_label(scene, texts, stroke)
    for badge in scene.badges:
        scene.boxes.append(badge)
        texts.append(_centred(badge.x, badge.y, badge.lines[0], BADGE_SIZE))
    width, height = right - left + 2 * _MARGIN, bottom - top + 2 * _MARGIN
    return Sheet(scene, texts, left - _MARGIN, top - _MARGIN, width, height)


def _centred(x: float, y: float, text: str, size: int) -> Text:
    return Text(x, y + 0.35 * size, text, size)


def _flush_left(x: float, y: float, text: str) -> Text:
    return _centred(x, y, text, _SMALL)._replace(anchor="start")


def _name_lines(box: Box) -> list[Text]:
    first = box.y - (len(box.lines) - 1) * LINE_HEIGHT / 2
    return [
        _centred(box.x, first + k * LINE_HEIGHT, line, FONT_SIZE)
        for k, line in enumerate(box.lines)
    ]


def _add_edge_label(scene: Scene, texts: list[Text], stroke: Stroke) -> None:
    """As faint as its edge."""
    label, (x, y), alpha = stroke.label, stroke.middle, stroke.opacity
    blank = NODE_STYLES["plain"]._replace(fill="#FFFFFF")
    scene.boxes.append(Box(x, y, text_width(label, _SMALL) + 8, _SMALL + 2, [], blank, alpha))
    texts.append(_centred(x, y, label, _SMALL)._replace(opacity=alpha))


def _add_legend(
    drawing: Drawing, scene: Scene, texts: list[Text], extent: tuple[float, float, float]
) -> tuple[float, float]:
    """Write the legend in rows under the graph; returns the new right and bottom edges."""
    left, right, bottom = extent
    entries: dict[str, Mark | NodeStyle] = {**legend_of([drawing])}
    entries |= {style.legend: style for style in node_legend_of([drawing])}
    x, y, limit = left, bottom + 28, max(right, left + 420)
    for words, sample in entries.items():
        width = text_width(words, _SMALL)
        if x + _SAMPLE + width > limit:
            x, y = left, y + 20
        if isinstance(sample, Mark):
            scene.strokes.append(sample_of(sample, x, y))
        else:
            scene.boxes.append(Box(x + 18, y, 26, 14, [], sample))
        texts.append(_flush_left(x + _SAMPLE + 2, y, words))
        x += _SAMPLE + width + 16
        right, bottom = max(right, x - 16), y + 8
    return right, bottom
