"""Graphs as lists of named edges."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Edge(NamedTuple):
    source: str
    target: str
    directed: bool


def list_edges(graph: np.ndarray, variables: Sequence[str]) -> list[Edge]:
    """Each edge once, in column order."""
    return [
        Edge(variables[i], variables[j], not graph[j, i])
        for i, j in np.argwhere(graph)
        if not graph[j, i] or i < j
    ]
