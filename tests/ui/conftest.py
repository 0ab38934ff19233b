from weakref import WeakValueDictionary

import pytest
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from gnies_ui.frame import browser_tab, jobs
from gnies_ui.frame.server import background_threads, request_guard
from gnies_ui.frame.server.launch import SHELL, skip_search_for_components
from gnies_ui.frame.server.registry import REGISTRY, Workspace
from gnies_ui.frame.settings import presets

TIMEOUT = 300

skip_search_for_components()  # it took as long as the page itself, in every test


@pytest.fixture
def open_page(monkeypatch, tmp_path):
    """Open a page in the shell. Jobs run to their end.

    The visitor is new unless one is named, who then reloads, or else opens a ``second_tab``.
    """
    monkeypatch.setenv("GNIES_EXPLORER_DATA", str(tmp_path / "kept"))
    monkeypatch.setattr(jobs, "PATIENCE", TIMEOUT)
    # Else a test that replaces a computation would get an earlier test's answer.
    monkeypatch.setattr(background_threads, "_shared", WeakValueDictionary())

    def open_page(
        name, dataset=None, example=None, query=None, visitor=None, second_tab=False, **fields
    ):
        for work in REGISTRY.of(visitor)[::-1]:
            if work.on_screen and not second_tab:
                work.tab.close()
        page = AppTest.from_file(str(SHELL), default_timeout=TIMEOUT)
        page.session_state[browser_tab.VISITOR] = visitor = visitor or request_guard.new_visitor()
        page.query_params.update({"example": example} if example else {}, **(query or {}))
        if dataset is not None:
            settings = presets.starting(dataset, "example")
            fields = {"title": "Test data", "origin": "files", "settings": settings} | fields
            REGISTRY.use(Workspace(visitor, dataset=dataset, **fields))
        page._page_hash = calc_hash(name)  # a deep link; switch_page would need a run on Start
        page.run()
        assert not page.exception
        return page

    return open_page
