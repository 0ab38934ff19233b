"""Systems with loops and unmeasured parts: claims, predictions and the self-test."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

import gnies_core
from benchmarks.support.baselines import FIRM_Z, ges_arrows, welch_t
from benchmarks.support.cases import Claims, between_pairs, pooled
from benchmarks.timing import print_head, print_row
from gnies_core import Dataset, Support, assess, simulate
from gnies_core.data.truth import Truth
from gnies_core.examples.catalogue import load_example
from gnies_core.simulation.scenario import lab_scenario
from gnies_core.simulation.worlds import WORLDS
from gnies_core.studies.firm_claims import true_hits
from gnies_core.support.result import FIRM

_BATCHES = 4


class Run(NamedTuple):
    dataset: Dataset
    truth: Truth
    support: Support

    @property
    def arrows(self) -> Claims:
        return between_pairs(self.support.arrow_probability, self.truth.dag != 0)


@cache
def _runs(world: str, seeds: range) -> list[Run]:
    drawn = [simulate(lab_scenario(world, seed=seed)) for seed in seeds]
    return [Run(dataset, truth, assess(dataset)) for dataset, truth, _ in drawn]


def _claims(run: Run) -> Iterator[Claims]:
    dataset, truth, support = run
    hits = true_hits(truth)[1:].ravel()
    on_loop = (truth.reach & truth.reach.T).any(axis=0)
    t = np.concatenate([welch_t(dataset, name) for name in dataset.conditions[1:]])
    yield run.arrows
    yield between_pairs(ges_arrows(dataset), truth.dag != 0)
    yield Claims(support.target_probability[1:].ravel(), hits)
    yield Claims((t >= FIRM_Z).astype(float), hits)
    yield between_pairs(np.asarray(support.reach_probability), truth.reach)
    yield between_pairs(
        np.asarray(support.shared_cause_probability), np.asarray(truth.shared_causes)
    )
    yield Claims(np.asarray(support.loop_probability), on_loop)


def print_open(seeds: range, worlds: list[str]) -> None:
    columns = "Arrows", "GES", "Targets", f"t ≥ {FIRM_Z}", "Reach", "Shared causes", "On a loop"
    print_head("System", *columns)
    for world in worlds:
        by_kind = zip(*map(_claims, _runs(world, seeds)), strict=True)
        print_row(WORLDS[world].title, *map(pooled, by_kind))


def _with_random_batches(dataset: Dataset, crossed: bool, seed: int) -> Dataset:
    """Crossed batches hold every condition; the others lie within one."""
    rng, step = np.random.default_rng(seed), 0 if crossed else _BATCHES
    labels = [
        np.char.mod("batch %d", rng.integers(_BATCHES, size=len(rows)) + step * e)
        for e, rows in enumerate(dataset.samples)
    ]
    return replace(dataset, replicates=labels)


def print_batches(seeds: range) -> None:
    """Labels that mean nothing should make nothing firmer."""
    print_head("Firm arrows", "No labels", "Random batches, crossed", "Within conditions")
    groups = {"Sachs": [load_example("sachs")[:2]]}
    groups[WORLDS["dishes"].title] = [run[:2] for run in _runs("dishes", seeds)]
    for title, cases in groups.items():
        counts = []
        for crossed in (None, True, False):
            claims = []
            for seed, (dataset, truth) in enumerate(cases):
                data = dataset if crossed is None else _with_random_batches(dataset, crossed, seed)
                claims.append(Run(data, truth, assess(data)).arrows)
            counts.append(pooled(claims).counts)
        print_row(title, *counts)


def _predictions(run: Run) -> np.ndarray:
    """A column for each pair: the true effect, the prediction's four numbers, and a regression's.

    The regression is of the effect on the cause alone, in the control.
    """
    names, control = run.dataset.variables, run.dataset.samples[0]
    tables = [run.support.predict({name: 1.0}).set_index("variable").loc[names] for name in names]
    ours = [[table[part] for table in tables] for part in ("probability", "change", "low", "high")]
    slope = np.corrcoef(control.T)
    error = np.sqrt(np.abs(1 - slope**2) / (len(control) - 2))
    plain = np.abs(slope) >= FIRM_Z * error, slope, slope - 1.96 * error, slope + 1.96 * error
    return np.array([run.truth.total_effects, *ours, *plain])[:, ~np.eye(len(names), dtype=bool)]


def print_predictions(seeds: range, worlds: list[str]) -> None:
    """Each variable is raised by one SD. A firm prediction of no real effect has a wrong sign."""
    columns = "Real effects in the interval", "Firm, with the right sign", "Real effects found"
    print_head("System", *columns, *(f"Regression: {column.lower()}" for column in columns))
    for world in worlds:
        true, *numbers = np.hstack([_predictions(run) for run in _runs(world, seeds)])
        cells = []
        for probability, change, low, high in (numbers[:4], numbers[4:]):
            held = ((low <= true) & (true <= high))[true != 0]
            firm, right = probability >= FIRM, (true != 0) & (np.sign(change) == np.sign(true))
            signs = f"{right[firm].sum() / max(firm.sum(), 1):.3f} of {firm.sum()}"
            cells += [f"{held.mean():.3f}", signs, f"{(firm & right)[true != 0].mean():.3f}"]
        print_row(WORLDS[world].title, *cells)


def print_self_tests(seeds: range, worlds: list[str]) -> None:
    """The baseline, that nothing but the targets moves, has a skill of 0."""
    print_head("System", "Median skill", "Range", "Interval above 0", "Cannot tell", "Arrows")
    for world in worlds:
        runs = _runs(world, seeds)
        tests = [gnies_core.self_test(run.dataset) for run in runs]
        skills = [test.skill for test in tests if test.skill is not None]
        lows = [test.low for test in tests if test.low is not None]
        print_row(
            WORLDS[world].title,
            f"{np.median(skills):.2f}" if skills else "–",
            f"{min(skills):.2f} to {max(skills):.2f}" if skills else "–",
            *(f"{n} of {len(runs)}" for n in (sum(x > 0 for x in lows), len(runs) - len(lows))),
            pooled(run.arrows for run in runs),
        )
