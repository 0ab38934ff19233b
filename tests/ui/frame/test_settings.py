import math

import pytest
import streamlit as st

from gnies_core import Dataset, Knowledge, fit
from gnies_core.search.settings import Settings
from gnies_core.simulation.scenario import Scenario, simulate
from gnies_ui.frame.settings import presets
from tests.ui.pages import labelled, press, shown, workspace_of

PENALTY = "Penalty λ, in multiples of log N"
PRESET = "Preset"


@pytest.fixture
def open_page(open_page, monkeypatch):
    """With the sidebar's boxes open: AppTest cannot click on one."""
    expander = st.expander
    monkeypatch.setattr(st, "expander", lambda label, **how: expander(label, True, **how))
    return open_page


def fitted(page):
    work = workspace_of(page)
    return work.jobs.find(("fit", work.dataset, work.settings)).value


def add_edge(page, verb, cause, effect):
    labelled(page.selectbox, "An arrow from").select(cause).run()
    labelled(page.selectbox, "to").select(effect).run()
    press(page, verb)


def test_the_result_follows_each_setting(open_page):
    page = open_page("steps", example="paper")
    labelled(page.select_slider, PENALTY).set_value(0.05).run()
    labelled(page.selectbox, "Outer procedure").select("Rank, backward").run()
    labelled(page.multiselect, "Known targets").select("X2").run()
    expected = fit(
        workspace_of(page).dataset,
        lmbda=0.05 * math.log(2500),
        known_targets=["X2"],
        approach="rank",
        direction="backward",
    )
    assert fitted(page).score == expected.score
    assert "the steadiest go first" in shown(page.sidebar)
    assert labelled(page.segmented_control, PRESET).value is None


def test_a_preset_moves_the_controls(open_page):
    page = open_page("steps", example="garden")
    labelled(page.segmented_control, PRESET).set_value("Thorough").run()
    assert labelled(page.selectbox, "Outer procedure").value == "Exact"
    assert labelled(page.selectbox, "Model").value == "Flexible"
    assert fitted(page).settings.model == "flexible"


def test_advanced_settings_reach_the_fit(open_page):
    page = open_page("steps", example="garden")
    labelled(page.toggle, "Use shifts in the mean").set_value(True).run()
    labelled(page.multiselect, "Targets to start from").select("Sun").run()
    labelled(page.pills, "Phases for edges").set_value(["turning", "forward"]).run()
    expected = Settings(center=False, I0=["Sun"], ges_phases=["forward", "turning"])
    assert fitted(page).settings == expected


def test_greedy_names_the_knowledge_it_cannot_honour_and_offers_joint(open_page):
    page = open_page("steps", example="garden")
    add_edge(page, "Require", "Sun", "Rain")
    assert "cannot honour required edges" in shown(page)
    press(page, "Switch to the joint search")
    assert not page.error
    assert ("Sun", "Rain", True) in fitted(page).edges


def test_a_contradiction_is_named_and_can_be_removed(open_page):
    page = open_page("steps", example="garden", query={"approach": "exact"})
    add_edge(page, "Require", "Sun", "Rain")
    press(page, "Forbid")
    assert "'Sun' → 'Rain' is both required and forbidden" in shown(page)
    press(page, "Sun → Rain is required")
    assert not page.error
    assert "Taken as known: 1 forbidden arrow." in shown(page.sidebar)


def test_tiers_excluded_targets_and_the_cap_are_editable(open_page):
    page = open_page("steps", example="garden", query={"approach": "exact"})
    labelled(page.multiselect, "Tier 1, the earliest").select("Growth").run()
    labelled(page.multiselect, "Tier 2").select("Sun").run()
    labelled(page.multiselect, "Cannot be targets").select("Warmth").run()
    labelled(page.number_input, "Most direct causes per variable").set_value(1).run()
    expected = Knowledge(tiers=[["Growth"], ["Sun"]], non_targets=["Warmth"], max_parents=1)
    assert fitted(page).settings.knowledge == expected
    press(page, "Clear all")
    assert fitted(page).settings.knowledge == Knowledge()


def test_wide_data_start_with_joint_and_the_stricter_penalty_and_say_so(open_page):
    page = open_page("steps", query={"simulate": "1", "variables": "25", "rows": "100"})
    assert (fitted(page).settings.approach, fitted(page).settings.ebic) == ("joint", 0.5)
    assert "joint search and a stricter penalty" in shown(page.sidebar)


def test_own_files_start_with_the_thorough_search():
    dataset = simulate(Scenario(rows=20)).dataset
    assert presets.matching(presets.starting(dataset, "files"), dataset) == presets.THOROUGH


def test_settings_follow_a_change_of_rows_and_variables():
    old = simulate(Scenario(variables=4, rows=100)).dataset
    new = Dataset(old.variables[1:], old.conditions, [rows[:50, 1:] for rows in old.samples])
    knowledge = Knowledge(forbidden=[("X0", "X1"), (2, 3)])
    before = Settings(math.log(500), known_targets=[1], approach="joint", knowledge=knowledge)
    after, lost = presets.carry_over(before, old, new)
    assert after.lmbda == pytest.approx(math.log(250))
    assert (after.known_targets, after.knowledge.forbidden) == ({"X1"}, (("X2", "X3"),))
    assert lost == ["X0"]


def test_a_known_hit_reaches_the_probabilities_the_fit_and_the_link(open_page):
    page = open_page("graph", example="garden", query={"view": "questions"})
    work = workspace_of(page)
    labelled(page.multiselect, "is known to change").select("Rain").run()
    assert work.settings.knowledge.hits == ((work.dataset.conditions[1], "Rain"),)
    assert "Taken as known: 1 known target" in shown(page)
    assert work.jobs.answer(("support", work.dataset, 0, work.settings.knowledge)) is not None
    assert workspace_of(open_page("start", query=dict(page.query_params))).settings == work.settings
    press(page, f"{work.dataset.conditions[1]} acts on Rain")
    assert work.settings.knowledge == Knowledge()
