"""One hidden factor, such as cell size. Its loadings are fitted by EM, in turn with the graph."""

import math
from typing import NamedTuple

import numpy as np

from gnies_core.monitor import Monitor
from gnies_core.search.knowledge import Constraints
from gnies_core.support.graphs.bits import unpack
from gnies_core.support.graphs.climb import climb
from gnies_core.support.graphs.space import new_space
from gnies_core.support.model.building import plain_model
from gnies_core.support.preparation.moments import Moments

# A round first counts few of the rows, so that no weak edge stands in for a loading.
_FIRST_SHARES = (0.12, 0.06, 0.04, 0.2)
_LEAST_ROWS, _EM_STEPS = 25, 25
_FADED = 0.15  # loadings this small are not worth another round
_PRICE = 5.0  # in log evidence, besides that of the loadings
_PLAIN_TO_SEE, _STAND_IN_PRICE = 0.85, 15.0  # with such a loading, it may just be that variable
_LEAST_SCATTER, _USUAL_SCATTER = 0.1, 0.35  # of loadings, in SD
_LEAST_DOUBT = 0.03  # the share of the factor that the variables leave unknown


class Attempt(NamedTuple):
    merit: float  # log evidence, against that of a graph with every edge free of charge
    loadings: np.ndarray


def without_factor(moments: Moments, rows: np.ndarray, loadings: np.ndarray) -> Moments:
    """The covariances that would be seen if the factor were held still."""
    size = len(loadings)
    pooled = moments.pooled(rows)
    covariances = []
    for covariance, count in zip(moments.covariances, moments.freedom + 1, strict=True):
        own = count / (count + 2 * size)
        steadied = own * covariance[:size, :size] + (1 - own) * pooled
        covariances.append(_held_still(covariance, steadied, loadings))
    return moments._replace(covariances=np.array(covariances))


def _held_still(covariance: np.ndarray, expected: np.ndarray, loadings: np.ndarray) -> np.ndarray:
    weights = np.linalg.solve(expected, loadings)
    across = covariance[:, : len(weights)] @ weights
    variance = across[: len(weights)] @ weights + max(1 - weights @ loadings, _LEAST_DOUBT)
    return covariance - np.outer(across, across) / variance


class Judge(NamedTuple):
    """Finds the best graph for a covariance, with or without a factor."""

    rows: float
    constraints: Constraints
    seed: int
    monitor: Monitor

    def plain(self, covariance: np.ndarray) -> Attempt:
        return self._step(covariance, np.zeros(len(covariance)), 1.0, 0)

    def with_factor(self, covariance: np.ndarray, guess: np.ndarray, rounds: int) -> Attempt:
        """Each round starts between the best loadings so far and the pattern of ``guess``."""
        rng = np.random.default_rng(self.seed)
        best = Attempt(-math.inf, _within_reach(covariance, guess, 0.7))
        for number in range(rounds):
            pattern = guess * (guess @ best.loadings) / (guess @ guess)
            loadings = best.loadings + rng.random() * (pattern - best.loadings)
            share = _FIRST_SHARES[number % len(_FIRST_SHARES)]
            while share < 3:
                attempt = self._step(covariance, loadings, min(share, 1.0), number)
                best, loadings = max(best, attempt, key=lambda a: a.merit), attempt.loadings
                share *= 3
            if np.mean(best.loadings**2 / covariance.diagonal()) < _FADED**2:
                break
        return best

    def _step(
        self, covariance: np.ndarray, loadings: np.ndarray, share: float, turn: int
    ) -> Attempt:
        size, rows = len(covariance), self.rows
        loadings = _within_reach(covariance, loadings, 0.95)
        counted = max(rows * share, min(rows, _LEAST_ROWS))
        model = plain_model(covariance - np.outer(loadings, loadings), counted)
        space = new_space(model, self.constraints, self.monitor.stop_flag)
        parents = unpack(climb(space.for_thread(self.seed, turn), 100 // size)[0], size)
        self.monitor.check()
        likelihood, loadings = _fit_loadings(covariance, parents, loadings)
        merit = rows * (likelihood + 0.5 * (np.linalg.slogdet(covariance)[1] + size))
        merit -= parents.sum() * (model.priors.edge_price + 0.5 * math.log(rows))
        if loadings.any():
            merit -= _price_of(loadings / np.sqrt(covariance.diagonal()), rows)
        return Attempt(merit, loadings)


def _within_reach(covariance: np.ndarray, loadings: np.ndarray, most: float) -> np.ndarray:
    """Scaled down until the factor makes up at most that share of any mix of the variables."""
    reach = loadings @ np.linalg.solve(covariance, loadings)
    return loadings * math.sqrt(most / max(reach, most))


def _price_of(loadings: np.ndarray, rows: float) -> float:
    """Loadings cost less if they are alike, as those of cell size are, or if many are 0."""
    scatter = max(min(loadings.std(), 2 * np.abs(loadings).std()), _LEAST_SCATTER)
    price = _PRICE + _STAND_IN_PRICE * (np.abs(loadings).max() > _PLAIN_TO_SEE)
    alike = 0.5 * len(loadings) * math.log((2 + rows * scatter**2) / _USUAL_SCATTER**2)
    sparse = math.log(2) + 0.5 * np.minimum(rows * loadings**2, math.log(rows + 16))
    return price + min(alike, sparse.sum())


def _fit_loadings(
    covariance: np.ndarray, parents: np.ndarray, loadings: np.ndarray
) -> tuple[float, np.ndarray]:
    """EM with the factor as one more parent of all. Also returns the log-likelihood per row."""
    size, most = len(parents), int(parents.sum(axis=1).max())
    # Each regression is padded to the same length with columns that correlate with nothing.
    listed = np.argsort(~parents, kind="stable")[:, :most]
    padded = np.where(np.take_along_axis(parents, listed, 1), listed, size + 1 + np.arange(most))
    terms, every = np.column_stack([padded, np.full(size, size)]), np.arange(size)[:, None]
    joint = np.eye(size + 1 + most)
    joint[:size, :size] = covariance
    weights = np.linalg.solve(covariance, loadings)
    doubt = max(1 - weights @ loadings, _LEAST_DOUBT)
    for _ in range(_EM_STEPS if loadings.any() else 1):
        across = covariance @ weights
        joint[size, :size] = joint[:size, size] = across / math.sqrt(across @ weights + doubt)
        systems, sides = joint[terms[:, :, None], terms[:, None]], joint[terms, every]
        slopes = np.linalg.solve(systems, sides[:, :, None])[:, :, 0]
        noise = covariance.diagonal() - (slopes * sides).sum(axis=1)
        effects = np.zeros((size, len(joint)))
        effects[every, terms] = slopes
        unmixing, direct = np.eye(size) - effects[:, :size], effects[:, size]
        doubt = 1 / (1 + direct @ (direct / noise))
        weights = doubt * unmixing.T @ (direct / noise)
    misfit = (unmixing @ covariance * unmixing).sum(axis=1) @ (1 / noise)
    misfit -= weights @ covariance @ weights / doubt
    likelihood = -0.5 * (np.log(noise).sum() - math.log(doubt) + misfit)
    return likelihood, np.linalg.solve(unmixing, direct)
