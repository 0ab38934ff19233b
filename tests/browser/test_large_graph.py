"""Finding one's way in a large graph, and keeping what one made of it."""

import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from gnies_core import open_analysis
from tests.browser.driving import download, go_to, graph, pick, settle

VIEW = "canvas.closest('.gnies-graph').view"
PLACES = f"canvas => Object.fromEntries({VIEW}.film.nodes.map(n => [n.name, n.box.slice(0, 2)]))"
ON_SCREEN = f"""(canvas, [x, y]) => {{
  const [at, frame] = [{VIEW}.network.canvasToDOM({{ x, y }}), canvas.getBoundingClientRect()];
  return [frame.x + at.x, frame.y + at.y];
}}"""


def texts_in(svg):
    texts = ElementTree.parse(svg).findall(".//{*}text")
    return {text.text: float(text.get("x")) for text in texts}


def test_a_variable_is_found_dragged_exported_and_reopened_in_place(visit, tmp_path):
    page = visit("graph?simulate=1&variables=30&degree=2&conditions=3&rows=150&world=shift")
    expect(page.get_by_role("heading", name=re.compile("firmly support"))).to_be_in_viewport()
    arrows = re.findall(r"(X\d+) → (X\d+)", graph(page).get_attribute("aria-label"))
    name = arrows[0][1]
    pick(page, "Find a variable", name)
    before = graph(page).evaluate(PLACES)
    assert graph(page).evaluate(f"canvas => {VIEW}.network.getScale()") >= 0.75

    x, y = graph(page).evaluate(ON_SCREEN, before[name])
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 130, y - 30, steps=5)
    page.mouse.up()
    expect(page.get_by_role("button", name="Undo all dragging")).to_be_attached()
    settle(page)
    after = graph(page).evaluate(PLACES)
    assert after[name][0] > before[name][0] + 40
    assert after | {name: before[name]} == before

    pick(page, "Show with it", "Its causes")
    causes = {name}
    for _ in arrows:
        causes |= {cause for cause, effect in arrows if effect in causes}
    part = texts_in(download(page, "SVG", tmp_path))
    assert part.keys() & after.keys() == causes and f"Only {name} and its causes." in part

    go_to(page, "Save and share")
    figure = texts_in(download(page, "SVG", tmp_path))
    assert figure[name] == pytest.approx(after[name][0], abs=0.1)
    saved = download(page, "Save analysis", tmp_path)
    assert open_analysis(saved).positions[name] == pytest.approx(after[name])
    colleague = visit("keep")
    colleague.locator("input[type=file]").set_input_files(saved)
    expect(colleague.get_by_role("heading", name="What changed?")).to_be_visible()
    go_to(colleague, "What drives what?")
    assert graph(colleague).evaluate(PLACES) == after
