"""Measurements of the same variables under several conditions."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True, eq=False)
class Dataset:
    """``samples[e]`` is a float64 array, rows × variables, measured under ``conditions[e]``.

    ``notes`` holds one sentence for each decision taken in reading or preparing the data.
    """

    variables: list[str]
    conditions: list[str]
    samples: list[np.ndarray] = field(repr=False)
    notes: list[str] = field(default_factory=list)
