"""Serving the app and driving it in Chromium. The classroom benchmark uses this too."""

import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from urllib.parse import urlsplit

from gnies_ui.navigation import PAGES

TIMEOUT = 180_000  # milliseconds; the first fit may have to compile the search
_NO_BACKGROUND_TRAFFIC = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
# Idle for several frames in a row, since one run can ask for the next.
_SETTLED = """() => {
  const state = document.querySelector('[data-testid="stApp"]')?.dataset.testScriptState;
  const busy = '[class*="st-key-working"], [data-stale="true"], [data-testid="stSkeleton"]';
  const idle = state === "notRunning" && document.querySelector("h1")
    && !document.querySelector(busy);
  window.idleChecks = idle ? (window.idleChecks ?? 0) + 1 : 0;
  return window.idleChecks > 5 && !(window.idleChecks = 0);
}"""


@contextmanager
def serve():
    """Yields the address of a fresh server, and its process."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    script = f"from gnies_ui.launch import serve; serve({port}, open_browser=False)"
    process = subprocess.Popen([sys.executable, "-c", script])
    try:
        _await_server(f"http://127.0.0.1:{port}/_stcore/health", process)
        yield f"http://localhost:{port}", process
    finally:
        process.kill()
        process.wait()


def _await_server(address, process):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + TIMEOUT / 1000
    while process.poll() is None and time.monotonic() < deadline:
        try:
            return direct.open(address).close()
        except OSError:
            time.sleep(0.1)
    raise RuntimeError("The app did not start.")


def launch_chromium(playwright):
    """The system's Chromium if there is one, or else Playwright's own."""
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    return playwright.chromium.launch(
        executable_path=next(found, None), args=_NO_BACKGROUND_TRAFFIC
    )


def new_visitor(browser, problems, dark=False):
    """A page with its own cookies. Console errors and outside requests join ``problems``."""
    context = browser.new_context(
        viewport={"width": 1280, "height": 720}, color_scheme="dark" if dark else "light"
    )
    context.set_default_timeout(TIMEOUT)

    def on_request(request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob") and address.hostname != "localhost":
            problems.append(f"request to {request.url}")

    def on_console(message):
        if message.type == "error":
            problems.append(f"console: {message.text} {message.location['url']}")

    context.on("request", on_request)
    context.on("console", on_console)
    context.on("weberror", lambda error: problems.append(f"script: {error.error}"))
    return context.new_page()


def settle(page):
    """Wait until the page and its background jobs are done."""
    page.wait_for_function(_SETTLED, polling=60)
    assert "Something went wrong" not in page.locator("body").inner_text()


def go_to(page, title):
    """Open a page through the navigation bar."""
    name, entry = next((name, entry) for name, entry in PAGES.items() if entry.title == title)
    if entry.group:
        page.get_by_test_id("stTopNavSection").filter(has_text=entry.group, visible=True).click()
    links = page.locator('[data-testid="stTopNavLink"], [data-testid="stTopNavDropdownLink"]')
    links.filter(has_text=title, visible=True).click()
    page.wait_for_url(lambda url: urlsplit(url).path == ("/" if name == "start" else f"/{name}"))
    settle(page)
