"""What drives what?, and how the two views are kept apart."""

import numpy as np
import pytest

from gnies_core import assess, read_dataset
from gnies_core.examples.catalogue import load_example
from gnies_ui.frame.navigation import PAGES
from gnies_ui.present.views import BEST_SCORING, SUPPORTED
from tests.ui.pages import labelled, shown, switch, table_with, workspace_of


def test_own_files_open_on_what_the_data_support(open_page):
    page = open_page("graph", load_example("garden")[0])
    assert labelled(page.segmented_control, "View").value == SUPPORTED
    assert "4 links, and the direction of 3 of them." in shown(page)
    chances = switch(page, "Direct effects").dataframe[0].value.max(axis=1)
    assert set(chances.index[chances >= 0.8]) == {"Warmth", "Growth"}


def test_simulated_bench_data_open_on_what_the_data_support(open_page):
    assert labelled(open_page("graph", example="mice").segmented_control, "View").value == SUPPORTED


def test_the_search_has_no_control_where_it_changes_nothing(open_page):
    def has_penalty(name, **query):
        return bool(open_page(name, example="garden", query=query).sidebar.select_slider)

    assert has_penalty("graph") and has_penalty("compare")
    assert not any(map(has_penalty, ("start", "data", "studies", "evidence")))
    assert not has_penalty("graph", view="questions")


def test_the_view_is_in_the_link_and_follows_a_page_that_only_one_view_has(open_page):
    page = switch(open_page("graph", example="garden"), SUPPORTED, "View")
    assert page.title[0].value == "What drives what?"
    assert page.query_params == {"example": "garden", "view": "questions"}
    page = open_page("changes", example="garden")
    assert labelled(page.segmented_control, "View").value == SUPPORTED
    assert switch(page, BEST_SCORING, "View").title[0].value == "Graph"


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        (("Sun", "Warmth"), "More Sun leads to more Warmth."),
        (("Rain", "Moisture"), "do not show which drives which"),
        (("Growth",), "Growth is driven directly by Warmth and Moisture."),
    ],
)
def test_a_link_or_a_variable_explains_itself(open_page, choice, words):
    page = open_page("graph", example="garden", query={"view": "questions"})
    work = workspace_of(page)
    work.page_state["asked about"] = tuple(sorted(choice, key=work.dataset.variables.index))
    assert words in shown(switch(page, "Ask the graph")).replace("may lead", "leads")


def test_the_table_has_the_librarys_numbers(open_page):
    page = open_page("evidence", query={"simulate": "1", "variables": "5", "rows": "40"})
    support, links = assess(workspace_of(page).dataset), table_with(page, "Link")
    i, j = ([support.variables.index(name) for name in links[end]] for end in ("From", "To"))
    np.testing.assert_allclose(links["Link"], support.link_probability[i, j], atol=0.011)
    np.testing.assert_allclose(links["From → To"], support.arrow_probability[i, j], atol=0.011)


def test_cells_from_four_donors_give_no_edge_in_any_view_nor_in_the_bootstrap(open_page, shared):
    page = open_page("graph", read_dataset(shared / "inputs" / "four_donors.csv"))
    for words in ("do not firmly support any link", "acts directly on pSTAT3"):
        assert words in shown(page)
    assert "has no edge" in shown(switch(page, BEST_SCORING, "View"))
    workspace_of(page).bootstrap_runs = 20
    switch(page, "Bootstrap")
    assert table_with(page, "pSTAT3").to_numpy().max() <= 0.2


def test_there_are_nine_pages_and_old_addresses_lead_to_their_tabs(open_page):
    assert len(PAGES) == 9
    moved = {
        **{"steps": ("Graph", "Steps"), "stability": ("Graph", "Bootstrap")},
        **{"penalty": ("Graph", "λ path"), "studies": ("Compare", "Studies")},
    }
    for address, place in moved.items():
        page = open_page(address, example="garden", query={"lambda": "1"})
        assert (page.title[0].value, labelled(page.segmented_control, "Show").value) == place
        assert page.query_params == {"example": "garden", "lambda": "1.0"}
    page = open_page("evidence", example="garden")
    assert labelled(page.segmented_control, "Show").value == "All links"
