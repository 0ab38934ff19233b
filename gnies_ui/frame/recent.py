"""Recent analyses of the user's own files, kept on disk so that closing the app loses nothing.

Only where the app runs on the user's own computer: a classroom visitor's data are never stored.
"""

import ipaddress
import re
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import fields
from datetime import datetime
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import streamlit as st

from gnies_core.disk.atomic import drafts_in
from gnies_core.disk.folders import data_folder
from gnies_core.disk.locks import locked
from gnies_core.errors import DataError
from gnies_core.storage import SUFFIX, Analysis, save_analysis
from gnies_ui.frame.server.registry import Workspace

MOST_KEPT = 20
LARGEST = 200 * 10**6  # bytes; the file is written anew after every change
_LONGEST_WRITE = 30  # seconds, of another running copy of the app
_OFF = "do not keep analyses"  # an empty file
_NAME = re.compile(rf"(.+) \(([0-9a-f]{{12}})\){re.escape(SUFFIX)}")
_PROXY_HEADERS = re.compile(r"forwarded|via|x-forwarded-.*|x-real-ip", re.IGNORECASE)

_writer = ThreadPoolExecutor(1, "recent analyses")  # Python waits for it before it exits
_lock = threading.Lock()
_classroom = threading.Event()
_failures: dict[str, str] = {}  # by data; emptied once it has been told
_deleted: set[str] = set()  # work that is still open must not bring its file back


class Entry(NamedTuple):
    saved: datetime
    title: str
    data_id: str
    path: Path


def switch_off_for_classroom() -> None:
    """For as long as this server runs, whatever its visitors' addresses look like."""
    _classroom.set()


def on_own_computer() -> bool:
    """Does the app listen to this computer alone, and is the browser here, with no proxy?"""
    if _classroom.is_set():
        return False
    headers = st.context.headers
    names = [
        st.get_option("server.address"),
        st.get_option("browser.serverAddress"),
        st.context.ip_address or "localhost",
        urlsplit(f"//{headers.get('host', '')}").hostname,
        urlsplit(st.context.url or "").hostname,  # the browser's own word: a proxy cannot hide it
    ]
    return all(map(_is_this_computer, names)) and not any(map(_PROXY_HEADERS.fullmatch, headers))


def _is_this_computer(name: str | None) -> bool:
    try:
        return name == "localhost" or ipaddress.ip_address(name or "").is_loopback
    except ValueError:
        return False


def folder() -> Path:
    return data_folder() / "recent"


def is_on() -> bool:
    with suppress(OSError):
        return not (folder() / _OFF).exists()
    return False


def switch(on: bool) -> None:
    with _changing_folder():
        if on:
            (folder() / _OFF).unlink(missing_ok=True)
        else:
            (folder() / _OFF).touch()


def entries() -> list[Entry]:
    """The newest first. Files that the app did not name are left alone."""
    found = []
    with suppress(OSError):
        for path in folder().iterdir():
            with suppress(OSError):  # the writer may have just removed it
                if name := _NAME.fullmatch(path.name):
                    saved = datetime.fromtimestamp(path.stat().st_mtime)
                    found.append(Entry(saved, name[1], name[2], path))
    return sorted(found, reverse=True)


def delete(*unwanted: Entry) -> None:
    with _changing_folder():
        for entry in unwanted:
            entry.path.unlink(missing_ok=True)
            _deleted.add(entry.data_id)


def keep(work: Workspace, analysis: Analysis) -> None:
    """Write the analysis in the background, unless it is as it was last time."""
    contents = [getattr(analysis, field.name) for field in fields(analysis)]
    if contents != work.last_kept and is_on():
        work.last_kept = contents
        _writer.submit(_write, work, work.data_id, analysis, contents)


def take_failure(work: Workspace) -> str:
    """Why this work could not be kept; once, however often it fails."""
    if reason := _failures.get(work.data_id, ""):
        _failures[work.data_id] = ""
    return reason and f"This analysis is not kept on this computer. {reason} Use Save and share."


def wait_until_written() -> None:
    _writer.submit(lambda: None).result()


def remove_drafts() -> None:
    """A write that was cut off leaves a file with the user's data, which no list shows."""
    with suppress(OSError, DataError):
        if drafts_in(folder()):
            with _changing_folder():
                pass


def _write(work: Workspace, data_id: str, analysis: Analysis, contents: list[object]) -> None:
    if work.data_id == data_id and work.last_kept is not contents:
        return  # a later state is waiting
    title = re.sub(r"[^\w.+,=-]+", " ", analysis.title)[:50].strip(" .") or "Analysis"
    path = folder() / f"{title} ({data_id}){SUFFIX}"
    try:
        if (analysis := analysis.within(LARGEST)).size > LARGEST:
            raise DataError(f"Its numbers take more than {LARGEST // 10**6} MB.")
        with _changing_folder():
            if data_id in _deleted or not is_on():
                return
            save_analysis(analysis, path)
            others = [entry for entry in entries() if entry.path != path]
            for rank, entry in enumerate(others, 2):
                if entry.data_id == data_id or rank > MOST_KEPT:
                    entry.path.unlink(missing_ok=True)
    except DataError as error:
        _failures.setdefault(data_id, str(error))


@contextmanager
def _changing_folder() -> Iterator[None]:
    try:
        with _lock, locked(data_folder(), "recent", _LONGEST_WRITE) as is_ours:
            folder().mkdir(0o700, parents=True, exist_ok=True)
            for draft in drafts_in(folder()) if is_ours else ():  # then nobody is writing them
                draft.unlink(missing_ok=True)
            yield
    except OSError as error:
        raise DataError(
            f"The folder '{folder()}' could not be changed: {error.strerror or error}."
        ) from None
