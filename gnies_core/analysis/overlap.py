"""The arrows that two classes of DAGs are sure to share, without listing either class.

Only edges that are undirected in both classes tie the choice of one member to the other. Each
component is therefore reduced to a table: for every way of orienting its tied edges (a bit mask),
the fewest or most arrows that its other edges can share.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from gnies_core.errors import DataError
from gnies_core.graph.members import Arrow, ClassTooLarge, Members, variables_in

Table = dict[int, int]
Pick = Callable[[int, int], int]
_MAX_PAIRS = 20_000_000  # of table entries met in one step: a few seconds


class Part(NamedTuple):
    """An undirected component."""

    tied: int  # the bits of its tied edges
    table: Table


def worst_overlap(first: np.ndarray, second: np.ndarray) -> int:
    """The minimum over DAGs in ``first`` of the maximum over ``second`` of their shared arrows.

    Both are boolean matrices.
    """
    settled = int(np.count_nonzero(first & ~first.T & second & ~second.T))
    if not (first & second & (first | second).T).any():
        return settled
    ours, theirs = Members(first), Members(second)
    same = [c for c in ours.components if c in theirs.components and _agree(first, second, c)]
    settled += sum(ours.lines[v].bit_count() for c in same for v in variables_in(c)) // 2
    tied = np.argwhere(np.triu(first & first.T & second & second.T)).tolist()
    bits = {(i, j): 1 << position for position, (i, j) in enumerate(tied)}
    return settled + _play(
        _parts(ours, same, bits, first & first.T & second & ~second.T, min),
        _parts(theirs, same, bits, second & second.T & first & ~first.T, max),
    )


def _agree(first: np.ndarray, second: np.ndarray, component: int) -> bool:
    inside = list(variables_in(component))
    return bool((first[inside] == second[inside])[:, inside].all())


def _parts(
    members: Members, skipped: list[int], bits: dict[Arrow, int], shared: np.ndarray, pick: Pick
) -> list[Part]:
    """``shared`` marks the arrows that count because the other class always has them."""
    counted = {(i, j) for i, j in np.argwhere(shared).tolist()}
    relevant = [1 << i | 1 << j for i, j in (*counted, *bits)]
    tables: dict[int, Table] = {}

    def tabulate(component: int) -> Table:
        if component in tables:
            return tables[component]
        table: Table = {}
        for arrows, smaller in members.rootings(component):
            branch = {sum(bits.get(a, 0) for a in arrows): sum(a in counted for a in arrows)}
            for part in smaller:
                branch = _combine(branch, tabulate(part))
            _merge(table, iter(branch.items()), pick)
        tables[component] = table
        return table

    parts = []
    for component in members.components:
        if component not in skipped and any(pair & component == pair for pair in relevant):
            if not tabulate(component):
                raise DataError(
                    "The undirected edges cannot be oriented without making a loop or a new "
                    "collider, so the graph stands for no DAG. Give those edges a direction."
                )
            tied = sum(bit for (i, _), bit in bits.items() if component >> i & 1)
            parts.append(Part(tied, tables[component]))
    return parts


def _play(ours: list[Part], theirs: list[Part]) -> int:
    """Let each of their components answer in turn, forgetting the edges that it has scored."""
    table = {0: sum(part.table[0] for part in ours if not part.tied)}
    unopened, open_edges = [part for part in ours if part.tied], 0
    while theirs:
        # Finishing the components of ours that are open keeps the table small.
        reply = next((part for part in reversed(theirs) if part.tied & open_edges), theirs[-1])
        theirs = [part for part in theirs if part is not reply]
        for part in unopened:
            if part.tied & reply.tied:
                table, open_edges = _combine(table, part.table), open_edges | part.tied
        unopened = [part for part in unopened if not part.tied & reply.tied]
        table = _merge({}, _answer(table, reply), min)
    return table[0]


def _answer(table: Table, reply: Part) -> Iterator[tuple[int, int]]:
    questions = {mask & reply.tied for mask in table}
    _require_small(len(questions) * len(reply.table))
    edges = reply.tied.bit_count()
    best = {
        asked: edges + max(own - (asked ^ mask).bit_count() for mask, own in reply.table.items())
        for asked in questions
    }
    for mask, overlap in table.items():
        yield mask & ~reply.tied, overlap + best[mask & reply.tied]


def _combine(left: Table, right: Table) -> Table:
    _require_small(10 * len(left) * len(right))  # stored entries cost more than visited ones
    return {a | b: x + y for a, x in left.items() for b, y in right.items()}


def _merge(table: Table, entries: Iterator[tuple[int, int]], pick: Pick) -> Table:
    for mask, overlap in entries:
        table[mask] = pick(table.get(mask, overlap), overlap)
    return table


def _require_small(pairs: int) -> None:
    if pairs > _MAX_PAIRS:
        raise ClassTooLarge
