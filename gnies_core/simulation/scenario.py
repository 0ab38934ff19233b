"""Random models and data, as in the paper's experiments."""

from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.limits import MAX_CONDITIONS, MAX_VARIABLES, MIN_ROWS
from gnies_core.data.truth import Truth
from gnies_core.errors import DataError
from gnies_core.graph.pdag import causal_order
from gnies_core.simulation.linear_model import Condition, Intervention, LinearModel, standardised
from gnies_core.simulation.model_text import parse_graph, parse_targets, spell_targets
from gnies_core.simulation.open_systems import with_hidden_pairs, with_loops, with_unit_variances
from gnies_core.simulation.worlds import WORLDS, World, intervene, sample_world

INTERVENTIONS = {
    "noise": "The target gets a new noise variance, as in the paper's model.",
    "hard": "The target gets a new noise variance and stops responding to its causes.",
    "scale": "The target gets a new noise variance and the effects of its causes are scaled.",
    "mean": "Only the target's mean moves.",
}
MAX_CELLS = 30_000_000
_NO_WORLD = World("", "")

# The allowed values of each number in a Scenario; whole bounds ask for a whole number.
RANGES: dict[str, tuple[float, float]] = {
    "variables": (2, MAX_VARIABLES),
    "degree": (0.0, float(MAX_VARIABLES)),
    "conditions": (1, MAX_CONDITIONS),
    "rows": (MIN_ROWS, 1_000_000),
    "targets_per_condition": (0, MAX_VARIABLES),
    "weight_min": (0.01, 100.0),
    "weight_max": (0.01, 100.0),
    "variance_min": (0.01, 100.0),
    "variance_max": (0.01, 100.0),
    "target_variance_min": (0.01, 100.0),
    "target_variance_max": (0.01, 100.0),
    "effect_factor": (-10.0, 10.0),
    "mean_shift": (-100.0, 100.0),
    "seed": (0, 2**53 - 1),
}


@dataclass(frozen=True)
class Scenario:
    """Everything that decides simulated data. The defaults are the paper's.

    The first condition is the control. ``graph`` replaces ``variables`` and ``degree``;
    ``targets`` replaces ``conditions`` and ``targets_per_condition``. See `model_text`.
    ``world`` names one of `WORLDS`, which then decides the effects and the interventions, and
    may add loops, and unmeasured variables beside the ``variables`` that are measured.
    """

    variables: int = 10
    degree: float = 2.7  # average number of edges at a variable
    conditions: int = 5
    rows: int = 1000  # per condition
    intervention: str = "noise"
    targets_per_condition: int = 1
    standardise: bool = False
    seed: int = 0
    weight_min: float = 0.5
    weight_max: float = 1.0
    variance_min: float = 1.0
    variance_max: float = 2.0
    target_variance_min: float = 3.0
    target_variance_max: float = 4.0
    effect_factor: float = 0.3  # of "scale" interventions
    mean_shift: float = 3.0  # of "mean" interventions
    graph: str = ""
    targets: str = ""
    world: str = ""

    def __post_init__(self) -> None:
        for name, (low, high) in RANGES.items():
            value, whole = getattr(self, name), isinstance(low, int)
            if (
                not isinstance(value, Integral if whole else Real)
                or not low <= float(value) <= high
            ):
                noun = "a whole number" if whole else "a number"
                raise DataError(f"{name} must be {noun} from {low:,} to {high:,}; got {value!r}.")
        for name in ("weight", "variance", "target_variance"):
            if getattr(self, f"{name}_min") > getattr(self, f"{name}_max"):
                raise DataError(f"{name}_min is above {name}_max. Swap them.")
        if self.intervention not in INTERVENTIONS:
            raise DataError(
                f"intervention must be one of {', '.join(INTERVENTIONS)}; "
                f"got {self.intervention!r}."
            )
        if self.world and self.world not in WORLDS:
            raise DataError(f"world must be one of {', '.join(WORLDS)}; got {self.world!r}.")
        if self.graph.strip() and _world(self).unmeasured:
            raise DataError(
                f"The world '{self.world}' draws its own graph. Clear yours, or choose another."
            )


def _world(scenario: Scenario) -> World:
    return WORLDS.get(scenario.world, _NO_WORLD)


def lab_scenario(world: str, **changes: Any) -> Scenario:
    """A world at the size at which `assess` is measured."""
    scenario = Scenario(conditions=6, rows=500, world=world)
    return replace(scenario, **{"degree": _world(scenario).degree, **changes})


class Simulation(NamedTuple):
    dataset: Dataset
    truth: Truth
    model: LinearModel


def simulate(scenario: Scenario) -> Simulation:
    model = random_model(scenario)
    cells = scenario.rows * len(model.conditions) * len(model.variables)
    if cells > MAX_CELLS:
        raise DataError(
            f"That would be {cells:,} numbers, and a simulation can have {MAX_CELLS:,}. "
            "Use fewer rows, conditions or variables."
        )
    if scenario.world:
        dataset = sample_world(WORLDS[scenario.world], model, scenario.rows, scenario.seed)
    else:
        dataset = model.sample(scenario.rows, scenario.seed)
    if scenario.standardise:
        dataset = standardised(dataset)
    return Simulation(dataset, model.truth, model)


def random_model(scenario: Scenario) -> LinearModel:
    """Draw whatever the scenario leaves open: graph, weights, variances and targets."""
    # Separate streams, so that changing the targets keeps the graph and the other way round.
    streams = np.random.default_rng([scenario.seed, 1]).spawn(4)
    variables, weights = _draw_graph(scenario, streams[0])
    measured = len(variables)
    if _world(scenario).unit_variances:
        weights, variances = _open_system(scenario, weights, streams[1])
        variables += [f"U{j}" for j in range(len(weights) - measured)]
    else:
        variances = streams[1].uniform(scenario.variance_min, scenario.variance_max, measured)
    if scenario.targets.strip():
        targets = parse_targets(scenario.targets, variables)
    else:
        targets = _draw_targets(scenario, weights[:measured], streams[2])
    _require_at_most("conditions", len(targets) + 1)
    conditions = [Condition("control")]
    verb = "inhibited" if _world(scenario).treatment == "inhibitor" else "perturbed"
    for chosen in targets:
        name = _name_condition([variables[j] for j in chosen], verb, [c.name for c in conditions])
        changes = tuple(_intervene(scenario, j, variances[j], streams[3]) for j in chosen)
        conditions.append(Condition(name, changes))
    return LinearModel(variables, weights, variances, tuple(conditions), len(weights) - measured)


def add_condition(scenario: Scenario, targets: list[int]) -> Scenario:
    """The same model and draws, and one more condition that intervenes on ``targets``."""
    model = random_model(scenario)
    before = [condition.targets for condition in model.conditions[1:]]
    return replace(scenario, targets=spell_targets([*before, targets], model.variables))


def _open_system(
    scenario: Scenario, weights: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Weights and noise variances. A typed graph keeps the scale of its effects."""
    world = _world(scenario)
    weights = with_hidden_pairs(weights, world.hidden_pairs, rng)
    variances = np.ones(len(weights))
    if not scenario.graph.strip():
        weights, variances = with_unit_variances(weights, causal_order(weights))
    return with_loops(weights, world.loops, rng), variances


def _draw_graph(scenario: Scenario, rng: np.random.Generator) -> tuple[list[str], np.ndarray]:
    """The names of the measured variables, and the weights among all."""
    if not scenario.graph.strip():
        size = scenario.variables * (1 + _world(scenario).unmeasured)
        edges = np.triu(rng.random((size, size)) < scenario.degree / (size - 1), 1)
        order = rng.permutation(size)
        weights = edges * _draw_weights(scenario, edges.shape, rng)
        return [f"X{j}" for j in range(scenario.variables)], weights[np.ix_(order, order)]
    variables, effects = parse_graph(scenario.graph)
    if len(variables) < 2:
        raise DataError("A graph needs two variables or more. Add an edge, such as A -> B.")
    _require_at_most("variables", len(variables))
    weights = np.zeros((len(variables), len(variables)))
    for edge, typed in effects.items():
        drawn = _draw_weights(scenario, (), rng)
        weights[edge] = drawn if typed is None else typed
    return variables, weights


def _draw_weights(scenario: Scenario, shape: tuple, rng: np.random.Generator) -> np.ndarray:
    if scenario.world:
        largest = 0.9 if _world(scenario).unit_variances else 1
        return rng.uniform(0.4, largest, shape) * rng.choice([-1, 1], shape)
    return rng.uniform(scenario.weight_min, scenario.weight_max, shape)


def _require_at_most(name: str, count: int) -> None:
    if count > RANGES[name][1]:
        raise DataError(f"A simulation can have {RANGES[name][1]} {name}, not {count}. Use fewer.")


def _draw_targets(
    scenario: Scenario, effects: np.ndarray, rng: np.random.Generator
) -> list[list[int]]:
    """Among the causes in the rows of ``effects``. None comes twice until all have come once."""
    size, world = len(effects), _world(scenario)
    if scenario.targets_per_condition > size:
        raise DataError(
            f"A condition cannot have {scenario.targets_per_condition} targets among {size} "
            "variables. Use fewer targets per condition."
        )
    uses = np.zeros(size)
    if world.treatment == "inhibitor":
        uses += ~effects.any(axis=1)  # last come those that do nothing to inhibit
    targets = []
    for _ in range(size if world.every_variable_treated else scenario.conditions - 1):
        chosen = np.argsort(uses + rng.random(size))[: scenario.targets_per_condition]
        uses[chosen] += 1
        targets.append(sorted(chosen.tolist()))
    return targets


def _intervene(
    scenario: Scenario, target: int, usual_variance: float, rng: np.random.Generator
) -> Intervention:
    if scenario.world:
        return intervene(WORLDS[scenario.world], target, usual_variance, rng)
    if scenario.intervention == "mean":
        return Intervention(target, usual_variance, mean=scenario.mean_shift)
    variance = rng.uniform(scenario.target_variance_min, scenario.target_variance_max)
    factors = {"noise": 1.0, "hard": 0.0, "scale": scenario.effect_factor}
    return Intervention(target, variance, factors[scenario.intervention])


def _name_condition(targets: list[str], verb: str, taken: list[str]) -> str:
    hit = " + ".join(targets) if len(targets) <= 3 else f"{len(targets)} variables"
    name = stem = f"{hit} {verb}" if targets else "control"
    repeat = 1
    while name in taken:
        repeat += 1
        name = f"{stem} ({repeat})"
    return name
