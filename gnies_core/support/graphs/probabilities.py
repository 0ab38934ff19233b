"""From the drawn graphs to the probabilities of arrows, shared causes and paths."""

from typing import NamedTuple

import numpy as np

from gnies_core.graph.completion import complete_in_place
from gnies_core.support.graphs.averaging import Drawn
from gnies_core.support.graphs.bits import unpack

_COMPLETED_CELLS = 1_000_000  # in the draws whose equivalence classes are found
# One row cannot show whether effects are straight, and only then can the graphs tell an arrow from
# a longer path beside it. The chance that they are, and otherwise that such an arrow is there:
_STRAIGHT, _BYPASS = 1 / 2, 1 / 4


class Probabilities(NamedTuple):
    """``[i, j]`` is about i → j."""

    arrows: np.ndarray
    shared: np.ndarray
    links: np.ndarray
    reach: np.ndarray
    loops: np.ndarray  # (variables,)
    disputed: np.ndarray  # the range of the chains' answers for an arrow

    @property
    def openness(self) -> float:
        """The share of the links that are shared causes."""
        return float(self.shared.sum() / max(self.links.sum(), 1.0))


def count_graphs(drawn: Drawn, words: int, edges: np.ndarray) -> Probabilities:
    """``edges`` flags the arrows of those draws that paths are sought in."""
    size, chains = edges.shape[1], []
    for graphs in drawn.graphs:
        arrows, shared = unpack(graphs, size), unpack(graphs[:, :, words:], size)
        linked = arrows | arrows.transpose(0, 2, 1) | shared
        chains.append([flags.mean(axis=0).T for flags in (arrows, shared, linked)])
    arrows, shared, links = np.mean(chains, axis=0)
    paths = closure(edges).mean(axis=0)
    reach = np.maximum(paths, arrows) * ~np.eye(size, dtype=bool)
    # In four groups, so that more chains mean a steadier answer and not a wider range.
    disputed = np.ptp([np.mean(chains[group::4], axis=0)[0] for group in range(4)], axis=0)
    return Probabilities(arrows, shared, links, reach, paths.diagonal().copy(), disputed)


def closure(edges: np.ndarray) -> np.ndarray:
    """``[draw, i, j]``: a path leads from i to j."""
    size = edges.shape[1]
    paths = np.packbits(edges, axis=2, bitorder="little")
    for k in range(size):
        paths |= (paths[:, :, k >> 3, None] >> (k & 7) & 1) * paths[:, None, k]
    return np.unpackbits(paths, axis=2, count=size, bitorder="little").view(bool)


def without_loops(effects: np.ndarray, required: np.ndarray) -> np.ndarray:
    """Each draw as a DAG, for which each loop loses its weakest arrow."""
    dags, strength = effects != 0, np.where(required, np.inf, np.abs(effects))
    looped = np.arange(len(dags))
    while len(looped):
        on_loops = dags[looped] & closure(dags[looped]).transpose(0, 2, 1)
        still = on_loops.any(axis=(1, 2))
        looped, weights = looped[still], np.where(on_loops[still], strength[looped[still]], np.inf)
        weakest = weights.reshape(len(looped), dags[0].size).argmin(axis=1)
        dags[looped, *np.unravel_index(weakest, dags.shape[1:])] = False
    return dags


def with_even_odds(
    found: Probabilities, dags: np.ndarray, anchors: np.ndarray, known: np.ndarray
) -> Probabilities:
    """An arrow or a path that equivalent graphs leave open counts half, whatever their number.

    The last edge of a long chain points outwards in most of the DAGs that fit equally well, and
    would be firm by that alone. ``anchors[draw]`` flags the variables whose edges the data orient.
    """
    step = max(2, dags.size // _COMPLETED_CELLS)
    dags, anchors = dags[::step], anchors[::step]
    classes = np.array(dags, np.uint8, order="C")
    for graph, own in zip(classes, anchors, strict=True):
        complete_in_place(graph, known | own | own[:, None])
    possible = classes != 0
    compelled = possible & ~possible.transpose(0, 2, 1)
    turnable, present = (dags & ~compelled).sum(axis=0), dags.sum(axis=0)
    share = np.where(
        present > 0, turnable / np.maximum(present, 1), turnable.T / np.maximum(present.T, 1)
    )
    halves = found.arrows * share / 2
    arrows = found.arrows - halves + halves.T
    lost = closure(dags).mean(axis=0) - (closure(compelled).mean(0) + closure(possible).mean(0)) / 2
    reach = np.maximum(found.reach - np.maximum(lost, 0), arrows)
    return found._replace(arrows=arrows.clip(0, 1), reach=reach.clip(0, 1))


def without_directions(found: Probabilities, doubtful: np.ndarray) -> Probabilities:
    """An arrow or a path between a ``doubtful`` pair gets even odds with its reverse."""
    one_way = np.minimum(found.arrows + found.arrows.T, found.links) / 2
    arrows = np.where(doubtful, one_way, found.arrows)
    either = np.minimum(found.reach + found.reach.T, 1) / 2
    reach = np.maximum(np.where(doubtful, either, found.reach), arrows)
    loops = np.where(doubtful.any(axis=0), found.loops / 2, found.loops)
    return found._replace(arrows=arrows, reach=reach, loops=loops)


def with_paths_of_any_length(
    found: Probabilities, paths: np.ndarray, required: np.ndarray
) -> Probabilities:
    """For a screen, which shows what a variable reaches. With no mediator, that takes an arrow."""
    unmediated = np.array([(1 - own[:, None] * paths).prod(axis=0) for own in paths])
    direct = paths * (_BYPASS + (1 - _BYPASS) * unmediated)
    arrows = _STRAIGHT * found.arrows + (1 - _STRAIGHT) * direct
    arrows = np.where(required, found.arrows, arrows)
    links, reach = np.minimum(arrows + arrows.T, 1), np.maximum(found.reach, arrows)
    return found._replace(arrows=arrows, links=links, reach=reach)
