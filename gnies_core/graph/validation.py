"""A caller's DAG, checked once at the entry."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gnies_core.errors import DataError
from gnies_core.graph.pdag import causal_order
from gnies_core.wording import quote


def checked_dag(dag: Any, variables: Sequence[str]) -> np.ndarray:
    """0s and 1s from a matrix where non-zero ``[i, j]`` means i → j; a DataFrame goes by name."""
    size = len(variables)
    if hasattr(dag, "loc") and set(dag.columns) == set(dag.index) == set(variables):
        dag = dag.loc[list(variables), list(variables)]
    try:
        weights = np.asarray(dag, float)
    except (TypeError, ValueError):
        weights = np.empty(0)
    if weights.shape != (size, size) or not np.isfinite(weights).all():
        raise DataError(
            f"The graph must be a {size} × {size} matrix of numbers, one row and one column for "
            "each variable, with 1 at [i, j] where i causes j."
        )
    edges = (weights != 0).astype(int)
    for i, j in np.argwhere(edges & edges.T):
        fault = "causes itself" if i == j else f"and {quote(variables[j])} point at each other"
        raise DataError(
            f"{quote(variables[i])} {fault}. Give a DAG, such as the `dag` of a result."
        )
    causal_order(edges)  # refuses a cycle
    return edges
