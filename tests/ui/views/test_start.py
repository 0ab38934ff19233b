import numpy as np
import pytest

from gnies_core.examples.catalogue import EXAMPLES
from gnies_core.simulation.scenario import Scenario, simulate
from tests.ui.pages import labelled, press, shown, workspace_of

OF_THE_PAPER = ("sachs", "garden", "paper", "knockouts")


def test_start_offers_three_ways_in_and_explains_the_terms(open_page):
    page = open_page("start")
    for words in (
        "Try an example",
        "Use my files",
        "Teach the paper",
        "called **firm**",
        "A **target** is",
    ):
        assert words in shown(page)


@pytest.mark.parametrize("name", [name for name, each in EXAMPLES.items() if each.on_start])
def test_an_example_reaches_its_results_in_one_click(open_page, name):
    page = open_page("start")
    press(page, EXAMPLES[name].title)
    assert page.title[0].value == ("Graph" if name in OF_THE_PAPER else "What changed?")
    assert EXAMPLES[name].title in shown(page.sidebar)


def test_an_example_does_not_lose_own_files(open_page):
    own = simulate(Scenario(variables=4, rows=50)).dataset
    page = open_page("start", own, title="plate *7*")
    press(page, EXAMPLES["garden"].title)
    page = open_page("start", example="garden", visitor=workspace_of(page).visitor)
    press(page, r"Back to plate \*7\*")
    assert workspace_of(page).dataset is own


@pytest.mark.parametrize("name", ["stability", "penalty"])
def test_a_page_without_data_says_what_to_do(open_page, name):
    assert "Open an example on Start" in shown(open_page(name))


def open_simulation_form(open_page):
    page = open_page("start")
    press(page, "Simulate…")
    return open_page("data", visitor=workspace_of(page).visitor)


def test_the_simulation_form_makes_the_data_that_it_describes(open_page):
    page = open_simulation_form(open_page)
    labelled(page.number_input, "Variables").set_value(6)
    labelled(page.number_input, "Rows per condition").set_value(80)
    press(page, "Simulate and show the graph")
    assert "6 variables · 5 conditions · 400 rows" in shown(page.sidebar)
    expected = simulate(Scenario(variables=6, rows=80)).dataset
    np.testing.assert_array_equal(workspace_of(page).dataset.samples, expected.samples)


def test_an_impossible_simulation_is_explained(open_page):
    page = open_simulation_form(open_page)
    page.text_area[0].set_value("A -> B -> A")
    press(page, "Simulate and show the graph")
    assert "A" in page.error[0].value
    assert workspace_of(page).dataset is None
