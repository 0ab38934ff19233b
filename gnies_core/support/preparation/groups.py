"""Unlabelled groups among the rows, such as cell types: bells of one shape, with different centres.

Covariances alone can seldom tell such groups from links. The shape of the cloud of rows can. The
groups are fitted by EM, and grow by splitting. A treatment may change their shares, and it moves
them all alike.
"""

import math
from itertools import compress
from typing import NamedTuple

import numpy as np

_MOST_GROUPS = 5
_ROWS_EACH, _LEAST_ROWS = 20, 200  # for each variable, and in all
_ROWS_FOR_SHARES = 10  # a smaller condition is taken to have the usual ones
_MOST_STEPS, _SETTLED = 40, 3e-4  # the latter in log-likelihood per row
_LIKE_THE_REST = 5.0  # rows' worth of belief that a condition has the usual shares
_STARTS, _TURNS = 3, 6  # of the search for a direction to split in
_SPLIT = 0.8  # SD of a group, by which its halves start from its centre


class Groups(NamedTuple):
    centres: np.ndarray  # (groups, variables)
    shares: np.ndarray  # (conditions, groups)

    def scatter(self) -> np.ndarray:
        """The covariance that the groups add to each condition."""
        apart = self.centres - (self.shares @ self.centres)[:, None]
        return (apart * self.shares[:, :, None]).transpose(0, 2, 1) @ apart


class _Fit(NamedTuple):
    groups: Groups
    chances: np.ndarray  # (groups, rows)
    precision: np.ndarray  # within a group
    gain: float  # in log-likelihood per row, over one bell


def find_groups(samples: list[np.ndarray]) -> Groups | None:
    """In rows that are centred in each condition. None if one bell describes them as well."""
    sizes, size = np.array([len(rows) for rows in samples]), samples[0].shape[1]
    shown, best, found = sizes >= _ROWS_FOR_SHARES, 0.0, None
    if (count := sizes[shown].sum()) < max(_LEAST_ROWS, _ROWS_EACH * size):
        return None
    white, back = np.linalg.qr(np.concatenate(list(compress(samples, shown))))
    white, back, sizes = white * math.sqrt(count), back / math.sqrt(count), sizes[shown]
    price = 0.5 * (size * math.log(count) + np.log(sizes).sum()) / count
    one = Groups(np.zeros((1, size)), np.ones((len(sizes), 1)))
    fit = _Fit(one, np.ones((1, count)), np.eye(size), 0.0)
    for added in range(1, _MOST_GROUPS):
        fit = _fitted(white, sizes, _split(white, back, sizes, fit))
        if fit.gain - added * price > best:
            shares = np.tile(sizes @ fit.groups.shares / count, (len(samples), 1))
            shares[shown] = fit.groups.shares
            best, found = fit.gain - added * price, Groups(fit.groups.centres @ back, shares)
        elif added > 1:
            break
    return found


def _split(white: np.ndarray, back: np.ndarray, sizes: np.ndarray, fit: _Fit) -> Groups:
    """With two groups in place of the one that is least like a bell."""
    centres, shares = fit.groups
    rows = white + np.repeat(shares @ centres, sizes, axis=0)
    yardsticks = [back @ back.T, fit.precision]
    tried = [
        _oddest_direction(rows - centre, weights, yardsticks)
        for centre, weights in zip(centres, fit.chances, strict=True)
    ]
    oddities, steps = zip(*tried, strict=True)
    odd = int(np.argmax(oddities))
    centres, shares = np.vstack([centres, centres[odd]]), np.column_stack([shares, shares[:, odd]])
    centres[[odd, -1]] += _SPLIT * np.outer([1, -1], steps[odd])
    shares[:, [odd, -1]] /= 2
    return Groups(centres, shares)


def _oddest_direction(
    rows: np.ndarray, weights: np.ndarray, yardsticks: list[np.ndarray]
) -> tuple[float, np.ndarray]:
    """Groups of like size shorten the tails along them, and a small one makes the rows lopsided.

    The search starts from the directions in which the rows are widest, by each of ``yardsticks``.
    """
    size, count = rows.shape[1], weights.sum()
    if count < 5 * size:
        return 0.0, np.zeros(size)
    root = np.linalg.cholesky(rows.T * weights @ rows / count + 1e-9 * np.eye(size))
    white, weights = rows @ np.linalg.inv(root).T, weights / count
    axes = np.vstack([np.linalg.eigh(root.T @ each @ root)[1].T[-_STARTS:] for each in yardsticks])
    for _ in range(_TURNS):
        axes /= np.linalg.norm(axes, axis=1, keepdims=True)
        along, looked = axes @ white.T, axes
        squares = along * along * weights
        cubes = squares * along
        skew, flat = cubes.sum(axis=1), np.minimum((cubes * along).sum(axis=1) - 3, -1e-3)
        # A fixed-point step towards more of both.
        axes = 3 * skew[:, None] * (squares @ white) + flat[:, None] * (cubes @ white - 3 * axes)
    oddities = count * (skew**2 / 6 + flat**2 / 24)
    return oddities.max(), root @ looked[oddities.argmax()]


def _fitted(white: np.ndarray, sizes: np.ndarray, start: Groups) -> _Fit:
    (count, size), firsts, gain = white.shape, np.cumsum(sizes) - sizes, -math.inf
    centres, counts = start.centres, start.shares * sizes[:, None]
    for _ in range(_MOST_STEPS):
        middles = counts @ centres / sizes[:, None]
        within = np.eye(size) + middles.T * sizes @ middles / count
        variances, axes = np.linalg.eigh(within - centres.T * counts.sum(axis=0) @ centres / count)
        variances = variances.clip(1e-6)
        precision, apart = axes / variances @ axes.T, centres - middles[:, None]
        shares = (counts + _LIKE_THE_REST * counts.sum(axis=0) / count).T / (sizes + _LIKE_THE_REST)
        priors = np.log(shares) - 0.5 * (apart @ precision * apart).sum(axis=2).T
        # What a condition's middle adds is the same for all groups, and sums to 0 over its rows.
        logs = centres @ precision @ white.T + np.repeat(priors, sizes, axis=1)
        chances = np.exp(logs - (top := logs.max(axis=0)))
        chances /= (totals := chances.sum(axis=0))
        before, gain = gain, float((top + np.log(totals)).mean())
        gain += 0.5 * (1 - 1 / variances - np.log(variances)).sum()
        counts = np.add.reduceat(chances, firsts, axis=1).T + 1e-9
        system = np.diag(counts.sum(axis=0)) - counts.T / sizes @ counts
        centres = np.linalg.solve(system + 1, chances @ white)  # the 1 makes them add up to 0
        if abs(gain - before) < _SETTLED:
            break
    return _Fit(Groups(centres, counts / sizes[:, None]), chances, precision, gain)
