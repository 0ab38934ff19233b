"""The frame around the pages: the newcomer's path, reloads, links, and stopping."""

import re

from playwright.sync_api import expect

from tests.browser.driving import choose, go_to, graph, pick, settle, sidebar, upload

AWKWARD = [
    *("<b>x</b>", "![a](b)", "$x$", "a*b*c", "=1+1", "TNF-α", ":smile:", ":red[x]"),
    *("www.a.test", "a -> b", "1. x", "`y`"),
]


def test_a_teacher_reaches_graph_and_frequencies_in_a_click_each_and_can_reload(
    visit,
):
    page = visit()
    page.get_by_role("button", name="Cell signalling (Sachs)").click()
    expect(graph(page)).to_have_attribute("aria-label", re.compile("Edges: .+ Targets: .+"))
    for control in ("Penalty λ", "Outer procedure"):
        expect(sidebar(page).get_by_text(control)).to_be_in_viewport()
    page.get_by_role("radio", name="Bootstrap").click()
    verdict = page.get_by_text("came back in at least 80% of the resamples")
    expect(verdict).to_be_visible()
    page.reload()
    expect(verdict).to_be_visible()


def test_own_data_survive_a_reload_and_stay_with_their_browser(visit):
    owner = visit("data")
    upload(owner, AWKWARD)
    owner.reload()
    expect(sidebar(owner)).to_contain_text("12 variables")
    stranger = visit(owner.url.split("/", 3)[3])
    expect(sidebar(stranger)).to_contain_text("No data are open yet")

    choose(owner, "Paper's method")
    go_to(owner, "Graph")
    owner.get_by_role("radio", name="λ path").click()
    expect(owner.locator(".ytick").first).to_be_attached()
    drawn = " ".join(owner.locator(".ytick").all_text_contents())
    assert [name for name in AWKWARD if name not in drawn] == []


def test_each_tab_keeps_its_own_data_and_another_browser_finds_them_on_start(visit):
    first = visit("data")
    upload(first, ["a", "b", "c"])
    second = first.context.new_page()
    second.goto(first.url)
    settle(second)
    upload(second, ["u", "v", "w", "x"])
    expect(sidebar(second)).to_contain_text("4 variables")
    go_to(second, "What drives what?")
    for tab, size in ((first, 3), (second, 4)):
        tab.reload()
        expect(sidebar(tab)).to_contain_text(f"{size} variables")

    later = visit()
    later.get_by_role("button", name="control.csv and 1 more file").first.click()
    expect(later.get_by_test_id("stMain")).to_contain_text("4 variables")


def test_no_menu_is_left_in_the_way(visit):
    page = visit()
    go_to(page, "Lessons")
    expect(sidebar(page)).to_be_hidden()
    page.set_viewport_size({"width": 390, "height": 760})
    page.reload()
    page.get_by_test_id("stExpandSidebarButton").click()
    page.get_by_role("link", name="Data").click()
    expect(page.get_by_role("heading", name="Data")).to_be_visible()
    expect(sidebar(page)).not_to_be_in_viewport(ratio=0.1)


def test_names_stay_literal_in_the_settings(visit):
    names = ["$x$", "a*b*c", ":smile:", "www.a.test"]
    page = visit("data")
    upload(page, names)
    go_to(page, "What changed?")
    sidebar(page).get_by_text("What you already know").click()
    rules = sidebar(page).get_by_text("is forbidden").filter(visible=True)
    for number, (cause, effect) in enumerate((names[:2], names[2:]), 1):
        forbid = page.get_by_role("button", name="Forbid", exact=True)
        for _ in range(3):  # on a busy machine, a list may close before the click lands
            pick(page, "An arrow from", cause)
            pick(page, "to", effect)
            if forbid.is_enabled():
                break
        forbid.click()
        expect(rules).to_have_count(number)
        settle(page)
        rule = rules.last
        assert rule.inner_text().replace("\u2060", "") == f"{cause} → {effect} is forbidden"
        assert rule.locator("*").count() == 0


def test_a_setting_whose_widget_loads_late_keeps_its_value(visit):
    page, held = visit(), []
    page.route(re.compile("/Multiselect"), lambda route: held.append(route))
    page.get_by_role("button", name="Knock-outs").click()
    page.get_by_role("radio", name="Targets and noise ratios").click()
    expect(page.get_by_text("Noise-variance ratios: how many")).to_be_visible()
    (route,) = held
    route.continue_()
    settle(page)
    page.get_by_role("radio", name="I-CPDAG", exact=True).click()
    expect(page.get_by_text("The search finds 3 targets")).to_be_visible()
    assert page.url.endswith("?example=knockouts")


def test_a_long_fit_leaves_the_page_usable_and_can_be_stopped(visit):
    page = visit("graph?example=garden")
    page.goto(page.url.split("?")[0] + "?simulate=1&variables=60&effort=1000000")
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    expect(page.get_by_text("Stopped before it finished.")).to_be_visible()
    expect(graph(page)).to_have_count(0)
    page.get_by_role("button", name="Start again").click()
    expect(page.get_by_text("Searching for the graph")).to_be_visible()
    sidebar(page).get_by_text("Advanced").click()
    page.get_by_role("spinbutton", name="Effort").fill("0")
    page.keyboard.press("Enter")
    expect(graph(page)).to_be_visible()
    expect(page).to_have_url(re.compile("effort=0"))
