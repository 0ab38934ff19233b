"""axe-core on every page, in both themes."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from gnies_ui.frame.navigation import PAGES
from tests.browser.driving import choose, go_to, press, settle, upload

BACKGROUNDS = {"light": "rgb(255, 255, 255)", "dark": "rgb(18, 23, 29)"}
# Streamlit's own markup, which no option changes.
NOT_OURS = {"presentation-role-conflict": "stFileUploaderDropzone"}


def faults_on(page):
    faults = []
    for theme, background in BACKGROUNDS.items():
        page.emulate_media(color_scheme=theme)
        expect(page.get_by_test_id("stApp")).to_have_css("background-color", background)
        settle(page)
        page.wait_for_function("document.getAnimations().every(a => a.playState !== 'running')")
        # The markup is the same in both themes, so the second needs only its colours checked.
        options = {"resultTypes": ["violations"]}
        if theme == "dark":
            options["runOnly"] = ["color-contrast", "link-in-text-block"]
        faults += [
            f"{page.url} ({theme}): {rule['id']}: {node['html'][:200]} {node['failureSummary']}"
            for rule in Axe().run(page, options=options).response["violations"]
            for node in rule["nodes"]
            if rule["id"] not in NOT_OURS or NOT_OURS[rule["id"]] not in node["html"]
        ]
    return faults


def test_every_page_passes_axe(visit):
    page, faults = visit("data"), []
    upload(page, list("ABCDE"))
    for entry in [*list(PAGES.values())[1:], PAGES["start"]]:  # Start then lists an analysis
        if entry.title is None:
            continue
        go_to(page, entry.title)
        if entry.title == "Lessons":
            page.get_by_text("One arrow").click()
            press(page, "Try it")
            expect(page.get_by_text("The answer:")).to_be_visible()
        faults += faults_on(page)
    choose(page, "Paper's method")
    go_to(page, "Graph")
    faults += faults_on(page)
    assert not faults, "\n".join(faults)
