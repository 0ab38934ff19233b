"""A Metropolis walk over graphs. Every move is as likely as its reverse, so none needs correcting.

Besides small changes, the walk takes jumps: it applies the difference between two graphs of an
archive, as in differential evolution (ter Braak and Vrugt 2008). That carries it between peaks
which any chain has found, and so weighs them against each other.
"""

import math
from typing import NamedTuple

import numpy as np

from gnies_core.compiled import by_reference, inlined, kernel, subroutine
from gnies_core.support.graphs.bits import (
    below,
    copy_row,
    count_bits,
    flip,
    has,
    list_bits,
    uniform,
)
from gnies_core.support.graphs.blocks import find_block, weigh_block
from gnies_core.support.graphs.openness import Openness, log_prior
from gnies_core.support.graphs.space import (
    DISH_PRIOR,
    Space,
    is_allowed,
    weigh_family,
)

# Most new links are hopeless, and blocks are dear to weigh. So a move that gives a block more links
# must first win these log odds, which are then paid back (Christen and Fox 2005).
_SCREEN = 1.2
_ARROWS, _PARTNERS, _LOOPED = range(3)


class Walk(NamedTuple):
    graphs: np.ndarray  # (draws, variables, words)
    dishes: np.ndarray  # (draws,) as `Space.dish`
    scores: np.ndarray  # (draws,) log posteriors, up to a constant
    steps: np.ndarray  # (draws,) how many moves were tried before each


class _State(NamedTuple):
    graph: np.ndarray
    scores: np.ndarray  # a block's is spread evenly over its members
    blocks: np.ndarray  # for each variable, one member of its block; -1 if it is alone
    looped: np.ndarray
    counts: np.ndarray  # of arrows, of ends of shared causes, and of variables on loops


class _Walker(NamedTuple):
    now: _State
    trial: _State  # equals `now`, but for the variables of the move that is being tried
    openness: Openness
    changed: np.ndarray  # the variables whose rows that move changes
    reached: np.ndarray  # those and their blocks, old and new, block by block
    starts: np.ndarray  # of the new blocks in `reached`
    is_reached: np.ndarray
    listed: np.ndarray
    marks: np.ndarray  # two rows of bits


def walk(
    space: Space,
    openness: Openness,
    start: np.ndarray,
    near: np.ndarray,
    archive: np.ndarray,
    heats: np.ndarray,
    steps: int,
    work: float = math.inf,
) -> Walk:
    """A graph for each of ``heats``, each after so many ``steps`` or so much `Space.work`.

    It samples the posterior if the heat is 1 and the work has no limit.
    ``near[y]`` lists the likeliest neighbours of ``y``.
    """
    size = len(start)

    def whole(length: int) -> np.ndarray:
        return np.zeros(length, np.int64)

    now, trial = (
        _State(start.copy(), np.zeros(size), whole(size) - 1, whole(size), whole(3))
        for _ in range(2)
    )
    lists = whole(size), whole(size), whole(size + 1), whole(size), whole(64 * start.shape[1])
    walker = _Walker(now, trial, openness, *lists, np.zeros((2, start.shape[1]), np.uint64))
    graphs = np.zeros((len(heats), *start.shape), np.uint64)
    drawn = Walk(graphs, whole(len(heats)), np.zeros(len(heats)), whole(len(heats)))
    _walk(space, walker, near, archive, heats, steps, float(work), drawn)
    return drawn


def log_posterior(space: Space, openness: Openness, graph: np.ndarray) -> float:
    """Up to a constant, at the dishes' offset that ``space`` has now."""
    near = np.zeros((len(graph), 1), np.int64)
    return float(walk(space, openness, graph, near, graph[None], np.ones(1), 0).scores[0])


@kernel
def _walk(
    space: Space,
    walker: _Walker,
    near: np.ndarray,
    archive: np.ndarray,
    heats: np.ndarray,
    steps: int,
    work: float,
    drawn: Walk,
) -> None:
    space, walker = by_reference(space), by_reference(walker)
    size, now = len(near), walker.now
    for y in range(size):
        walker.trial.counts[_ARROWS] += count_bits(now.graph[y, : space.words])
        walker.trial.counts[_PARTNERS] += count_bits(now.graph[y, space.words : 2 * space.words])
    for kind in range(len(now.counts)):
        now.counts[kind] = walker.trial.counts[kind]
    is_possible = _decide(space, walker, _change_all(walker), -math.inf)
    for draw in range(len(heats)):
        if space.stop[0]:
            return
        space.work[0] = 0.0
        while drawn.steps[draw] < steps and drawn.steps[draw] + space.work[0] < work:
            drawn.steps[draw] += 1
            count = _propose(space, walker, near, archive)
            if count:
                _decide(space, walker, count, heats[draw] * math.log1p(-uniform(space.random)))
        if steps:
            _move_dish(space, walker)
        total = _prior(walker, now) + DISH_PRIOR[space.dish[0]] if is_possible else -math.inf
        for y in range(size):
            copy_row(now.graph, drawn.graphs[draw], y)
            total += now.scores[y]
        drawn.dishes[draw], drawn.scores[draw] = space.dish[0], total


@subroutine
def _move_dish(space: Space, walker: _Walker) -> None:
    old = space.dish[0]
    new = old + 2 * below(space.random, 2) - 1
    new = new if uniform(space.random) < 0.7 else below(space.random, space.dish[1])
    if 0 <= new < space.dish[1] and new != old:
        space.dish[0] = new
        needed = math.log1p(-uniform(space.random)) + DISH_PRIOR[old] - DISH_PRIOR[new]
        if not _decide(space, walker, _change_all(walker), needed):
            space.dish[0] = old


@inlined
def _change_all(walker: _Walker) -> int:
    for y in range(len(walker.changed)):
        walker.changed[y] = y
    return len(walker.changed)


@subroutine
def _propose(space: Space, walker: _Walker, near: np.ndarray, archive: np.ndarray) -> int:
    """Changes the trial, lists the variables whose rows it changed, and returns their number."""
    trial, random = walker.trial.graph, space.random
    walker.changed[0] = y = below(random, len(near))
    walker.changed[1] = x = _neighbour(near, y, random)
    move = uniform(random)
    if move < 0.35:
        flip(trial, y, _cause(space, x))
        if move < 0.12:
            flip(trial, y, _cause(space, _neighbour(near, y, random)))
        return 1
    if move < 0.42:
        _flip_partners(space, trial, x, y)
        return 2
    if move < 0.45:  # the two arrows of a loop can cancel, so that neither pays alone
        flip(trial, y, x)
        flip(trial, x, y)
        return 2
    if move < 0.9:
        return _relink(space, walker, x, y)
    first, second = below(random, len(archive)), below(random, len(archive))
    return _jump(space, walker, archive[first], archive[second])


@inlined
def _neighbour(near: np.ndarray, y: int, random: np.ndarray) -> int:
    if uniform(random) < 0.15:
        return (y + 1 + below(random, len(near) - 1)) % len(near)
    return near[y, int(uniform(random) ** 2 * near.shape[1])]


@inlined
def _cause(space: Space, x: int) -> int:
    """The bit of ``x`` as a parent, or now and then that of a source."""
    sources = len(space.model.source_starts) - 1
    if sources and uniform(space.random) < 0.3:
        return 128 * space.words + below(space.random, sources)
    return x


@inlined
def _flip_partners(space: Space, graph: np.ndarray, x: int, y: int) -> None:
    flip(graph, y, 64 * space.words + x)
    flip(graph, x, 64 * space.words + y)


@subroutine
def _relink(space: Space, walker: _Walker, x: int, y: int) -> int:
    """Change how two linked variables are linked, and deal some of their other causes anew."""
    trial, random, words = walker.trial.graph, space.random, space.words
    if not _are_linked(space, trial, x, y):
        return 0
    way = uniform(random)
    if way < 0.5:  # turn an arrow round
        if has(trial, y, x) != has(trial, x, y):
            flip(trial, y, x)
            flip(trial, x, y)
    elif way < 0.8:  # between an arrow and a shared cause
        _flip_partners(space, trial, x, y)
        flip(trial, y, x)
    elif way < 0.9:  # between an arrow and a loop of two
        flip(trial, y, x)
    if not _are_linked(space, trial, x, y):
        copy_row(walker.now.graph, trial, x)
        copy_row(walker.now.graph, trial, y)
        return 0
    for word in range(trial.shape[1]):
        walker.marks[0, word] = 0 if words <= word < 2 * words else trial[x, word] | trial[y, word]
    share = 0.3 * below(random, 3)
    for cause in walker.listed[: list_bits(walker.marks[0], walker.listed)]:
        if cause != x and cause != y and uniform(random) < share:
            # 1, 2 and 3 stand for a cause of x, of y and of both.
            old = has(trial, x, cause) + 2 * has(trial, y, cause)
            difference = old ^ (1 + (old + below(random, 2)) % 3)
            if difference & 1:
                flip(trial, x, cause)
            if difference & 2:
                flip(trial, y, cause)
    return 2


@inlined
def _are_linked(space: Space, graph: np.ndarray, x: int, y: int) -> bool:
    return has(graph, y, x) or has(graph, x, y) or has(graph, y, 64 * space.words + x)


@subroutine
def _jump(space: Space, walker: _Walker, first: np.ndarray, second: np.ndarray) -> int:
    """Flip the links in which two graphs differ, as far as those hang together with the first."""
    marks, count, done = walker.marks, 1, 0
    everywhere = uniform(space.random) < 0.1
    for word in range(marks.shape[1]):
        marks[1, word] = 0
    flip(marks, 1, walker.changed[0])
    while done < count:
        x = walker.changed[done]
        done += 1
        for word in range(marks.shape[1]):
            marks[0, word] = first[x, word] ^ second[x, word]
            walker.trial.graph[x, word] ^= marks[0, word]
        for other in range(len(first)):
            joined = everywhere or has(marks, 0, other) or has(marks, 0, 64 * space.words + other)
            if not has(marks, 1, other) and (
                joined or has(first, other, x) != has(second, other, x)
            ):
                flip(marks, 1, other)
                walker.changed[count] = other
                count += 1
    return count


@subroutine
def _decide(space: Space, walker: _Walker, count: int, needed: float) -> bool:
    """Take the trial if it gains what is ``needed``, or else undo it."""
    now, trial, accepted = walker.now, walker.trial, count > 0
    for y in walker.changed[:count]:
        accepted = accepted and is_allowed(space, trial.graph, y)
    blocks = _regroup(space, walker, count) if accepted else 0
    reached = walker.reached[: walker.starts[blocks]]
    added = 2 * (trial.counts[_ARROWS] - now.counts[_ARROWS])
    added += trial.counts[_PARTNERS] - now.counts[_PARTNERS]
    if added and _meets_a_block(walker, reached):
        accepted = added < 0 or uniform(space.random) < math.exp(-_SCREEN)
        needed -= math.copysign(_SCREEN, added)
    if accepted:
        gain = 0.0
        for block in range(blocks):
            members = walker.reached[walker.starts[block] : walker.starts[block + 1]]
            score = _weigh(space, trial.graph, members) / len(members) if gain > -math.inf else 0.0
            for y in members:
                gain, trial.scores[y] = gain + score - now.scores[y], score
        accepted = gain + _prior(walker, trial) - _prior(walker, now) > needed
    source, target = (trial, now) if accepted else (now, trial)
    for y in walker.changed[:count]:
        copy_row(source.graph, target.graph, y)
    for y in reached:
        target.scores[y], target.blocks[y] = source.scores[y], source.blocks[y]
        target.looped[y], walker.is_reached[y] = source.looped[y], False
    for kind in range(len(now.counts)):
        target.counts[kind] = source.counts[kind]
    return accepted


@inlined
def _meets_a_block(walker: _Walker, reached: np.ndarray) -> bool:
    found = False
    for y in reached:
        found |= walker.now.blocks[y] >= 0 or walker.trial.blocks[y] >= 0
    return found


@inlined
def _weigh(space: Space, graph: np.ndarray, members: np.ndarray) -> float:
    if len(members) == 1:
        return weigh_family(space, graph[members[0]], members[0], True)
    return weigh_block(space, graph, members)


@inlined
def _prior(walker: _Walker, state: _State) -> float:
    counts = state.counts
    return log_prior(walker.openness, counts[_ARROWS], counts[_PARTNERS] // 2, counts[_LOOPED])


@subroutine
def _regroup(space: Space, walker: _Walker, count: int) -> int:
    """Lists the trial's blocks that differ from before, and returns their number."""
    now, trial, words, blocks = walker.now, walker.trial, space.words, 0
    for y in walker.changed[:count]:
        for kind in (_ARROWS, _PARTNERS):
            trial.counts[kind] += count_bits(trial.graph[y, kind * words : (kind + 1) * words])
            trial.counts[kind] -= count_bits(now.graph[y, kind * words : (kind + 1) * words])
        for x in range(len(now.blocks)) if now.blocks[y] >= 0 else range(y, y + 1):
            if now.blocks[x] == now.blocks[y] and not walker.is_reached[x]:
                first = walker.starts[blocks]
                size = find_block(space, trial.graph, x, walker.listed)
                for m in range(size):
                    walker.reached[first + m] = member = walker.listed[m]
                    walker.is_reached[member] = True
                    trial.blocks[member] = x if size > 1 else -1
                    trial.looped[member] = has(space.ancestors, member, member)
                    trial.counts[_LOOPED] += trial.looped[member] - now.looped[member]
                blocks += 1
                walker.starts[blocks] = first + size
    return blocks
