"""What a model leaves unexplained."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.independence import Rows
from gnies_core.data.transforms import transforms_of
from gnies_core.search.result import Result
from gnies_core.wording import quote

# Beyond these, more rows only make differences significant that are too small to warn about.
_MOST_ROWS, _FEWEST_ROWS, _CELL_BUDGET = 5000, 500, 5_000_000


class OwnFit(NamedTuple):
    """One variable regressed on its parents in each condition apart. The first axis: condition."""

    parents: np.ndarray
    slopes: np.ndarray
    slope_covariances: np.ndarray
    parent_precisions: np.ndarray  # the inverse of the parents' covariance
    noise_variances: np.ndarray
    freedom: np.ndarray  # degrees of freedom; NaN where the condition has too few rows


@dataclass(frozen=True, eq=False)
class Residuals(ABC):
    """What the checks and plots that serve both models need to know."""

    measured: Dataset
    rows: Rows  # what the model made of the measured data
    control: int

    @property
    @abstractmethod
    def dag(self) -> np.ndarray:
        """``[i, j]``: i is taken as a cause of j."""

    @abstractmethod
    def of_rows(self, condition: int, rows: np.ndarray | slice) -> np.ndarray:
        """The residuals of the rows at these positions, around their condition's mean."""

    @property
    def dataset(self) -> Dataset:
        return self.rows.dataset

    def row_numbers(self, condition: int) -> np.ndarray:
        """Where the condition's rows stand in the measured data, from 0."""
        origins = self.rows.origins
        return origins[condition] if origins else np.arange(len(self.dataset.samples[condition]))

    def name_row(self, condition: int, row: int) -> str:
        number = self.row_numbers(condition)[row] + 1
        return f"row {number:,} of {quote(self.dataset.conditions[condition])}"

    def readings(self, condition: int) -> np.ndarray:
        """The kept rows as the instrument gave them, before any offset was removed."""
        kept = self.row_numbers(condition)[self.kept_rows[condition]]
        return self.measured.samples[condition][kept]

    def untransformed(self, variables: Iterable[int]) -> list[str]:
        """The names of those that another scale might help, each once."""
        done = transforms_of(self.measured)
        names = dict.fromkeys(self.measured.variables[j] for j in variables)
        return [name for name in names if name not in done]

    @cached_property
    def kept_rows(self) -> list[np.ndarray]:
        """Per condition, all row numbers, or evenly spaced ones where there are many."""
        share = _CELL_BUDGET // (len(self.dataset.samples) * len(self.dataset.variables))
        limit = min(_MOST_ROWS, max(_FEWEST_ROWS, share))
        sizes = map(len, self.dataset.samples)
        return [np.linspace(0, n - 1, min(n, limit)).round().astype(int) for n in sizes]

    def values(self, condition: int) -> np.ndarray:
        """The kept rows of the data."""
        return self.dataset.samples[condition][self.kept_rows[condition]]

    @cached_property
    def kept(self) -> list[np.ndarray]:
        """Per condition, the residuals of the kept rows (rows × variables)."""
        return [self.of_rows(e, rows) for e, rows in enumerate(self.kept_rows)]


@dataclass(frozen=True, eq=False)
class FitResiduals(Residuals):
    """Of the best-scoring graph."""

    result: Result

    @property
    def dag(self) -> np.ndarray:
        return self.result.dag

    def of_rows(self, condition: int, rows: np.ndarray | slice) -> np.ndarray:
        centred = self.dataset.samples[condition][rows] - self.result.statistics.means[condition]
        return centred - centred @ self.result.parameters.coefficients[condition]

    @property
    def mean_freedom(self) -> np.ndarray:
        """Per condition, the degrees of freedom for comparing its mean with the control's."""
        sizes, between = self.result.statistics.sizes, self.rows.between
        if between is not None:
            return np.full(len(sizes), (between.sizes - 1).sum())
        return np.minimum(sizes, sizes[self.control]) - 1

    @cached_property
    def variances(self) -> np.ndarray:
        """Of the residuals of all rows (conditions × variables)."""
        covariances = self.result.statistics.covariances
        mixings = (np.eye(len(b)) - b for b in self.result.parameters.coefficients)
        variances = [(a * (s @ a)).sum(axis=0) for a, s in zip(mixings, covariances, strict=True)]
        return np.maximum(variances, 1e-14 * np.einsum("eii->ei", covariances))

    @cached_property
    def own_fits(self) -> list[OwnFit]:
        return [self._fit_apart(j) for j in range(len(self.dataset.variables))]

    def _fit_apart(self, variable: int) -> OwnFit:
        sizes, covariances = self.result.statistics.sizes, self.result.statistics.covariances
        parents = np.flatnonzero(self.result.dag[:, variable])
        inverse = invert(covariances[:, parents[:, None], parents])
        shared = covariances[:, parents, variable]
        slopes = np.einsum("eij,ej->ei", inverse, shared)
        total = covariances[:, variable, variable]
        left = np.maximum(total - (slopes * shared).sum(axis=1), 1e-14 * total)
        freedom = sizes - len(parents) - 1.0
        noise = left * sizes / np.maximum(freedom, 1)
        errors = inverse * (noise / sizes)[:, None, None]
        enough = np.where(freedom >= 3, freedom, np.nan)
        return OwnFit(parents, slopes, errors, inverse, noise, enough)


def invert(covariances: np.ndarray) -> np.ndarray:
    """Of a stack of covariance matrices, in any units; singular ones get a huge inverse."""
    spread = np.sqrt(np.einsum("...ii->...i", covariances))
    scale = spread[..., :, None] * spread[..., None, :]
    return np.linalg.inv(covariances / scale + 1e-12 * np.eye(scale.shape[-1])) / scale


def unit_columns(columns: np.ndarray) -> np.ndarray:
    """Centred and of length 1, so that products of columns are correlations; constant gives 0."""
    centred = columns - columns.mean(axis=0)
    lengths = np.linalg.norm(centred, axis=0)
    return centred / np.where(lengths > 0, lengths, np.inf)
