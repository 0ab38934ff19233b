"""What blurs or binds all variables at once: errors of reading, hidden groups or hidden factors.

Each is taken out of the covariances if the graph that remains is simpler by more than it costs.
"""

import math
from typing import NamedTuple

import numpy as np

from gnies_core.monitor import Monitor
from gnies_core.parallel import map_tasks
from gnies_core.search.knowledge import Constraints
from gnies_core.support.model.building import tempered_rows
from gnies_core.support.preparation.factor import Attempt, Judge, without_factor
from gnies_core.support.preparation.groups import Groups, find_groups
from gnies_core.support.preparation.moments import Moments

_LEAST_VARIABLES = 5  # for each factor: fewer cannot tell it from edges
_MOST_FACTORS = 4
_MOST_ROUNDS = 12  # of the search for a factor; with many variables it stands out sooner
_ERROR_PRICE, _PRICE_BESIDE_CURVES, _CLOSE_CALL = 5.0, 9.0, 4.0  # in log evidence
_GROUPS_PRICE, _GROUPS_PRICE_EACH = 15.0, 1.0  # at least, and for each variable
_ERROR_SHARES = (0.4, 0.55, 0.7, 0.85)  # of the most that the correlations leave room for
_LEAST_ROOM, _MOST_OF_ROOM = 0.05, 0.9
_FULLEST = 1.1  # of a variance, the most that counting could seem to make up
_WORTH_WITH_FACTOR = 0.4  # of a row, since the factor is only estimated
_LEAST_WORTH = 10  # rows in a condition


class Nuisance(NamedTuple):
    counted: bool = False
    error: float = 0.0  # its share of each variable's variance
    loadings: np.ndarray | None = None  # of the strongest hidden factor, in SD
    factors: int = 0
    nearly: bool = False  # a hidden factor only just failed to pay
    groups: Groups | None = None


class _Explanation(NamedTuple):
    merit: float  # as in `Attempt`
    moments: Moments
    nuisance: Nuisance


def remove_nuisance(
    moments: Moments, constraints: Constraints, seed: int, monitor: Monitor
) -> tuple[Moments, Nuisance]:
    size, counted = len(moments.units), False
    if moments.freedom.sum() < 2 * size:
        return moments, Nuisance()
    if (rates := _as_rates(moments)) is not None:
        moments, counted = rates, True
    if size < _LEAST_VARIABLES:
        return moments, Nuisance(counted)
    rows = tempered_rows(moments.freedom)
    judge = Judge(float(rows.sum()), constraints, seed, monitor)
    best = _explain(judge, moments, rows)
    if groups := find_groups([own[:, :size] for own in moments.rows]):
        unmixed = _without_groups(moments, rows, groups)
        needed = best.merit + max(_GROUPS_PRICE, _GROUPS_PRICE_EACH * size) + _for_curves(moments)
        # Beside a factor, the groups may pay only once that is taken out too.
        may_pay = best.nuisance.factors or best.nuisance.nearly
        if may_pay or judge.plain(unmixed.pooled(rows)).merit > needed:
            rival = _explain(judge, unmixed, rows)
            if rival.merit > needed:
                best = rival._replace(nuisance=rival.nuisance._replace(groups=groups))
    _, moments, nuisance = best
    if nuisance.factors or nuisance.groups:
        moments = _worth(moments, _WORTH_WITH_FACTOR)
    return moments, nuisance._replace(counted=counted)


def _explain(judge: Judge, moments: Moments, rows: np.ndarray) -> _Explanation:
    """By a measurement error, by hidden factors, or by links alone."""
    size, covariance = len(moments.units), moments.pooled(rows)
    factor = _best_factor(judge, covariance, first=True)
    price = _for_curves(moments)
    merit, error = _best_error(judge, covariance, judge.plain(covariance).merit)
    if factor.merit - price <= merit:
        if error:
            errors = np.tile(error * np.diag(covariance.diagonal()), (len(rows), 1, 1))
            moments = _without_errors(moments, rows, errors)
        nearly = factor.merit - price > merit - _CLOSE_CALL
        return _Explanation(merit, moments, Nuisance(error=error, nearly=nearly))
    found, merit = [factor.loadings], factor.merit - price
    moments = without_factor(moments, rows, factor.loadings)
    while len(found) < min(_MOST_FACTORS, size // _LEAST_VARIABLES):
        factor = _best_factor(judge, covariance := moments.pooled(rows), first=False)
        gain = factor.merit - _PRICE_BESIDE_CURVES - judge.plain(covariance).merit
        if gain <= 0:
            break
        found, merit = [*found, factor.loadings], merit + gain
        moments = without_factor(moments, rows, factor.loadings)
    strongest = max(found, key=np.linalg.norm)
    loadings = strongest * np.sign(strongest.sum() or 1)
    return _Explanation(merit, moments, Nuisance(loadings=loadings, factors=len(found)))


def _for_curves(moments: Moments) -> float:
    """A factor or a group is judged among straight effects, where it could stand in for curves."""
    return _PRICE_BESIDE_CURVES * (moments.curves.possible.sum() >= len(moments.units) / 2)


def _best_factor(judge: Judge, covariance: np.ndarray, first: bool) -> Attempt:
    """From equal loadings, as of cell size, and from the two leading principal components."""
    spreads = np.sqrt(covariance.diagonal())
    values, vectors = np.linalg.eigh(covariance / spreads / spreads[:, None])
    rounds = max(1, min(_MOST_ROUNDS, 240 // len(spreads)))
    starts = [(0.45 * spreads, rounds)] * first
    leading = 0.7 * spreads * (vectors[:, -2:] * values[-2:] ** 0.5).T
    starts += [(guess, max(1, rounds // 3)) for guess in leading]
    attempts = map_tasks(lambda start: judge.with_factor(covariance, *start), starts, judge.monitor)
    return max(attempts, key=lambda attempt: attempt.merit)


def _best_error(judge: Judge, covariance: np.ndarray, plain: float) -> tuple[float, float]:
    """The merit and share of the measurement error that fits best, which may be none."""
    spreads = np.sqrt(covariance.diagonal())
    room = float(np.linalg.eigvalsh(covariance / spreads / spreads[:, None])[0])
    errors = [share * room for share in _ERROR_SHARES if room > _LEAST_ROOM]
    sharper = [covariance - error * np.diag(spreads**2) for error in errors]
    attempts = map_tasks(judge.plain, sharper, judge.monitor)
    merits = [attempt.merit - _ERROR_PRICE for attempt in attempts]
    return max([(plain, 0.0), *zip(merits, errors, strict=True)])


def _without_groups(moments: Moments, rows: np.ndarray, groups: Groups) -> Moments:
    """As if all rows were of one group."""
    means = moments.means.copy()
    means[:, : len(moments.units)] -= (groups.shares - groups.shares.mean(axis=0)) @ groups.centres
    return _without_errors(moments, rows, groups.scatter()[moments.leaders])._replace(means=means)


def _as_rates(moments: Moments) -> Moments | None:
    """The moments of the log rates behind counts. They are worth fewer rows than the counts.

    None without counts, or if the variables agree better than counts could.
    """
    if not moments.counting.errors.any():
        return None
    rows = tempered_rows(moments.freedom)
    size, slopes = len(moments.units), moments.counting.slopes
    usual = np.average(slopes[moments.leaders], axis=0, weights=rows)
    gains = np.ones_like(moments.means)
    gains[:, :size] = slopes / usual
    centred = moments.means - np.average(moments.means[moments.leaders], axis=0, weights=rows)
    own = gains[moments.leaders, : moments.covariances.shape[1]]
    evened = moments._replace(
        means=centred / ((1 + gains) / 2),
        covariances=moments.covariances / own[:, :, None] / own[:, None],
        units=moments.units / usual,
        logged=moments.logged | moments.counting.errors.any(axis=0),
        curves=moments.curves.only(False),  # they would only trace the floor at zero
    )
    errors = moments.counting.errors[moments.leaders] / (moments.units * own[:, :size]) ** 2
    spreads = np.sqrt(np.average(errors, axis=0, weights=rows))
    fullness = np.linalg.eigvalsh(np.linalg.inv(evened.pooled(rows)) * np.outer(spreads, spreads))
    if fullness[-1] * (1 - math.sqrt(size / moments.sizes.sum())) ** 2 > _FULLEST:
        return None
    rates = _without_errors(evened, rows, errors[:, None] * np.eye(size))
    before, after = (np.linalg.inv(each.pooled(rows)).diagonal() for each in (evened, rates))
    return _worth(rates, np.mean(before / after) ** 2)


def _worth(moments: Moments, share: float) -> Moments:
    sizes, freedom = (
        np.maximum(rows * share, np.minimum(rows, _LEAST_WORTH))
        for rows in (moments.sizes, moments.freedom + 1)
    )
    return moments._replace(sizes=sizes, freedom=freedom - 1)


def _without_errors(moments: Moments, rows: np.ndarray, errors: np.ndarray) -> Moments:
    """``errors`` holds a covariance for each of the conditions that have their own.

    Subtracting them from one condition could leave it no variance. So they are subtracted from
    the pooled covariance, and each condition is shrunk by the map that would lead it there.
    """
    from scipy.linalg import eigh

    size, pooled = len(moments.units), moments.pooled(rows)
    usual = np.average(errors, axis=0, weights=rows)
    shares, axes = eigh(usual, pooled)
    back = pooled @ axes
    sharp = back * np.maximum(1 - shares, 1 - _MOST_OF_ROOM) @ back.T
    covariances, shrinking = [], np.eye(moments.covariances.shape[1])
    for covariance, own in zip(moments.covariances, errors, strict=True):
        kept, axes = eigh(sharp, sharp + own)
        shrinking[:size, :size] = np.linalg.solve(axes.T, np.sqrt(kept)[:, None] * axes.T)
        covariances.append(shrinking @ covariance @ shrinking.T)
    return moments._replace(covariances=np.array(covariances))
