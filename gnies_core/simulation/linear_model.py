"""A linear Gaussian causal model under several conditions, and samples from it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.truth import Truth, reachable


class Intervention(NamedTuple):
    target: int
    variance: float  # of the target's noise
    effect_factor: float = 1.0  # multiplies the effects of the target's causes; 0 cuts them
    mean: float = 0.0  # of the target's noise
    output_factor: float = 1.0  # multiplies what the target does to others, as an inhibitor would


class Condition(NamedTuple):
    name: str
    interventions: tuple[Intervention, ...] = ()

    @property
    def targets(self) -> frozenset[int]:
        return frozenset(intervention.target for intervention in self.interventions)

    @property
    def blocked(self) -> frozenset[int]:
        return frozenset(each.target for each in self.interventions if each.output_factor != 1)


@dataclass(frozen=True, eq=False)
class LinearModel:
    """``weights[i, j]`` is the effect of i on j; ``variances`` are those of the noise.

    The last ``unmeasured`` variables are in neither the samples nor the truth.
    """

    variables: list[str]
    weights: np.ndarray = field(repr=False)
    variances: np.ndarray = field(repr=False)
    conditions: tuple[Condition, ...]
    unmeasured: int = 0

    @property
    def measured(self) -> list[str]:
        return self.variables[: len(self.variables) - self.unmeasured]

    @property
    def truth(self) -> Truth:
        size = len(self.measured)
        arrows = reachable(self.weights != 0, range(size, len(self.variables)))[:, :size]
        np.fill_diagonal(arrows, False)
        shared = arrows[size:].T @ arrows[size:]
        np.fill_diagonal(shared, False)
        targets = tuple(_measured_targets(condition, arrows) for condition in self.conditions)
        factors = {i.effect_factor for c in self.conditions for i in c.interventions}
        return Truth(
            arrows[:size].astype(int),
            frozenset().union(*targets),
            targets,
            hard=factors == {0},
            shared_causes=shared,
            total_effects=self._total_effects()[:size, :size],
            blocked_per_condition=tuple(condition.blocked for condition in self.conditions),
        )

    def _total_effects(self) -> np.ndarray:
        """Holding a variable cuts the loops through it, hence the division by the diagonal."""
        mixing = np.linalg.inv(np.eye(len(self.weights)) - self.weights)
        spreads = np.sqrt(self.variances @ mixing**2)
        effects = mixing * (spreads / np.diag(mixing))[:, None] / spreads
        return np.where(reachable(self.weights != 0) | np.eye(len(mixing), dtype=bool), effects, 0)

    def under(self, condition: Condition) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The weights, noise variances and noise means in one condition."""
        weights, variances = self.weights.astype(float), self.variances.astype(float)
        means = np.zeros(len(variances))
        for target, variance, effect_factor, mean, output_factor in condition.interventions:
            weights[target] *= output_factor
            weights[:, target] *= effect_factor
            variances[target], means[target] = variance, mean
        return weights, variances, means

    def sample(
        self, rows: int | Sequence[int], seed: int = 0, standardise: bool = False
    ) -> Dataset:
        """``rows`` rows per condition. Adding a condition leaves the others' draws as they were."""
        streams = np.random.default_rng(seed).spawn(len(self.conditions))
        sizes = np.broadcast_to(rows, len(streams)).tolist()
        samples = [
            self._draw(condition, size, stream)
            for condition, size, stream in zip(self.conditions, sizes, streams, strict=True)
        ]
        dataset = Dataset(self.measured, [c.name for c in self.conditions], samples)
        return standardised(dataset) if standardise else dataset

    def _draw(self, condition: Condition, rows: int, rng: np.random.Generator) -> np.ndarray:
        weights, variances, means = self.under(condition)
        noise = rng.standard_normal((rows, len(variances))) * np.sqrt(variances) + means
        mixing = np.linalg.inv(np.eye(len(variances)) - weights)
        return noise @ mixing[:, : len(self.measured)]


def _measured_targets(condition: Condition, arrows: np.ndarray) -> frozenset[int]:
    """Those whose equation changes. ``arrows`` leads from all variables to the measured ones."""
    targets: set[int] = set()
    for target in condition.targets:
        passed_on = target in condition.blocked or target >= arrows.shape[1]
        targets.update(np.flatnonzero(arrows[target]).tolist() if passed_on else [target])
    return frozenset(targets)


def standardised(dataset: Dataset) -> Dataset:
    pooled = np.concatenate(dataset.samples)
    centre, spread = pooled.mean(axis=0), pooled.std(axis=0)
    return replace(dataset, samples=[(sample - centre) / spread for sample in dataset.samples])
