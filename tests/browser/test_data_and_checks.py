"""Real lab files, dropped on the Data page and followed to the graph and the checks."""

import re
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from tests.browser.driving import choose, go_to, press, settle, sidebar

SENSORS = "red, green, blue, current, ir_1, ir_2, ir_3, pol_1, angle_1, pol_2, angle_2"
EXPERIMENTS = re.compile("_(reference|red_mid|pol_._strong|v_angle_1_strong).csv")


@pytest.fixture
def drop(visit):
    def drop(paths):
        page = visit("data")
        page.locator("input[type=file]").set_input_files(sorted(paths))
        expect(page.get_by_role("tab", name="How your files were read")).to_be_visible()
        settle(page)
        return page

    return drop


def keep_conditions(page, *names):
    box = page.get_by_test_id("stMultiSelect").filter(has_text=re.compile(r"^Conditions \("))
    box.get_by_role("button", name="Clear all").click()
    for kept, name in enumerate(names):
        expect(box).to_contain_text(f"Conditions ({kept} of")
        settle(page)
        box.get_by_role("combobox").fill(name)
        page.get_by_role("option", name=name, exact=True).click()
    expect(box).to_contain_text(f"Conditions ({len(names)} of")
    page.keyboard.press("Escape")
    settle(page)


def test_the_sachs_workbooks_give_the_reference_graph_and_advice_that_works(drop, shared):
    page = drop(shared.glob("data/sachs/*.xls"))
    expect(page.get_by_text("Ready:").locator("..")).to_contain_text(
        "11 variables · 9 conditions · 7,466 rows"
    )
    choose(page, "Paper's method")
    go_to(page, "Graph")
    choose(page, "As in the paper")
    expect(page.get_by_text("among 11 variables")).to_be_visible()
    go_to(page, "Checks")
    expect(page.get_by_text("is skewed in every condition").first).to_be_visible()
    page.get_by_role("tabpanel").get_by_role("link", name="Data").click()
    press(page, "Apply log")
    page.get_by_role("tab", name="How your files were read").click()
    expect(page.get_by_text("replaced by its natural logarithm")).to_be_visible()


def test_the_light_tunnel_is_narrowed_down_and_its_changed_effects_are_found(
    drop, shared, tmp_path
):
    (whole,), part = shared.glob("data/light_tunnel/*.zip"), tmp_path / "tunnel.zip"
    with ZipFile(whole) as source, ZipFile(part, "w") as some:
        for name in filter(EXPERIMENTS.search, source.namelist()):
            some.writestr(name, source.read(name))
    page = drop([part])
    saturated = page.get_by_text("'angle_1' is constant in 'uniform_v_angle_1_strong'")
    expect(saturated).to_contain_text("as when a sensor is saturated")
    press(page, "Help me pick")
    page.get_by_role("textbox", name="Or paste names").fill(SENSORS)
    press(page, "Keep the named ones")
    expect(sidebar(page)).to_contain_text("11 variables")
    page.keyboard.press("Escape")
    keep_conditions(page, "uniform_reference", "uniform_pol_1_strong", "uniform_pol_2_strong")
    expect(sidebar(page)).to_contain_text("11 variables · 3 conditions")
    choose(page, "Paper's method")
    go_to(page, "Checks")
    page.get_by_role("radiogroup", name="Check").get_by_text("Changed effects").click()
    expect(
        page.get_by_text("The effects on 'ir_3' differ between conditions").first
    ).to_be_visible()
