import os

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from benchmarks.local_server import serve
from tests.browser.driving import launch_chromium, new_visitor, settle

expect.set_options(timeout=60_000)


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch_chromium(playwright)
        except Error as error:
            if os.environ.get("CI"):
                raise
            pytest.skip(f"no Chromium; try `playwright install chromium` ({error.message[:80]})")
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server():
    """The address of the running app."""
    with serve() as (address, _):
        yield address


@pytest.fixture
def visit(browser, request):
    """Open the app as a new visitor. The test fails on a console error or an outside request."""
    address, pages, problems = request.getfixturevalue("server"), [], []

    def visit(path="", dark=False):
        pages.append(page := new_visitor(browser, problems, dark))
        page.goto(f"{address}/{path.lstrip('/')}")
        settle(page)
        return page

    yield visit
    found = list(problems)
    for page in pages:
        page.context.close()
    assert not found
