"""What the values say about labels: whether rows or samples that share one are alike."""

from typing import NamedTuple

import numpy as np

from gnies_core.reading.design.column_pool import Column, Pool
from gnies_core.reading.formats.cells import distinct
from gnies_core.reading.tables import names

_SHUFFLES, _FEW_TIES = 400, 0.07
_MOST_LABELS_TESTED, _MOST_VARIABLES_TESTED, _MOST_ROWS_TESTED = 500, 30, 20_000
_LEVEL = 0.01  # strict, since a false alarm leaves only a few cages to judge a treatment by
_TYPICAL = 0.25  # the median p-value; it is 0.5 where the labels do not matter
_ROWS_A_BATCH, _MOST_BATCHES = 4, 48  # with smaller or more batches, adjusting costs too much
_MOST_REPEATS, _FEWEST_ROWS = 6, 12
_LEFT_IN_REPEATS, _NEGLIGIBLE = 0.3, 0.05  # shares of the variance


class Rows(NamedTuple):
    """What the labels are judged against."""

    pool: Pool
    conditions: np.ndarray  # for each row its position in ``names``, or -1 if it is not used
    names: list[str]
    variables: list[Column]
    adjusted: dict[str, np.ndarray]  # the covariates' and other factors' terms, for each row
    arms: tuple[str, ...]  # beside a factor of time, the others: an animal keeps to one of each


def sample_codes(codes: np.ndarray, conditions: np.ndarray) -> np.ndarray:
    return codes * (conditions.max() + 2) + conditions + 1


def thinned(rows: Rows) -> Rows:
    step = int((rows.conditions >= 0).sum()) // _MOST_ROWS_TESTED + 1
    is_kept = np.arange(len(rows.conditions)) % step == 0
    return rows._replace(conditions=np.where(is_kept, rows.conditions, -1))


def are_alike(rows: Rows, codes: np.ndarray) -> bool:
    """By six standard errors of the share that chance would explain."""
    if (groups := _groups(rows, codes)) is None:
        return False
    chance = 6 * np.sqrt(2 * groups.max()) / (len(groups) - groups.max())
    return bool(1 - _unexplained(rows, groups) > np.clip(chance, _NEGLIGIBLE, 1 - _LEFT_IN_REPEATS))


def stand_out(rows: Rows, codes: np.ndarray) -> bool:
    """One label's rows in one condition are more alike than the design and the label explain.

    Most variables must hint at it, by F tests combined as Fisher did, or one must leave no doubt.
    """
    from scipy import special

    used = rows.conditions >= 0
    conditions, labels = distinct(rows.conditions[used])[1], distinct(codes[used])[1]
    groups = distinct(sample_codes(labels, conditions))[1]
    terms = [np.zeros((used.sum(), 0)), *(own[used] for own in rows.adjusted.values())]
    if labels.max() < min(groups.max(), len(labels) / _ROWS_A_BATCH, _MOST_BATCHES):
        terms.append(np.eye(labels.max() + 1)[labels])
    values = _logs(rows)
    (wide, more), (narrow, fewer) = (
        _left(values, np.hstack(terms), g) for g in (conditions, groups)
    )
    varies = (narrow**2).sum(axis=0) > 1e-12 * (values**2).sum(axis=0)
    if not 0 < fewer < more or not varies.any():
        return False
    shares = (narrow[:, varies] ** 2).sum(axis=0) / (wide[:, varies] ** 2).sum(axis=0)
    chances = special.betainc(fewer / 2, (more - fewer) / 2, np.minimum(shares, 1))
    # Variables that go together repeat one piece of evidence (Brown 1975).
    squares = np.atleast_2d(np.corrcoef(wide[:, varies].T)) ** 2
    chance_share = (1 - squares) / max(more - 1, 1)
    overlap = max(1.0, (squares - chance_share).sum() / len(chances))
    evidence = -2 * np.log(chances + 1e-300).sum()
    combined = special.chdtrc(2 * len(chances) / overlap, evidence / overlap)
    is_general = combined < _LEVEL and np.median(chances) < _TYPICAL
    return bool(is_general or chances.min() * len(chances) < _LEVEL**2)


def vary_together(rows: Rows, codes: np.ndarray) -> bool:
    """Within the samples some variables go together, and not all at once as by a loading error."""
    from scipy import special

    groups = distinct(sample_codes(codes, rows.conditions)[rows.conditions >= 0])[1]
    left, freedom = _left(_logs(rows), np.zeros((len(groups), 0)), groups)
    left = left[:, left.std(axis=0) > 1e-9]
    if freedom < 4 or left.shape[1] < 2:
        return False
    pairs = np.corrcoef(left.T)[np.triu_indices(left.shape[1], 1)]
    chance = special.betainc((freedom - 1) / 2, 0.5, max(0, 1 - (pairs**2).max()))
    return bool(chance * len(pairs) < _LEVEL / 10 and pairs.min() < 2 / np.sqrt(freedom))


def differ_widely(rows: Rows, codes: np.ndarray) -> bool:
    """The rows of one sample differ by more than repeated readings usually do."""
    groups = _groups(rows, codes) if rows.variables else None
    return groups is not None and _unexplained(rows, groups) > _LEFT_IN_REPEATS


def _logs(rows: Rows) -> np.ndarray:
    """Used rows × some variables; logarithms where all values are positive, and gaps filled."""
    columns = [np.zeros(np.count_nonzero(rows.conditions >= 0))]
    for column in rows.variables[:_MOST_VARIABLES_TESTED]:
        cells = rows.pool.cells(column)[rows.conditions >= 0]
        if (known := cells[~np.isnan(cells)]).size:
            cells = np.where(np.isnan(cells), np.median(known), cells)
            columns.append(
                np.log(cells) if known.min() > 0 else cells / np.abs(known).max(initial=1)
            )
    return np.column_stack(columns)


def _left(values: np.ndarray, terms: np.ndarray, groups: np.ndarray) -> tuple[np.ndarray, int]:
    """The residuals beyond the groups and the terms, and their degrees of freedom."""
    both = np.hstack([values, terms])
    both = both - np.column_stack([_means(own, groups) for own in both.T])[groups]
    values, terms = np.hsplit(both, [values.shape[1]])
    basis, sizes, _ = np.linalg.svd(terms, full_matrices=False)
    basis = basis[:, sizes > 1e-8]
    return values - basis @ (basis.T @ values), len(groups) - groups.max() - 1 - basis.shape[1]


def has_samples(rows: Rows, codes: np.ndarray) -> bool:
    return _groups(rows, codes) is not None


def _groups(rows: Rows, codes: np.ndarray) -> np.ndarray | None:
    """For the used rows, if each condition has several labels, of several rows each."""
    groups = distinct(sample_codes(codes, rows.conditions)[rows.conditions >= 0])[1]
    are_several = len(groups) >= _FEWEST_ROWS and 2 * len(rows.names) <= groups.max() + 1
    return groups if are_several and 2 * (groups.max() + 1) <= len(groups) else None


def _unexplained(rows: Rows, groups: np.ndarray) -> float:
    """The typical variable's variance within the groups, as a share of that within conditions."""
    values = _values(rows)
    within = np.array([((v - _means(v, groups)[groups]) ** 2).sum() for v in values])
    variances = values.var(axis=1)
    shares = within[variances > 0] / (len(groups) - groups.max() - 1) / variances[variances > 0]
    return float(np.median(shares)) if len(shares) else 1


def _values(rows: Rows) -> np.ndarray:
    """Of some variables in the used rows, as ranks less the condition's mean rank."""
    used = rows.conditions >= 0
    conditions, columns = rows.conditions[used], []
    for column in rows.variables[:_MOST_VARIABLES_TESTED]:
        cells = rows.pool.cells(column)[used]
        known = np.sort(cells[:: len(cells) // 2000 + 1])
        ranks = np.searchsorted(known, np.where(np.isnan(cells), known[len(known) // 2], cells))
        columns.append(ranks - _means(ranks, conditions)[conditions])
    return np.array(columns).reshape(-1, len(conditions))


def _means(values: np.ndarray, codes: np.ndarray) -> np.ndarray:
    return np.bincount(codes, values) / np.maximum(np.bincount(codes), 1)


def labels_matter(rows: Rows, codes: np.ndarray, name: str) -> bool:
    """Samples of one label are more alike than in each of many shuffles within conditions."""
    used = rows.conditions >= 0
    codes, conditions = distinct(codes[used])[1], rows.conditions[used]
    if codes.max() >= _MOST_LABELS_TESTED or not rows.variables:
        return False
    sample_of = distinct(sample_codes(codes, conditions))[1]
    first = np.unique(sample_of, return_index=True)[1]
    first = first[np.argsort(conditions[first], kind="stable")]
    means = np.array([_means(values, sample_of)[sample_of[first]] for values in _values(rows)]).T
    means /= np.maximum(means.std(axis=0), 1e-9)

    def likeness(order: np.ndarray) -> float:
        sums = np.zeros((codes.max() + 1, means.shape[1]))
        np.add.at(sums, codes[first], means[order])
        return float((sums**2).sum())

    found, random = likeness(np.arange(len(first))), np.random.default_rng(0)
    shuffles = (
        np.lexsort((random.random(len(first)), conditions[first])) for _ in range(_SHUFFLES)
    )
    shares = np.array(list(map(likeness, shuffles))) / max(found, 1e-300)
    # Four animals in two conditions have so few orders that shuffles repeat the true one.
    ties = _FEW_TIES if names.ANIMAL.search(name) or names.DONOR.search(name) else 0
    return bool(found and shares.max() < 1 + 1e-9 and (shares > 1 - 1e-9).mean() <= ties)


def runs_of_repeats(rows: Rows, name: str, codes: np.ndarray) -> np.ndarray | None:
    """A count 1, 2, 3, 1, 2, 3 over rows that are alike: samples, though no column names them."""
    width, used = codes.max() + 1, rows.conditions >= 0
    if not names.REPLICATE.fullmatch(name) or not 1 < width <= _MOST_REPEATS or not rows.variables:
        return None
    starts = (np.diff(codes, prepend=width) <= 0) | (np.diff(rows.conditions, prepend=0) != 0)
    runs = np.cumsum(starts) - 1
    own = distinct(runs[used])[1]
    if np.median(np.bincount(own)) < width or own.max() < 3 * len(rows.names):
        return None
    return runs if _unexplained(rows, own) < _LEFT_IN_REPEATS else None
