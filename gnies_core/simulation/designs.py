"""Small studies with crossed factors, as labs run them, with everything that is true of them."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from gnies_core.data.dataset import Dataset
from gnies_core.data.design import design_terms

_EDGES_AT_EACH = 2
_EFFECTS, _SHIFTS = (0.4, 0.9), (1.5, 2.5)  # in SD within conditions
_LEAST_NOISE = 0.2  # the share of a variable's variance that its causes leave to it
_LOG_SD, _TYPICAL = 0.3, 50.0  # as of cytokines in inbred mice, in pg/mL


class Plan(NamedTuple):
    """Every combination of the levels is run ``rows`` times. First levels are the references."""

    factors: Mapping[str, Sequence[str] | Sequence[float]]
    covariates: Mapping[str, Sequence[str]]
    rows: int

    def design(self) -> pd.DataFrame:
        columns = {**self.factors, **self.covariates}
        cells = [cell for cell in product(*columns.values()) for _ in range(self.rows)]
        return pd.DataFrame(cells, columns=list(columns))


_DRUG, _SEXES = {"Treatment": ("Vehicle", "Drug")}, {"Sex": ("F", "M")}
PLANS = {
    "genotype-drug": Plan({"Genotype": ("WT", "KO"), **_DRUG}, _SEXES, 4),
    "drug": Plan(_DRUG, _SEXES, 8),
    "dose-time": Plan({"Dose": (0, 1, 10, 100), "Time": (2, 6, 24)}, {}, 6),
}


class Study(NamedTuple):
    """``direct`` and ``total`` are terms × variables, as natural logarithms of fold changes.

    Their index is (factor, level), in the order of `design_terms`.
    """

    dataset: Dataset
    weights: np.ndarray  # [i, j]: the effect of i on j, between logarithms
    direct: pd.DataFrame
    total: pd.DataFrame
    sd: float  # of each variable's logarithm, among rows with the same design

    @property
    def dag(self) -> np.ndarray:
        return (self.weights != 0).astype(int)


def simulate_study(
    plan: str | Plan, seed: int = 0, variables: int = 10, interactions: int = 0, shift: float = 1.0
) -> Study:
    """Log-normal variables. Each design column shifts one or two of them by 1.5 to 2.5 SD.

    A dose or a time does so at its highest level, and rises to that evenly or by saturating.
    So do ``interactions`` of the interaction terms. ``shift`` multiplies all; 0 leaves noise.
    """
    rng = np.random.default_rng(seed)
    plan = PLANS[plan] if isinstance(plan, str) else plan
    names = [f"V{j + 1}" for j in range(variables)]
    weights, noise = _random_system(variables, rng)
    terms = design_terms(as_study(plan, names, np.zeros((len(plan.design()), variables))))
    crossed = [k for k, term in enumerate(terms.terms) if term.kind == "interaction"]
    sources = [
        [k for k, term in enumerate(terms.terms) if term.factor == factor.name]
        for factor in terms.factors
    ] + [[k] for k in rng.permutation(crossed)[:interactions]]
    direct = np.zeros((len(terms.terms), variables))
    for own in sources:
        for target in rng.choice(variables, rng.integers(1, 3), replace=False):
            steps = np.arange(1, len(own) + 1) / len(own)
            curve = steps if rng.random() < 0.5 else (1 - 0.05**steps) / 0.95
            direct[own, target] = shift * rng.choice([-1, 1]) * rng.uniform(*_SHIFTS) * curve
    spread = np.linalg.inv(np.eye(variables) - weights)
    scores = terms.matrix @ direct + noise * rng.standard_normal((len(terms.matrix), variables))
    dataset = as_study(plan, names, _TYPICAL * np.exp(_LOG_SD * scores @ spread))
    index = pd.MultiIndex.from_tuples([term[:2] for term in terms.terms], names=["factor", "level"])
    total = np.where(abs(direct @ spread) > 1e-12, direct @ spread, 0)
    tables = [pd.DataFrame(_LOG_SD * effects, index, names) for effects in (direct, total)]
    return Study(dataset, weights, tables[0], tables[1], _LOG_SD)


def as_study(plan: Plan, variables: list[str], values: np.ndarray) -> Dataset:
    """``values`` has a row for each row of the plan's design."""
    conditions = [", ".join(map(str, cell)) for cell in product(*plan.factors.values())]
    samples = np.split(values, len(conditions))
    return Dataset(
        variables, conditions, samples, design=plan.design(), covariates=tuple(plan.covariates)
    )


def _random_system(size: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The weights of a DAG, and the SDs of noise that give every variable a variance of 1."""
    causes, effects = np.triu_indices(size, 1)
    chosen = rng.permutation(len(causes))[: size * _EDGES_AT_EACH // 2]
    weights, covariance, noise = np.zeros((size, size)), np.eye(size), np.ones(size)
    signs = rng.choice([-1, 1], len(chosen))
    weights[causes[chosen], effects[chosen]] = signs * rng.uniform(*_EFFECTS, len(chosen))
    for j in range(size):
        explained = weights[:, j] @ covariance @ weights[:, j]
        if explained > 1 - _LEAST_NOISE:
            weights[:, j] *= np.sqrt((1 - _LEAST_NOISE) / explained)
        noise[j] = np.sqrt(max(1 - float(explained), _LEAST_NOISE))
        covariance[j, :j] = covariance[:j, j] = covariance[:j] @ weights[:, j]
    order = rng.permutation(size)
    return weights[np.ix_(order, order)], noise[order]
