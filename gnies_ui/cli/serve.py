"""``gnies-explorer`` with no command: start the app, or open the one that is running."""

import argparse
import os
import socket
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from gnies_core import __version__
from gnies_core.disk.folders import data_folder
from gnies_core.disk.locks import locked
from gnies_core.errors import DataError
from gnies_ui.frame.server import engine

_LAST_PORT = 65535
_USUAL_PORTS = range(8501, 8601)
_STARTING_SECONDS = 60
# Windows takes two seconds to refuse the IPv6 address that "localhost" means first.
_REACHED_AT = {"localhost": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, metavar="N", help="the app's port (default: a free one)"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--host",
        metavar="NAME",
        help="serve a classroom under this computer's name or address (default: localhost only)",
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    if options.port is not None and not 0 < options.port <= _LAST_PORT:
        raise DataError(f"--port must be from 1 to {_LAST_PORT}; got {options.port}.")
    host, folder = options.host or "localhost", data_folder()
    note = folder / f"port-{__version__}-{socket.gethostname()}"
    # A classroom's server is not what a click on the shortcut should open.
    with locked(None if options.host else folder, f"app-{__version__}") as is_first:
        running = None if is_first or options.no_browser else _noted_port(note)
        if running and options.port in (None, running) and _answers(host, running):
            print(f"The app is already running at {_address(host, running)}")
            _open_browser(host, running)
            return
        port = options.port or _first_free_port(host)
        _require_free(host, port)
        if is_first and not options.host:
            with suppress(OSError):
                note.write_text(str(port))
        if not options.no_browser:
            threading.Thread(target=_open_browser, args=(host, port), daemon=True).start()
        with engine.pausing_collection():
            from gnies_ui.frame.server.launch import serve
        serve(port, options.host)


def _noted_port(note: Path) -> int | None:
    with suppress(OSError, ValueError):
        return int(note.read_text())
    return None


def _address(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _open_browser(host: str, port: int) -> None:
    """Streamlit opens none for an `st.App`."""
    import webbrowser

    # Without a screen, Linux would start a text browser in the app's own terminal.
    wanted = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
    if (wanted or sys.platform != "linux") and _answers(host, port):
        webbrowser.open(_address("localhost" if host in ("0.0.0.0", "::") else host, port))


def _answers(host: str, port: int) -> bool:
    """Waits for a server that is still starting."""
    deadline = time.monotonic() + _STARTING_SECONDS
    while time.monotonic() < deadline:
        with suppress(OSError):
            socket.create_connection((_REACHED_AT.get(host, host), port), timeout=1).close()
            return True
        time.sleep(0.05)
    return False


def _first_free_port(host: str) -> int:
    for port in _USUAL_PORTS:
        with suppress(DataError):
            _require_free(host, port)
            return port
    return _USUAL_PORTS[0]


def _require_free(host: str, port: int) -> None:
    """Streamlit would answer a wrong host with a traceback."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except (OSError, TypeError) as error:
        code = getattr(error, "errno", None) or 0
        reason = os.strerror(code) if code > 0 else "Unknown name"
        raise DataError(
            f"The app cannot listen on {host}:{port}: {reason}. Choose a free "
            "--port, and as --host a name or address of this computer."
        ) from None
