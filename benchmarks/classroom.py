"""One, ten and thirty visitors on localhost: waiting times, errors and the server's memory.

Each opens pages and moves sliders, and pauses for about ``--pause`` seconds between actions.
A page is there once the server has sent it, with the paper's graph if it shows one. Its answers
are there once it has no progress bar left.
"""

import argparse
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import chain, count, islice
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks.local_server import serve
from benchmarks.timing import duration, print_head, print_row
from benchmarks.visitor import Visitor
from gnies_ui.frame.server import engine
from gnies_ui.frame.state import FITTING


class Lesson(NamedTuple):
    name: str
    link: str  # with a {seed} and {rows}, each visitor has data of their own
    actions: tuple[str, ...]  # pages, and places of the slider for λ


class Visit(NamedTuple):
    pages: list[float]  # seconds
    answers: list[float]
    errors: list[str]


_OWN = "simulate=1&seed={seed}&rows={rows}"
_QUESTIONS = ("changes", "graph", "experiment", "checks")
PAPER = Lesson(
    "The paper's method, own data",
    _OWN,
    ("graph", "0.25", "1", "steps", "penalty", "graph", "0.1", "2", "0.75", "checks"),
)
QUESTIONS = Lesson("The four questions, own data", f"{_OWN}&world=shift", _QUESTIONS)
EXAMPLE = Lesson("The four questions, one example", "example=sachs&view=questions", _QUESTIONS)
CLASSES = {PAPER: (1, 10, 30), QUESTIONS: (1, 10), EXAMPLE: (30,)}
_VISITS_ALONE = 2  # one after another, since ten waits say little about the slowest in twenty

_seeds = count()


def attend(address: str, lesson: Lesson, pause: float, seed: int) -> Visit:
    rows = 1000 + seed  # tells this visitor's data from everyone else's
    chance, visit = random.Random(seed), Visit([], [], [])
    with closing(Visitor(address, lesson.link.format(seed=seed, rows=rows))) as visitor:
        for action in lesson.actions:
            time.sleep(chance.uniform(0, 2 * pause))
            start = time.perf_counter()
            if action.isalpha():
                visitor.open(action)
            else:
                visitor.slide("Penalty", action)
            visitor.wait_for(FITTING)
            visit.pages.append(time.perf_counter() - start)
            visitor.wait_for("")
            visit.answers.append(time.perf_counter() - start)
            texts = [text.body.replace("\\", "") for text in visitor.all("markdown")]
            if "{rows}" in lesson.link and not any(f"{5 * rows:,} rows" in text for text in texts):
                visit.errors.append(f"visitor {seed} did not see their own data")
        return visit._replace(errors=visit.errors + visitor.errors)


def run_class(address: str, lesson: Lesson, pause: float, visitors: int) -> list[Visit]:
    """Alone, there is nothing to pause for: each action waits for all of its answers."""
    seeds = list(islice(_seeds, visitors if visitors > 1 else _VISITS_ALONE))
    pause *= visitors > 1
    with ThreadPoolExecutor(visitors) as pool:
        return list(pool.map(lambda seed: attend(address, lesson, pause, seed), seeds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pause", type=float, default=3.0)
    parser.add_argument("--most", type=int, default=30, help="leave out larger classes")
    options = parser.parse_args()
    subprocess.run([sys.executable, "-m", engine.__name__], check=True)  # compiles, if need be
    with serve() as (address, process_id):
        server, errors = psutil.Process(process_id), []
        for lesson in PAPER, QUESTIONS:
            attend(address, lesson, 0, next(_seeds))  # imports the pages
        print_head(
            *("Lesson", "Visitors", "Median wait for a page", "95% within", "Against one visitor"),
            *("95% of answers within", "Errors", "Server's memory"),
        )
        for lesson, sizes in CLASSES.items():
            alone = None
            for visitors in (size for size in sizes if size <= options.most):
                visits = run_class(address, lesson, options.pause, visitors)
                pages, answers, faults = (list(chain(*part)) for part in zip(*visits, strict=True))
                median, slow = np.percentile(pages, [50, 95])
                alone = slow if visitors == 1 else alone
                print_row(
                    *(lesson.name, str(visitors), duration(median), duration(slow)),
                    f"{slow / alone:.1f}×" if alone else "",
                    duration(np.percentile(answers, 95)),
                    str(len(faults)),
                    f"{server.memory_info().rss / 1e6:.0f} MB",
                )
                errors += faults
    print(*dict.fromkeys(errors), sep="\n")


if __name__ == "__main__":
    main()
