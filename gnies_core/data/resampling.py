"""Bootstrap samples of a data set."""

from dataclasses import replace

import numpy as np

from gnies_core.data.dataset import Dataset


def resample(dataset: Dataset, seed: int, run: int) -> Dataset:
    """Rows drawn with replacement within each condition."""
    rng = np.random.default_rng([seed, run])
    samples = [rows.take(rng.integers(len(rows), size=len(rows)), 0) for rows in dataset.samples]
    return replace(dataset, samples=samples)
