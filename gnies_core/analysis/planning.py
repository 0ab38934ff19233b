"""What more data would make firm, if the present estimate were the truth."""

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.replicates import replication_of, samples_of
from gnies_core.monitor import Monitor
from gnies_core.search.knowledge import Knowledge
from gnies_core.support.assess import assess
from gnies_core.support.preparation.moments import Moments, measure
from gnies_core.support.result import LIKELY, Support

MULTIPLES = (1, 2, 5, 10)  # the first shows whether the simulation resembles the data
_RUNS, _RUNS_IF_WIDE, _WIDE = 5, 2, 30
_MOST_ROWS = 5000  # per condition; `assess` tempers its evidence, so more would change little
_MOST_CELLS, _LEAST_ROWS_PER_ANIMAL = 20_000_000, 25


class Forecast(NamedTuple):
    """The arrays count firm claims, and are multiples × runs."""

    multiples: Sequence[int]
    unit: str  # what there would be more of: "row", "animal" or "sample"
    now: int  # of those, over all conditions
    possible: int  # the links in the estimate, and so the most that can be found
    links: np.ndarray
    directions: np.ndarray
    hits: np.ndarray


class _World(NamedTuple):
    """A linear Gaussian model, in SD within conditions. The first axis is the condition."""

    effects: np.ndarray  # [e, i, j] is that of i on j
    shifts: np.ndarray
    noise: np.ndarray  # SD
    loadings: np.ndarray  # of the hidden factor, with no first axis


def forecast(
    dataset: Dataset,
    support: Support,
    knowledge: Knowledge | None = None,
    monitor: Monitor | None = None,
) -> Forecast:
    """Simulate the same experiment at several sizes, and `assess` each.

    Every run draws the open directions anew, and keeps them for all sizes.
    """
    monitor = monitor or Monitor()
    moments, design = measure(dataset, monitor), replication_of(dataset)
    runs = _RUNS if len(support.variables) <= _WIDE else _RUNS_IF_WIDE
    counts = np.zeros((3, len(MULTIPLES), runs), int)
    for run in range(runs):
        rng = np.random.default_rng([support.seed, run])
        world = _world(support, moments, likely_dag(support, rng))
        for k, multiple in enumerate(MULTIPLES):
            done, total = run * len(MULTIPLES) + k, counts[0].size
            monitor.report(done / total, f"experiment {done + 1} of {total}")
            data = _experiment(world, dataset, moments, multiple, rng)
            found = assess(data, support.control, run, knowledge, monitor=monitor.silent())
            counts[:, k, run] = (
                sum(link.firm for link in found.links),
                sum(link.firm_direction for link in found.links),
                sum(hit.firm for hit in found.hits),
            )
    unit = {"cells": "animal", "repeats": "sample"}.get(design.kind, "row")
    now = design.rows if unit == "row" else design.samples
    possible = int(np.triu(support.link_probability >= LIKELY).sum())
    return Forecast(MULTIPLES, unit, now, possible, *counts)


def likely_dag(support: Support, rng: np.random.Generator) -> np.ndarray:
    """The likely links, pointing as in a drawn graph.

    The drawn graph's other links are left out: they are mostly chance, and more rows would
    seem to confirm them.
    """
    drawn = nx.DiGraph(support.graphs[rng.integers(len(support.graphs))])
    lots = rng.random(len(drawn))
    place = np.argsort(list(nx.lexicographical_topological_sort(drawn, lots.__getitem__)))
    return (support.link_probability >= LIKELY) & (place[:, None] < place)


def _world(support: Support, moments: Moments, dag: np.ndarray) -> _World:
    size, conditions = len(dag), len(support.conditions)
    loadings = np.zeros(size) if support.hidden_factor is None else support.hidden_factor
    weights = np.minimum(moments.freedom, np.median(moments.freedom) + 1)
    covariance = moments.pooled(weights)
    explained = loadings @ np.linalg.lstsq(covariance, loadings)[0]
    covariance -= np.outer(loadings, loadings) * 0.95 / max(explained, 0.95)  # it stays definite
    effects = np.zeros((size, size))
    for j, parents in enumerate(map(np.flatnonzero, dag.T)):
        among = covariance[np.ix_(parents, parents)]
        effects[parents, j] = np.linalg.solve(among, covariance[parents, j])
    noise = np.sqrt(covariance.diagonal() - (effects * covariance).sum(axis=0))
    world = _World(
        np.tile(effects, (conditions, 1, 1)),
        np.zeros((conditions, size)),
        np.tile(noise, (conditions, 1)),
        loadings,
    )
    for hit in support.hits:
        if hit.probability >= LIKELY:
            e, j = support.conditions.index(hit.condition), support.variables.index(hit.variable)
            world.shifts[e, j] = hit.shift
            world.noise[e, j] *= hit.spread_ratio if hit.kind != "mean" else 1
            world.effects[e, :, j] *= hit.effect_factor if hit.kind == "effects" else 1
    return world


def _experiment(
    world: _World, dataset: Dataset, moments: Moments, multiple: int, rng: np.random.Generator
) -> Dataset:
    """With cells from animals, there are more animals with as many cells each."""
    size, has_animals = len(world.loadings), bool(len(moments.between))
    most = min(_MOST_ROWS, _MOST_CELLS // world.shifts.size)
    groups = samples_of(dataset) if has_animals else []
    samples, labels = [], []
    for e, (effects, shifts, noise) in enumerate(zip(*world[:3], strict=True)):
        rows, offsets = min(int(moments.sizes[e]) * multiple, most), np.zeros(size)
        if has_animals:
            animals = len(groups[e].sizes) * multiple
            cells = min(int(groups[e].sizes.mean()), max(most // animals, _LEAST_ROWS_PER_ANIMAL))
            rows, between = animals * cells, moments.between[:size, :size]
            offsets = rng.multivariate_normal(offsets, between, animals).repeat(cells, axis=0)
            labels.append(np.repeat([f"{e} {k}" for k in range(animals)], cells))
        own = shifts + noise * rng.normal(size=(rows, size))
        shared = np.outer(rng.normal(size=rows), world.loadings)
        samples.append(own @ np.linalg.inv(np.eye(size) - effects) + shared + offsets)
    return Dataset(dataset.variables, dataset.conditions, samples, replicates=labels or None)
