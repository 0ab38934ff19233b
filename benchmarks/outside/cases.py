"""The collections under shared/data/outside, and Sachs. Each is a generator of `Case`s."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.support.cases import SHARED
from gnies_core import Dataset, Knowledge, read_dataset
from gnies_core.data.truth import Truth
from gnies_core.examples.catalogue import load_example

FOLDER = SHARED / "data/outside"
LARGE = 50  # variables: arth150 and DREAM4's networks of 100 genes have more


class Case(NamedTuple):
    name: str
    dataset: Dataset
    truth: Truth
    knowledge: Knowledge | None = None

    @property
    def arrows(self) -> np.ndarray:
        return self.truth.dag != 0


class TargetCase(NamedTuple):
    """Real data of which only some targets are known, as (condition, variable) pairs."""

    name: str
    dataset: Dataset
    targets: list[tuple[str, str]]


def networks(collection: str, large: bool = True) -> Iterator[Case]:
    """The tables are taken as they stand, so that this measures the method and not the reader."""
    for path in sorted((FOLDER / collection).glob("*.csv.gz")):
        name, dataset = path.name.removesuffix(".csv.gz"), _as_it_stands(path)
        if large or len(dataset.variables) <= LARGE:
            arrows = np.zeros((len(dataset.variables),) * 2, int)
            for edge in pd.read_csv(path.with_name(f"{name}.edges.csv")).to_numpy():
                arrows[tuple(map(dataset.variables.index, edge))] = 1
            yield Case(f"{collection}/{name}", dataset, Truth(arrows))


def _as_it_stands(path: Path) -> Dataset:
    table = pd.read_csv(path, index_col="condition")
    conditions = list(table.index.unique())
    samples = [np.ascontiguousarray(table.loc[[name]], float) for name in conditions]
    return Dataset(list(table.columns), conditions, samples)


def screens(large: bool = True) -> Iterator[Case]:
    """Told that `KO_G1` and `KD_G1` hit G1."""
    for case in networks("screens", large):
        hits = [(name, name[3:]) for name in case.dataset.conditions[1:]]
        yield case._replace(knowledge=Knowledge(hits=hits))


def sachs(large: bool = True) -> Iterator[Case]:
    yield Case("sachs", *load_example("sachs"))


def sachs_with_inhibitors(large: bool = True) -> Iterator[Case]:
    """Psitectorigenin lowers the amount of PIP2. LY294002 acts on PI3K, which is not measured."""
    blocks = [("AKT inhibitor", "pakts473"), ("G06976", "PKC"), ("U0126", "pmek")]
    knowledge = Knowledge(hits=[("Psitectorigenin", "PIP2")], blocks=blocks)
    yield Case("sachs-inhibitors", *load_example("sachs"), knowledge)


def aimera() -> TargetCase:
    dataset = read_dataset(FOLDER / "aimera.csv")
    return TargetCase("aimera", dataset, [("siLCoR", "LCoR"), ("siRIP140", "RIP140")])


def dixit() -> TargetCase:
    dataset = read_dataset(FOLDER / "dixit.csv.gz")
    return TargetCase("dixit", dataset, [(name, name[3:]) for name in dataset.conditions[1:]])


def sockshop() -> TargetCase:
    """Without the constant columns, as `assess` asks."""
    dataset = read_dataset(FOLDER / "sockshop.csv.gz")
    varies = np.any([np.ptp(rows, axis=0) > 0 for rows in dataset.samples], axis=0)
    names = [name for name, kept in zip(dataset.variables, varies, strict=True) if kept]
    dataset = replace(dataset, variables=names, samples=[r[:, varies] for r in dataset.samples])
    return TargetCase("sockshop", dataset, [("anomalous", "carts_cpu")])


Collection = Callable[[bool], Iterator[Case]]  # given whether to include the large networks

WITH_GRAPHS: dict[str, Collection] = {
    **{name: partial(networks, name) for name in ("bnlearn", "fmri", "pairs", "syntren", "series")},
    "screens": screens,
}
# A consensus of the literature is no truth about these cells, so Sachs is not pooled with those.
WITH_CONSENSUS: dict[str, Collection] = {"sachs": sachs, "sachs-inhibitors": sachs_with_inhibitors}
WITH_TARGETS = {"aimera": aimera, "dixit": dixit, "sockshop": sockshop}
