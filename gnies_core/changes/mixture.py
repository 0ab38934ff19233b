"""The probability of a change, under a prior fitted to all the changes (after Stephens 2017).

A *source* is the terms that act together: the doses of one drug, or one level of a factor of text.
It leaves a variable alone, or moves it by a normal amount of one of several widths.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from gnies_core.changes.regression import Estimates
from gnies_core.data.design import Term
from gnies_core.data.factors import NOT_GIVEN

# In standard errors. A narrower change could not be told from none, nor its frequency fitted.
_WIDTHS = np.array([2.5, 5, 12, 40, 200])
_WIDTH_PRIOR = np.array([0.35, 0.35, 0.17, 0.09, 0.04])
# The share of variables that a source moves. It stops at a half, so that a response is never
# firm on the strength of the others alone.
_SHARES = np.array([0.002, 0.015, 0.06, 0.15, 0.3, 0.5])
_SHARE_PRIOR = np.array([0.1, 0.15, 0.2, 0.2, 0.2, 0.15])
_INTERACTION_SHARE_PRIOR = np.array([0.5, 0.25, 0.15, 0.06, 0.03, 0.01])
_PRIOR_WEIGHT, _ROUNDS = 5.0, 6  # the priors count as this many observations; rounds of EM
_PART_WIDTHS, _PART_PRIOR = (0.0, 4.0, 20.0, 200.0), np.array([0.5, 0.35, 0.1, 0.05])
# That one dose acts, if the series does. It is then firm about when its interval excludes 0.
_OF_A_SERIES = 2 / 3
_CERTAIN = 200.0  # a log Bayes factor that still can be exponentiated


class Source(NamedTuple):
    terms: list[int]
    kind: str
    shape: np.ndarray  # the prior correlation of its terms
    parts: tuple[int, ...] = ()  # of an interaction: the two sources that it crosses


class Prior(NamedTuple):
    widths: np.ndarray  # sources × widths
    shares: np.ndarray  # sources × shares


def sources_of(terms: list[Term]) -> list[Source]:
    members: dict[object, list[int]] = {}
    keys: list[object] = []
    for k, term in enumerate(terms):
        in_series = term.value is not None and term.reference and term.kind == "factor"
        keys.append(tuple(keys[i] for i in term.parts) or (term.factor if in_series else k))
        members.setdefault(keys[k], []).append(k)
    position = {key: i for i, key in enumerate(members)}

    def alike(a: int, b: int) -> float:
        """Neighbouring doses are alike, as steps of a random walk away from the reference."""
        if terms[a].parts:
            return float(np.prod(list(map(alike, terms[a].parts, terms[b].parts))))
        if a == b:
            return 1.0
        origin = 0.0 if terms[a].reference == NOT_GIVEN else float(terms[a].reference)
        away = np.array([terms[k].value for k in members[keys[a]]], float) - origin
        own = [(terms[k].value or 0) - origin for k in (a, b)]
        steps = [((away * x > 0) & (abs(away) <= abs(x))).sum() for x in own]
        return float(own[0] * own[1] > 0) * np.sqrt(min(steps) / max(steps))

    return [
        Source(
            own,
            terms[own[0]].kind,
            np.array([[alike(a, b) for b in own] for a in own]),
            tuple(position[keys[i]] for i in terms[own[0]].parts),
        )
        for own in members.values()
    ]


def evidence(
    found: Estimates, sources: list[Source], which: list[int], correlation: np.ndarray | None
) -> np.ndarray:
    """Bayes factors against no change: the sources in ``which`` × variables × widths."""
    t, freedom = found.t, np.nan_to_num(found.freedom, nan=1.0)
    first = [sources[i].terms[0] for i in which]
    logs = _log_factors(t[first], freedom[first])
    for row, i in enumerate(which):
        source = sources[i]
        if correlation is not None and (source.parts or len(source.terms) > 1):
            logs[row] = _joint(
                [source, *(sources[k] for k in source.parts)], t, freedom, correlation
            )
    excess = np.maximum(logs.max(axis=2, keepdims=True) - _CERTAIN, 0)
    return np.exp(logs - excess)


def fitted_prior(factors: np.ndarray, kinds: list[str], independence: float) -> Prior:
    """Variables that rise and fall together count for less: ``independence`` is 1 at most."""
    prior = Prior(np.zeros((len(kinds), len(_WIDTHS))), np.zeros((len(kinds), len(_SHARES))))
    for kind in set(kinds):
        same = np.array(kinds) == kind
        start = _INTERACTION_SHARE_PRIOR if kind == "interaction" else _SHARE_PRIOR
        own, widths, usual = factors[same], _WIDTH_PRIOR, start
        for _ in range(_ROUNDS):
            overall = own @ widths
            mixed = 1 - _SHARES + _SHARES * overall[..., None]
            logs = independence * np.log(mixed).sum(axis=1)
            shares = usual * np.exp(logs - logs.max(axis=1, keepdims=True))
            shares /= shares.sum(axis=1, keepdims=True)
            odds = (1 / mixed) @ (shares * _SHARES)[..., None]
            seen = independence * widths * (odds.ravel() @ own.reshape(-1, len(widths)))
            widths = (seen + _PRIOR_WEIGHT * _WIDTH_PRIOR) / (seen.sum() + _PRIOR_WEIGHT)
            usual = (shares.sum(axis=0) + _PRIOR_WEIGHT * start) / (len(own) + _PRIOR_WEIGHT)
        prior.widths[same], prior.shares[same] = widths, shares
    return prior


def source_probability(factors: np.ndarray, prior: Prior) -> np.ndarray:
    moved = _SHARES * (factors @ prior.widths[..., None])
    return ((moved / (1 - _SHARES + moved)) @ prior.shares[..., None])[..., 0].clip(0, 1)


def term_probability(of_sources: np.ndarray, sources: list[Source], found: Estimates) -> np.ndarray:
    """A drug that acts need not act at each dose. Terms of other sources get 0."""
    probability, t = np.zeros(found.change.shape), found.t
    for source, overall in zip(sources, of_sources, strict=True):
        probability[source.terms] = overall
        if len(source.terms) > 1:
            logs = _log_factors(t[source.terms], np.nan_to_num(found.freedom[source.terms], nan=1))
            # The narrowest width: the first doses of a series do little.
            odds = np.exp(logs[..., 0].clip(max=_CERTAIN)) * _OF_A_SERIES / (1 - _OF_A_SERIES)
            probability[source.terms] *= odds / (1 + odds)
    return np.where(found.error > 0, probability, 0)


def _log_factors(t: np.ndarray, freedom: np.ndarray) -> np.ndarray:
    squares, wider = (t**2 / freedom)[..., None], 1 + _WIDTHS**2
    fit = np.log1p(squares) - np.log1p(squares / wider)
    return (freedom[..., None] + 1) / 2 * fit - np.log(wider) / 2


def _joint(
    together: list[Source], t: np.ndarray, freedom: np.ndarray, correlation: np.ndarray
) -> np.ndarray:
    """For the first source, averaged over what the others may do: variables × widths.

    So a rise in just one of four groups counts for an interaction, as its simplest explanation.
    """
    terms = [k for source in together for k in source.terms]
    shapes, start = np.zeros((len(together), len(terms), len(terms))), 0
    for shape, source in zip(shapes, together, strict=True):
        own = slice(start, start := start + len(source.terms))
        shape[own, own] = source.shape
    others = len(together) - 1
    widths = np.array(list(product([0, *_WIDTHS], *[_PART_WIDTHS] * others)))
    covariances = correlation[np.ix_(terms, terms)] + np.tensordot(widths**2, shapes, 1)
    roots = np.linalg.cholesky(covariances + 1e-9 * np.eye(len(terms)))
    distances = ((np.linalg.inv(roots) @ t[terms]) ** 2).sum(axis=1)
    nu = freedom[together[0].terms].mean(axis=0)
    logs = -(nu + len(terms)) / 2 * np.log1p(distances / nu)
    logs -= np.log(roots.diagonal(axis1=1, axis2=2)).sum(axis=1)[:, None]
    weights = np.log([np.prod(each) for each in product(*[_PART_PRIOR] * others)])
    logs = logs.reshape(len(_WIDTHS) + 1, len(weights), -1) + weights[:, None]
    top = logs.max(axis=1)
    logs = top + np.log(np.exp(logs - top[:, None]).sum(axis=1))
    return (logs[1:] - logs[0]).T
