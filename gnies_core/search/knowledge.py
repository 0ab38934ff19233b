"""What the user already knows, and the constraints that it puts on a search."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from gnies_core.arguments import Variable, index_of, indices_of
from gnies_core.errors import DataError


@dataclass(frozen=True)
class Knowledge:
    """Facts that every answer must respect. Variables are names or column indices.

    ``forbidden`` and ``required`` hold (cause, effect) pairs. ``tiers`` lists groups of
    variables from earliest to latest: none is caused by one in a later tier, and variables in
    no tier are free. ``non_targets`` cannot be targets. ``max_parents`` caps the direct causes
    of each variable. ``hits`` holds (treatment, variable) pairs, or maps each treatment to the
    variables that it is known to change; for `fit`, those are known targets. ``blocks`` does the
    same for inhibitors, which change what a variable does and not its amount; `fit` ignores them.
    A treatment is a condition, a level or a column of the design, or a part of a label.
    """

    forbidden: Collection[tuple[Variable, Variable]] = ()
    required: Collection[tuple[Variable, Variable]] = ()
    tiers: Sequence[Collection[Variable]] = ()
    non_targets: Collection[Variable] = ()
    max_parents: int | None = None
    hits: Collection[tuple[int | str, Variable]] | Mapping[Any, Any] = ()
    blocks: Collection[tuple[int | str, Variable]] | Mapping[Any, Any] = ()

    def __post_init__(self) -> None:
        for name in ("forbidden", "required"):
            pairs = tuple(_group(pair) for pair in _group(getattr(self, name)))
            if any(len(pair) != 2 for pair in pairs):
                raise DataError(f"{name} must list (cause, effect) pairs, such as [('A', 'B')].")
            object.__setattr__(self, name, pairs)
        object.__setattr__(self, "tiers", tuple(_group(tier) for tier in _group(self.tiers)))
        object.__setattr__(self, "non_targets", _group(self.non_targets))
        for name in ("hits", "blocks"):
            object.__setattr__(self, name, _treatment_pairs(name, getattr(self, name)))
        cap = self.max_parents
        if cap is not None and (not isinstance(cap, Integral) or cap < 0):
            raise DataError(f"max_parents must be a whole number, 0 or more; got {cap!r}.")

    @property
    def edge_rules(self) -> list[str]:
        """The kinds of knowledge present that only the joint and exact searches can honour."""
        present = {
            "forbidden edges": bool(self.forbidden),
            "required edges": bool(self.required),
            "tiers": sum(map(bool, self.tiers)) > 1,
        }
        return [kind for kind, found in present.items() if found]


class Constraints(NamedTuple):
    """Knowledge by column index. In the matrices, ``[i, j]`` is about i → j."""

    allowed: np.ndarray
    required: np.ndarray
    known_targets: frozenset[int]
    non_targets: frozenset[int]
    max_parents: int


def _group(items: object) -> tuple:
    return tuple(items) if isinstance(items, Iterable) and not isinstance(items, str) else (items,)


def _treatment_pairs(name: str, hits: object) -> tuple:
    if isinstance(hits, Mapping):
        return tuple((condition, hit) for condition in hits for hit in _group(hits[condition]))
    pairs = tuple(_group(pair) for pair in _group(hits))
    if any(len(pair) != 2 for pair in pairs):
        raise DataError(f"{name} must list (condition, variable) pairs, such as [('drug', 'A')].")
    return pairs


def resolve(
    knowledge: Knowledge, known_targets: Iterable[Variable], variables: Sequence[str]
) -> Constraints:
    """Turn knowledge into constraints; raises `DataError` naming the first contradiction."""
    forbidden = _edge_matrix(knowledge.forbidden, variables)
    required = _edge_matrix(knowledge.required, variables)
    against_tiers = _against_tiers(knowledge.tiers, variables)
    indices_of([blocked for _, blocked in knowledge.blocks], variables)
    cap = len(variables) if knowledge.max_parents is None else int(knowledge.max_parents)
    constraints = Constraints(
        allowed=~(forbidden | against_tiers | np.eye(len(variables), dtype=bool)),
        required=required,
        known_targets=indices_of([*known_targets, *(hit for _, hit in knowledge.hits)], variables),
        non_targets=indices_of(knowledge.non_targets, variables),
        max_parents=min(cap, len(variables)),
    )
    for j in sorted(constraints.known_targets & constraints.non_targets):
        raise DataError(
            f"'{variables[j]}' is both a known target and a variable that cannot be a target. "
            "Remove it from one of the two."
        )
    if knowledge.required:
        _check_required(constraints, against_tiers, variables)
    return constraints


def _edge_matrix(
    pairs: Iterable[tuple[Variable, Variable]], variables: Sequence[str]
) -> np.ndarray:
    matrix = np.zeros((len(variables), len(variables)), bool)
    for cause, effect in pairs:
        i, j = index_of(cause, variables), index_of(effect, variables)
        if i == j:
            raise DataError(f"An edge cannot join '{variables[i]}' to itself. Remove that edge.")
        matrix[i, j] = True
    return matrix


def _against_tiers(tiers: Sequence[Collection[Variable]], variables: Sequence[str]) -> np.ndarray:
    level = np.full(len(variables), np.nan)
    for number, tier in enumerate(tiers, 1):
        for j in sorted(indices_of(tier, variables)):
            if not np.isnan(level[j]):
                raise DataError(
                    f"'{variables[j]}' is in tiers {level[j]:.0f} and {number}. Keep it in one."
                )
            level[j] = number
    return level[:, None] > level[None, :]


def _check_required(
    constraints: Constraints, against_tiers: np.ndarray, variables: Sequence[str]
) -> None:
    import networkx as nx

    def spell(path: Iterable[int]) -> str:
        return " → ".join(f"'{variables[j]}'" for j in path)

    graph = nx.DiGraph(constraints.required)
    if not nx.is_directed_acyclic_graph(graph):
        loop = [cause for cause, _ in nx.find_cycle(graph)]
        raise DataError(f"The required edges form a loop: {spell([*loop, loop[0]])}. Remove one.")
    for cause in graph:
        for effect, path in nx.single_source_shortest_path(graph, cause).items():
            if against_tiers[cause, effect]:
                raise DataError(
                    f"{spell(path)} is required, but '{variables[cause]}' is in a later tier "
                    f"than '{variables[effect]}'. Remove an edge or change the tiers."
                )
    for edge in np.argwhere(constraints.required & ~constraints.allowed):
        raise DataError(f"{spell(edge)} is both required and forbidden. Remove one of the two.")
    counts = constraints.required.sum(axis=0)
    for j in np.flatnonzero(counts > constraints.max_parents).tolist():
        raise DataError(
            f"'{variables[j]}' has {counts[j]} required causes, but the cap on parents is "
            f"{constraints.max_parents}. Raise the cap or remove a required edge."
        )
