"""A visitor without a browser: it sends the app what a browser would, and reads the answer.

A class brings its own computers, so drawing the pages is no part of the server's load.
"""

import time
from contextlib import ExitStack
from typing import Any

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from gnies_ui.frame.server.request_guard import COOKIE, new_visitor

_TIMEOUT = 600  # seconds


class Visitor:
    def __init__(self, address: str, query: str) -> None:
        connection = connect(
            f"{address.replace('http', 'ws', 1)}/_stcore/stream",
            additional_headers={"Cookie": f"{COOKIE}={new_visitor()}"},
            max_size=None,
            proxy=None,
        )
        self._exit = ExitStack()
        self._socket = self._exit.enter_context(connection)
        self._address = address
        self._query, self._page, self._page_hash = query, "", ""
        self._polls: dict[str, float] = {}  # seconds, by the fragment of each progress bar
        self._cached: set[str] = set()
        self._deltas: list[Any] = []
        self._fresh: list[Any] = []  # those of the run under way
        self.errors: list[str] = []

    def close(self) -> None:
        self._exit.close()

    def open(self, page: str) -> None:
        self._page = page
        self._send(self._rerun())

    def slide(self, label: str, option: str) -> None:
        message = self._rerun()
        widget = message.rerun_script.widget_states.widgets.add(id=self._id("slider", label))
        widget.string_array_value.data.append(option)
        self._send(message)

    def progress(self, label: str) -> str | None:
        """The text of the progress bar that starts with ``label``, if it is on the page."""
        return next((bar.text for bar in self.all("progress") if bar.text.startswith(label)), None)

    def wait_for(self, label: str) -> None:
        """Poll, as the progress bars do, until that job is done."""
        while self.progress(label):
            time.sleep(min(self._polls.values()))
            for fragment in list(self._polls):
                if fragment in self._polls:  # not if the last one drew the page anew
                    message = self._rerun()
                    message.rerun_script.fragment_id = fragment
                    message.rerun_script.page_script_hash = self._page_hash
                    message.rerun_script.is_auto_rerun = True
                    self._send(message)

    def all(self, kind: str) -> list[Any]:
        elements = (delta.new_element for delta in self._deltas)
        return [getattr(e, kind) for e in elements if e.WhichOneof("type") == kind]

    def _id(self, kind: str, label: str) -> str:
        return next(widget.id for widget in self.all(kind) if widget.label.startswith(label))

    def _rerun(self) -> Any:
        message = BackMsg()
        message.rerun_script.query_string = self._query
        message.rerun_script.page_name = self._page
        message.rerun_script.context_info.url = f"{self._address}/{self._page}"
        message.rerun_script.cached_message_hashes.extend(self._cached)
        return message

    def _send(self, message: Any) -> None:
        self._socket.send(message.SerializeToString())
        while not self._receive(ForwardMsg.FromString(self._socket.recv(_TIMEOUT))):
            pass
        self.errors += [alert.body for alert in self.all("alert") if alert.format == Alert.ERROR]
        self.errors += [exception.message for exception in self.all("exception")]

    def _receive(self, answer: Any) -> bool:
        """Take in one message; True once the page is complete."""
        kind = answer.WhichOneof("type")
        if answer.metadata.cacheable:
            self._cached.add(answer.hash)
        if kind == "new_session":
            self._fresh = []
        elif kind == "delta" and answer.delta.HasField("new_element"):
            self._fresh.append(answer.delta)
        elif kind == "page_info_changed":
            self._query = answer.page_info_changed.query_string
        elif kind == "navigation":
            self._page_hash = answer.navigation.page_script_hash
        elif kind == "auto_rerun":
            self._polls[answer.auto_rerun.fragment_id] = answer.auto_rerun.interval
        status = answer.script_finished
        if kind != "script_finished" or status == ForwardMsg.FINISHED_EARLY_FOR_RERUN:
            return False
        is_partial = status == ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
        redrawn = {delta.fragment_id for delta in self._fresh}
        kept = [d for d in self._deltas if is_partial and d.fragment_id not in redrawn]
        self._deltas = kept + self._fresh
        shown = {delta.fragment_id for delta in self._deltas}
        self._polls = {name: every for name, every in self._polls.items() if name in shown}
        return True
