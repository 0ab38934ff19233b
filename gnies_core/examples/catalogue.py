"""The data sets that ship with the app."""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.truth import Truth
from gnies_core.errors import DataError
from gnies_core.simulation.scenario import Scenario, simulate


class Example(NamedTuple):
    title: str
    description: str
    credit: str
    scenario: Scenario | None = None  # None for real data, and for the bench study
    on_start: bool = True  # the others open by their address


EXAMPLES = {
    "bench": Example(
        "Inhibitors in mice",
        "8 T-cell markers in 108 mice: four inhibitors, two genotypes and both sexes.",
        "Simulated.",
    ),
    "sachs": Example(
        "Cell signalling (Sachs)",
        "11 proteins and lipids in 7,466 human T cells, under 9 treatments.",
        "Sachs, Perez, Pe'er, Lauffenburger and Nolan, Science 308 (2005).",
    ),
    "mice": Example(
        "Cells from mice",
        "7 markers in T cells, from 5 mice in each of 4 groups. Mice differ even when untreated.",
        "Simulated.",
        Scenario(
            graph="pLCK -> pZAP70: 0.8; pZAP70 -> pERK: 0.9; pZAP70 -> pAKT: 0.7; "
            "pERK -> CD69: 0.8; pERK -> pS6: 0.5; pAKT -> pS6: 0.7; pAKT -> FOXO1: -0.6",
            targets="pZAP70; pERK; pAKT",
            rows=300,
            world="animals",
        ),
        on_start=False,
    ),
    "garden": Example(
        "A small garden",
        "5 variables and 2 experiments. One edge stays undirected: which experiment settles it?",
        "Simulated.",
        Scenario(
            graph="Sun -> Warmth -> Growth; Rain -> Moisture -> Growth",
            targets="Warmth; Growth",
            rows=300,
        ),
    ),
    "paper": Example(
        "The paper's setting",
        "10 variables and 4 experiments. Greedy stops short here; the exact search does not.",
        "Simulated as in Gamella, Taeb, Heinze-Deml and Bühlmann, arXiv:2211.14897.",
        Scenario(rows=500, seed=22),
    ),
    "knockouts": Example(
        "Knock-outs",
        "6 genes, of which 3 are cut off from their causes in turn. The flexible model sees it.",
        "Simulated.",
        Scenario(
            graph="A -> B -> C -> D; A -> E -> D; D -> F",
            targets="B; D; E",
            intervention="hard",
            rows=300,
        ),
    ),
}


def demo_folder() -> Path:
    """Inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "demo_data"
    return installed if installed.is_dir() else package.parent / "demo_data"


def load_example(name: str) -> tuple[Dataset, Truth]:
    if name not in EXAMPLES:
        raise DataError(f"There is no example {name!r}. Use one of: {', '.join(EXAMPLES)}.")
    if name == "bench":
        from gnies_core.examples.bench import bench_study  # pandas would delay the Start page

        return bench_study()
    scenario = EXAMPLES[name].scenario
    return _load_sachs() if scenario is None else simulate(scenario)[:2]


def _load_sachs() -> tuple[Dataset, Truth]:
    (_, *variables), *rows = _read_rows("sachs.csv")
    labels = np.array([row[0] for row in rows])
    values = np.array([row[1:] for row in rows], float)
    conditions = list(dict.fromkeys(labels.tolist()))
    dag = np.zeros((len(variables), len(variables)), int)
    for cause, effect in _read_rows("sachs_consensus.csv")[1:]:
        dag[variables.index(cause), variables.index(effect)] = 1
    samples = [values[labels == condition] for condition in conditions]
    return Dataset(variables, conditions, samples), Truth(dag, label="consensus network")


def _read_rows(file_name: str) -> list[list[str]]:
    with (demo_folder() / file_name).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))
