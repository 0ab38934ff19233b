"""What a combination of treatments would do, from those that were run."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from gnies_core.changes.regression import Estimates, Regression
from gnies_core.changes.strata import sums
from gnies_core.changes.table import Changes
from gnies_core.data.design import slope_of
from gnies_core.errors import DataError
from gnies_core.wording import listing, quote

Level = str | float
Combination = Mapping[str, Level | Sequence[Level]]

# Before any data, an interaction is about half as large as the smaller of the two effects, as it
# is between adding up fully and not at all. This belief counts as much as two interactions seen.
_USUAL_SQUARE, _USUAL_WEIGHT = 0.25, 2.0
_UNSEEN_FREEDOM = 5.0  # a guess at a variance makes long tails
_OF_THE_LARGER = 0.1  # a treatment that does nothing alone may still block the other


def predict_combination(changes: Changes, combination: Combination) -> pd.DataFrame:
    """``variable, change, low, high, scale``: against the control, with a 95% interval.

    ``combination`` gives factors a level, or several to apply together; the other factors stay at
    their reference. The interval allows for interactions that no row could show.
    """
    weights = _weights(changes, combination)
    own, given = changes.estimates, np.flatnonzero(weights)
    regression = changes.regression
    if regression is not None and regression.freedom.any():
        change, error, freedom = (x[0] for x in regression.estimates(changes.kept, weights[None]))
        misfit, spare = _misfit(regression, weights)
        parts = [(error**2, freedom), (misfit * bool(len(given)), spare)]
    else:
        change = weights[given] @ own.change[given]
        freedom = own.freedom[given].min(axis=0, initial=np.inf)
        parts = [(weights[given] ** 2 @ own.error[given] ** 2, freedom)]
    doubted = (changes.probability * ~changes.kept * (own.change**2 + own.error**2))[given]
    parts.append((weights[given] ** 2 @ np.nan_to_num(doubted), freedom))
    parts.append((_unseen(changes, weights), np.full(len(change), _UNSEEN_FREEDOM)))
    variances, freedoms = np.array(parts).transpose(1, 0, 2)
    variance, doubt = variances.sum(axis=0), (variances**2 / freedoms).sum(axis=0)
    freedom = np.divide(variance**2, doubt, out=np.ones(len(change)), where=doubt > 0)
    change, low, high = Estimates(change, np.sqrt(variance), freedom).bounds()
    columns = {"variable": changes.dataset.variables, "change": change, "low": low, "high": high}
    return pd.DataFrame({**columns, "scale": changes.scaling.kinds})


def was_run(changes: Changes, combination: Combination) -> bool:
    own = [k for k, term in enumerate(changes.terms.terms) if term.kind == "factor"]
    same = np.isclose(changes.terms.cells[:, own], _weights(changes, combination)[own])
    return bool(same.all(axis=1).any())


def _weights(changes: Changes, combination: Combination) -> np.ndarray:
    """The row that the design would have."""
    terms, factors = changes.terms.terms, {f.name: f for f in changes.terms.factors}
    position = {(term.factor, term.level): k for k, term in enumerate(terms)}
    weights = np.zeros(len(terms))
    for name, levels in combination.items():
        if name not in factors:
            raise DataError(f"There is no factor {quote(name)}. Use one of {listing(factors)}.")
        factor = factors[name]
        for level in levels if isinstance(levels, list | tuple) else [levels]:
            label = level if isinstance(level, str) else f"{level:.12g}"
            if label not in factor.levels:
                raise DataError(
                    f"{quote(name)} was never {quote(label)}. Use one of {listing(factor.levels)}."
                )
            if (code := factor.levels.index(label)) == factor.reference and not factor.continuous:
                continue
            label, _, steps = slope_of(factor) if factor.continuous else (label, 0, None)
            if (name, label) not in position:
                raise DataError(
                    f"The effect of {quote(name)} cannot be told from that of another factor in "
                    f"this design. Leave {quote(name)} out of the combination."
                )
            weights[position[name, label]] = 1 if steps is None else np.nan_to_num(steps[code])
    for k, term in enumerate(terms):
        if term.parts:
            weights[k] = weights[list(term.parts)].prod()
    return weights


def _misfit(regression: Regression, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The variance that comes from combinations lying off the model, and its freedom."""
    cells = regression.cells
    rows = sums(cells.counts.astype(float), cells.treatment)
    totals = sums(cells.counts * regression.off_the_model, cells.treatment)
    design = sums(cells.design, cells.treatment) / np.bincount(cells.treatment)[:, None]
    spare = (rows > 0).sum(axis=0) - np.linalg.matrix_rank(design)
    misfit = ((totals / np.maximum(rows, 1)) ** 2).sum(axis=0) / np.maximum(spare, 1)
    times = 2.0  # for this combination and for the control
    if len(cells.of_row) >= 2 * len(rows):
        # Repeats explain some of it. The rest also bends the fit, which its error hardly shows.
        stratum = 0 if cells.donor is None else 1 if regression.paired else 2
        misfit -= regression.noise[stratum] * (1 / np.maximum(rows, 1)).mean(axis=0)
        times += ((weights @ np.linalg.pinv(design)[1:]) ** 2).sum()
    return np.where(spare > 0, times * np.maximum(misfit, 0), 0), np.maximum(spare, 1)


def _unseen(changes: Changes, weights: np.ndarray) -> np.ndarray:
    """The variance of the interactions between treatments that were not given together."""
    terms, cells, own = changes.terms.terms, changes.terms.cells, changes.estimates
    squares = np.nan_to_num(own.change**2 + own.error**2)

    def usual(a: int, b: int) -> np.ndarray:
        return squares[[a, b]].min(axis=0) + _OF_THE_LARGER * squares[[a, b]].max(axis=0)

    excess = np.nan_to_num(own.change**2 - own.error**2)
    seen = [k for k, term in enumerate(terms) if term.parts]
    share = np.full(squares.shape[1], _USUAL_SQUARE)
    if seen:
        room = np.mean([usual(*terms[k].parts) for k in seen], axis=0)
        found = np.maximum(excess[seen].sum(axis=0), 0) / np.where(room > 0, room, 1)
        share = (_USUAL_WEIGHT * share + found) / (_USUAL_WEIGHT + len(seen))
    given = [k for k in np.flatnonzero(weights).tolist() if terms[k].kind == "factor"]
    rows = np.bincount(changes.terms.cell_of_row)
    variance = np.zeros(len(share))
    for a, b in combinations(given, 2):
        if rows @ (cells[:, a] * cells[:, b] != 0) < 2:
            variance += share * usual(a, b) * (weights[a] * weights[b]) ** 2
    return variance
