"""The rows behind one link, on the scales on which `assess` weighed it."""

from typing import NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.scales import scaling_of
from gnies_core.monitor import Monitor
from gnies_core.support.preparation.moments import Moments, measure
from gnies_core.support.preparation.usable import complete_rows
from gnies_core.support.result import LIKELY, Support


class LinkPoints(NamedTuple):
    points: list[np.ndarray]  # per condition, (source, target) pairs in SD
    slope: float
    removed: list[int]  # the target's other likely causes


def plotted_moments(dataset: Dataset, monitor: Monitor) -> Moments:
    """As for `assess`, all values choose the scales, and only complete rows are measured."""
    return measure(complete_rows(dataset)[0], monitor, scaling=scaling_of(dataset))


def link_points(
    moments: Moments, support: Support, source: int, target: int, most_points: int
) -> LinkPoints:
    """Centred within each condition and animal, and free of the target's other likely causes."""
    causes = np.flatnonzero(support.arrow_probability[:, target] > LIKELY).tolist()
    others = [j for j in causes if j != source]
    samples = [rows[:, [source, target, *others]] for rows in moments.rows]
    every = np.concatenate(samples)
    explained = np.linalg.lstsq(every[:, 2:], every[:, :2])[0]
    left = [rows[:, :2] - rows[:, 2:] @ explained for rows in samples]
    x, y = np.concatenate(left).T
    each = max(3, most_points // len(left))
    return LinkPoints([rows[:: -(-len(rows) // each)] for rows in left], x @ y / (x @ x), others)
