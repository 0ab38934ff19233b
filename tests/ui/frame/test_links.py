import math

import pytest

from gnies_core import Knowledge
from gnies_core.search.settings import Settings
from gnies_core.simulation.scenario import Scenario, simulate
from gnies_ui.frame.settings import link_parameters
from tests.ui.pages import labelled, press, shown, workspace_of

SMALL = simulate(Scenario(variables=4, rows=50)).dataset


def test_every_setting_survives_a_link():
    knowledge = Knowledge([("X0", "X1")], [("X1", "X2")], [["X0"], ["X2", "X3"]], ["X3"], 2)
    settings = Settings(
        *(2 * math.log(250), {"X1"}, "joint", {"X0", "X2"}, ("backward",), "backward", False),
        *(False, ("forward",), "flexible", 0.5, 3, 7, knowledge),
    )
    link = link_parameters.spell_settings(settings, SMALL)
    # These names are public: links that were handed out must keep working.
    assert set(link) == {
        *("lambda", "known_targets", "approach", "I0", "phases", "direction", "center"),
        *("ges_iterate", "ges_phases", "model", "ebic", "effort", "search_seed"),
        *("forbidden", "required", "tiers", "non_targets", "max_parents"),
    }
    assert link_parameters.read_settings(link, SMALL) == settings


def test_a_simulation_survives_a_link():
    scenario = Scenario(graph="A -> B: 0.5", targets="B", standardise=True, degree=1.5, seed=9)
    assert link_parameters.read_scenario(link_parameters.name_scenario(scenario)) == scenario


def test_the_address_follows_the_settings_and_gives_another_visitor_a_copy(open_page):
    teacher = open_page("steps", example="garden")
    labelled(teacher.selectbox, "Outer procedure").select("Joint").run()
    link = {"example": "garden", "approach": "joint"}
    assert teacher.query_params == link
    student = open_page("steps", query=link)
    labelled(student.selectbox, "Model").select("Flexible").run()
    assert workspace_of(student).settings == Settings(approach="joint", model="flexible")
    assert workspace_of(teacher).settings == Settings(approach="joint")


def test_own_data_leave_nothing_in_the_address(open_page):
    page = open_page("steps", SMALL)
    labelled(page.multiselect, "Known targets").select("X1").run()
    assert page.query_params == {}


def test_a_link_leaves_own_files_where_a_reload_finds_them(open_page):
    own = workspace_of(open_page("start", SMALL))
    linked = workspace_of(open_page("start", example="garden", visitor=own.visitor))
    assert linked is not own
    assert workspace_of(open_page("start", visitor=own.visitor)) is own
    assert workspace_of(open_page("start", example="garden", visitor=own.visitor)) is linked


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"example": "nothing"}, "no example 'nothing'"),
        ({"simulate": "1", "rows": "many"}, "rows cannot be 'many'"),
        ({"simulate": "1", "variables": "9999"}, "variables must be"),
        ({"example": "garden", "view": "both"}, "view must be questions or paper"),
        ({"example": "garden", "lambda": "-1"}, "0 or more"),
        ({"example": "garden", "lambda": "nan"}, "0 or more"),
        ({"example": "garden", "known_targets": '["Moon"]'}, "'Moon'"),
        ({"example": "garden", "tiers": "[[99]]"}, "damaged"),
        ({"example": "garden", "effort": "9" * 30}, "effort cannot be"),
        ({"example": "garden", "required": '[["Sun",'}, "required cannot be"),
    ],
)
def test_a_broken_link_is_explained(open_page, query, cause):
    assert cause in shown(open_page("start", query=query))


def test_what_a_link_got_wrong_stays_on_the_page_until_it_is_dismissed(open_page):
    page = open_page("graph", example="garden", query={"lambda": "abc"}).run()
    assert "lambda cannot be 'abc'" in shown(page)
    press(page, "Dismiss")
    assert "abc" not in shown(page)
