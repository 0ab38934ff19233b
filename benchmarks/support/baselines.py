"""What plain methods make of the same data."""

from contextlib import suppress

import numpy as np

from gnies_core import DataError, Dataset
from gnies_core.baselines import ges

FIRM_Z = 3  # the usual cut-off; with ten knock-outs, no value can lie that far from their mean


def ges_graph(dataset: Dataset) -> np.ndarray:
    """The class that GES finds in the pooled rows; empty where it refuses them."""
    with suppress(DataError):
        return ges(dataset).icpdag != 0
    return np.zeros((len(dataset.variables),) * 2, bool)


def ges_arrows(dataset: Dataset) -> np.ndarray:
    graph = ges_graph(dataset)
    return graph & ~graph.T


def knock_out_z(dataset: Dataset) -> np.ndarray:
    """``[i, j]``: how far j lies in the knock-out of i from its mean over the knock-outs, in SD."""
    rows = [dataset.samples[dataset.conditions.index(f"KO_{gene}")] for gene in dataset.variables]
    others = np.where(np.eye(len(rows)), np.nan, np.vstack(rows))
    z = (others - np.nanmean(others, axis=0)) / np.nanstd(others, axis=0)
    return np.abs(np.nan_to_num(z))


def welch_t(dataset: Dataset, treatment: str) -> np.ndarray:
    """The size of each variable's t statistic against the control.

    A treatment that is a level of the design is compared with all rows that did not get it.
    """
    if treatment in dataset.conditions:
        groups = dataset.samples[0], dataset.samples[dataset.conditions.index(treatment)]
    else:
        rows, got = np.vstack(dataset.samples), (np.asarray(dataset.design) == treatment).any(1)
        groups = rows[~got], rows[got]
    error = np.sqrt(sum(np.nanvar(rows, axis=0, ddof=1) / len(rows) for rows in groups))
    change = np.abs(np.nanmean(groups[1], axis=0) - np.nanmean(groups[0], axis=0))
    return np.divide(change, error, out=np.zeros_like(change), where=error > 0)
