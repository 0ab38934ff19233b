"""What the model that is shown leaves unexplained in each row, for the checks to look at."""

import numpy as np
import pandas as pd

from gnies_core.data.dataset import Dataset
from gnies_core.data.design import design_terms
from gnies_core.data.scales import rescaled, scaling_of, some_rows
from gnies_core.support.model.records import CURVE_TERMS
from gnies_core.support.preparation.curves import curves_for
from gnies_core.support.preparation.groups import find_groups
from gnies_core.support.preparation.outliers import find_fences
from gnies_core.support.result import LIKELY, Support


def residuals_of(support: Support, dataset: Dataset) -> list[np.ndarray]:
    """For each condition, rows × variables, in SD. NaN in rows that have a gap or a wild value.

    Each variable is regressed on its likely causes in the most typical of the drawn graphs, on
    their curves, the design, and hidden groups and factors, within each condition and replicate.
    """
    scales, sizes = scaling_of(dataset).scales, [len(rows) for rows in dataset.samples]
    samples = [rescaled(rows, scales) for rows in dataset.samples]
    kept = [np.isfinite(rows).all(axis=1) for rows in samples]
    fences = find_fences(some_rows([rows[own] for rows, own in zip(samples, kept, strict=True)]))
    used = np.concatenate(
        [own & fence.holds(rows) for own, fence, rows in zip(kept, fences, samples, strict=True)]
    )
    values, size = np.concatenate(samples)[used], len(support.variables)
    bent = np.zeros((size, size), bool)
    for link in (link for link in support.links if link.curved):
        i, j = map(support.variables.index, link[:2])
        bent[i, j] = bent[j, i] = True
    curves = curves_for(values, bent)
    design = design_terms(dataset, support.control)
    groups = _groups(dataset, used)
    lone = np.bincount(groups)[groups] < 2
    groups = np.unique(np.where(lone, -1, groups), return_inverse=True)[1]
    treatments = (
        design.cells[:, (design.cells != 0).sum(axis=0) > 1] if lone.any() else design.cells
    )
    varying = _varying(treatments, design.cell_of_row[used], groups)
    columns = pd.DataFrame(np.hstack([curves.enlarged(values), varying]))
    columns = (columns - columns.groupby(groups).transform("mean")).to_numpy()
    own, beside = np.split(columns, [columns.shape[1] - varying.shape[1]], axis=1)
    own = own / (own.std(axis=0) + 1e-300)
    own -= beside @ np.linalg.lstsq(beside, own)[0]
    scatter, dag = own.T @ own / len(own), _typical_graph(support)
    hidden = _between_hidden_groups(own[:, :size], groups) if "groups" in support.concerns else []
    for loadings in hidden if support.hidden_factor is None else [*hidden, support.hidden_factor]:
        own = _without_factor(own, scatter, loadings)
        scatter = own.T @ own / len(own)
    unmixing = np.eye(len(scatter), size)
    for y in range(size):
        firsts = size + CURVE_TERMS * np.flatnonzero((dag[:, y] & bent[:, y])[curves.causes])
        terms = np.append(np.flatnonzero(dag[:, y]), np.add.outer(firsts, range(CURVE_TERMS)))
        unmixing[terms, y] = -np.linalg.lstsq(scatter[np.ix_(terms, terms)], scatter[terms, y])[0]
    residuals = np.full((len(used), size), np.nan)
    residuals[used] = own @ unmixing
    return np.split(residuals, np.cumsum(sizes)[:-1])


def _groups(dataset: Dataset, used: np.ndarray) -> np.ndarray:
    """Conditions, split by replicate where each of those has several rows in them."""
    sizes = [len(rows) for rows in dataset.samples]
    groups = np.repeat(np.arange(len(sizes)), sizes)[used]
    if dataset.replicates is None:
        return groups
    labels = pd.factorize(np.concatenate(dataset.replicates))[0][used]
    finer = np.unique(groups * (labels.max() + 1) + labels, return_inverse=True)[1]
    return finer if 3 * (finer.max() + 1) <= len(finer) else groups


def _between_hidden_groups(rows: np.ndarray, labels: np.ndarray) -> list[np.ndarray]:
    """As the loadings of factors that would scatter the rows as much."""
    found = find_groups(some_rows([rows[labels == label] for label in np.unique(labels)]))
    if found is None:
        return []
    variances, axes = np.linalg.eigh(found.scatter().mean(axis=0))
    return list((axes * np.sqrt(variances.clip(0))).T[1 - len(found.centres) :])


def _varying(cells: np.ndarray, cell_of_row: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """The columns of the design that vary within a group."""
    pairs = np.unique(groups * len(cells) + cell_of_row)
    group, cell = np.divmod(pairs, len(cells))
    varies = (np.diff(cells[cell], axis=0) != 0)[np.diff(group) == 0].any(axis=0)
    return cells[:, varies][cell_of_row]


def _typical_graph(support: Support) -> np.ndarray:
    """The drawn DAG that agrees best with the others, without its unlikely links."""
    graphs = support.graphs
    agreement = np.einsum("dij,ij->d", graphs, graphs.mean(axis=0) - 0.5)
    return graphs[agreement.argmax()] & (support.link_probability >= LIKELY)


def _without_factor(columns: np.ndarray, scatter: np.ndarray, loadings: np.ndarray) -> np.ndarray:
    """Shrinks the rows along the loadings, until the factor's share of the covariance is gone."""
    size = len(loadings)
    weights = np.linalg.lstsq(scatter[:size, :size], loadings)[0]
    share = float(np.clip(weights @ loadings, 1e-9, 0.97))
    scores = columns[:, :size] @ weights / (weights @ loadings)
    return columns - (1 - np.sqrt(1 - share)) * np.outer(scores, scatter[:, :size] @ weights)
