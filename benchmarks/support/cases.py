"""Data with a known answer, simulated and real, and the tally of claims against it."""

import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gnies_core import Dataset, Support, assess, read_dataset, simulate
from gnies_core.examples.catalogue import load_example
from gnies_core.examples.tunnel import ROWS, VARIABLES
from gnies_core.simulation.scenario import Scenario, lab_scenario
from gnies_core.studies.firm_claims import true_hits
from gnies_core.support.result import FIRM

SHARED = Path(__file__).resolve().parents[3] / "shared"


class Case(NamedTuple):
    dataset: Dataset
    dag: np.ndarray
    hits: np.ndarray  # (conditions, variables)


class Claims(NamedTuple):
    """Of one kind, from many data sets."""

    stated: np.ndarray
    true: np.ndarray

    @property
    def precision(self) -> float:
        firm = self.stated >= FIRM
        return float(self.true[firm].mean()) if firm.any() else np.nan

    @property
    def recall(self) -> float:
        return float((self.stated[self.true] >= FIRM).mean()) if self.true.any() else np.nan

    @property
    def counts(self) -> str:
        firm = self.stated >= FIRM
        return f"{self.true[firm].sum()} of {firm.sum()}"

    def __str__(self) -> str:
        return f"{self.precision:.3f} / {self.recall:.3f}".replace("nan", "–")


def between_pairs(stated: np.ndarray, true: np.ndarray) -> Claims:
    """From two matrices, without their diagonals."""
    pairs = ~np.eye(len(true), dtype=bool)
    return Claims(stated[pairs].astype(float), true[pairs])


def pooled(parts: Iterable[tuple[np.ndarray, np.ndarray]]) -> Claims:
    return Claims(*(np.concatenate(column) for column in zip(*parts, strict=True)))


class Tally(NamedTuple):
    arrows: Claims
    links: Claims
    hits: Claims
    factors: int  # data sets in which a hidden factor was reported


def tally(cases: Iterable[Case]) -> Tally:
    arrows, links, hits, factors = [], [], [], 0
    for dataset, dag, true in cases:
        support, pairs = assess(dataset), ~np.eye(len(dag), dtype=bool)
        arrows.append((support.arrow_probability[pairs], dag[pairs]))
        links.append((support.link_probability[np.triu(pairs)], (dag | dag.T)[np.triu(pairs)]))
        hits.append((support.target_probability[1:].ravel(), true[1:].ravel()))
        factors += support.hidden_factor is not None
    return Tally(pooled(arrows), pooled(links), pooled(hits), factors)


def simulated(scenario: Scenario, seeds: Iterable[int]) -> Iterator[Case]:
    for seed in seeds:
        dataset, truth, _ = simulate(replace(scenario, seed=seed))
        yield Case(dataset, truth.dag != 0, true_hits(truth))


def world(name: str, seeds: Iterable[int], **changes: Any) -> Iterator[Case]:
    return simulated(lab_scenario(name, **changes), seeds)


def with_sizes(case: Case, sizes: list[int]) -> Case:
    samples = [rows[:size] for rows, size in zip(case.dataset.samples, sizes, strict=True)]
    return case._replace(dataset=replace(case.dataset, samples=samples))


def with_factors(case: Case, count: int) -> Case:
    """Their loadings are normal, with an SD of half the variable's."""
    rng, samples = np.random.default_rng(int(case.dag.sum())), case.dataset.samples
    loadings = rng.normal(0, 0.5, (count, len(case.dag))) * samples[0].std(axis=0)
    samples = [rows + rng.normal(size=(len(rows), count)) @ loadings for rows in samples]
    return case._replace(dataset=replace(case.dataset, samples=samples))


def tunnel(shared: Path, size: int, seeds: Iterable[int]) -> Iterator[Case]:
    """The reference with 2, 4, 6 or 10 random experiments, on the 11 or the 20 variables."""
    edges = pd.read_csv(shared / "data/light_tunnel/true_edges_20.csv").to_numpy()
    names = list(VARIABLES) if size == len(VARIABLES) else sorted(set(edges.ravel()))
    dag = np.array([[[a, b] in edges.tolist() for b in names] for a in names])
    tables = {name: table[names].to_numpy(float) for name, table in _experiments(shared).items()}
    usable = [e for e, rows in tables.items() if _changed(e) in names and rows.std(axis=0).all()]
    for seed in seeds:
        chosen = np.random.default_rng(seed).choice(usable, (2, 4, 6, 10)[seed % 4], replace=False)
        conditions = ["reference", *chosen.tolist()]
        hits = np.array([[_changed(e) == name for name in names] for e in conditions])
        yield Case(Dataset(names, conditions, [tables[e] for e in conditions]), dag, hits)


@cache
def _experiments(shared: Path) -> dict[str, pd.DataFrame]:
    with zipfile.ZipFile(shared / "data/light_tunnel/lt_interventions_standard_v1.zip") as files:
        return {
            Path(name).stem.removeprefix("uniform_"): pd.read_csv(files.open(name), nrows=ROWS)
            for name in sorted(files.namelist())
            if name.endswith(".csv")
        }


def _changed(experiment: str) -> str:
    """The variable that it sets, or whose sensor it adjusts."""
    name = experiment.rsplit("_", 1)[0]
    for setting in ("osr_", "v_", "diode_", "t_"):
        name = name.removeprefix(setting)
    return "current" if name == "c" else name


def knock_outs(shared: Path, **reading: Any) -> dict[str, float]:
    """In Papalexi's screen: the probability that each knock-out hit its own gene."""
    dataset = read_dataset([shared / "data/papalexi/cells.csv.gz"], **reading)
    chances = assess(dataset, "control").target_probability
    return {
        gene: float(chances[dataset.conditions.index(gene), j])
        for j, gene in enumerate(dataset.variables)
        if gene in dataset.conditions
    }


def firm_claims(support: Support) -> int:
    """A link with its direction is one claim."""
    return sum(link.firm for link in support.links) + sum(hit.firm for hit in support.hits)


def claims_in_noise(seed: int) -> int:
    return firm_claims(assess(list(np.random.default_rng(seed).normal(size=(3, 6, 12)))))


def links_in_shuffled_sachs(seed: int) -> int:
    rng, samples = np.random.default_rng(seed), load_example("sachs")[0].samples
    return sum(link.firm for link in assess([rng.permuted(x, axis=0) for x in samples]).links)


def hits_in_split_sachs(seed: int) -> int:
    samples = load_example("sachs")[0].samples
    rows = np.random.default_rng(seed).permutation(samples[seed % len(samples)])
    return sum(hit.firm for hit in assess(np.array_split(rows, 4)).hits)
