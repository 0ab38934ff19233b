"""Starting the server, and the parts that app.py hands to Streamlit."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware

from gnies_ui import engine
from gnies_ui.gate import Gate

_PACKAGE = Path(__file__).resolve().parent
SHELL = _PACKAGE / "shell.py"
# A wheel carries app.py, pages/ and .streamlit/ inside the package; a checkout has them beside it.
APP_FOLDER = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent


def serve(port: int | None = None, open_browser: bool = True, host: str | None = None) -> None:
    """Run the app until it is interrupted. Without ``host``, only this machine can reach it."""
    from streamlit.web.cli import main

    options = {
        "server.port": port,
        "server.headless": None if open_browser else "true",
        "server.address": host,
        "browser.serverAddress": host,
    }
    flags = [f"--{name}={value}" for name, value in options.items() if value is not None]
    main(["run", str(APP_FOLDER / "app.py"), *flags], prog_name="streamlit")


@asynccontextmanager
async def lifespan(_app: st.App) -> AsyncIterator[None]:
    engine.start()
    yield


def middleware() -> list[Middleware]:
    names = [st.get_option(option) for option in ("server.address", "browser.serverAddress")]
    return [Middleware(Gate, names=["localhost", *filter(None, names)])]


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
