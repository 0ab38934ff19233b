"""Measurements of the same variables under several conditions."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    import pandas as pd


class Transform(NamedTuple):
    """The values of ``variables`` were replaced by log x, or by arcsinh(x / cofactor)."""

    kind: str  # "log" or "arcsinh"
    cofactor: float | None
    variables: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Dataset:
    """``samples[e]`` is a float64 array, rows × variables, measured under ``conditions[e]``.

    ``notes`` holds one sentence for each decision taken in reading or preparing the data.
    ``replicates[e]`` holds, as text, the animal, donor or batch of each row of ``samples[e]``;
    a label that stands in several conditions is the same donor. None means independent rows.

    ``design`` has a row for each row of ``samples``, in their order, and a column of text or of
    numbers for each factor and covariate. ``covariates`` names the columns that are only adjusted
    for. Without a design, the conditions are the levels of one factor, called ``condition_column``.
    """

    variables: list[str]
    conditions: list[str]
    samples: list[np.ndarray] = field(repr=False)
    notes: list[str] = field(default_factory=list)
    replicates: list[np.ndarray] | None = field(default=None, repr=False)
    design: "pd.DataFrame | None" = field(default=None, repr=False)
    covariates: tuple[str, ...] = ()
    condition_column: str = field(default="condition", repr=False)
    replicate_column: str | None = field(default=None, repr=False)  # as the file calls it
    # Are the rows of one replicate in one condition repeated readings, to be averaged? Mice in a
    # cage and visits of a subject are not. None leaves it to their number and their likeness.
    technical_repeats: bool | None = field(default=None, repr=False)
    transforms: tuple[Transform, ...] = field(default=(), repr=False)  # in the order applied
    # For telling users what was understood:
    row_noun: str = field(default="row", repr=False)  # what one row is, such as "mouse"
    housing: str = field(default="", repr=False)  # such as "8 cages", if they are no replicates
    left_out: tuple[str, ...] = field(default=(), repr=False)  # columns that play no part
