"""The graphs that knowledge allows, and the remembered evidence for their families."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from gnies_core.compiled import address_of, call_at, inlined, subroutine
from gnies_core.search.knowledge import Constraints
from gnies_core.support.graphs.bits import GOLDEN, count_bits, list_bits, mix, pack, words_for
from gnies_core.support.model.blocks import fit_block
from gnies_core.support.model.building import IMPOSSIBLE, plain_model
from gnies_core.support.model.evidence import family_evidence
from gnies_core.support.model.records import (
    LOOPS,
    MOST_TERMS,
    PARENTS,
    PARTNERS,
    Block,
    Family,
    Fit,
    Model,
    new_block,
    new_fit,
)

# How far one dish may differ from the next, in SD of each reading, and the prior of each step.
DISH_OFFSETS = np.array([0.0, 0.05, 0.1, 0.2, 0.4, 0.8])
DISH_PRIOR = np.log([0.5, 0.1, 0.1, 0.1, 0.1, 0.1])
FAMILY, BLOCK = range(2)  # what is remembered
_MOST_REMEMBERED = 1 << 22


class Space(NamedTuple):
    """``memory`` is shared by all threads; `for_thread` renews all from ``fit`` on."""

    model: Model
    evidence: int  # the address of `family_evidence`
    block_fit: int  # and of `fit_block`
    words: int  # in the run of parents, and in that of partners
    allowed: np.ndarray  # a graph
    required: np.ndarray  # a graph
    max_parents: int
    memory: np.ndarray  # (slots, 2): a key xor its value, and its value
    stop: np.ndarray
    places: np.ndarray  # of the variables in the order in which partners are weighed
    fit: Fit
    block: Block
    dish: np.ndarray  # a position in `DISH_OFFSETS`, and how many of those may be used
    scratch: np.ndarray  # rows of bits
    ancestors: np.ndarray  # a row of bits for each variable; see `find_block`
    queue: np.ndarray  # (variables,)
    # What this thread has spent, in plain moves. It counts a fit when the thread first needs it,
    # whether or not another has made it, so that the same seed gives the same count.
    work: np.ndarray  # (1,)
    needed: np.ndarray  # a few bits of each key that it has needed
    number: np.ndarray  # (1,) float64
    bits: np.ndarray  # the same memory as uint64
    random: np.ndarray  # (1,) the state of a generator

    def for_thread(self, *seed: int) -> "Space":
        number = np.zeros(1)
        return self._replace(
            fit=new_fit(self.model),
            block=new_block(self.model),
            dish=self.dish.copy(),
            scratch=np.zeros_like(self.scratch),
            ancestors=np.zeros_like(self.ancestors),
            queue=np.zeros_like(self.queue),
            work=np.zeros(1),
            needed=np.zeros_like(self.needed),
            number=number,
            bits=number.view(np.uint64),
            random=np.random.SeedSequence(seed).generate_state(1, np.uint64),
        )


def new_space(
    model: Model,
    constraints: Constraints,
    stop: np.ndarray,
    dish: int = 0,
    places: np.ndarray | None = None,
) -> Space:
    """Without ``places`` it serves only climbs, which meet far fewer families than walks do."""
    size, odds = len(constraints.allowed), model.priors.source_odds
    linkable = constraints.allowed | constraints.allowed.T
    allowed = pack(constraints.allowed.T, linkable, odds > IMPOSSIBLE)
    families = 500 * size**2 if places is None else 8000 * size**2
    slots = min(
        _MOST_REMEMBERED, 1 << (size * (1 + (places is not None)) + 7), 1 << families.bit_length()
    )
    # A known hit is required, so its odds would only blur the sums.
    model = model._replace(priors=model.priors._replace(source_odds=np.minimum(odds, 0.0)))
    has_dishes = model.conditions.shown > 1 and not len(model.conditions.reading_noise)
    offsets = len(DISH_OFFSETS) if has_dishes else 1
    number, words = np.zeros(1), words_for(size)
    return Space(
        model,
        *_addresses(),
        words,
        allowed,
        pack(constraints.required.T, np.zeros_like(linkable), odds > 100),
        constraints.max_parents,
        np.zeros((slots, 2), np.uint64),
        stop,
        np.arange(size) if places is None else places,
        new_fit(model),
        new_block(model),
        np.array([min(dish, offsets - 1), offsets]),
        np.zeros((3, words), np.uint64),
        np.zeros((size, words), np.uint64),
        np.zeros(size + 1, np.int64),
        np.zeros(1),
        np.zeros(1 if places is None else slots // 4, np.uint8),
        number,
        number.view(np.uint64),
        np.zeros(1, np.uint64),
    )


@cache
def _addresses() -> tuple[int, int]:
    model = plain_model(np.eye(2), 9.0)
    return (
        address_of(family_evidence, model, new_fit(model), 0, 0, 0.0, by_reference=True),
        address_of(fit_block, model, new_block(model), 0, 0.0, False, by_reference=True),
    )


@inlined
def is_allowed(space: Space, graph: np.ndarray, y: int) -> bool:
    for word in range(graph.shape[1]):
        bits = graph[y, word]
        if bits & ~space.allowed[y, word] or ~bits & space.required[y, word]:
            return False
    return space.max_parents >= len(graph) or (
        count_bits(graph[y, : 2 * space.words]) <= space.max_parents
    )


@inlined
def weigh(space: Space, graph: np.ndarray, y: int) -> float:
    """The evidence for a family without partners; minus infinity if knowledge rules it out."""
    return weigh_family(space, graph[y], y, False) if is_allowed(space, graph, y) else -math.inf


@inlined
def weigh_family(space: Space, row: np.ndarray, y: int, is_charged: bool) -> float:
    key = key_of(row, y, first_key(space, FAMILY))
    if is_charged:
        charge(space, key, cost_of_fit(space, y))
    if not recall(space, key):
        remember(space, key, fit_family(space, row, y))
    return space.number[0]


@subroutine
def fit_family(space: Space, row: np.ndarray, y: int) -> float:
    """Leaves what it found in ``space.fit``."""
    sources = list_family(space, row, space.fit.family)
    if sources < 0:
        return -math.inf
    return call_at(space.evidence, (space.model, space.fit, y, sources, dish_variance(space)))


@subroutine
def list_family(space: Space, row: np.ndarray, family: Family) -> int:
    """Returns the number of sources, or -1 if there are too many terms."""
    terms = family.ends[PARENTS] = list_bits(row[: space.words], family.terms)
    family.offset_ends[LOOPS] = family.offset_ends[PARTNERS] = 0
    family.noise_ratio[0] = 1.0
    sources = list_bits(row[2 * space.words :], family.sources)
    for source in family.sources[:sources]:
        terms += space.model.source_starts[source + 1] - space.model.source_starts[source]
    return sources if max(terms, sources) <= MOST_TERMS else -1


@inlined
def cost_of_fit(space: Space, y: int) -> float:
    """Of one family, in plain moves, as timed."""
    return 4.0 + 1.5 * space.model.conditions.lengths[y]


@inlined
def dish_variance(space: Space) -> float:
    return DISH_OFFSETS[space.dish[0]] ** 2


@inlined
def first_key(space: Space, what: int) -> np.uint64:
    return mix(np.uint64(8 * space.dish[0] + what + 1) * GOLDEN)


@inlined
def key_of(row: np.ndarray, y: int, key: np.uint64) -> np.uint64:
    key += np.uint64(y + 1) * GOLDEN
    for bits in row:
        key = mix(key ^ bits)
    return key


@inlined
def charge(space: Space, key: np.uint64, cost: float) -> None:
    place, tag = key & np.uint64(len(space.needed) - 1), np.uint8(key >> np.uint64(56))
    space.work[0] += cost * (space.needed[place] != tag)
    space.needed[place] = tag


@inlined
def recall(space: Space, key: np.uint64) -> bool:
    """Puts the value in ``space.number``. It needs no lock: a half-written entry fails the test."""
    slot = key & np.uint64(len(space.memory) - 1)
    space.bits[0] = space.memory[slot, 1]
    return space.memory[slot, 0] ^ space.bits[0] == key


@inlined
def remember(space: Space, key: np.uint64, value: float) -> None:
    slot = key & np.uint64(len(space.memory) - 1)
    space.number[0] = value if value < math.inf else -math.inf
    space.memory[slot, 0], space.memory[slot, 1] = key ^ space.bits[0], space.bits[0]
