"""What opens a random DAG: feedback, hidden causes, and parts that are not measured."""

import numpy as np

from gnies_core.data.truth import reachable

_LARGEST_GAIN = 0.9  # below 1, feedback settles to an equilibrium


def with_unit_variances(weights: np.ndarray, order: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """Weights and noise variances, each variable being standardised before it acts on the next.

    Otherwise variances and correlations would grow along every path, and give the order away.
    """
    weights, variances = weights.copy(), np.ones(len(weights))
    mixing = np.eye(len(weights))  # [k, j]: how much of the k-th standard normal is in variable j
    for j in order:
        mixing[:, j] += mixing @ weights[:, j]
        spread = np.linalg.norm(mixing[:, j])
        mixing[:, j] /= spread
        weights[:, j] /= spread
        variances[j] /= spread**2
    return weights, variances


def with_hidden_pairs(weights: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Appends up to ``count`` variables, each the cause of two that no edge joins."""
    apart = np.argwhere(np.triu((weights == 0) & (weights.T == 0), 1))
    pairs: list[np.ndarray] = []
    for pair in rng.permutation(apart):
        if len(pairs) < count and not np.isin(pair, pairs).any():
            pairs.append(pair)
    wider = np.pad(weights, (0, len(pairs)))
    for hidden, pair in enumerate(pairs, len(weights)):
        wider[hidden, pair] = rng.uniform(0.5, 0.8, 2) * rng.choice([-1, 1], 2)
    return wider


def with_loops(weights: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Adds up to ``count`` edges, each from a variable back to one that leads to it."""
    weights = weights.copy()
    for upstream, downstream in rng.permutation(np.argwhere(reachable(weights != 0))):
        if not count:
            break
        weights[downstream, upstream] = rng.uniform(0.35, 0.6) * rng.choice([-1, -1, -1, 1])
        if np.abs(np.linalg.eigvals(weights)).max() < _LARGEST_GAIN:
            count -= 1
        else:
            weights[downstream, upstream] = 0
    return weights
