"""Least squares of every variable on the design, with errors that respect how it was run."""

from typing import NamedTuple

import numpy as np
from scipy import special

from gnies_core.changes.strata import Cells, Comparisons, comparisons_of, equal_columns, sums
from gnies_core.changes.variances import (
    LEAST_FREEDOM,
    SHORTEST_RUN,
    independence_of,
    moderated,
    rounding_variance,
    rows_per_independent_row,
)
from gnies_core.errors import DataError

# With one dish a condition, nothing measures how dishes differ. This much is allowed for, in SD
# of the rows: a shift of 0.25 SD is about 10% in a typical cytometry marker.
DISH_OFFSET = 0.25
_MOST_FREEDOM = 1e6
_OWN_SPREAD = 1.5  # degrees of freedom from which a treatment may have a spread of its own
_SOME = 500  # rows that show how far the variables move together
_MOST_WORK = 1e11  # multiplications, or about a minute


class Estimates(NamedTuple):
    """Each is terms × variables. What the data cannot show is NaN."""

    change: np.ndarray
    error: np.ndarray
    freedom: np.ndarray

    @property
    def t(self) -> np.ndarray:
        """0 where nothing can be said."""
        usable = (self.error > 0) & np.isfinite(self.change)
        return np.divide(self.change, self.error, out=np.zeros(usable.shape), where=usable)

    def bounds(self) -> np.ndarray:
        """The change, and the low and high ends of its 95% interval."""
        rounded = np.exp(np.log(np.nan_to_num(self.freedom, nan=1.0)).round(3))
        distinct, place = np.unique(rounded, return_inverse=True)  # the quantile is slow
        margin = self.error * special.stdtrit(distinct, 0.975)[place].reshape(self.error.shape)
        return np.array([self.change, self.change - margin, self.change + margin])

    def of(self, terms: list[int] | slice) -> "Estimates":
        return Estimates(*(part[terms] for part in self))


class Regression:
    """``kinds`` names each variable's scale; ``sizes`` are those of the conditions."""

    def __init__(
        self,
        values: np.ndarray,
        cells: Cells,
        kinds: list[str],
        counts: np.ndarray,
        sizes: np.ndarray,
    ) -> None:
        self.cells, self.width = cells, values.shape[1]
        self.strata = 1 if cells.donor is None else 3
        self.treatments = int(cells.treatment.max()) + 1
        self.patterns = [v for v in equal_columns(cells.counts) if cells.counts[:, v[0]].any()]
        self.levels = cells.levels() if cells.donor is None else None
        work = len(self.patterns) * cells.design.size * cells.design.shape[1]
        if self.levels is None and work > _MOST_WORK:
            raise DataError(
                f"The design has {cells.design.shape[1]:,} terms, and each variable with gaps "
                "needs a fit of its own, which would take too long. Choose fewer variables."
            )
        self.weights = np.ones(self.strata)
        self.unreplicated = False
        self.off_the_model = np.zeros(cells.means.shape)  # each cell's mean
        for _ in range(self.strata):  # each round weighs the strata by the noise found in the last
            squares, freedom = self._left_over()
            self._pool(squares.sum(axis=1), freedom.sum(axis=1), np.array(kinds), values)
            if self.strata > 1 and (varies := self.noise[0] > 0).any():
                typical = np.median(self.noise[:, varies] / self.noise[0, varies], axis=1)
                self.weights = 1 / np.sqrt(np.maximum(typical, 1e-12))
        self._by_treatment(squares, freedom, counts)
        self.paired = bool((freedom[1:2].sum(axis=1) >= LEAST_FREEDOM).any())
        self.rows_per_row = np.ones(self.width)
        if cells.donor is None:
            fitted, ends = cells.means - self.off_the_model, np.cumsum(sizes)

            def residuals(rows: slice) -> np.ndarray:
                left = values[rows] - fitted[cells.of_row[rows]]
                left[np.isnan(left)] = 0
                return left

            runs = [slice(end - size, end) for size, end in zip(sizes, ends, strict=True)]
            runs = [run for run in runs if run.stop - run.start >= SHORTEST_RUN]
            self.rows_per_row = rows_per_independent_row(map(residuals, runs), self.width)
            some, rows = residuals(slice(None, None, len(values) // _SOME + 1)), len(values)
        else:
            rows = len(cells.means)
            some = (self.off_the_model * (cells.counts > 0))[:: rows // _SOME + 1]
        self.independence = independence_of(some, 1 - cells.design.shape[1] / rows)

    def estimates(self, kept: np.ndarray, contrasts: np.ndarray | None = None) -> Estimates:
        """Each variable is fitted on the terms that ``kept`` (terms × variables) flags for it.

        ``contrasts`` has a row of weights on the terms for each quantity wanted.
        """
        if self.levels is not None and contrasts is None:
            return self._differences(self.levels)
        wanted = len(kept) if contrasts is None else len(contrasts)
        found = Estimates(*np.full((3, wanted, self.width), np.nan))
        for pattern in self.patterns:
            rows = self._comparisons(pattern)
            for same in equal_columns(kept[:, pattern]):
                variables, used = pattern[same], np.flatnonzero(kept[:, pattern[same[0]]])
                design = rows.design[:, np.append(0, used + 1)]
                inverse, unknown = _inverse(design.T @ design)
                if contrasts is None:
                    where, weights, unknown = used, design @ inverse[:, 1:], unknown[1:]
                else:
                    where, asked = np.arange(wanted), contrasts[:, used]
                    weights, unknown = design @ (inverse[:, 1:] @ asked.T), asked @ unknown[1:]
                known = abs(unknown).sum(axis=1) < 1e-6
                weights, place = weights[:, known], np.ix_(where[known], variables)
                found.change[place] = weights.T @ rows.values[:, same]
                found.error[place], found.freedom[place] = self._errors(rows, weights, variables)
        return found

    def covariance(self, terms: int | None = None) -> np.ndarray:
        """Of the estimates from the first terms, up to a factor, where there are fewest gaps."""
        fullest = max(self.patterns, key=lambda same: self.cells.counts[:, same[0]].sum())
        design = self._comparisons(fullest).design[:, : None if terms is None else terms + 1]
        return _inverse(design.T @ design)[0][1:, 1:]

    def _differences(self, levels: np.ndarray) -> Estimates:
        """With a single factor, the work grows only as the number of its levels."""
        counts, treatment = self.cells.counts[levels], self.cells.treatment[levels]
        means = np.where(counts > 0, self.cells.means[levels], np.nan)
        own = self.spread[0, treatment] * self.noise[0] / np.where(counts > 0, counts, np.nan)
        with np.errstate(over="ignore"):
            doubt = own**2 / self.spread_freedom[0, treatment]
        errors = self._in_all((own[1:] + own[0])[None], doubt[1:] + doubt[0], slice(None))
        return Estimates(means[1:] - means[0], *errors)

    def _comparisons(self, variables: np.ndarray) -> Comparisons:
        rows = comparisons_of(self.cells, variables)
        weights = self.weights[rows.stratum, None]
        return rows._replace(design=rows.design * weights, values=rows.values * weights)

    def _parts(self, rows: Comparisons, values: np.ndarray) -> np.ndarray:
        """Sums by stratum and treatment."""
        part = rows.stratum * self.treatments + rows.treatment
        totals = sums(values, part, self.strata * self.treatments)
        return totals.reshape(self.strata, self.treatments, values.shape[1])

    def _left_over(self) -> tuple[np.ndarray, np.ndarray]:
        """Sums of squares and their degrees of freedom: strata × treatments × variables."""
        cells = self.cells
        squares, freedom = np.zeros((2, self.strata, self.treatments, self.width))
        squares[0] = sums(cells.squares, cells.treatment)
        freedom[0] = sums(np.maximum(cells.counts - 1.0, 0), cells.treatment)
        for variables in self.patterns if self.levels is None else []:
            rows = self._comparisons(variables)
            weights = rows.design @ _inverse(rows.design.T @ rows.design)[0]
            coefficients = weights.T @ rows.values
            left = (rows.values - rows.design @ coefficients) / self.weights[rows.stratum, None]
            spare = rows.freedom - (weights * rows.design).sum(axis=1)
            squares[..., variables] += self._parts(rows, left**2)
            freedom[..., variables] += self._parts(rows, spare[:, None])
            self.off_the_model[:, variables] = (
                cells.means[:, variables] - cells.design @ coefficients
            )
        squares[squares < 1e-24 * (cells.counts * cells.means**2).sum(axis=0)] = 0  # by rounding
        return squares, np.maximum(freedom, 0)

    def _pool(
        self, squares: np.ndarray, freedom: np.ndarray, kinds: np.ndarray, values: np.ndarray
    ) -> None:
        """The noise of each stratum and variable, with the help of the other variables."""
        measured = freedom >= LEAST_FREEDOM
        own = np.where(measured, squares / np.maximum(freedom, LEAST_FREEDOM), 0)
        noise, lent = own.copy(), freedom * measured
        for s in range(self.strata):
            finer = noise[s - 1] if s else np.zeros(self.width)
            if s and freedom[:s].max(axis=0).mean() >= freedom[s].mean():
                ratios = np.divide(own[s], finer, out=np.zeros(self.width), where=finer > 0)
                ratios, lent[s] = moderated(ratios, lent[s], unitless=True)
                noise[s] = np.where(finer > 0, np.maximum(ratios, 1) * finer, own[s])
            elif measured[s].any():
                for kind in np.unique(kinds):
                    same = kinds == kind
                    noise[s, same], lent[s, same] = moderated(own[s, same], lent[s, same])
            if s:
                lent[s] = np.where(lent[s] > 0, lent[s], lent[s - 1])
                noise[s] = np.where(measured[s], noise[s], np.maximum(noise[s], finer))
        if self.strata > 1 and not measured[1:].any():
            self.unreplicated = True
            rows_each = len(values) / len(self.cells.means)
            noise[1:] = noise[0] * (1 + DISH_OFFSET**2 * rows_each)
        for s in reversed(range(self.strata - 1)):
            empty = lent[s] == 0
            noise[s, empty], lent[s, empty] = noise[s + 1, empty], lent[s + 1, empty]
        if (flat := (own == 0).all(axis=0)).any():
            noise[:, flat] = np.maximum(noise[:, flat], rounding_variance(values[:, flat]))
        self.noise, self.freedom = noise, lent

    def _by_treatment(self, squares: np.ndarray, freedom: np.ndarray, counts: np.ndarray) -> None:
        """A treatment may change the spread too, as far as the data show that treatments do."""
        self.spread, self.spread_freedom = np.ones(squares.shape), np.full(squares.shape, np.inf)
        for s in range(self.strata):
            total = squares[s].sum(axis=0)
            usable = (freedom[s] >= _OWN_SPREAD) & (squares[s] > 0)
            usable &= usable.sum(axis=0) > 1
            pooled = total / np.maximum((freedom[s] * usable).sum(axis=0), LEAST_FREEDOM)
            ratios = squares[s][usable] / (freedom[s] * pooled)[usable]
            self.spread[s][usable], self.spread_freedom[s][usable] = moderated(
                ratios, freedom[s][usable], centre=1.0
            )
        # A few counts that happen to be low also happen to vary little.
        self.spread[..., counts] = np.maximum(self.spread[..., counts], 1)

    def _errors(
        self, rows: Comparisons, weights: np.ndarray, variables: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Of weighted sums of the rows, with Satterthwaite's degrees of freedom."""
        shares = self._parts(rows, (weights * self.weights[rows.stratum, None]) ** 2)
        shares = shares.transpose(0, 2, 1)
        noise = self.spread[..., variables] * self.noise[:, None, variables]
        doubt = (shares**2 @ (noise**2 / self.spread_freedom[..., variables])).sum(axis=0)
        return self._in_all(shares @ noise, doubt, variables)

    def _in_all(
        self, by_stratum: np.ndarray, doubt: np.ndarray, variables: np.ndarray | slice
    ) -> tuple[np.ndarray, np.ndarray]:
        """``doubt`` is each treatment's squared share of the variance, over its freedom, summed."""
        variance = by_stratum.sum(axis=0)
        with np.errstate(all="ignore"):
            doubt = np.maximum(
                doubt, (by_stratum**2 / self.freedom[:, None, variables]).sum(axis=0)
            )
            freedom = np.where(variance > 0, variance**2 / doubt, 1)
        # In units so extreme that a variance has no square, the rows' own freedom must do.
        freedom = np.where(np.isnan(freedom), self.freedom[0, variables], freedom)
        stretch = self.rows_per_row[variables]
        error = np.where(self.freedom[0, variables] > 0, np.sqrt(variance * stretch), np.nan)
        return error, np.clip(freedom / stretch, np.minimum(freedom, 3), _MOST_FREEDOM).clip(1)


def _inverse(gram: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """And the directions that gaps have left unmeasured, as columns."""
    units = np.sqrt(np.where(gram.diagonal() > 0, gram.diagonal(), 1))
    scale = np.outer(units, units)
    try:
        if np.linalg.cholesky(gram / scale).diagonal().min() > 1e-5:
            return np.linalg.inv(gram / scale) / scale, np.zeros((len(gram), 0))
    except np.linalg.LinAlgError:
        pass
    sizes, directions = np.linalg.eigh(gram / scale)
    seen = sizes > 1e-10
    inverse = (directions[:, seen] / sizes[seen]) @ directions[:, seen].T
    return inverse / scale, directions[:, ~seen] / units[:, None]
