"""Bootstrap samples of a data set."""

from dataclasses import replace

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.replicates import Samples, averaged, replication_of, samples_of
from gnies_core.data.subsets import take_rows, without_gaps


def resample(dataset: Dataset, seed: int, run: int) -> Dataset:
    """Rows drawn with replacement within each condition; animals first, where there are any."""
    dataset = without_gaps(dataset)
    rng, kind = np.random.default_rng([seed, run]), replication_of(dataset).kind
    if kind in ("independent", "one sample"):
        drawn = [rng.integers(len(rows), size=len(rows)) for rows in dataset.samples]
        return take_rows(replace(dataset, replicates=None), drawn)
    if kind == "repeats":
        dataset = averaged(dataset)
    groups = samples_of(dataset)
    donors = _draw_donors(groups, rng)
    rows, labels = [], []
    for group in groups:
        # A donor that is drawn twice counts as two, so its place in the draw is its new label.
        places = np.flatnonzero(np.isin(donors, group.labels))
        own = np.searchsorted(group.labels, donors[places])
        sizes, starts = group.sizes[own], (np.cumsum(group.sizes) - group.sizes)[own]
        chosen = np.repeat(starts, sizes) + rng.integers(np.repeat(sizes, sizes))
        rows.append(np.argsort(group.of_row, kind="stable")[chosen])
        labels.append(np.repeat(places.astype(f"U{len(str(len(donors)))}"), sizes))
    return replace(take_rows(replace(dataset, replicates=None), rows), replicates=labels)


def _draw_donors(groups: list[Samples], rng: np.random.Generator) -> np.ndarray:
    """Conditions that share a donor draw together, so that pairs stay pairs."""
    pools: list[set[str]] = []
    for group in groups:
        labels = set(group.labels.tolist())
        joined = labels.union(*(pool for pool in pools if pool & labels))
        pools = [*(pool for pool in pools if not pool & labels), joined]
    return np.concatenate([rng.choice(sorted(pool), len(pool)) for pool in pools if pool])
