"""What if? Predictions, combinations, which experiment next, and how many rows."""

import re

import numpy as np

from gnies_core.analysis import planning
from tests.supports import support_of
from tests.ui.pages import labelled, press, shown, switch, table_with, workspace_of

CHAIN = {"simulate": "1", "graph": "A -> B: 0.5; B -> C: 2", "conditions": "1", "rows": "2000"}
NEXT = "Which experiment next?"


def predicted(page):
    return table_with(page, "Predicted change").set_index("Variable")["Predicted change"]


def test_a_change_spreads_downstream_only_and_a_block_acts_like_a_fall(open_page):
    page = open_page("experiment", example="bench")
    labelled(page.multiselect, "Variables to change").set_value(["pERK"]).run()
    assert "If you lower pERK" in shown(page) and "CD69 should fall" in shown(page)
    lowered = table_with(page, "Predicted change").set_index("Variable")
    assert int(lowered["Probability of a change"]["pZAP70"].strip("<%")) < 50
    switch(page, "Raise", "pERK")
    assert predicted(page)["CD69"] == lowered["Predicted change"]["CD69"].replace("lower", "higher")
    switch(page, "Block", "pERK")
    assert "If you block pERK" in shown(page) and predicted(page)["CD69"].endswith("lower")


def test_the_combination_that_was_not_run_is_offered_and_predicted(open_page):
    page = switch(open_page("experiment", example="bench"), "Combine treatments")
    box = labelled(page.multiselect, "Treatments to combine")
    assert box.value == ["KO", "Rapamycin"] and "You have not run this" in shown(page)
    assert 2.5 < float(predicted(page)["pS6"].removesuffix("-fold lower")) < 4.3  # truly 3.3
    box.set_value(["KO", "MEKi"]).run()
    assert "You have run this" in shown(page)


def test_running_the_advised_experiment_makes_a_direction_firm(open_page):
    page = switch(open_page("experiment", query=CHAIN), NEXT)
    assert "raise or lower **B**" in shown(page)
    press(page, "Run this experiment")
    assert re.search("went from 0 to [12]", shown(page))  # A – B may still be a shared cause
    assert workspace_of(page).dataset.conditions == ["control", "B perturbed"]


def test_the_forecast_says_when_rows_cannot_settle_a_direction(open_page, monkeypatch):
    monkeypatch.setattr(planning, "_RUNS", 1)
    page = switch(open_page("experiment", query=CHAIN), "How many rows do I need?")
    press(page, "Simulate 2, 5 and 10 times the data")
    table = table_with(page, "Firm links")
    assert table["Rows"].tolist() == [2000, 2000, 4000, 10000, 20000]
    assert table["Firm directions"].iloc[-1] == "0"
    assert "More rows would add little" in shown(page) and "another treatment" in shown(page)


def test_a_ranking_of_links_that_are_not_firm_says_so(open_page, monkeypatch):
    arrows = np.array([[0, 0.3, 0], [0.3, 0, 0], [0, 0, 0]])
    doubtful = support_of(arrows, graphs=[np.triu(arrows)], method=2)
    monkeypatch.setattr("gnies_core.assess", lambda *_, **__: doubtful)
    monkeypatch.setattr("gnies_ui.frame.choices.tab_of", lambda page: NEXT)
    page = open_page("experiment", query=CHAIN)
    assert "may rest on chance" in page.warning[0].value and "lower **A**" in shown(page)
