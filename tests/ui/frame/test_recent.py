import os
from contextlib import closing
from http.client import HTTPConnection
from types import SimpleNamespace

import numpy as np
import pytest
from streamlit.runtime.context import StreamlitHeaders

from benchmarks.local_server import COMMAND, serve
from benchmarks.visitor import Visitor
from gnies_core.simulation.scenario import Scenario, simulate
from gnies_core.storage import open_analysis
from gnies_ui.frame import recent
from tests.ui.pages import labelled, press, shown, workspace_of

OWN = simulate(Scenario(variables=4, rows=50)).dataset
KEEP = "Keep recent analyses on this computer"


@pytest.fixture
def at_home(open_page, monkeypatch):
    monkeypatch.setattr(recent, "on_own_computer", lambda: True)
    return open_page


def titles():
    recent.wait_until_written()
    return [entry.title for entry in recent.entries()]


def test_an_analysis_outlives_its_visitor_and_stays_one_file(at_home):
    page = at_home("steps", OWN, title="../plate <7>")
    labelled(page.multiselect, "Known targets").select("X1").run()
    later = at_home("start")
    assert str(recent.folder()) in shown(later)
    press(later, "plate 7")
    work = workspace_of(later)
    np.testing.assert_array_equal(work.dataset.samples, OWN.samples)
    assert work.title == "../plate <7>" and work.settings.known_targets == {"X1"}
    assert titles() == ["plate 7"]


def test_a_deleted_analysis_stays_deleted(at_home):
    page = at_home("steps", OWN)
    press(at_home("start"), "Delete for good")
    labelled(page.multiselect, "Known targets").select("X1").run()
    assert titles() == []


def test_a_second_tab_with_another_setting_changes_the_one_file(at_home):
    visitor = workspace_of(at_home("steps", OWN, title="plate")).visitor
    second = at_home("steps", visitor=visitor, second_tab=True)
    labelled(second.multiselect, "Known targets").select("X1").run()
    assert titles() == ["plate"]
    assert open_analysis(recent.entries()[0].path).settings.known_targets == {"X1"}


def test_drafts_that_a_killed_app_left_go_with_delete_all_or_on_the_next_start(at_home):
    for title in "ab":
        at_home("steps", OWN, title=title)
    page = at_home("start")
    drafts = [recent.folder() / f"{name}.{'0a' * 8}.part" for name in ("", "plate.gnies")]
    for draft in drafts:
        draft.write_bytes(b"measurements")
    recent.delete(*recent.entries())
    assert list(recent.folder().iterdir()) == []
    drafts[0].write_bytes(b"measurements")
    page.run()
    assert list(recent.folder().iterdir()) == []


def test_any_host_makes_a_classroom_and_leaves_the_name_of_the_proxy(at_home):
    at_home("steps", OWN, title="marks")
    assert titles() == ["marks"]
    command = (*COMMAND, "--no-browser", "--host", "localhost", "--port")
    store, proxy = os.environ["GNIES_EXPLORER_DATA"], "lab.example"
    with (
        serve(command, GNIES_EXPLORER_DATA=store, STREAMLIT_BROWSER_SERVER_ADDRESS=proxy) as server,
        closing(HTTPConnection(server[0].removeprefix("http://"))) as connection,
    ):
        for name, status in (proxy, 200), ("localhost", 200), ("other.example", 403):
            connection.request("GET", "/", headers={"Host": name})
            answer = connection.getresponse()
            assert answer.read() and answer.status == status
    for flags, is_listed in (command, False), ((*COMMAND, "--no-browser", "--port"), True):
        app = serve(flags, GNIES_EXPLORER_DATA=store)
        with app as (address, _), closing(Visitor(address, "")) as visitor:
            visitor.open("start")
            assert ("marks" in [button.label for button in visitor.all("button")]) == is_listed


def test_nothing_is_kept_of_examples_or_while_switched_off(at_home):
    at_home("steps", example="garden")
    labelled(at_home("start").toggle, KEEP).set_value(False).run()
    at_home("steps", OWN)
    assert titles() == [] and not labelled(at_home("start").toggle, KEEP).value


def test_the_oldest_go_and_other_files_stay(at_home, monkeypatch):
    monkeypatch.setattr(recent, "MOST_KEPT", 2)
    recent.switch(True)
    (stranger := recent.folder() / "mine.gnies").touch()
    for title in "abc":
        at_home("steps", OWN, title=title)
    assert titles() == ["c", "b"] and stranger.exists()


def test_a_damaged_file_and_a_failed_write_are_explained(at_home, monkeypatch):
    at_home("steps", OWN, title="plate")
    assert titles() == ["plate"]
    recent.entries()[0].path.write_bytes(b"")
    press(page := at_home("start"), "plate")
    assert "damaged" in shown(page)
    monkeypatch.setattr(recent, "LARGEST", 10)
    page = at_home("steps", OWN)
    assert titles() == ["plate"] and "is not kept" in shown(page.run())


def test_a_classroom_visitor_neither_leaves_nor_sees_anything(at_home, monkeypatch):
    at_home("steps", OWN, title="marks")
    monkeypatch.setattr(recent, "on_own_computer", lambda: False)
    at_home("steps", OWN, title="student")
    page = at_home("start")
    assert titles() == ["marks"] and "marks" not in [button.label for button in page.button]
    assert "not stored" in shown(page) and not page.toggle


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"server.address": "0.0.0.0"},
        {"server.address": None},
        {"browser.serverAddress": "lab.example"},
        {"ip": "192.0.2.7"},
        {"url": "https://lab.example/graph"},
        {"headers": [("Host", "lab.example")]},
        {"headers": [("Host", "localhost:8501"), ("X-Forwarded-For", "192.0.2.7")]},
    ],
)
def test_any_sign_of_other_users_means_a_classroom(monkeypatch, change):
    seen = {
        **{"server.address": "127.0.0.1", "browser.serverAddress": "localhost", "ip": None},
        **{"url": "http://localhost:8501/graph", "headers": [("Host", "localhost:8501")]},
        **change,
    }
    context = SimpleNamespace(
        headers=StreamlitHeaders(seen["headers"]), ip_address=seen["ip"], url=seen["url"]
    )
    monkeypatch.setattr(recent, "st", SimpleNamespace(context=context, get_option=seen.get))
    assert recent.on_own_computer() == (not change)
