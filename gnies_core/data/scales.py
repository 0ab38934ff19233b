"""The scale on which each variable's relations are straightest and its tail is shortest.

This is the only judge of scales: the analyses apply its choice, and pages and checks pass it on.
"""

from typing import NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.transforms import cofactor_for, default_cofactor, transforms_of
from gnies_core.wording import count

_JUDGED_ROWS, _JUDGED_ROWS_EACH = 20_000, 5000
# A bell shape earns only this share of its likelihood, and nothing up to what skewed noise has.
_SHAPE_WEIGHT, _MILD_SHAPE = 0.5, 0.2
_LOPSIDED = 1.2  # the upper tail against the lower, from the median
_LEAST_GAIN, _LEAST_GAIN_PER_ROW = 1.0, 0.004  # for each variable that is transformed
_DECISIVE = 100.0
_RIDGE_ROWS = 1.0  # per variable, so that few rows do not look perfectly correlated
_FEW_VARIABLES = 50  # with more, a climb from no transform at all takes too long
# Below this SD of the logarithm, as for weights, pH or Ct, a ratio says no more than a difference.
_WIDE = 0.15
_MOST = 2 / 3  # if this share of the variables is wider, the rest keep them company
_MOST_LOG_ODDS = 6.0  # from shape alone, so that a relation which the logarithm bends can veto it
# Poisson counts have a variance of at least their mean, and a skew of at least SD / mean.
_LEAST_DISPERSION, _LEAST_SKEW = 0.8, 0.7
_MOST_DISPERSION = 30.0  # beyond which counting adds nothing that matters
_ROWS_TO_TELL_COUNTS = 200  # from rounded concentrations, where there is no zero
_LONG_TAIL, _MANY = 1.5, 0.25  # a skew, and a share of the variables, that are worth a word


class Scale(NamedTuple):
    kind: str = "none"  # or "log", "arcsinh"
    cofactor: float = 1.0


_LOG = Scale("log")


class Scaling(NamedTuple):
    scales: list[Scale]  # still to be applied, by `rescaled`
    kinds: list[str]  # what each variable is on then, with the user's own transforms
    counts: np.ndarray  # flags counts of molecules, cells or colonies


class Suggestion(NamedTuple):
    transform: str
    cofactor: float | None
    variables: list[str]
    sentence: str


def scaling_of(dataset: Dataset) -> Scaling:
    """For any number of rows, with gaps and constant columns."""
    filled = [rows for rows in dataset.samples if len(rows)]
    lowest = np.fmin.reduce([np.fmin.reduce(rows) for rows in filled])
    some = _comparable(some_rows(filled))
    counts = find_counts(some, lowest)
    done = list(map(transforms_of(dataset).get, dataset.variables))
    scales = choose_scales(some, lowest, counts, np.array([kind is None for kind in done]))
    kinds = [kind or scale.kind for kind, scale in zip(done, scales, strict=True)]
    return Scaling(scales, kinds, counts)


def suggest_transform(dataset: Dataset, asked: bool = False) -> Suggestion | None:
    """`scaling_of` as one transform, for the paper's search, which takes the data as they are.

    Unless ``asked``, it speaks only where many variables have long tails of high values.
    """
    some = some_rows([rows for rows in dataset.samples if len(rows)])
    before = _skewness(some)
    skewed = before > (0 if asked else max(_LONG_TAIL, 4 * np.sqrt(6 / sum(map(len, some)))))
    least = 1 if asked else _MANY * len(skewed)
    if skewed.sum() < least:
        return None
    done, kinds = transforms_of(dataset), np.array([s.kind for s in scaling_of(dataset).scales])
    free = np.array([name not in done for name in dataset.variables])
    chosen = (kinds != "none") & free
    if (skewed := skewed & chosen).sum() < least:
        return None
    if (kinds[skewed] == "log").all():
        scale, chosen = _LOG, chosen & (kinds == "log")
    else:
        scale = Scale("arcsinh", default_cofactor(dataset))
        if chosen.sum() >= _MOST * free.sum():  # a panel of markers is shown on one scale
            chosen = free
    after = _skewness([rescaled(rows[:, chosen], [scale] * chosen.sum()) for rows in some])
    sentence = (
        f"Long tails of high values, as in {skewed.sum()} of {count(len(skewed), 'variable')}, "
        f"can dominate the graph. The {scale.kind} transform brings the typical skew from "
        f"{np.median(before[chosen]):.1f} to {np.median(abs(after)):.1f} (0 is symmetric)."
    )
    names = [dataset.variables[j] for j in np.flatnonzero(chosen)]
    return Suggestion(scale.kind, None if scale is _LOG else scale.cofactor, names, sentence)


def rescaled(rows: np.ndarray, scales: list[Scale]) -> np.ndarray:
    values = np.array(rows, float)
    kinds = [scale.kind for scale in scales]
    logs = [kind == "log" for kind in kinds]
    np.log(values, out=values, where=all(logs) or np.array(logs))
    for j in [j for j, kind in enumerate(kinds) if kind == "arcsinh"]:
        values[:, j] = np.arcsinh(values[:, j] / scales[j].cofactor)
    return values


def some_rows(samples: list[np.ndarray]) -> list[np.ndarray]:
    """Enough rows of each condition to judge shapes by; always the same ones."""
    most = max(min(_JUDGED_ROWS_EACH, _JUDGED_ROWS // len(samples)), 2)
    rng = np.random.default_rng(0)
    return [
        rows if len(rows) <= most else rows[np.sort(rng.choice(len(rows), most, replace=False))]
        for rows in samples
    ]


def find_counts(samples: list[np.ndarray], lowest: np.ndarray) -> np.ndarray:
    """Flags the variables that hold whole numbers which scatter as counts do."""
    flags = (lowest >= 0) & np.all([(rows == rows.round()).all(axis=0) for rows in samples], axis=0)
    flags &= (lowest == 0) | (sum(map(len, samples)) >= _ROWS_TO_TELL_COUNTS)
    if not flags.any() or min(map(len, samples)) < 2:
        return np.zeros_like(flags)
    parts = [rows[:, flags] for rows in samples]
    means = np.array([rows.mean(axis=0) for rows in parts]) + 1e-12
    variances = np.array([rows.var(axis=0, ddof=1) for rows in parts]) + 1e-12
    thirds = np.array([((rows - rows.mean(axis=0)) ** 3).mean(axis=0) for rows in parts])
    dispersion = np.median(variances / means, axis=0)
    skew = np.median(thirds * means / variances**2, axis=0)
    flags[flags] = (
        (dispersion > _LEAST_DISPERSION) & (dispersion < _MOST_DISPERSION) & (skew > _LEAST_SKEW)
    )
    return flags


def choose_scales(
    samples: list[np.ndarray], lowest: np.ndarray, counts: np.ndarray, free: np.ndarray
) -> list[Scale]:
    """From some rows of each condition, and each variable's lowest value in all rows.

    The variables flagged in ``counts`` always go on an arcsinh scale. Only those in ``free``
    may change otherwise.
    """
    varies = np.any([np.ptp(rows, axis=0) > 0 for rows in samples], axis=0)
    chosen = [Scale()] * len(varies)
    if (varies & (free | counts)).any():
        parts = [rows[:, varies] for rows in samples]
        found = _choose(parts, lowest[varies], counts[varies], free[varies])
        for j, scale in zip(np.flatnonzero(varies).tolist(), found, strict=True):
            chosen[j] = scale
    return chosen


def _comparable(samples: list[np.ndarray]) -> list[np.ndarray]:
    """Groups without gaps that have a spread: all rows as one, if few conditions are repeated."""
    every = np.concatenate(samples)
    groups = [rows for rows in samples if len(rows) > 1]
    if 2 * sum(map(len, groups)) < len(every):
        groups = [every]
    if np.isfinite(every).all():
        return groups
    usual = _middle(every, np.zeros(every.shape[1]))
    return [np.where(np.isfinite(rows), rows, _middle(rows, usual)) for rows in groups]


def _middle(rows: np.ndarray, otherwise: np.ndarray) -> np.ndarray:
    """A value of each column, so that counts stay whole."""
    known = np.isfinite(rows).sum(axis=0)
    ordered = np.sort(np.where(np.isfinite(rows), rows, np.nan), axis=0)
    return np.where(known > 0, ordered[known // 2, np.arange(len(known))], otherwise)


def _choose(
    samples: list[np.ndarray], lowest: np.ndarray, counts: np.ndarray, free: np.ndarray
) -> list[Scale]:
    every = np.concatenate(samples)
    positive = ((lowest > 0) & ~counts).tolist()
    offered = [
        _LOG if above else Scale("arcsinh", cofactor_for(every[:, j]))
        for j, above in enumerate(positive)
    ]
    changed = np.split(rescaled(every, offered), np.cumsum([len(rows) for rows in samples[:-1]]))
    plain, plain_spread = _standardised(samples)
    bent, bent_spread = _standardised(changed)
    cofactors = np.array([0.0 if kind == "log" else cofactor for kind, cofactor in offered])
    shape_gain = plain_spread - bent_spread - np.log(np.hypot(every, cofactors)).mean(axis=0)
    gains = _SHAPE_WEIGHT * np.maximum(shape_gain - _MILD_SHAPE, 0)
    gains -= _LEAST_GAIN / len(every) + _LEAST_GAIN_PER_ROW
    possible = shape_gain > 0
    if cofactors.any():
        low, middle, high = np.quantile(plain, [0.05, 0.5, 0.95], axis=0)
        possible &= (cofactors == 0) | (high - middle > _LOPSIDED * (middle - low))
    wide = free & (cofactors == 0) & (np.concatenate(changed).std(axis=0) > _WIDE)
    if wide.mean() >= _MOST:
        wide = free & (cofactors == 0)
    odds = np.zeros(len(gains))
    odds[wide] = _log_odds(shape_gain[wide] * (len(every) - len(samples)))
    gains = np.where(odds > 0, np.maximum(gains, odds / len(every)), gains)
    gains[counts] = _DECISIVE
    usable = possible & free | counts | (odds > 0)
    if usable.any() and len(every) - len(samples) > 4 * len(gains):  # enough to see relations
        chosen = _straightest(np.hstack([plain, bent]), gains, np.flatnonzero(usable))
    else:
        chosen = usable & (gains > 0)
    return [scale if taken else Scale() for scale, taken in zip(offered, chosen, strict=True)]


def _log_odds(evidence: np.ndarray) -> np.ndarray:
    """That each variable is log-normal, from its own log-likelihood ratio and its companions'.

    What is measured together mostly shares a scale. Before any data, amounts are log-normal.
    """
    shares, prior = np.array([[0.02], [0.5], [0.98]]), np.log([[0.15], [0.1], [0.75]])
    each = np.logaddexp(np.log(shares) + evidence, np.log1p(-shares))
    others = prior + each.sum(axis=1, keepdims=True) - each
    weights = np.exp(others - others.max(axis=0))
    share = (weights * shares).sum(axis=0) / weights.sum(axis=0)
    return np.minimum(evidence + np.log(share / (1 - share)), _MOST_LOG_ODDS)


def _skewness(samples: list[np.ndarray]) -> np.ndarray:
    """Of each variable within conditions, so that a shift between them does not count."""
    total = np.zeros(samples[0].shape[1])
    with np.errstate(all="ignore"):
        for sample in samples:
            known = ~np.isnan(sample)
            sizes = known.sum(axis=0)
            centred = np.where(known, sample - np.nansum(sample, axis=0) / sizes, 0)
            scores = centred / np.sqrt((centred * centred).sum(axis=0) / sizes)
            total += np.nan_to_num((scores * scores * scores).sum(axis=0), posinf=0, neginf=0)
    return total / sum(map(len, samples))


def _standardised(samples: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Within each condition; and the mean logarithm of the SDs, which few rows hardly move."""
    centred = [rows - rows.mean(axis=0) for rows in samples]
    sizes = np.array([len(rows) for rows in samples])[:, None]
    squares = np.array([(rows * rows).sum(axis=0) for rows in centred])
    weights = sizes * (squares > 1e-20 * squares.max(axis=0))  # a constant tells of no spread
    logs = (weights * np.log(squares / sizes + 1e-300)).sum(axis=0)
    usual = np.exp(logs / np.maximum(weights.sum(axis=0), 1))
    spreads = np.sqrt((squares + 4 * usual) / (sizes + 4))
    scores = np.concatenate([rows / spread for rows, spread in zip(centred, spreads, strict=True)])
    spread = (sizes * np.log(spreads)).sum(axis=0) / sizes.sum()
    return scores / (scores.std(axis=0) + 1e-300), spread


def _straightest(both: np.ndarray, gains: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """``both`` holds each variable as it is, then on the scale offered."""
    ridge = _RIDGE_ROWS * len(gains) / len(both) + 1e-3
    correlation = both.T @ both / len(both) + ridge * np.eye(both.shape[1])
    # A lone change bends the relations that all changes together would straighten.
    least = usable[:0] if len(gains) <= _FEW_VARIABLES else usable[gains[usable] > 0]
    outcomes = [_ascend(correlation, gains, usable, start) for start in (least, usable)]
    return max(outcomes, key=lambda outcome: outcome[0])[1]


def _ascend(
    correlation: np.ndarray, gains: np.ndarray, usable: np.ndarray, start: np.ndarray
) -> tuple[float, np.ndarray]:
    """Change the scale that gains most until none does; returns the merit and the choice."""
    size = len(gains)
    chosen = np.isin(np.arange(size), start)
    while True:
        now, other = np.arange(size) + size * chosen, np.arange(size) + size * ~chosen
        precision = np.linalg.inv(correlation[np.ix_(now, now)])
        across = correlation[np.ix_(now, other)]
        weights = precision @ across
        # What the rest leave unexplained of each variable's other form.
        left = correlation[other, other] - (weights * across).sum(axis=0)
        left += weights.diagonal() ** 2 / precision.diagonal()
        change = np.where(chosen, -gains, gains) - 0.5 * np.log(left * precision.diagonal())
        if not len(usable) or change[usable].max() < 1e-9:
            return gains @ chosen + 0.5 * np.linalg.slogdet(precision)[1], chosen
        chosen[usable[change[usable].argmax()]] ^= True
