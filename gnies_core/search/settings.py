"""Everything that decides a fit, apart from the data."""

import math
from dataclasses import dataclass, field

from gnies_core.arguments import Variable, require_number
from gnies_core.errors import DataError
from gnies_core.search.knowledge import Knowledge

APPROACHES = ("greedy", "rank", "joint", "exact")
MODELS = ("paper", "flexible")
OUTER_PHASES = ("forward", "backward")
INNER_PHASES = ("forward", "backward", "turning")
BIC = 0.5  # λ in multiples of log N
STRICT_EBIC = 0.5  # the extended-BIC weight advised for wide data


@dataclass(frozen=True)
class Settings:
    """The arguments of `fit`, which documents them. Hashable; variables are names or indices."""

    lmbda: float | None = None
    known_targets: frozenset[Variable] = frozenset()
    approach: str = "greedy"
    I0: frozenset[Variable] = frozenset()
    phases: tuple[str, ...] = OUTER_PHASES
    direction: str = "forward"
    center: bool = True
    ges_iterate: bool = True
    ges_phases: tuple[str, ...] = INNER_PHASES
    model: str = "paper"
    ebic: float = 0.0
    effort: int | None = None
    seed: int = 0
    knowledge: Knowledge = field(default_factory=Knowledge)

    def __post_init__(self) -> None:
        for name, kind in _COLLECTIONS.items():
            object.__setattr__(self, name, kind(_items(name, getattr(self, name))))
        _require_choice("approach", self.approach, APPROACHES)
        _require_choice("model", self.model, MODELS)
        _require_choice("direction", self.direction, OUTER_PHASES)
        for phase in self.phases:
            _require_choice("Each of phases", phase, OUTER_PHASES)
        for phase in self.ges_phases:
            _require_choice("Each of ges_phases", phase, INNER_PHASES)
        if not self.ges_phases:
            raise DataError("ges_phases is empty. Give at least one phase, such as 'forward'.")
        if self.lmbda is not None:
            require_number("lmbda", self.lmbda)
        if self.effort is not None:
            require_number("effort", self.effort, whole=True)
        require_number("ebic", self.ebic)
        require_number("seed", self.seed, whole=True)
        if self.knowledge is None:
            object.__setattr__(self, "knowledge", Knowledge())
        if not isinstance(self.knowledge, Knowledge):
            raise DataError("knowledge must be a gnies_core.Knowledge, or be left out.")

    def penalty(self, rows: int) -> float:
        """λ: the price of one parameter."""
        return BIC * math.log(rows) if self.lmbda is None else float(self.lmbda)

    def edge_penalty(self, rows: int, variables: int) -> float:
        """The price of one edge: λ, and the extended-BIC charge for choosing it among many."""
        return self.penalty(rows) + 2 * self.ebic * math.log(variables)


_COLLECTIONS: dict[str, type] = {
    "known_targets": frozenset,
    "I0": frozenset,
    "phases": tuple,
    "ges_phases": tuple,
}


def _items(name: str, value: object) -> list[object]:
    if value is None:
        return []
    if isinstance(value, str):
        return [value]
    try:
        return list(value)  # type: ignore[call-overload]
    except TypeError:
        raise DataError(f"{name} must be a list or a set, such as [{value!r}].") from None


def _require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise DataError(f"{name} must be one of {', '.join(choices)}; got {value!r}.")
