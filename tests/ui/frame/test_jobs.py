"""Jobs as visitors meet them: shared on an example, private otherwise, and ended with a page."""

from dataclasses import replace

from gnies_core.data.truth import Truth
from gnies_ui.frame import jobs, state
from gnies_ui.frame.server import registry
from tests.ui.frame.server.test_background_threads import until_stopped
from tests.ui.pages import press, shown, workspace_of


def fit_of(page):
    return state.finished_analysis(workspace_of(page)).result


def test_visitors_share_the_answers_of_an_example_and_nothing_of_their_own(open_page):
    first, second = (open_page("steps", example="garden") for _ in range(2))
    assert fit_of(first) is fit_of(second) is not None
    same_numbers = replace(workspace_of(first).dataset)
    uploads = [fit_of(open_page("steps", same_numbers)) for _ in range(2)]
    assert len({id(result) for result in [*uploads, fit_of(first)]}) == 3
    for page in first, second:
        workspace_of(page).change_settings(lmbda=9.0)
    work = workspace_of(first)
    work.truth = Truth(work.truth.dag, label="a network from a file")
    assert fit_of(first.run()) is not fit_of(second.run())


def test_a_search_ends_with_its_page_or_its_tab_but_outlasts_a_reload(open_page, monkeypatch):
    monkeypatch.setattr(jobs, "PATIENCE", 0)
    monkeypatch.setattr(state, "_search", lambda *given: until_stopped(given[-1]))

    def search_of(page):
        work = workspace_of(page)
        work.stop_unwanted_jobs()
        return work.jobs.find(("fit", work.dataset, work.settings))

    page = open_page("graph", example="garden")
    job, visitor = search_of(page), workspace_of(page).visitor
    assert search_of(open_page("graph", example="garden", visitor=visitor)) is job
    assert search_of(open_page("start", example="garden", visitor=visitor)) is None and job.stopped

    page, other = (open_page("graph", example="garden") for _ in range(2))
    job = search_of(page)
    press(other, "Stop")
    assert "Stopped before it finished" in shown(other) and not job.stopped
    workspace_of(page).tab.close()
    assert search_of(page) is job
    monkeypatch.setattr(registry, "_RELOAD_SECONDS", -1)
    assert search_of(page) is None and job.stopped
