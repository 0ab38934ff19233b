import io
from functools import partial
from xml.etree import ElementTree

import numpy as np
import resvg_py
from PIL import Image

from gnies_ui.present.pictures.drawing import Drawing, Mark
from gnies_ui.present.pictures.focus import Focus, focused
from gnies_ui.present.pictures.png import to_png
from gnies_ui.present.pictures.print_sheet import sheet_of
from gnies_ui.present.pictures.shapes import scene_of
from gnies_ui.present.pictures.styles import NODE_STYLES
from gnies_ui.present.pictures.svg import to_svg

GRAPH = np.array([[0, 1, 0], [0, 0, 1], [0, 1, 0]])


def test_svg_keeps_names_as_text_and_explains_itself():
    drawing = Drawing(["<b>x</b>", "a&b\x00", "TNF-α"], GRAPH, {0}, {(1, 0): Mark(label="<1%")})
    root = ElementTree.fromstring(to_svg(drawing))
    assert {text.text for text in root.findall(".//{*}text")} == {
        *("<b>x</b>", "a&b", "TNF-α", "<1%"),
        *("cause → effect in this graph", "direction unknown", "target"),
    }
    assert len(root.findall(".//{*}polygon")) == 2  # one arrow, and the legend's


def test_png_is_the_same_sheet_at_print_resolution():
    drawing = Drawing(["a", "b", "c"], GRAPH, {0}, {(0, 1): Mark("firm arrow")})
    image, sheet = Image.open(io.BytesIO(to_png(drawing))), sheet_of(drawing)
    scale = image.width / sheet.width
    assert round(image.info["dpi"][0]) == 400 and scale > 4

    def colour(x, y):
        pixel = image.getpixel(((x - sheet.left) * scale, (y - sheet.top) * scale))
        return "#{:02X}{:02X}{:02X}".format(*pixel)

    fills = [colour(box.x - box.width / 2 + 6, box.y) for box in sheet.scene.boxes[:2]]
    assert fills == [NODE_STYLES["target"].fill, NODE_STYLES["plain"].fill]
    assert colour(*np.mean(sheet.scene.strokes[0].head, axis=0)) == "#1A1D23"


def test_only_firm_directions_get_arrowheads_and_weak_links_fade():
    marks = {
        (0, 1): Mark("weak", probability=0.2),
        (1, 2): Mark("firm line", probability=0.9, strength=-0.9),
    }
    drawing = Drawing(["a", "b", "c"], GRAPH, marks=marks)
    drawing = drawing.with_node("treatment", "a", {0: Mark("hit", probability=0.95)})
    drawing = drawing.with_node("hidden", "size", {2: Mark("loading")})
    weak, line, hit, loading = scene_of(drawing).strokes
    assert [bool(stroke.head) for stroke in (weak, line, hit, loading)] == [0, 0, 1, 1]
    assert weak.opacity < line.opacity == 1 and line.label == "−"
    root = ElementTree.fromstring(to_svg(drawing))
    assert {"treatment", "not measured", "negative"} <= {t.text for t in root.findall(".//{*}text")}
    assert len(set(drawing.node_keys())) == 5


def test_png_draws_greek_letters_on_a_computer_without_fonts(monkeypatch):
    fontless = partial(resvg_py.svg_to_bytes, skip_system_fonts=True)
    monkeypatch.setattr(resvg_py, "svg_to_bytes", fontless)
    assert len({to_png(Drawing([name], np.zeros((1, 1)))) for name in "αβ"}) == 2


def test_a_minus_keeps_off_a_crossing():
    graph, corners = np.zeros((4, 4)), np.array([(0, 0), (200, 0), (0, 200), (200, 200)])
    graph[0, 3] = graph[1, 2] = 1
    drawing = Drawing(list("abcd"), graph, (), {(0, 3): Mark(strength=-0.5)}, corners)
    x, y = scene_of(drawing).strokes[0].middle
    assert x == y and abs(x + y - 200) / 2**0.5 > 10


def test_the_file_of_a_part_says_what_it_leaves_out():
    drawing = Drawing(["a\x00", "b", "c"], GRAPH, marks={(0, 1): Mark(strength=0.5)})
    part, _ = focused(drawing, Focus("a\x00", "Its effects", strength=0.3))
    texts = [text.text for text in ElementTree.fromstring(to_svg(part)).findall(".//{*}text")]
    left_out = {"Only a and its effects.", "Links of strength ≥ 0.3."}
    assert left_out | {"Lines with no direction are not followed."} <= set(texts)
    assert not focused(drawing, Focus("b"))[0].notes
