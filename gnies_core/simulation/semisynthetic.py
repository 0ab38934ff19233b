"""Data that look like a real data set and obey a given DAG: the paper's appendix."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gnies_core.arguments import require_number
from gnies_core.data.coercion import as_dataset
from gnies_core.data.dataset import Dataset
from gnies_core.data.subsets import without_gaps
from gnies_core.errors import DataError
from gnies_core.graph.pdag import causal_order
from gnies_core.graph.validation import checked_dag
from gnies_core.monitor import Monitor
from gnies_core.simulation.distributional_forest import DistributionalForest
from gnies_core.wording import quote

NOTE = "These data are semi-synthetic: drawn from forests fitted to real data along a given graph."


def semi_synthetic(data: Any, dag: Any, seed: int = 0) -> Dataset:
    """New rows, as many as in ``data``, in which ``dag`` is the true graph.

    ``dag[i, j] == 1`` means i → j. In each condition, a variable without causes is resampled, and
    any other is drawn from a distributional random forest given its causes.
    """
    return semi_synthetic_sets(data, dag, [0], seed)[0]


def semi_synthetic_sets(
    data: Any, dag: Any, draws: Sequence[int], seed: int = 0, monitor: Monitor | None = None
) -> list[Dataset]:
    """One data set for each number in ``draws``, all from the same forests."""
    dataset, monitor = without_gaps(as_dataset(data)), monitor or Monitor()
    require_number("seed", seed, whole=True)
    _require_values(dataset)
    edges = checked_dag(dag, dataset.variables)
    copies = [[np.empty(real.shape) for real in dataset.samples] for _ in draws]
    # A forest is used for every draw and then dropped, so only one is in memory at a time.
    for e, j in _in_causal_order(dataset, edges, monitor):
        real, parents = dataset.samples[e], np.flatnonzero(edges[:, j])
        fitting = np.random.default_rng([seed, e, j])
        forest = DistributionalForest(real[:, parents], real[:, j], fitting)
        for draw, samples in zip(draws, copies, strict=True):
            drawing = np.random.default_rng([seed, e, j, draw + 1])
            samples[e][:, j] = forest.draw(samples[e][:, parents], drawing)
    notes = [*dataset.notes, NOTE]
    names = dataset.variables, dataset.conditions
    return [Dataset(*names, samples, notes, transforms=dataset.transforms) for samples in copies]


def _require_values(dataset: Dataset) -> None:
    """Less than a fit asks for: constant and copied columns can be imitated."""
    for condition, sample in zip(dataset.conditions, dataset.samples, strict=True):
        if len(sample) < 2:
            raise DataError(f"{quote(condition)} has fewer than 2 rows. Leave it out.")
        for j in np.flatnonzero(~np.isfinite(sample).all(axis=0)):
            raise DataError(
                f"Column {quote(dataset.variables[j])} has missing or infinite values in "
                f"{quote(condition)}. Remove those rows, or leave it out."
            )


def _in_causal_order(
    dataset: Dataset, dag: np.ndarray, monitor: Monitor
) -> Iterator[tuple[int, int]]:
    order = causal_order(dag)
    pairs = [(e, j) for e in range(len(dataset.samples)) for j in order]
    for done, pair in enumerate(pairs):
        monitor.report(done / len(pairs), f"Imitating the data: {done} of {len(pairs)} columns")
        yield pair
