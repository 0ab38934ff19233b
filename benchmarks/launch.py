"""Wall time from launch to the first page and the first graph, beside a one-button Streamlit app.

python -m benchmarks.launch [--repeats 3] [--compile]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import AbstractContextManager
from pathlib import Path

import pandas as pd
import psutil
from playwright.sync_api import Browser, sync_playwright

from benchmarks.local_server import COMMAND, serve
from benchmarks.timing import duration, print_head, print_row
from gnies_core.examples.catalogue import EXAMPLES, load_example
from gnies_ui.frame.server import engine
from tests.browser.driving import TIMEOUT, launch_chromium

Server = AbstractContextManager[tuple[str, int]]

_BUTTON = EXAMPLES["sachs"].title
_QUIET = [
    "--server.headless=true",
    "--server.address=127.0.0.1",
    "--browser.gatherUsageStats=false",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="launches behind each median")
    parser.add_argument("--compile", action="store_true", help="also time a whole compilation")
    options = parser.parse_args()
    subprocess.run([sys.executable, "-m", engine.__name__], check=True)  # compiles, if need be
    with tempfile.TemporaryDirectory() as folder:
        # Both apps get Python's own bytecode cached, as `pip install` leaves it.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(folder) / "bytecode")
        app(Path(folder), options.repeats)
        command_line(Path(folder), options.compile)


def command_line(folder: Path, until_compiled: bool) -> None:
    sachs, empty = load_example("sachs")[0], folder / "empty"
    files = [folder / f"condition {number}.csv" for number in range(len(sachs.samples))]
    for sample, file in zip(sachs.samples, files, strict=True):
        pd.DataFrame(sample, columns=sachs.variables).to_csv(file, index=False)

    def fit(*flags: str, **environment: str) -> float:
        start, command = time.perf_counter(), [*COMMAND, "fit", *map(str, files), *flags]
        subprocess.run(command, env=os.environ | environment, capture_output=True, check=True)
        return time.perf_counter() - start

    fit("--assess")  # for the bytecode
    print_head("`gnies-explorer fit` on Sachs", "Wall time")
    print_row("Later runs", duration(fit()))
    print_row("Later runs with `--assess`", duration(fit("--assess")))
    start = time.perf_counter()
    print_row("First run", duration(fit(NUMBA_CACHE_DIR=str(empty))))
    helpers = _helpers_filling(empty)
    for helper in [] if until_compiled else helpers:
        helper.kill()
    psutil.wait_procs(helpers, None if until_compiled else 1)
    if until_compiled:
        print_row("Until its helper has compiled everything", duration(time.perf_counter() - start))


def _helpers_filling(cache: Path) -> list[psutil.Process]:
    """A helper outlives the command that started it, so it is no child of this process."""
    helpers = (
        p for p in psutil.process_iter(["cmdline"]) if engine.__name__ in (p.info["cmdline"] or ())
    )
    return [p for p in helpers if str(cache) in p.as_dict(["environ"], {})["environ"].values()]


def app(folder: Path, repeats: int) -> None:
    script = folder / "one_button.py"
    script.write_text(f"import streamlit as st\n\nst.button({_BUTTON!r})\n", "utf-8")
    bare = [sys.executable, "-m", "streamlit", "run", str(script), *_QUIET, "--server.port"]
    yardsticks, first, later = [], [], []
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        _visit(browser, serve())  # for the bytecode
        for repeat in range(repeats):
            yardsticks += _visit(browser, serve(bare), to_graph=False)
            first.append(_visit(browser, serve(NUMBA_CACHE_DIR=str(folder / f"empty {repeat}"))))
            later.append(_visit(browser, serve()))
        browser.close()
    yardstick = statistics.median(yardsticks)
    print_head("From launch to", "Start", "The Sachs graph")
    print_row("One-button Streamlit app", duration(yardstick), "")
    for name, visits in ("First launch", first), ("Later launches", later):
        medians = map(statistics.median, zip(*visits, strict=True))
        print_row(name, *(f"{duration(taken)}, {taken / yardstick:.2f}×" for taken in medians))


def _visit(browser: Browser, server: Server, to_graph: bool = True) -> list[float]:
    """Seconds until a browser with nothing cached shows the button, and then the graph."""
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.set_default_timeout(TIMEOUT)
    time.sleep(1)  # for the browser to finish opening it
    start = time.perf_counter()
    with server as (address, _):
        page.goto(address, wait_until="commit")
        button = page.get_by_role("button", name=_BUTTON)
        page.wait_for_function(_HAS_BUTTON, arg=_BUTTON, polling=25)
        seconds = [time.perf_counter() - start]
        if to_graph:
            button.click()
            page.wait_for_function(_HAS_GRAPH, polling=25)
            seconds.append(time.perf_counter() - start)
        page.context.close()
    return seconds


# Polled in the page: Playwright's own waits back off to half a second.
_HAS_BUTTON = "name => [...document.querySelectorAll('button')].some(b => b.innerText === name)"
_HAS_GRAPH = "() => document.querySelector('.gnies-graph canvas')"

if __name__ == "__main__":
    main()
