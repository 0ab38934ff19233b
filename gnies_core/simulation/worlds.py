"""Data as labs produce them. Each world breaks one assumption of the paper's model."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.simulation.linear_model import Condition, Intervention, LinearModel

ANIMALS = 5  # per condition
_CELL_TYPES = 3


class World(NamedTuple):
    title: str
    description: str
    treatment: str = "shift"  # or "noise", "knock-down", "inhibitor"
    noise: str = "normal"  # or "heavy", "skewed"
    curved: bool = False
    hidden: tuple[float, float] = (0.0, 0.0)  # the range of loadings, in SD of each variable
    animal_spread: float = 0.0  # in SD of each variable
    reading: str = "exact"  # or "log-normal", "counts", "blurred"
    unit_variances: bool = False  # then effects are drawn from ±0.4 to 0.9, not to 1
    degree: float = 2.4  # of its `lab_scenario`
    loops: int = 0
    hidden_pairs: int = 0
    unmeasured: int = 0  # variables, for each one that is measured
    every_variable_treated: bool = False
    dish_spread: float = 0.0  # in SD of each variable
    cell_type_spread: float = 0.0  # likewise


_CLOSED_WORLDS = {
    "noise": World("Noise", "Each treatment scales one variable's noise by 1.6.", "noise"),
    "shift": World("Shift", "Each treatment moves one variable's mean by 1 to 3 noise SD."),
    "knock-down": World(
        "Knock-down", "The target's causes act at a fifth, and its mean falls.", "knock-down"
    ),
    "log-normal": World("Log-normal", "Effects multiply, not add.", reading="log-normal"),
    "heavy-tails": World("Heavy tails", "The noise is t, 3 degrees of freedom.", noise="heavy"),
    "skew": World("Skew", "The noise is gamma, of shape 2.", noise="skewed"),
    "counts": World("Counts", "Readings are Poisson, with a mean of about 5.", reading="counts"),
    "measurement-error": World(
        "Measurement error", "Each reading has an error of 0.4 SD.", reading="blurred"
    ),
    "curved": World("Curved", "Effects saturate, hinge or rise and fall.", curved=True),
    "hidden-factor": World(
        "Hidden factor",
        "Something unmeasured, such as cell size, adds 0.35 to 0.7 SD to every variable.",
        hidden=(0.35, 0.7),
    ),
    "animals": World(
        "Animals",
        f"The rows are cells from {ANIMALS} animals a condition, each with offsets of 0.7 SD.",
        animal_spread=0.7,
    ),
    "all-at-once": World(
        "All at once",
        "Curved, skewed and log-normal, with knock-downs and a weaker hidden factor.",
        "knock-down",
        "skewed",
        curved=True,
        hidden=(0.2, 0.4),
        reading="log-normal",
    ),
}
_system = partial(World, unit_variances=True)
OPEN_WORLDS = {
    "closed": _system("Closed system", "Everything is measured, and there is no feedback."),
    "loops": _system("Two loops", "Two edges lead back and close feedback loops.", loops=2),
    "loops-all-shifted": _system(
        "Two loops, all shifted",
        "There are two feedback loops, and one treatment for every variable.",
        loops=2,
        every_variable_treated=True,
    ),
    "hidden-pairs": _system(
        "Hidden pairs", "Three pairs of variables each share an unmeasured cause.", hidden_pairs=3
    ),
    "half-measured": _system(
        "Half measured", "Only half of the system is measured.", degree=3.0, unmeasured=1
    ),
    "half-measured-loops": _system(
        "Half measured, with loops",
        "Only half of the system is measured, and it has three feedback loops.",
        degree=3.0,
        unmeasured=1,
        loops=3,
    ),
    "fifth-measured": _system(
        "A fifth measured", "Only a fifth of the system is measured.", degree=4.0, unmeasured=4
    ),
    "dishes": _system(
        "One dish a condition",
        "Each condition is one dish, which offsets every reading by about 0.25 SD.",
        dish_spread=0.25,
    ),
    "inhibitors": _system(
        "Inhibitors",
        "Each treatment cuts what one variable does to a fifth, and leaves its amount alone.",
        "inhibitor",
    ),
    "cell-types": _system(
        "Cell types",
        f"The rows mix {_CELL_TYPES} unlabelled cell types, each with offsets of 0.6 SD.",
        cell_type_spread=0.6,
    ),
}
WORLDS = _CLOSED_WORLDS | OPEN_WORLDS

# Of a cause in SD of the control; each has about the spread of its argument.
_CURVES = (
    lambda z: 1.3 * np.tanh(1.5 * z),
    lambda z: 1.7 * np.maximum(z, 0),
    lambda z: 3.5 * np.exp(-z * z / 2),
)


def intervene(world: World, target: int, variance: float, rng: np.random.Generator) -> Intervention:
    shift = rng.uniform(1, 3) * variance**0.5
    if world.treatment == "noise":
        return Intervention(target, variance * 1.6**2)
    if world.treatment == "knock-down":
        return Intervention(target, variance, 0.2, -shift)
    if world.treatment == "inhibitor":
        return Intervention(target, variance, output_factor=0.2)
    return Intervention(target, variance, mean=rng.choice([-1, 1]) * shift)


def sample_world(world: World, model: LinearModel, rows: int, seed: int) -> Dataset:
    """``rows`` rows per condition. Adding a condition leaves the others' draws as they were."""
    fixed, *streams = np.random.default_rng([seed, 2]).spawn(len(model.conditions) + 1)
    size = len(model.variables)
    shapes = fixed.integers(len(_CURVES), size=(size, size))
    loadings = fixed.uniform(*world.hidden, size)
    usual = _propagate(world, model, Condition("control"), shapes, None, 2000, fixed)
    yardstick = centre, spread = usual.mean(axis=0), usual.std(axis=0)
    animal = np.arange(rows) * ANIMALS // rows
    cell_types = world.cell_type_spread * fixed.standard_normal((_CELL_TYPES, size))
    samples = []
    for condition, rng in zip(model.conditions, streams, strict=True):
        scores = (
            _propagate(world, model, condition, shapes, yardstick, rows, rng) - centre
        ) / spread
        scores += rng.standard_normal((rows, 1)) * loadings
        scores += world.animal_spread * rng.standard_normal((ANIMALS, size))[animal]
        if world.dish_spread:
            scores += world.dish_spread * rng.standard_normal(size)
        if world.cell_type_spread:
            scores += cell_types[rng.integers(_CELL_TYPES, size=rows)]
        samples.append(_read(world.reading, scores, spread, rng)[:, : len(model.measured)].copy())
    dataset = Dataset(model.measured, [c.name for c in model.conditions], samples)
    if not world.animal_spread:
        return dataset
    labels = [np.char.mod("animal %d", animal + 1 + e * ANIMALS) for e in range(len(samples))]
    return replace(dataset, replicates=labels)


def _propagate(
    world: World,
    model: LinearModel,
    condition: Condition,
    shapes: np.ndarray,
    yardstick: tuple[np.ndarray, np.ndarray] | None,
    rows: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """Curves bend around ``yardstick``, the control's means and SDs; None makes these rows it."""
    weights, variances, means = model.under(condition)
    values = _noise(world.noise, (rows, len(means)), rng) * np.sqrt(variances) + means
    if world.unit_variances:  # these worlds are linear, and some have no causal order
        return np.linalg.solve(np.eye(len(means)) - weights.T, values.T).T
    for y in _causal_order(model.weights):
        for x in np.flatnonzero(weights[:, y]):
            cause = values[:, x]
            if world.curved:
                centre, spread = (
                    (yardstick[0][x], yardstick[1][x]) if yardstick else (cause.mean(), cause.std())
                )
                cause = spread * _CURVES[shapes[x, y]]((cause - centre) / spread)
            values[:, y] += weights[x, y] * cause
    return values


def _causal_order(weights: np.ndarray) -> list[int]:
    import networkx as nx

    return list(nx.topological_sort(nx.DiGraph(weights != 0)))


def _noise(kind: str, shape: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    """With mean 0 and variance 1."""
    if kind == "heavy":
        return rng.standard_t(3, shape) / 3**0.5
    if kind == "skewed":
        return (rng.gamma(2, size=shape) - 2) / 2**0.5
    return rng.standard_normal(shape)


def _read(
    kind: str, scores: np.ndarray, spread: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    if kind == "log-normal":
        return 100 * np.exp(0.7 * scores)
    if kind == "counts":
        return rng.poisson(4 * np.exp(0.7 * np.minimum(scores, 20))).astype(float)
    if kind == "blurred":
        scores = scores + 0.4 * rng.standard_normal(scores.shape)
    return scores * spread
