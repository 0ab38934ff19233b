"""Unlabelled groups among the rows, such as cell types: bells of one shape, with different centres.

Covariances alone can seldom tell such groups from links. The shape of the cloud of rows can.
"""

import math
from itertools import compress
from typing import NamedTuple

import numpy as np

_MOST_GROUPS = 4
_ROWS_EACH, _LEAST_ROWS = 20, 200  # for each variable, and in all
_ROWS_FOR_SHARES = 10  # a smaller condition is taken to have the usual ones
_MOST_STEPS, _SETTLED = 60, 2e-4  # of EM; the latter in log-likelihood per row
_LIKE_THE_REST = 5.0  # rows' worth of belief that a condition has the usual shares


class Groups(NamedTuple):
    centres: np.ndarray  # (groups, variables)
    shares: np.ndarray  # (conditions, groups)

    def scatter(self) -> np.ndarray:
        """The covariance that the groups add to each condition."""
        apart = self.centres - (self.shares @ self.centres)[:, None]
        return (apart * self.shares[:, :, None]).transpose(0, 2, 1) @ apart


def find_groups(samples: list[np.ndarray]) -> Groups | None:
    """In rows that are centred in each condition. None if one bell describes them as well."""
    sizes, size = np.array([len(rows) for rows in samples]), samples[0].shape[1]
    shown, best, found = sizes >= _ROWS_FOR_SHARES, 0.0, None
    if (count := sizes[shown].sum()) < max(_LEAST_ROWS, _ROWS_EACH * size):
        return None
    rows, sizes = np.concatenate(list(compress(samples, shown))), sizes[shown]
    white, back = np.linalg.qr(rows)
    white, back = white * math.sqrt(count), back / math.sqrt(count)
    axes = _least_bell_shaped(white)
    for number in range(2, _MOST_GROUPS + 1):
        gain, groups = _fit(white, sizes, _spread_out(number) @ axes[: number - 1])
        gain -= 0.5 * (number - 1) * (size * math.log(count) + np.log(sizes).sum()) / count
        if gain > best:
            shares = np.tile(sizes @ groups.shares / count, (len(samples), 1))
            shares[shown] = groups.shares
            best, found = gain, Groups(groups.centres @ back, shares)
        elif number > 2:
            break
    return found


def _least_bell_shaped(white: np.ndarray) -> np.ndarray:
    """Groups of like size shorten the tails along them. A small group makes the rows lopsided."""
    count, size = white.shape
    squares = (white**2).sum(axis=1)
    lopsided = squares @ white / count
    short = (size + 2) * np.eye(size) - (white.T * squares) @ white / count
    return np.linalg.eigh(short + 2 * np.outer(lopsided, lopsided))[1].T[::-1]


def _spread_out(number: int) -> np.ndarray:
    """That many points, equally far apart, with a variance of 0.6 in each direction."""
    return np.linalg.svd(np.eye(number) - 1 / number)[0][:, :-1] * math.sqrt(0.6 * number)


def _fit(white: np.ndarray, sizes: np.ndarray, centres: np.ndarray) -> tuple[float, Groups]:
    """By EM, with its log-likelihood per row beyond that of one bell.

    A treatment may change the shares, and it moves all groups alike.
    """
    (count, size), starts, gain = white.shape, np.cumsum(sizes) - sizes, -math.inf
    shares = np.full((len(sizes), len(centres)), 1 / len(centres))
    counts = shares * sizes[:, None]
    for _ in range(_MOST_STEPS):
        middles = counts @ centres / sizes[:, None]
        within = np.eye(size) * (1 + 1e-6) + middles.T * sizes @ middles / count
        within -= centres.T * counts.sum(axis=0) @ centres / count
        apart = centres - middles[:, None]
        pulls = apart @ (precision := np.linalg.inv(within))
        priors = np.log(shares) - 0.5 * (pulls * apart).sum(axis=2)
        # What a condition's middle adds is the same for all groups, and sums to 0 over its rows.
        logs = centres @ precision @ white.T + np.repeat(priors.T, sizes, axis=1)
        top = logs.max(axis=0)
        chances = np.exp(logs - top)
        totals = chances.sum(axis=0)
        before, gain = gain, float((top + np.log(totals)).mean())
        gain += 0.5 * (size - np.trace(precision) - np.linalg.slogdet(within)[1])
        chances /= totals
        counts = np.add.reduceat(chances, starts, axis=1).T + 1e-9
        shares = counts + _LIKE_THE_REST * counts.sum(axis=0) / count
        shares /= shares.sum(axis=1, keepdims=True)
        system = np.diag(counts.sum(axis=0)) - counts.T / sizes @ counts
        centres = np.linalg.solve(system + 1, chances @ white)  # the 1 makes them add up to 0
        if gain - before < _SETTLED:
            break
    return gain, Groups(centres, counts / sizes[:, None])
