"""Driving the app in Chromium."""

import re
import shutil
from contextlib import suppress
from urllib.parse import urlsplit

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

from gnies_core.simulation.scenario import Scenario, simulate
from gnies_ui.frame.navigation import PAGES

TIMEOUT = 90_000  # milliseconds; the first fit may have to compile the search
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
    name = next(name for name, entry in PAGES.items() if title in entry[:2])
    links = page.locator('[data-testid="stTopNavLink"], [data-testid="stTopNavDropdownLink"]')
    links.filter(has_text=title, visible=True).click()
    page.wait_for_url(lambda url: urlsplit(url).path == ("/" if name == "start" else f"/{name}"))
    settle(page)


def choose(page, name):
    """A tab, or one of the two views."""
    page.get_by_role("radio", name=name, exact=True).click()
    settle(page)


def press(page, name):
    page.get_by_role("button", name=name).filter(visible=True).first.click()
    settle(page)


def pick(page, label, option):
    box = page.get_by_role("combobox", name=re.compile(f"{label}$"))
    for _ in range(10):  # a list that opens while the sidebar still moves closes again
        box.click()
        box.fill(option)
        with suppress(PlaywrightTimeout):
            page.get_by_role("option", name=option, exact=True).click(timeout=3000)
            break
    expect(box).to_have_value(option)
    settle(page)


def download(page, name, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=name).first.click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def graph(page):
    return page.get_by_role("img", name=re.compile("^Graph")).first


def sidebar(page):
    return page.get_by_test_id("stSidebar")


def upload(page, names, samples=None):
    """One file per condition, on the Data page."""
    scenario = Scenario(variables=len(names), conditions=2, rows=200)
    samples, header = samples or simulate(scenario).dataset.samples, ",".join(names)
    files = [
        {
            "name": f"{name}.csv",
            "mimeType": "text/csv",
            "buffer": "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode(),
        }
        for name, rows in zip(("control", "drug", "heat"), samples, strict=False)
    ]
    page.locator("input[type=file]").first.set_input_files(files)
    expect(sidebar(page)).to_contain_text(f"{len(samples)} conditions")
    settle(page)
