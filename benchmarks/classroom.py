"""Ten visitors at once on localhost: waiting times, errors and the server's memory.

Each has their own simulation in the paper's setting, opens pages and moves λ, and pauses for
about ``--pause`` seconds between actions.
"""

import argparse
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks.local_server import serve
from benchmarks.visitor import Visitor
from gnies_ui.frame.server import engine
from gnies_ui.frame.server.registry import MAX_WORKSPACES
from gnies_ui.frame.state import FITTING, RESAMPLING

VISITORS = 10
LESSON = ("graph", "0.25", "1", "steps", "penalty", "graph", "0.1", "2", "0.75", "stability")
LONG_BOOTSTRAP = "simulate=1&variables=30&approach=greedy"


class Visit(NamedTuple):
    waits: list[float]
    errors: list[str]


def attend(address: str, pause: float, number: int, actions: tuple[str, ...] = LESSON) -> Visit:
    rows = 1000 + number  # tells this visitor's data from everyone else's
    chance, waits, errors = random.Random(number), [], []
    with closing(Visitor(address, f"simulate=1&seed={number}&rows={rows}")) as visitor:
        for action in actions:
            time.sleep(chance.uniform(0, 2 * pause))
            start = time.perf_counter()
            if action.isalpha():
                visitor.open(action)
            else:
                visitor.slide("Penalty", action)
            visitor.wait_for(FITTING)
            waits.append(time.perf_counter() - start)
            if not any(f"{5 * rows:,} rows" in text.body for text in visitor.all("markdown")):
                errors.append(f"visitor {number} did not see their own data")
        return Visit(waits, errors + visitor.errors)


def run_class(address: str, pause: float, numbers: range) -> list[Visit]:
    with ThreadPoolExecutor(VISITORS) as pool:
        return list(pool.map(partial(attend, address, pause), numbers))


def run_beside_bootstrap(address: str, pause: float, numbers: range) -> list[Visit]:
    with closing(Visitor(address, LONG_BOOTSTRAP)) as visitor:
        visitor.open("stability")
        visitor.wait_for(FITTING)
        visitor.enter("Resamples", 1000)
        with ThreadPoolExecutor(1) as pool:
            visits = pool.submit(run_class, address, pause, numbers)
            while not visits.done():
                time.sleep(1)
                visitor.open("stability")
        if visitor.progress(RESAMPLING) is None:
            raise RuntimeError("The bootstrap ended before the class did. Shorten --pause.")
        print(f"(meanwhile: {visitor.progress(RESAMPLING)})".replace("\\", ""))
        visitor.press("Stop")
        return [*visits.result(), Visit([], visitor.errors)]


def report(name: str, visits: list[Visit], server: psutil.Process, alone: float = 0) -> float:
    waits = [wait for visit in visits for wait in visit.waits]
    errors = [error for visit in visits for error in visit.errors]
    median, slow = np.percentile(waits, [50, 95])
    print(
        f"{name:<32}{median:>8.2f} s{median / (alone or median):>8.1f}×{slow:>8.2f} s"
        f"{len(errors):>8}{server.memory_info().rss / 1e6:>8.0f} MB",
        *dict.fromkeys(errors),
        sep="\n  ",
        flush=True,
    )
    return float(median)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pause", type=float, default=3.0)
    parser.add_argument("--crowds", type=int, default=2, help=f"of {MAX_WORKSPACES} passers-by")
    options = parser.parse_args()
    subprocess.run([sys.executable, "-m", engine.__name__], check=True)  # compiles, if need be
    with serve() as (address, process_id):
        server, pause = psutil.Process(process_id), options.pause
        attend(address, 0, 0)  # imports the pages
        print(f"{'':<32}{'median':>10}{'/ alone':>9}{'95%':>10}{'errors':>8}{'memory':>11}")
        alone = report("one visitor", [attend(address, pause, 1)], server)
        report("ten visitors", run_class(address, pause, range(10, 20)), server, alone)
        beside = run_beside_bootstrap(address, pause, range(20, 29))
        report("nine, while one bootstraps", beside, server, alone)
        for crowd in range(1, options.crowds + 1):
            numbers = range(crowd * MAX_WORKSPACES, (crowd + 1) * MAX_WORKSPACES)
            visits = [attend(address, 0, number, ("graph",)) for number in numbers]
            report(f"{crowd * MAX_WORKSPACES} more, one after another", visits, server, alone)


if __name__ == "__main__":
    main()
