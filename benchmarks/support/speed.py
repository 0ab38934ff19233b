"""The time and memory of `assess`, against one fit of `gnies` on Sachs."""

import multiprocessing
import resource
import statistics
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

import gnies_core
from benchmarks.support.cases import tally, world
from benchmarks.timing import duration, print_head, print_row, time_gnies, timed
from gnies_core import DataError, Dataset, assess
from gnies_core.examples.catalogue import load_example
from gnies_core.simulation.linear_model import Condition
from gnies_core.simulation.scenario import lab_scenario, random_model
from gnies_core.simulation.worlds import WORLDS, intervene


def _wall_seconds(dataset: Dataset, repeats: int, work: Callable = assess) -> float:
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        work(dataset)
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def _added_megabytes(dataset: Dataset) -> float:
    tracemalloc.start()
    assess(dataset)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def _wide(variables: int) -> tuple[float, str, float]:
    assess(next(world("shift", [0])).dataset)
    cases, start = list(world("shift", [0], variables=variables)), time.perf_counter()
    arrows = str(tally(cases).arrows)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # Linux counts KiB
    return time.perf_counter() - start, arrows, peak


def print_speed() -> None:
    sachs = load_example("sachs")[0]
    reference, _ = time_gnies(sachs.samples, 600) or (float("nan"), None)
    print_head("Data", "Wall time", f"Share of `gnies` ({duration(reference)})", "Arrows", "Memory")
    seconds = _wall_seconds(sachs, 5)
    print_row("Sachs", duration(seconds), f"1/{reference / seconds:.0f}", "", "")
    for variables in (100, 300):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            seconds, arrows, peak = pool.apply(_wide, [variables])
        cells = duration(seconds), f"{seconds / reference:.2f}", arrows, f"{peak:.0f} MB in all"
        print_row(f"{variables} variables", *cells)
    for rows in (5000, 50_000, 500_000):
        dataset = next(world("shift", [0], rows=rows)).dataset
        seconds, added = _wall_seconds(dataset, 3), f"{_added_megabytes(dataset):.0f} MB added"
        print_row(f"6 × {rows:,} rows", duration(seconds), f"{seconds / reference:.2f}", "", added)


def print_self_test_speed() -> None:
    print_head("Data", "`assess`", "`self_test`", "Ratio")
    datasets = {
        "Sachs": load_example("sachs")[0],
        "10 variables, 6 conditions": next(world("closed", [0])).dataset,
        "10 variables, 25 conditions": next(world("closed", [0], conditions=25)).dataset,
        "30 variables, 6 conditions": next(world("closed", [0], variables=30)).dataset,
    }
    for title, dataset in datasets.items():
        once, tested = (_wall_seconds(dataset, 3, work) for work in (assess, gnies_core.self_test))
        print_row(title, duration(once), duration(tested), f"{tested / once:.1f}")


def _screen(conditions: int, rows: int) -> Dataset:
    """Ten variables, each shifted in turn."""
    model, rng = random_model(lab_scenario("closed")), np.random.default_rng(0)
    targets = np.arange(conditions - 1) % len(model.variables)
    treated = [
        Condition(f"treatment {e}", (intervene(WORLDS["closed"], j, model.variances[j], rng),))
        for e, j in enumerate(targets.tolist(), 1)
    ]
    return replace(model, conditions=(model.conditions[0], *treated)).sample(rows)


def print_growth() -> None:
    """Neither figure per condition should rise with their number."""
    columns = "Processor time", "Per condition", "Memory added", "Per condition"
    print_head("Conditions", "Rows in each", *columns)
    for rows in (1, 20):
        for conditions in (100, 300, 1000):
            dataset = _screen(conditions, rows)
            try:
                seconds, _ = timed(partial(assess, dataset))
            except DataError as error:
                print_row(conditions, rows, f"Refused: {error}", "", "", "")
                continue
            added = _added_megabytes(dataset)
            memory = f"{added:.0f} MB", f"{1024 * added / conditions:.0f} kB"
            print_row(conditions, rows, duration(seconds), duration(seconds / conditions), *memory)
