"""What plain methods make of the same data."""

from contextlib import suppress

import numpy as np

from gnies_core import DataError, Dataset
from gnies_core.baselines import ges

FIRM_Z = 3  # the usual cut-off; with ten knock-outs, no value can lie that far from their mean


def ges_arrows(dataset: Dataset) -> np.ndarray:
    """The directed edges that GES finds in the pooled rows; none where it refuses them."""
    graph = np.zeros((len(dataset.variables),) * 2, bool)
    with suppress(DataError):
        graph = ges(dataset).icpdag != 0
    return graph & ~graph.T


def knock_out_z(dataset: Dataset) -> np.ndarray:
    """``[i, j]``: how far j lies in the knock-out of i from its mean over the knock-outs, in SD."""
    rows = [dataset.samples[dataset.conditions.index(f"KO_{gene}")] for gene in dataset.variables]
    others = np.where(np.eye(len(rows)), np.nan, np.vstack(rows))
    z = (others - np.nanmean(others, axis=0)) / np.nanstd(others, axis=0)
    return np.abs(np.nan_to_num(z))


def welch_t(dataset: Dataset, condition: str) -> np.ndarray:
    """The size of each variable's t statistic against the control."""
    groups = dataset.samples[0], dataset.samples[dataset.conditions.index(condition)]
    error = np.sqrt(sum(np.nanvar(rows, axis=0, ddof=1) / len(rows) for rows in groups))
    change = np.abs(np.nanmean(groups[1], axis=0) - np.nanmean(groups[0], axis=0))
    return np.divide(change, error, out=np.zeros_like(change), where=error > 0)
