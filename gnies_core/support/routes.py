"""How each treatment reached what it changed. The graph explains a response and never denies it."""

import numpy as np

from gnies_core.support.result import FIRM, LIKELY, Route


def never_nothing(direct: np.ndarray, changed: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """``direct``, raised where a response has no other explanation. Both are terms × variables.

    Such a response is a direct effect or came by a link that was missed, and the odds are even.
    """
    through = np.minimum(direct @ reach, 1.0)
    return np.maximum(direct, 0.5 * changed * (changed >= LIKELY) * (1 - through))


def reach_shown_by(known: np.ndarray, changed: np.ndarray, direct: np.ndarray) -> np.ndarray:
    """A treatment's one ``known`` target reaches what it changed, unless it hit that as well."""
    reach = np.zeros((known.shape[1],) * 2)
    for k in np.flatnonzero(known.sum(axis=1) == 1):
        target = known[k].argmax()
        reach[target] = np.maximum(reach[target], changed[k] * (1 - direct[k]))
    np.fill_diagonal(reach, 0)
    return reach


def list_routes(
    levels: list[tuple[str, str]],
    variables: list[str],
    changed: np.ndarray,
    direct: np.ndarray,
    arrows: np.ndarray,
    reach: np.ndarray,
) -> list[Route]:
    """One for each firm response."""
    from scipy.sparse.csgraph import shortest_path

    # The most probable path is the shortest, in the logarithms of its arrows' probabilities.
    lengths = np.where(arrows > 0, 1e-3 - np.log(np.maximum(arrows, 1e-9)), 0)
    distances, before = shortest_path(lengths, return_predecessors=True)
    routes = []
    for k, y in np.argwhere(changed >= FIRM).tolist():
        entries = np.flatnonzero((direct[k] >= FIRM) & (reach[:, y] >= FIRM))
        kind, path = "open", []
        if direct[k, y] >= FIRM:
            kind, path = "direct", [y]
        elif len(entries) and direct[k, y] < LIKELY:
            entry = entries[distances[entries, y].argmin()]
            kind, path = "through", [y]
            while path[0] != entry and before[entry, path[0]] >= 0:
                path.insert(0, before[entry, path[0]])
        routes.append(Route(*levels[k], variables[y], kind, tuple(variables[j] for j in path)))
    return routes
