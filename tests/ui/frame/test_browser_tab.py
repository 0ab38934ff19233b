from gnies_core.simulation.scenario import Scenario, simulate
from gnies_ui.frame import browser_tab
from tests.ui.pages import labelled, press, workspace_of

OWN = simulate(Scenario(variables=4, rows=50)).dataset


def test_a_second_tab_starts_from_the_same_work_and_then_goes_its_own_way(open_page):
    first = workspace_of(open_page("start", OWN))
    page = open_page("steps", visitor=first.visitor, second_tab=True)
    second = workspace_of(page)
    assert second is not first and second.dataset is OWN
    labelled(page.multiselect, "Known targets").select("X1").run()
    assert second.settings.known_targets == {"X1"} and not first.settings.known_targets


def test_a_reload_finds_the_work_of_its_own_tab(open_page):
    first = workspace_of(open_page("start", OWN))
    second = workspace_of(open_page("start", visitor=first.visitor, second_tab=True))
    for work in (first, second, first):
        work.tab.close()
        assert workspace_of(open_page("start", visitor=work.visitor, second_tab=True)) is work


def test_new_data_forget_what_pages_showed_of_the_old(open_page):
    page = open_page("start", example="knockouts")
    work = workspace_of(page)
    page.session_state["some page's tab"] = work.page_state["shown"] = "Edges"
    work.positions["Sun"] = (0, 0)
    press(page, "A small garden")
    assert "some page's tab" not in page.session_state and not work.positions
    assert work.page_state.get("shown") != "Edges"
    assert page.session_state[browser_tab.WORKSPACE] == work.id
