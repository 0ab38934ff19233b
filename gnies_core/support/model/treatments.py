"""How likely each treatment is to hit each variable, by default and by what the user knows."""

import math
from typing import NamedTuple

import numpy as np

from gnies_core.arguments import condition_position, index_of
from gnies_core.data.dataset import Dataset
from gnies_core.errors import DataError
from gnies_core.search.knowledge import Constraints, Knowledge
from gnies_core.support.model.building import IMPOSSIBLE, Treatments
from gnies_core.support.preparation.sources import Sources
from gnies_core.wording import quote

CERTAIN = 500.0  # as log odds
# How many variables each is expected to hit. A condition's count includes changes of spread.
_EXPECTED = {"condition": 1.5, "factor": 1.2, "covariate": 1.2, "interaction": 0.3}
_SHORTEST_ODDS = 4  # against a hit, however few the variables: else it excuses any false arrow
_BESIDE_SOURCES = math.log(1 / 3)  # for a condition that can only differ in its spreads
_OFF_TARGET = math.log(1 / 15)  # for a treatment whose target is known


class _Named(NamedTuple):
    conditions: list[int]  # that have it as their own
    sources: list[int]
    receiving: np.ndarray  # all conditions that received it


def treatments_of(
    knowledge: Knowledge, constraints: Constraints, dataset: Dataset, sources: Sources, control: int
) -> Treatments:
    size, conditions = len(dataset.variables), len(sources.own_mean)

    def usual(kind: str) -> float:
        return -math.log(max(size / _EXPECTED[kind], _SHORTEST_ODDS))

    odds = np.tile(usual("condition") + _BESIDE_SOURCES * ~sources.own_mean, (size, 1))
    source_odds = np.tile(np.array([usual(kind) for kind in sources.kinds], float), (size, 1))
    own_mean, blocked = np.tile(sources.own_mean, (size, 1)), np.zeros((conditions, size), bool)
    hits, blocks = (
        [(_find(by, dataset, sources, control), index_of(y, dataset.variables)) for by, y in pairs]
        for pairs in (knowledge.hits, knowledge.blocks)
    )
    odds[:, sorted({e for by, _ in hits + blocks for e in by.conditions})] += _OFF_TARGET
    source_odds[:, sorted({s for by, _ in hits for s in by.sources})] += _OFF_TARGET
    spared, treats = sorted(constraints.non_targets), np.array(sources.kinds, str) != "covariate"
    odds[spared] = source_odds[np.ix_(spared, treats)] = IMPOSSIBLE
    for by, y in hits:
        odds[y, by.conditions] = source_odds[y, by.sources] = CERTAIN
        own_mean[y, by.conditions] = True
    for by, y in blocks:
        blocked[by.receiving, y] = True
    blocked = blocked if blocks else blocked[:0]
    return Treatments(
        odds, own_mean, blocked, source_odds, sources.starts, np.ones(conditions, bool)
    )


def known_hits(treatments: Treatments, sources: Sources) -> np.ndarray:
    """Flags them, as terms × variables."""
    none = np.zeros((1, len(treatments.target_odds)), bool)  # for the position -1
    own = np.vstack([treatments.target_odds.T == CERTAIN, none])[sources.condition_of_term]
    return own | np.vstack([treatments.source_odds.T == CERTAIN, none])[sources.source_of_term]


def known_blocks(treatments: Treatments, sources: Sources) -> np.ndarray:
    """Flags, as terms × variables, what is inhibited in every condition that received a term."""
    if not len(treatments.blocked):
        return np.zeros((len(sources.terms), len(treatments.target_odds)), bool)
    return ~(sources.received.T @ ~treatments.blocked[sources.home])


def _find(name: int | str, dataset: Dataset, sources: Sources, control: int) -> _Named:
    """A level or a column of the design, a part of a label, or else a condition."""
    terms = [k for k, term in enumerate(sources.terms) if name in term[:2] and not term.parts]
    if terms:
        return _Named(
            [e for e in sources.condition_of_term[terms].tolist() if e >= 0],
            sorted({s for s in sources.source_of_term[terms].tolist() if s >= 0}),
            sources.home[sources.received[:, terms].any(axis=1)],
        )
    e = condition_position(name, dataset.conditions)
    if e == control:
        raise DataError(
            f"{quote(dataset.conditions[e])} is the control, so it cannot hit anything. "
            "Choose another control, or remove that knowledge."
        )
    if sources.home[e] == sources.home[control]:
        raise DataError(
            f"{quote(dataset.conditions[e])} has too few rows to have targets of its own. "
            "Name the treatment that it received instead."
        )
    return _Named([int(sources.home[e])], [], sources.home[[e]])
