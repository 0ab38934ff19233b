"""Starting the server, and the parts that app.py hands to Streamlit."""

import os
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from starlette.responses import HTMLResponse
from starlette.routing import Route
from streamlit import delta_generator
from streamlit.components.v2 import manifest_scanner

from gnies_core.disk.atomic import leaving_no_drafts
from gnies_ui.frame import recent
from gnies_ui.frame.navigation import APP_FOLDER, MOVED, PAGES
from gnies_ui.frame.server import engine
from gnies_ui.frame.server.quick_scripts import QuickScripts
from gnies_ui.frame.server.request_guard import RequestGuard

SHELL = Path(__file__).resolve().parents[1] / "shell.py"
# Private: where Streamlit keeps its page and scripts, and a setting of that page.
_SITE = Path(st.__file__).with_name("static")
_SERVER_IS_HERE = (
    '<script>window.__streamlit = {BACKEND_BASE_URL: new URL(".", location).href}</script>'
)


def serve(port: int, host: str | None = None) -> None:
    """Run the app until it is interrupted. With any ``host``, it serves a classroom."""
    from streamlit.web.cli import main

    if host is not None:
        recent.switch_off_for_classroom()
    options = {
        "server.port": port,
        "server.headless": "true",  # else it also updates its own tools in the user's home
        "server.address": host,
        "browser.serverAddress": os.environ.get("STREAMLIT_BROWSER_SERVER_ADDRESS") or host,
    }
    flags = [f"--{name}={value}" for name, value in options.items() if value is not None]
    with leaving_no_drafts():
        main(["run", str(APP_FOLDER / "app.py"), *flags], prog_name="streamlit")


@asynccontextmanager
async def lifespan(_app: st.App) -> AsyncIterator[None]:
    # Private: else the first page waits while Streamlit searches every loaded module for a REPL.
    vars(delta_generator)["_use_warning_has_been_displayed"] = True
    # A request needs the interpreter many times, and each time waits this long for a busy thread.
    sys.setswitchinterval(0.001)
    engine.start()
    yield


def skip_search_for_components() -> None:
    """Private: else each server reads every installed package's metadata. Ours need no search."""
    vars(manifest_scanner)["scan_component_manifests"] = list


def middleware() -> list[Middleware]:
    names = [st.get_option(option) for option in ("server.address", "browser.serverAddress")]
    guard = Middleware(RequestGuard, names=["localhost", *filter(None, names)])
    return [guard, Middleware(QuickScripts, site=_SITE)]


def routes() -> list[Route]:
    """Links to a page. Left to guess where its server is, Streamlit makes failing requests."""
    index = (_SITE / "index.html").read_text("utf-8")
    html = index.replace("<head>", f"<head>{_SERVER_IS_HERE}", 1)
    return [Route(f"/{name}", lambda _request: HTMLResponse(html)) for name in [*PAGES, *MOVED]]


def apologise(error: Exception) -> bool:
    """Stand in for a traceback, which Streamlit has already written to the terminal."""
    if isinstance(error, MemoryError):
        st.error("This computer ran out of memory. Try fewer variables, conditions or rows.")
    else:
        st.error(
            "Something went wrong on this page. Your data and settings are safe: reload the "
            "page or open another one. The terminal that started the app has the details."
        )
    return True
