"""A scientist's and a teacher's way through the app."""

import re

from playwright.sync_api import expect

from gnies_core.simulation.scenario import simulate
from gnies_ui.frame.navigation import PAGES
from tests.browser.driving import choose, download, go_to, graph, pick, press, upload
from tests.keeping import AWKWARD, GARDEN

# Where on the page the middle of an edge is drawn.
MIDDLE_OF_EDGE = """(canvas, title) => {
  const view = canvas.closest(".gnies-graph").view;
  const { path } = view.edges.find((edge) => edge.title.startsWith(title));
  const [from, to] = path.slice((path.length >> 1) - 1);
  return view.network.canvasToDOM({ x: (from[0] + to[0]) / 2, y: (from[1] + to[1]) / 2 });
}"""
WORDS_ON_SCREEN = r"""() => {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  let words = 0;
  while (walker.nextNode()) {
    const parent = walker.currentNode.parentElement;
    const isIcon = getComputedStyle(parent).fontFamily.includes("Material");
    const inSight = parent.checkVisibility() && parent.getBoundingClientRect().top < innerHeight;
    if (inSight && !isIcon) words += walker.currentNode.data.match(/\S*\w\S*/g)?.length ?? 0;
  }
  return words;
}"""


def test_a_scientist_asks_the_four_questions_saves_reopens_and_reports(visit, shared, tmp_path):
    page = visit()
    main = page.get_by_test_id("stMain")
    press(page, "Choose files")
    page.locator("input[type=file]").set_input_files(shared / "inputs/design/cytokines_2x2.xlsx")
    press(page, "Show the results")
    expect(main).to_contain_text(re.compile(r"Adjusted for:.*Sex.*Drug lowered TNFa", re.S))
    assert "Genotype" in download(page, "SVG", tmp_path).read_text("utf-8")
    assert download(page, "PNG", tmp_path).read_bytes().startswith(b"\x89PNG")
    choose(page, "Sizes and routes")
    pick(page, "Comparison", "Drug vs Vehicle")
    expect(graph(page)).to_have_attribute("aria-label", re.compile("Drug → TNFa.*Changes: .*TNFa"))

    go_to(page, "What drives what?")
    drawn = graph(page).get_attribute("aria-label")
    graph(page).click(position=graph(page).evaluate(MIDDLE_OF_EDGE, "TNFa → IL-6"))
    expect(main).to_contain_text("to more IL-6")
    choose(page, "My pathway")
    pathway = {"name": "pathway.txt", "mimeType": "text/plain", "buffer": b"TNFa -> IL-6 -> Myc"}
    page.locator("input[type=file]").set_input_files(pathway)
    expect(main).to_contain_text("Of the 2 arrows in your pathway, the data support 1")
    go_to(page, "What if?")
    expect(graph(page)).to_have_attribute("aria-label", re.compile("Changes: "))
    go_to(page, "Can I believe it?")
    go_to(page, "Save and share")
    saved = download(page, "Save analysis", tmp_path)

    colleague = visit("keep")
    colleague.locator("input[type=file]").set_input_files(saved)
    expect(colleague.get_by_text("Drug lowered TNFa")).to_be_visible()
    go_to(colleague, "What drives what?")
    expect(graph(colleague)).to_have_attribute("aria-label", drawn)
    go_to(colleague, "Save and share")
    colleague.set_content(download(colleague, "Download report", tmp_path).read_text("utf-8"))
    expect(colleague.locator("body")).to_contain_text("lowered TNFa")
    expect(colleague.get_by_role("img", name="Causal graph").first).to_be_visible()


def test_the_first_screens_of_the_mice_have_under_200_words(visit):
    page = visit("changes?example=mice")
    assert 50 < page.evaluate(WORDS_ON_SCREEN) < 200
    go_to(page, "What drives what?")
    assert 50 < page.evaluate(WORDS_ON_SCREEN) < 200


def test_a_teacher_hands_out_a_lesson_and_plays_the_steps(visit):
    teacher = visit("learn?lesson=interventions", dark=True)
    found = teacher.get_by_role("img", name=re.compile("^Graph")).last
    expect(found).to_have_attribute("aria-label", re.compile("A – B; B – C; C – D"))
    teacher.get_by_text("All three", exact=True).click()
    press(teacher, "Try it")
    expect(teacher.get_by_text("Right.")).to_be_visible()
    expect(found).to_have_attribute("aria-label", re.compile("A → B; B → C; C → D"))
    press(teacher, "Watch the search")

    student = visit(teacher.url.split("/", 3)[3])
    expect(graph(student)).to_have_attribute("aria-label", re.compile("Targets: none"))
    student.get_by_role("button", name="Next step").click()
    expect(graph(student)).to_have_attribute("aria-label", re.compile("Targets: B"))
    expect(student.get_by_text("Candidates tried")).to_be_visible()
    student.get_by_role("radio", name="Choosing edges").click()
    expect(graph(student)).to_have_attribute("aria-label", re.compile("Edges: none"))
    student.context.set_offline(True)  # playing needs no server
    student.get_by_role("button", name="Play", exact=True).click()
    expect(graph(student)).to_have_attribute("aria-label", re.compile("A → B; B → C; C → D"))
    student.get_by_role("slider", name="Step").fill("0")
    expect(graph(student)).to_have_attribute("aria-label", re.compile("Edges: none"))


def test_names_that_look_like_markup_stay_literal_on_every_page(visit):
    page = visit("data")
    upload(page, AWKWARD, simulate(GARDEN).dataset.samples)
    main = page.get_by_test_id("stMain")

    def assert_nothing_was_rendered():
        assert main.locator('.katex, img[alt="a"], a[href$="/b"]').count() == 0
        assert main.locator("b, strong, em").filter(has_text=re.compile("^[xb]$")).count() == 0
        assert not re.search(r"&lt;|&#\d|\\[*$!<]", main.inner_text())

    for entry in [entry for name, entry in PAGES.items() if name != "learn" and entry.title]:
        go_to(page, entry.title)
        assert_nothing_was_rendered()
    go_to(page, "What drives what?")
    assert all(name in graph(page).get_attribute("aria-label") for name in AWKWARD)
    assert "directly on ![a](b) and $x$" in main.inner_text().replace("\u2060", "")
    maps = ("Direct effects", "Targets and noise ratios")
    for panel in (maps[0], "Ask the graph", "Paper's method", maps[1], "I-CPDAG", "Steps"):
        choose(page, panel)
        assert_nothing_was_rendered()
        if panel in maps:
            expect(main.locator(".js-plotly-plot").first.locator(".ytick text")).to_have_text(
                AWKWARD
            )
