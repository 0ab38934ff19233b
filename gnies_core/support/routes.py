"""How each treatment reached what it changed. The graph explains a response and never denies it."""

import numpy as np

from gnies_core.support.graphs.probabilities import Probabilities
from gnies_core.support.result import FIRM, LIKELY, Route

_MISSED_LINK = 2 / 3  # how often an unexplained response came from another one
_STRONGEST_HIDDEN = 0.6  # SD per SD: a shared cause seldom cancels a stronger arrow


def never_nothing(direct: np.ndarray, changed: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """``direct``, raised where nothing else explains a firm response. Both are terms × variables.

    Such a response is a direct effect, or came by a missed link from another variable that the
    treatment changed. If there is such a variable, the missed link is the likelier.
    """
    through, likely = np.minimum(direct @ reach, 1.0), changed * (changed >= LIKELY)
    others = np.minimum(likely.sum(axis=1, keepdims=True) - likely, 1.0)
    unexplained = changed * (changed >= FIRM) * (1 - through)
    return np.maximum(direct, unexplained * (1 - _MISSED_LINK * others))


def after_a_larger_effect(direct: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The probability that the same treatment had a much larger direct effect elsewhere."""
    lead = np.arange(len(direct)), (direct * np.abs(sizes)).argmax(axis=1)
    is_lesser = np.abs(sizes) < _STRONGEST_HIDDEN * np.abs(sizes[lead])[:, None]
    return direct[lead][:, None] * is_lesser


def others_changed(changed: np.ndarray) -> np.ndarray:
    """The share of the other variables that the same treatment changed."""
    return (changed.sum(axis=1, keepdims=True) - changed) / (changed.shape[1] - 1)


def reach_shown_by(known: np.ndarray, changed: np.ndarray) -> np.ndarray:
    """A treatment's one ``known`` target reaches whatever else the treatment ``changed``."""
    reach = np.zeros((known.shape[1],) * 2)
    for k in np.flatnonzero(known.sum(axis=1) == 1):
        target = known[k].argmax()
        reach[target] = np.maximum(reach[target], changed[k])
    np.fill_diagonal(reach, 0)
    return reach


def list_routes(
    levels: list[tuple[str, str]],
    variables: list[str],
    changed: np.ndarray,
    direct: np.ndarray,
    blocked: np.ndarray,
    found: Probabilities,
) -> list[Route]:
    """One for each firm response. An inhibitor acts through what it is known to block."""
    from scipy.sparse.csgraph import shortest_path

    # The most probable path is the shortest, in the logarithms of its arrows' probabilities.
    lengths = np.where(found.arrows > 0, 1e-3 - np.log(np.maximum(found.arrows, 1e-9)), 0)
    distances, before = shortest_path(lengths, return_predecessors=True)
    routes = []
    for k, y in np.argwhere(changed >= FIRM).tolist():
        upstream = (found.reach[:, y] >= FIRM) & np.isfinite(distances[:, y])
        entries = np.flatnonzero(upstream & blocked[k])
        if not len(entries) and direct[k, y] < LIKELY:
            entries = np.flatnonzero(upstream & (direct[k] >= FIRM))
        kind, path = ("direct", [y]) if direct[k, y] >= FIRM else ("open", [])
        if len(entries):
            kind, path, entry = "through", [y], entries[distances[entries, y].argmin()]
            while path[0] != entry:
                path.insert(0, before[entry, path[0]])
        routes.append(Route(*levels[k], variables[y], kind, tuple(variables[j] for j in path)))
    return routes
