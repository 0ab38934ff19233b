"""Rows with a wild value, such as a failed well. One of them can make a link by itself."""

from typing import NamedTuple

import numpy as np

_FAR = 7.0  # SD
_RARE = 0.01  # a larger group of rows is a population, and widens the SD
_LEAST_ROWS = 5


class Fence(NamedTuple):
    centre: np.ndarray
    reach: np.ndarray

    def holds(self, rows: np.ndarray) -> np.ndarray:
        return ~(np.abs(rows - self.centre) > self.reach).any(axis=1)

    def inside(self, rows: np.ndarray) -> np.ndarray:
        return rows[self.holds(rows)]


def find_fences(samples: list[np.ndarray]) -> list[Fence]:
    """One for each condition. The SD is that of all but each variable's farthest values."""
    centres = [np.median(rows, axis=0) for rows in samples]
    variances = []
    for rows, centre in zip(samples, centres, strict=True):
        squares = np.sort((rows - centre) ** 2, axis=0)[: -1 - int(_RARE * len(rows))]
        variances.append(squares.sum(axis=0) / max(len(squares) - 1, 1))
    usual = np.average(variances, axis=0, weights=[len(rows) for rows in samples])
    fences = []
    for rows, centre, own in zip(samples, centres, variances, strict=True):
        reach = _FAR * np.sqrt(np.maximum(own, usual) * (1 + 20 / sum(map(len, samples))))
        fence = Fence(centre, np.where(own > 0, reach, np.inf))
        kept = fence.inside(rows)
        enough = len(kept) >= max(_LEAST_ROWS - 1, 0.8 * len(rows)) and np.ptp(kept, axis=0).all()
        fences.append(fence if enough else Fence(centre, np.full_like(reach, np.inf)))
    return fences
