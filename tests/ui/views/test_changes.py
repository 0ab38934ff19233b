"""What changed?, with a graph and without one."""

import numpy as np

from gnies_core import Dataset, Knowledge, responses
from tests.ui.pages import labelled, press, shown, switch, table_with, workspace_of


def test_the_page_says_what_was_understood_and_then_the_librarys_responses(open_page):
    page = open_page("changes", example="bench")
    assert "**Adjusted for:** Sex." in shown(page) and "MEKi lowered pERK" in shown(page)
    expected = responses(workspace_of(page).dataset).query("level == 'MEKi' and probability >= 0.8")
    labelled(switch(page, "Sizes and routes").selectbox, "Comparison").select("MEKi vs Vehicle")
    listed = table_with(page.run(), "Change")
    assert set(listed["Variable"]) == set(expected["variable"])


def test_responses_show_where_no_graph_can(open_page):
    rows = np.random.default_rng(0).normal(size=(2, 3, 400))
    rows[1, :, 7] += 20
    page = open_page("changes", Dataset([f"g{j}" for j in range(400)], ["wt", "drug"], list(rows)))
    assert "drug raised g7" in shown(page) and "give no graph" in shown(page) and not page.error
    assert table_with(switch(page, "Sizes and routes"), "Change")["Variable"].iloc[0] == "g7"
    for address, way_out in (("graph", "needs no graph"), ("steps", "ask less of the data")):
        page = open_page(address, visitor=workspace_of(page).visitor)
        assert page.error and way_out in shown(page)


def test_one_click_takes_what_the_names_suggest(open_page):
    rows = np.random.default_rng(0).normal(size=(3, 20, 3))
    page = open_page(
        "changes", Dataset(["Stat1", "pMEK", "x"], ["wt", "KO_Stat1", "MEKi"], [*rows])
    )
    assert "suggest that KO_Stat1 acts on Stat1 and MEKi blocks pMEK." in shown(page.sidebar)
    assert workspace_of(page).settings.knowledge == Knowledge()
    press(page, "Take this as known")
    known = Knowledge(hits=[("KO_Stat1", "Stat1")], blocks=[("MEKi", "pMEK")])
    assert workspace_of(page).settings.knowledge == known and "suggest" not in shown(page.sidebar)
