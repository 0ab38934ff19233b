"""Finding the blocks of a graph, and weighing them.

A block is weighed as the DAG with the same links, times the ratio by which its own likelihood
beats that DAG's. So curves and changes of spread, which only families can have, count alike for
an arrow, a loop and a shared cause.
"""

import math

import numpy as np

from gnies_core.compiled import call_at, inlined, subroutine
from gnies_core.support.graphs.bits import count_bits, flip, has, list_bits
from gnies_core.support.graphs.space import (
    BLOCK,
    DIFFERENCE,
    Space,
    charge,
    cost_of_fit,
    dish_variance,
    first_key,
    fit_family,
    key_of,
    list_family,
    recall,
    remember,
)
from gnies_core.support.model.blocks import member
from gnies_core.support.model.records import SOURCES

# Rows of `Space.scratch`.
MEMBERS, LOOPED, _ABOVE, _LOOP, _FRESH, CLOSED = range(6)


@subroutine
def find_block(space: Space, graph: np.ndarray, y: int, members: np.ndarray) -> int:
    """Lists the block of ``y`` and returns its size. Marks it in `MEMBERS` and `LOOPED`."""
    marks, words, size, done = space.scratch, space.words, 1, 0
    for word in range(words):
        marks[MEMBERS, word] = marks[LOOPED, word] = 0
    members[0] = y
    flip(marks, MEMBERS, y)
    while done < size <= len(space.block.members):
        x = members[done]
        done += 1
        is_looped = not has(marks, LOOPED, x) and _mark_loops(space, graph, x)
        for word in range(words):
            marks[LOOPED, word] |= marks[_LOOP, word] * np.uint64(is_looped)
            marks[_FRESH, word] = (marks[LOOPED, word] | graph[x, words + word]) & ~marks[
                MEMBERS, word
            ]
            marks[MEMBERS, word] |= marks[_FRESH, word]
        size += list_bits(marks[_FRESH, :words], members[size:])
    return size


@subroutine
def _mark_loops(space: Space, graph: np.ndarray, y: int) -> bool:
    """Is ``y`` its own ancestor? Then `_LOOP` marks the variables that it lies on loops with."""
    marks, words, queue = space.scratch, space.words, space.queue
    for word in range(words):
        marks[_ABOVE, word] = marks[_LOOP, word] = 0
    queue[0], found, done = y, 1, 0
    while done < found:
        for word in range(words):
            marks[_FRESH, word] = graph[queue[done], word] & ~marks[_ABOVE, word]
            marks[_ABOVE, word] |= marks[_FRESH, word]
        found += list_bits(marks[_FRESH, :words], queue[found:])
        done += 1
    grown = is_looped = has(marks, _ABOVE, y)
    flip(marks, _LOOP, y)
    while grown:
        grown = False
        for i in range(found - 1, 0, -1):
            if not has(marks, _LOOP, queue[i]) and _overlap(graph[queue[i]], marks[_LOOP], words):
                flip(marks, _LOOP, queue[i])
                grown = True
    return is_looped


@inlined
def _overlap(first: np.ndarray, second: np.ndarray, words: int) -> bool:
    found = False
    for word in range(words):
        found |= first[word] & second[word] != 0
    return found


@subroutine
def weigh_block(space: Space, graph: np.ndarray, members: np.ndarray) -> float:
    """Its log evidence, but for the prior on how open the system is."""
    sort_members(space, graph, members)
    key, cost = first_key(space, BLOCK), 0.0
    for y in members:
        key, cost = key_of(graph[y], y, key), cost + cost_of_fit(space, y) + 2.0 * len(members)
    charge(space, key, cost)
    if not recall(space, key):
        total = fit_block(space, graph, members, False)
        price = space.model.priors.edge_price + 0.5 * math.log1p(_observations(space))
        for m in range(len(members) if total > -math.inf else 0):
            close_row(space, graph, members, m)
            y, row, words = members[m], space.scratch[CLOSED], space.words
            total += _closed_difference(space, y)
            # Where a pair has two or three links, the DAG has one.
            own = count_bits(graph[y, :words]) + 0.5 * count_bits(graph[y, words : 2 * words])
            total -= price * (own - count_bits(row[:words]))
        remember(space, key, total)
    return space.number[0]


@inlined
def _observations(space: Space) -> float:
    return space.model.rows + space.model.conditions.shown


@subroutine
def sort_members(space: Space, graph: np.ndarray, members: np.ndarray) -> None:
    """Parents first, as far as loops allow."""
    for first in range(len(members) - 1):
        best, least = first, 2 * len(graph)
        for m in range(first, len(members)):
            is_waiting = False
            for x in members[first:]:
                is_waiting |= has(graph, members[m], x)
            rank = space.places[members[m]] + len(graph) * is_waiting
            if rank < least:
                best, least = m, rank
        members[first], members[best] = members[best], members[first]


@subroutine
def close_row(space: Space, graph: np.ndarray, members: np.ndarray, m: int) -> None:
    """Marks in `CLOSED` a member's row in the DAG whose links all run to the later member."""
    marks, y, partners = space.scratch, members[m], 64 * space.words
    for word in range(graph.shape[1]):
        marks[CLOSED, word] = 0 if space.words <= word < 2 * space.words else graph[y, word]
    for other in range(len(members)):
        x = members[other]
        is_linked = has(graph, y, x) or has(graph, x, y) or has(graph, y, partners + x)
        if has(marks, CLOSED, x) != (is_linked and other < m):
            flip(marks, CLOSED, x)


@subroutine
def _closed_difference(space: Space, y: int) -> float:
    """The evidence for the family that `close_row` last marked, less its greatest likelihood."""
    row = space.scratch[CLOSED]
    key = key_of(row, y, first_key(space, DIFFERENCE))
    if not recall(space, key):
        space.block.members[0], space.block.partner_counts[0] = y, 0
        likelihood = _likelihood(space, 1, False) if _list_member(space, row, 0) else 0.0
        remember(space, key, fit_family(space, row, y) - likelihood)
    return space.number[0]


@subroutine
def fit_block(space: Space, graph: np.ndarray, members: np.ndarray, draw: bool) -> float:
    """Its likelihood, once it is sorted. Leaves what it found in ``space.block``."""
    block = space.block
    for m in range(len(members)):
        block.members[m], block.partner_counts[m] = members[m], 0
        for other in range(len(members)):
            if has(graph, members[m], 64 * space.words + members[other]):
                block.partners[m, block.partner_counts[m]] = other
                block.partner_counts[m] += 1
        if not _list_member(space, graph[members[m]], m):
            return -math.inf
    return _likelihood(space, len(members), draw)


@inlined
def _list_member(space: Space, row: np.ndarray, m: int) -> bool:
    family = member(space.block, m)
    family.ends[SOURCES] = list_family(space, row, family)
    return family.ends[SOURCES] >= 0


@inlined
def _likelihood(space: Space, size: int, draw: bool) -> float:
    return call_at(space.likelihood, (space.model, space.block, size, dish_variance(space), draw))
