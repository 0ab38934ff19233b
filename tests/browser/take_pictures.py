"""Takes the pictures of docs/scientists.md: ``python -m tests.browser.take_pictures``."""

import io
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from benchmarks.local_server import serve
from tests.browser.driving import choose, go_to, launch_chromium, new_visitor, pick, settle

FOLDER = Path(__file__).parents[2] / "docs" / "pictures"
COLOURS = 128  # keeps the files small


def take(page, name, height=720):
    page.mouse.move(0, 0)
    part = page.get_by_test_id("stMain")
    picture = Image.open(io.BytesIO(part.screenshot(animations="disabled"))).convert("RGB")
    picture = picture.crop((0, 0, picture.width, height))
    small = picture.quantize(
        COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE
    )
    small.save(FOLDER / f"{name}.png", optimize=True)


def main():
    FOLDER.mkdir(exist_ok=True)
    with serve() as (address, _), sync_playwright() as playwright:
        page = new_visitor(launch_chromium(playwright), problems := [])
        page.goto(f"{address}/changes?example=bench")
        settle(page)
        take(page, "changes")
        choose(page, "Sizes and routes")
        pick(page, "Comparison", "MEKi vs Vehicle")
        take(page, "routes", height=708)
        for title, name in [
            ("What drives what?", "graph"),
            ("What if?", "what-if"),
            ("Can I believe it?", "checks"),
        ]:
            go_to(page, title)
            take(page, name)
    assert not problems, problems


if __name__ == "__main__":
    main()
