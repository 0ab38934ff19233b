"""For each term of the design and each variable: the probability of a change, and its size."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gnies_core.changes import mixture, screens
from gnies_core.changes.regression import Estimates, Regression
from gnies_core.changes.strata import Cells, cells_of
from gnies_core.data.coercion import as_dataset
from gnies_core.data.dataset import Dataset
from gnies_core.data.design import Terms, design_terms
from gnies_core.data.labels import named_targets
from gnies_core.data.scales import Scaling, rescaled, scaling_of
from gnies_core.errors import DataError

_TEXT = pd.StringDtype(na_value=np.nan)
COLUMNS = ["factor", "level", "variable", "probability", "change", "low", "high", "scale"]
# Main effects are averaged over models that keep the interactions more probable than each of
# these. The first gives the sizes.
_CUTS = (0.5, 0.1, 0.3, 0.7, 0.9)
_LEAST_NAMED = 4  # treatments named after a variable, from which their share can be fitted


@dataclass(frozen=True, eq=False)
class Changes:
    """The arrays are terms × variables, on the scales of ``scaling``."""

    dataset: Dataset
    terms: Terms
    scaling: Scaling
    probability: np.ndarray
    estimates: Estimates
    kept: np.ndarray  # the terms that each variable's sizes are adjusted for
    baseline: np.ndarray  # each variable's mean in the rows that are nearest to untreated
    spread: np.ndarray  # its SD among rows that were treated alike
    donors: np.ndarray | None  # each row's animal, cage or batch
    regression: Regression | None  # None where treatments are judged against one another

    def table(self) -> pd.DataFrame:
        terms = self.terms.terms + [alias.term for alias in self.terms.aliased]
        untold = np.full((len(self.terms.aliased), len(self.dataset.variables)), np.nan)
        return table_of(
            [(term.factor, term.level) for term in terms],
            self.dataset.variables,
            np.append(self.probability, np.zeros(untold.shape)),
            [np.append(size, untold) for size in self.estimates.bounds()],
            self.scaling.kinds,
        )


def table_of(
    levels: list[tuple[str, str]],
    variables: list[str],
    probability: np.ndarray,
    sizes: list[np.ndarray],
    scales: list[str],
) -> pd.DataFrame:
    """A run of rows for each (factor, level). ``sizes`` are the change, its low and its high."""
    of_level, of_variable = np.divmod(np.arange(len(levels) * len(variables)), len(variables))
    names = [pd.array([pair[i] for pair in levels], _TEXT).take(of_level) for i in (0, 1)]
    variable, scale = (pd.array(texts, _TEXT).take(of_variable) for texts in (variables, scales))
    columns = [*names, variable, probability, *sizes, scale]
    return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))


def responses(data: Any, control: int | str = 0) -> pd.DataFrame:
    """What each factor and covariate changed, with a row for each of its levels and each variable.

    ``level`` is compared with the factor's level in the condition ``control``. ``probability`` is
    that of a change. ``change`` lies between ``low`` and ``high`` with 95% confidence, and is the
    natural logarithm of a fold change where ``scale`` is "log". It is NaN, with probability 0,
    where the data cannot show it.
    """
    return changes_of(as_dataset(data), control).table()


def changes_of(dataset: Dataset, control: int | str = 0, scaling: Scaling | None = None) -> Changes:
    sizes = np.array([len(rows) for rows in dataset.samples])
    if not sizes.any() or not dataset.variables:
        raise DataError("There are no measurements. Give at least one row and one variable.")
    terms = design_terms(dataset, control)
    scaling = scaling or scaling_of(dataset)
    values = rescaled(np.concatenate(dataset.samples), scaling.scales)
    values[np.isinf(values)] = np.nan
    # From a value of its own, a constant is exactly 0, and a large mean costs no digits.
    origin = values[np.isfinite(values).argmax(axis=0), np.arange(values.shape[1])]
    values -= origin
    donors = _donors(dataset, terms)
    cells = cells_of(values, terms, donors)
    sources = mixture.sources_of(terms.terms)
    named = _named_targets(terms, sources, dataset.variables)
    kept, regression = np.ones((len(terms.terms), len(dataset.variables)), bool), None
    if not terms.terms or not cells.counts.any():
        found = Estimates(*np.full((3, *kept.shape), np.nan))
        probability, spread = np.zeros(kept.shape), np.full(len(origin), np.nan)
    elif screens.is_screen(cells):
        found, spread = screens.screen_estimates(cells)
        probability = _probability([found], sources, named, None, 1.0)
    else:
        regression = Regression(values, cells, scaling.kinds, scaling.counts, sizes)
        probability, found, kept = _averaged_over_interactions(regression, sources, named)
        spread = np.sqrt(regression.noise[0])
    baseline = origin + _reference_mean(cells, terms)
    return Changes(
        dataset, terms, scaling, probability, found, kept, baseline, spread, donors, regression
    )


def _reference_mean(cells: Cells, terms: Terms) -> np.ndarray:
    treatments = [k + 1 for k, term in enumerate(terms.terms) if term.kind == "factor"]
    given = np.count_nonzero(cells.design[:, treatments], axis=1)
    counts, means = cells.counts[given == given.min()], cells.means[given == given.min()]
    with np.errstate(invalid="ignore"):
        return (counts * means).sum(axis=0) / counts.sum(axis=0)


def _named_targets(terms: Terms, sources: list[mixture.Source], variables: list[str]) -> np.ndarray:
    """Flags sources × variables such as ``KO_Stat1`` and ``Stat1``."""
    labels = [terms.terms[source.terms[0]].level for source in sources]
    targets = dict(named_targets(labels, variables)[0]) if len(labels) >= _LEAST_NAMED else {}
    named = np.zeros((len(sources), len(variables)), bool)
    for i, label in enumerate(labels):
        if label in targets:
            named[i, variables.index(targets[label])] = True
    return named


def _donors(dataset: Dataset, terms: Terms) -> np.ndarray | None:
    """The coarsest grouping of rows that was treated as one, or else the replicates."""
    groupings = [factor.codes for factor in terms.nested]
    if dataset.replicates is not None:
        groupings.append(pd.factorize(np.concatenate(dataset.replicates))[0])
    groupings = [codes for codes in groupings if 0 < codes.max() < len(codes) - 1]
    treatments = len(terms.terms) + 1
    return min(groupings, key=lambda codes: (codes.max() < treatments, codes.max()), default=None)


def _averaged_over_interactions(
    regression: Regression, sources: list[mixture.Source], named: np.ndarray
) -> tuple[np.ndarray, Estimates, np.ndarray]:
    """Where there is no interaction, a drug given in two genotypes counts with all its mice."""
    everything = np.ones((regression.cells.design.shape[1] - 1, regression.width), bool)
    full = regression.estimates(everything)
    independence = regression.independence
    if not regression.freedom.any():
        full = screens.saturated_estimates(full, regression.covariance())
    joint = any(source.parts or len(source.terms) > 1 for source in sources)
    correlation = _correlation(regression.covariance()) if joint else None
    crossed = [i for i, source in enumerate(sources) if source.parts]
    if not crossed:
        return _probability([full], sources, named, correlation, independence), full, everything
    factors = mixture.evidence(full, sources, crossed, correlation)
    prior = mixture.fitted_prior(factors, ["interaction"] * len(crossed), independence)
    chances = mixture.source_probability(factors, prior)
    chance = np.ones(everything.shape)
    for i, own in zip(crossed, chances, strict=True):
        chance[sources[i].terms] = own
    fits = [regression.estimates(chance > cut) for cut in _CUTS]
    main = sources[: crossed[0]]
    mains = sum(len(source.terms) for source in main)
    additive = _correlation(regression.covariance(mains))
    probability = _probability(fits, main, named[: len(main)], additive, independence)
    probability += mixture.term_probability(chances, [sources[i] for i in crossed], full)
    kept = chance > _CUTS[0]
    sizes = Estimates(*(np.where(kept, *pair) for pair in zip(fits[0], full, strict=True)))
    return probability, sizes, kept


def _probability(
    fits: list[Estimates],
    sources: list[mixture.Source],
    named: np.ndarray,
    correlation: np.ndarray | None,
    independence: float,
) -> np.ndarray:
    factors = [mixture.evidence(f, sources, list(range(len(sources))), correlation) for f in fits]
    prior = mixture.fitted_prior(factors[0], [source.kind for source in sources], independence)
    each = []
    for own, found in zip(factors, fits, strict=True):
        chances = mixture.source_probability(own, prior)
        if named.sum() >= _LEAST_NAMED:
            # How often a knock-out moves its own gene is fitted apart, from the same start.
            apart = mixture.fitted_prior(own[named][None], ["factor"], 1.0)
            chances[named] = mixture.source_probability(own[named][None], apart)[0]
        each.append(mixture.term_probability(chances, sources, found))
    return np.mean(each, axis=0)


def _correlation(covariance: np.ndarray) -> np.ndarray:
    units = np.sqrt(np.maximum(covariance.diagonal(), 1e-300))
    correlation = covariance / np.outer(units, units)
    np.fill_diagonal(correlation, 1)
    return correlation
