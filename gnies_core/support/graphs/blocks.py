"""Finding the blocks of a graph, and weighing them."""

import math

import numpy as np

from gnies_core.compiled import call_at, inlined, subroutine
from gnies_core.support.graphs.bits import count_bits, flip, has, list_bits
from gnies_core.support.graphs.space import (
    BLOCK,
    Space,
    charge,
    cost_of_fit,
    dish_variance,
    first_key,
    key_of,
    list_family,
    recall,
    remember,
    weigh_family,
)
from gnies_core.support.model.blocks import member
from gnies_core.support.model.records import PARENTS, PARTNERS, SOURCES

_ABOVE, _BLOCK, _FRESH = range(3)  # rows of `Space.scratch`


@subroutine
def find_block(space: Space, graph: np.ndarray, y: int, members: np.ndarray) -> int:
    """Lists all that lead to ``y`` and back, along arrows and either way along shared causes.

    Returns their number, and leaves in ``space.ancestors`` which of them lead to which by arrows.
    """
    marks, words, queue = space.scratch, space.words, space.queue
    for word in range(words):
        marks[_ABOVE, word] = marks[_BLOCK, word] = space.ancestors[y, word] = 0
    queue[0], found, done = y, 1, 0
    while done < found:
        row, done = graph[queue[done]], done + 1
        for word in range(words):
            marks[_FRESH, word] = (row[word] | row[words + word]) & ~marks[_ABOVE, word]
            marks[_ABOVE, word] |= marks[_FRESH, word]
        found += list_bits(marks[_FRESH, :words], queue[found:])
    members[0], size, grown = y, 1, has(marks, _ABOVE, y)
    flip(marks, _BLOCK, y)
    while grown:
        grown = False
        for i in range(found - 1, 0, -1):
            if not has(marks, _BLOCK, queue[i]) and _is_joined(
                graph[queue[i]], marks[_BLOCK], words
            ):
                flip(marks, _BLOCK, queue[i])
                members[size], size, grown = queue[i], size + 1, True
    if size > 1:
        _trace_ancestors(space, graph, members[:size])
    return size


@inlined
def _is_joined(row: np.ndarray, marked: np.ndarray, words: int) -> bool:
    found = False
    for word in range(words):
        found |= (row[word] | row[words + word]) & marked[word] != 0
    return found


@subroutine
def _trace_ancestors(space: Space, graph: np.ndarray, members: np.ndarray) -> None:
    ancestors = space.ancestors
    for y in members:
        for word in range(space.words):
            ancestors[y, word] = graph[y, word] & space.scratch[_BLOCK, word]
    for between in members:
        for y in members:
            for word in range(space.words if has(ancestors, y, between) else 0):
                ancestors[y, word] |= ancestors[between, word]


@subroutine
def weigh_block(space: Space, graph: np.ndarray, members: np.ndarray) -> float:
    """Its log evidence, but for the prior on how open the system is."""
    joined = members[: sort_members(space, graph, members)]
    if len(joined) > len(space.block.members):
        return -math.inf
    key, cost = first_key(space, BLOCK), 0.0
    for y in joined:
        key, cost = key_of(graph[y], y, key), cost + 2.0 * cost_of_fit(space, y) + 3.0 * len(joined)
    space.work[0] += 0.2 * len(members)
    charge(space, key, cost)
    if not recall(space, key):
        total = fit_members(space, graph, joined, False)
        for m in range(len(joined) if total > -math.inf else 0):
            if space.block.families.offset_ends[m, PARTNERS]:
                total += fit_member(space, graph, m)
            else:
                total += weigh_family(space, graph[joined[m]], joined[m], False)
        remember(space, key, total)
    total = space.number[0]
    for y in members[len(joined) :]:
        total += weigh_family(space, graph[y], y, True)
    return total


@subroutine
def sort_members(space: Space, graph: np.ndarray, members: np.ndarray) -> int:
    """First those with partners or on loops, whose number it returns; and of those, causes first.

    The rest only lie on paths between them, and are families like any other.
    """
    ranks, size, joined = space.queue, len(graph), 0
    for m in range(len(members)):
        y = members[m]
        is_looped = has(space.ancestors, y, y)
        is_joined = is_looped or count_bits(graph[y, space.words : 2 * space.words]) > 0
        depth = count_bits(space.ancestors[y]) - is_looped if is_joined else size
        rank, place, joined = depth * size + space.places[y], m, joined + is_joined
        while place > 0 and ranks[place - 1] > rank:
            ranks[place], members[place], place = ranks[place - 1], members[place - 1], place - 1
        ranks[place], members[place] = rank, y
    return joined


@subroutine
def fit_members(space: Space, graph: np.ndarray, members: np.ndarray, draw: bool) -> float:
    """As `fit_block`, once they are sorted. Leaves what it found in ``space.block``."""
    block = space.block
    for m in range(len(members)):
        y, family = members[m], member(block, m)
        block.members[m], block.partner_counts[m], block.looped[m] = y, 0, 0
        family.ends[SOURCES] = list_family(space, graph[y], family)
        if family.ends[SOURCES] < 0:
            return -math.inf
        for other in range(len(members)):
            if has(graph, y, 64 * space.words + members[other]):
                block.partners[m, block.partner_counts[m]] = other
                block.partner_counts[m] += 1
        for t in range(family.ends[PARENTS] - 1, -1, -1):
            if has(space.ancestors, y, family.terms[t]) and has(
                space.ancestors, family.terms[t], y
            ):
                block.looped[m] += 1
                last = family.ends[PARENTS] - block.looped[m]
                family.terms[t], family.terms[last] = family.terms[last], family.terms[t]
    size, dish = len(members), dish_variance(space)
    return call_at(space.block_fit, (space.model, block, size, dish, draw))


@subroutine
def fit_member(space: Space, graph: np.ndarray, m: int) -> float:
    """The evidence for a member of the block just fitted. Leaves its family in ``space.fit``."""
    own, family, y = member(space.block, m), space.fit.family, space.block.members[m]
    sources = list_family(space, graph[y], family)
    family.ends[PARENTS] -= space.block.looped[m]
    for t in range(family.ends[PARENTS]):
        family.terms[t] = own.terms[t]
    for c in range(own.offset_ends[PARTNERS]):
        family.offsets[c], family.offset_weights[c] = own.offsets[c], own.offset_weights[c]
    for end in range(len(own.offset_ends)):
        family.offset_ends[end] = own.offset_ends[end]
    family.noise_ratio[0] = own.noise_ratio[0]
    return call_at(space.evidence, (space.model, space.fit, y, sources, dish_variance(space)))
