"""The settings that a data set starts with, and what is left of them when it changes."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from gnies_core.analysis.advice import WIDE, best_settings, paper_settings
from gnies_core.arguments import Variable, condition_position, index_of
from gnies_core.data.dataset import Dataset
from gnies_core.data.independence import counted_rows
from gnies_core.search.knowledge import Knowledge
from gnies_core.search.settings import BIC, STRICT_EBIC, Settings

PAPER, THOROUGH = "As in the paper", "Thorough"
TREATMENT_RULES = ("hits", "blocks")  # the fields of `Knowledge` that name treatments


def apply(preset: str, settings: Settings, dataset: Dataset) -> Settings:
    if preset == PAPER:
        return paper_settings(settings)
    return best_settings(settings, len(dataset.variables), len(dataset.conditions))


def matching(settings: Settings, dataset: Dataset) -> str | None:
    return next((p for p in (PAPER, THOROUGH) if apply(p, settings, dataset) == settings), None)


def starting(dataset: Dataset, origin: str) -> Settings:
    if origin == "files":
        return apply(THOROUGH, Settings(), dataset)
    return Settings(approach="joint", ebic=STRICT_EBIC) if is_wide(dataset) else Settings()


def is_wide(dataset: Dataset) -> bool:
    return len(dataset.variables) > WIDE


def multiple_of(settings: Settings, dataset: Dataset) -> float:
    """λ in multiples of log N."""
    if settings.lmbda is None:
        return BIC
    rows = counted_rows(dataset)
    return round(settings.penalty(rows) / math.log(rows), 9)


def lmbda_for(multiple: float, dataset: Dataset) -> float | None:
    return None if multiple == BIC else multiple * math.log(counted_rows(dataset))


def carry_over(settings: Settings, old: Dataset, new: Dataset) -> tuple[Settings, list[str]]:
    """The same choices for changed data, and the names whose knowledge had to be left out."""
    kept, lost = by_name(settings, old.variables, new.variables)
    named: dict[str, Any] = {
        rule: named_pairs(getattr(kept.knowledge, rule), old) for rule in TREATMENT_RULES
    }
    lost += (gone := absent_treatments(replace(kept.knowledge, **named), new))
    left: dict[str, Any] = {
        rule: [pair for pair in named[rule] if pair[0] not in gone] for rule in named
    }
    knowledge = replace(kept.knowledge, **left)
    kept = replace(kept, knowledge=knowledge, lmbda=lmbda_for(multiple_of(settings, old), new))
    if is_wide(new) and not is_wide(old):
        return replace(kept, approach="joint", ebic=STRICT_EBIC), lost
    preset = matching(settings, old)
    return (kept if preset is None else apply(preset, kept, new)), lost


def absent_treatments(knowledge: Knowledge, dataset: Dataset) -> list[str]:
    pairs = [pair for rule in TREATMENT_RULES for pair in getattr(knowledge, rule)]
    if not pairs:
        return []
    from gnies_core.data.factors import factors_of

    known = {name for factor in factors_of(dataset) for name in (factor.name, *factor.levels)}
    named = dict.fromkeys(name for name, _ in named_pairs(pairs, dataset))
    return [name for name in named if name not in known and name not in dataset.conditions]


def named_pairs(
    pairs: Iterable[tuple[int | str, Variable]], dataset: Dataset
) -> list[tuple[str, str]]:
    """A treatment that is named stays, even if the data lack it, so that it can be removed."""
    conditions, variables = dataset.conditions, dataset.variables
    return [
        (
            by if isinstance(by, str) else conditions[condition_position(by, conditions)],
            variables[index_of(hit, variables)],
        )
        for by, hit in pairs
    ]


def by_name(
    settings: Settings, variables: list[str], remaining: list[str]
) -> tuple[Settings, list[str]]:
    """Settings that name their variables and mention only ``remaining``; and the others."""
    lost: dict[str, None] = {}

    def names(group: Iterable[Variable]) -> tuple[str, ...]:
        spelt = [v if isinstance(v, str) else variables[v] for v in group]
        lost.update(dict.fromkeys(name for name in spelt if name not in remaining))
        return tuple(name for name in spelt if name in remaining)

    def edges(pairs: Iterable[Iterable[Variable]]) -> list[tuple[str, str]]:
        return [(pair[0], pair[1]) for pair in map(names, pairs) if len(pair) == 2]

    known = settings.knowledge
    knowledge = Knowledge(
        edges(known.forbidden),
        edges(known.required),
        [tier for tier in map(names, known.tiers) if tier],
        names(known.non_targets),
        known.max_parents,
        [(condition, name) for condition, hit in known.hits for name in names([hit])],
        [(condition, name) for condition, hit in known.blocks for name in names([hit])],
    )
    targets, start = frozenset(names(settings.known_targets)), frozenset(names(settings.I0))
    return replace(settings, known_targets=targets, I0=start, knowledge=knowledge), list(lost)
