"""Studies whose true responses are known, among them many that break the model's assumptions."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from gnies_core import Dataset
from gnies_core.simulation.designs import PLANS, Plan, as_study, simulate_study

_SD, _SHARE_MOVED = 0.3, 0.2  # of logarithms; of the variables, by each treatment
Noise = Callable[[np.random.Generator, np.ndarray, int], np.ndarray]  # given each row's group


class Case(NamedTuple):
    dataset: Dataset
    truth: pd.DataFrame  # (factor, level) × variables: natural logarithms of the fold changes
    sd: float = _SD


def study(plan: str | Plan, seed: int, shift: float = 1.0, interactions: int = 0) -> Case:
    made = simulate_study(plan, seed, shift=shift, interactions=interactions)
    return Case(made.dataset, made.total, made.sd)


def normal(rng: np.random.Generator, group: np.ndarray, width: int) -> np.ndarray:
    return rng.standard_normal((len(group), width))


def heavy_tails(rng: np.random.Generator, group: np.ndarray, width: int) -> np.ndarray:
    return rng.standard_t(3, (len(group), width)) / 3**0.5


def unequal_variances(rng: np.random.Generator, group: np.ndarray, width: int) -> np.ndarray:
    """The last group, which is the smallest, has three times the SD in half of the variables."""
    wider = (group == group.max())[:, None] & (np.arange(width) % 2 == 0)
    return normal(rng, group, width) * np.where(wider, 3, 1)


def own_variances(rng: np.random.Generator, group: np.ndarray, width: int) -> np.ndarray:
    """As limma assumes, with 8 degrees of freedom."""
    return normal(rng, group, width) * np.sqrt(6 / rng.chisquare(8, width))


def loading(rng: np.random.Generator, group: np.ndarray, width: int) -> np.ndarray:
    """Half of all variance is the amount of sample that was loaded."""
    return (normal(rng, group, width) + normal(rng, group, 1)) / 2**0.5


def time_order(rng: np.random.Generator, group: np.ndarray, width: int) -> np.ndarray:
    noise = normal(rng, group, width)
    for i in range(1, len(noise)):
        noise[i] = 0.8 * noise[i - 1] + 0.6 * noise[i]
    return noise


def groups(
    sizes: list[int], seed: int, shift: float = 1.0, noise: Noise = normal, width: int = 10
) -> Case:
    """A control and treatments, each of which moves a fifth of the variables by 1.5 to 2.5 SD."""
    rng = np.random.default_rng(seed)
    shape, group = (len(sizes), width), np.repeat(np.arange(len(sizes)), sizes)
    effects = rng.uniform(1.5, 2.5, shape) * rng.choice([-1, 1], shape) * shift
    effects *= (rng.random(shape) < _SHARE_MOVED) * np.arange(len(sizes)).clip(max=1)[:, None]
    values = 50 * np.exp(_SD * (effects[group] + noise(rng, group, width)))
    names = [f"V{j + 1}" for j in range(width)]
    conditions = ["control", *(f"T{e}" for e in range(1, len(sizes)))]
    dataset = Dataset(names, conditions, np.split(values, np.cumsum(sizes)[:-1]))
    index = pd.MultiIndex.from_product([["condition"], conditions[1:]])
    return Case(dataset, pd.DataFrame(_SD * effects[1:], index, names))


def clustered(
    clusters: int, rows: int, offset: float, paired: bool, seed: int, shift: float = 1.0
) -> Case:
    """Each group has ``clusters`` dishes, cages or donors, which differ by ``offset`` SD."""
    case, rng = groups([clusters * rows] * 3, seed, shift), np.random.default_rng([seed, 1])
    donors = np.repeat(np.arange(clusters), rows)
    labels = [donors + (0 if paired else e * clusters) for e in range(3)]
    offsets = np.exp(_SD * offset * rng.standard_normal((3 * clusters, 10)))
    samples = [x * offsets[own] for x, own in zip(case.dataset.samples, labels, strict=True)]
    replicates = [own.astype(str) for own in labels]
    return case._replace(dataset=replace(case.dataset, samples=samples, replicates=replicates))


def screen(seed: int, shift: float = 1.0, treatments: int = 40, noise: Noise = normal) -> Case:
    """Three controls. One row can show only large changes, so these are 4.5 to 7.5 SD."""
    return groups([3] + [1] * treatments, seed, 3 * shift, noise)


def gaps(seed: int, shift: float = 1.0) -> Case:
    case, rng = study("genotype-drug", seed, shift), np.random.default_rng([seed, 1])
    samples = [np.where(rng.random(x.shape) < 0.15, np.nan, x) for x in case.dataset.samples]
    return case._replace(dataset=replace(case.dataset, samples=samples))


def counts(seed: int, shift: float = 1.0) -> Case:
    """Of molecules in cells, most of them 0. The scale is arcsinh, so intervals are not judged."""
    case, rng = groups([400, 100, 100, 15], seed, shift), np.random.default_rng([seed, 1])
    rates = np.geomspace(0.1, 5, 10) / 50
    samples = [rng.poisson(x * rates).astype(float) for x in case.dataset.samples]
    return case._replace(dataset=replace(case.dataset, samples=samples))


def dilutions(seed: int, shift: float = 1.0) -> Case:
    """Eight doses in triplicate, which saturate at a random one."""
    rng, doses = np.random.default_rng(seed), np.append(0, 3.0 ** np.arange(7))
    tops = shift * rng.uniform(2, 4, 10) * rng.choice([-1, 1], 10) * (rng.random(10) < 0.3)
    effects = _SD * tops * doses[:, None] / (doses[:, None] + rng.choice(doses[2:6], 10))
    values = 50 * np.exp(np.repeat(effects, 3, axis=0) + _SD * rng.standard_normal((24, 10)))
    names = [f"V{j + 1}" for j in range(10)]
    index = pd.MultiIndex.from_product([["Dose"], [f"{dose:g}" for dose in doses[1:]]])
    dataset = as_study(Plan({"Dose": doses.tolist()}, {}, 3), names, values)
    return Case(dataset, pd.DataFrame(effects[1:], index, names))


def all_combinations(drugs: int, rows: int, seed: int, shift: float = 1.0, pairs: int = 0) -> Case:
    plan = Plan(dict.fromkeys((f"Drug {name}" for name in "ABCDEFG"[:drugs]), (0, 1)), {}, rows)
    return study(plan, seed, shift, pairs)


def saturating_drugs(seed: int) -> Dataset:
    """Four drugs in all combinations and in triplicate, whose effects do not add up."""
    rng = np.random.default_rng(seed)
    plan = Plan(dict.fromkeys(("A", "B", "C", "D"), (0, 1)), {}, 3)
    given = np.repeat(list(product((0, 1), repeat=4)), 3, axis=0)
    inputs = given @ (rng.standard_normal((4, 10)) * (rng.random((4, 10)) < 0.5))
    values = 50 * np.exp(_SD * (6 * np.tanh(inputs) + rng.standard_normal(inputs.shape)))
    return as_study(plan, [f"V{j + 1}" for j in range(10)], values)


# Each is called with a seed, and with shift=0 for data in which nothing changed.
STUDIES: dict[str, Callable[..., Case]] = {name: partial(study, name) for name in PLANS}
HARDER: dict[str, Callable[..., Case]] = {
    "genotype-drug, an interaction": partial(study, "genotype-drug", interactions=1),
    "genotype-drug, 15% gaps": gaps,
    "8 doses × 3, saturating": dilutions,
    "20 treatments × 30, 20 variables": partial(groups, [30] * 21, width=20),
    "300 variables, 2 × 3": partial(groups, [3, 3], noise=own_variances, width=300),
    "300 variables, 2 × 6": partial(groups, [6, 6], noise=own_variances, width=300),
    "the same, loaded unevenly": partial(groups, [6, 6], noise=loading, width=300),
    "heavy tails, 3 × 12": partial(groups, [12] * 3, noise=heavy_tails),
    "unequal variances, 24, 24, 8": partial(groups, [24, 24, 8], noise=unequal_variances),
    "time order, 3 × 200": partial(groups, [200] * 3, noise=time_order),
    "time order, 3 × 20": partial(groups, [20] * 3, noise=time_order),
    "counts, 15 to 400 cells": counts,
    "3 dishes of 200 cells": partial(clustered, 3, 200, 0.4, False),
    "1 dish of 200 cells": partial(clustered, 1, 200, 0.25, False),
    "3 cages of 4 mice": partial(clustered, 3, 4, 0.5, False),
    "2 runs of 6 mice a group": partial(clustered, 2, 6, 1.0, True),
    "10 paired donors": partial(clustered, 10, 1, 2.0, True),
    "5 drugs, a row a combination": partial(all_combinations, 5, 1),
    "40 treatments, a row each": screen,
    "8 treatments, a row each": partial(screen, treatments=8),
    "40 treatments, a row each, heavy tails": partial(screen, noise=heavy_tails),
}
