"""Small studies with crossed factors, from a file that is read with no options."""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.support.baselines import FIRM_Z, ges_graph
from benchmarks.support.cases import Claims, between_pairs, pooled
from benchmarks.timing import print_head, print_row
from gnies_core import Dataset, assess, read_dataset
from gnies_core.data.design import design_terms
from gnies_core.simulation.designs import PLANS, Study, simulate_study


def _through_a_file(dataset: Dataset) -> Dataset:
    values = pd.DataFrame(np.vstack(dataset.samples), columns=dataset.variables)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "study.csv")
        pd.concat([dataset.design, values], axis=1).to_csv(path, index=False)
        return read_dataset(path)


def _direct_claims(stated: pd.DataFrame, study: Study) -> Claims:
    """One claim for each design column and variable. One about anything else is false."""
    true = (study.direct != 0).groupby("factor").any().stack()
    chances = stated.groupby(["factor", "variable"]).probability.max()
    pairs = true.index.union(chances.index)
    return Claims(
        chances.reindex(pairs, fill_value=0).to_numpy(float),
        true.reindex(pairs, fill_value=False).to_numpy(bool),
    )


def _regression(dataset: Dataset) -> pd.DataFrame:
    """Of each logarithm on the design, without interactions."""
    terms, logs = design_terms(dataset), np.log(np.vstack(dataset.samples))
    main = [k for k, term in enumerate(terms.terms) if term.kind != "interaction"]
    columns = np.column_stack([np.ones(len(logs)), terms.matrix[:, main]])
    slopes, squares, rank, _ = np.linalg.lstsq(columns, logs)
    variances = np.outer(np.diag(np.linalg.inv(columns.T @ columns)), squares / (len(logs) - rank))
    firm = (np.abs(slopes) >= FIRM_Z * np.sqrt(variances))[1:]
    factors = pd.Index([terms.terms[k].factor for k in main], name="factor")
    table = pd.DataFrame(firm.astype(float), factors, pd.Index(dataset.variables, name="variable"))
    return table.stack().rename("probability").reset_index()


def _claims(study: Study, from_file: bool) -> Iterator[Claims]:
    dataset, dag = study.dataset, study.dag != 0
    support = assess(_through_a_file(dataset) if from_file else dataset)
    plain = ges_graph(replace(dataset, samples=[np.log(rows) for rows in dataset.samples]))
    yield between_pairs(support.link_probability, dag | dag.T)
    yield between_pairs(support.arrow_probability, dag)
    yield _direct_claims(support.direct_effects, study)
    yield between_pairs(plain | plain.T, dag | dag.T)
    yield between_pairs(plain & ~plain.T, dag)
    yield _direct_claims(_regression(dataset), study)


def print_designs(seeds: range, from_file: bool = True) -> None:
    plain = "GES: links", "GES: arrows", f"Regression, t ≥ {FIRM_Z}"
    print_head("Study", "Links", "Arrows", "Direct effects", *plain)
    every: list[list[Claims]] = []
    for plan in PLANS:
        runs = [list(_claims(simulate_study(plan, seed), from_file)) for seed in seeds]
        print_row(plan, *map(pooled, zip(*runs, strict=True)))
        every += runs
    print_row("Pooled", *map(pooled, zip(*every, strict=True)))
