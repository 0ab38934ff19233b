"""Causal discovery from data measured under several conditions, with unknown interventions.

The names in ``__all__`` are the public interface. Submodules are internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gnies_core import baselines
    from gnies_core.analysis.bootstrap import bootstrap
    from gnies_core.analysis.checks import run_checks
    from gnies_core.analysis.metrics import shd, target_accuracy, tdp_fdp
    from gnies_core.changes.table import responses
    from gnies_core.data.dataset import Dataset
    from gnies_core.errors import DataError
    from gnies_core.graph.members import count_members, list_members
    from gnies_core.reading import read_dataset
    from gnies_core.search.fit import fit
    from gnies_core.search.knowledge import Knowledge
    from gnies_core.search.result import Result
    from gnies_core.simulation.scenario import Scenario, simulate
    from gnies_core.simulation.semisynthetic import semi_synthetic
    from gnies_core.storage import open_analysis
    from gnies_core.support.assess import assess
    from gnies_core.support.result import Support
    from gnies_core.support.self_test import self_test

__version__ = "0.2.0"

__all__ = [
    "DataError",
    "Dataset",
    "Knowledge",
    "Result",
    "Scenario",
    "Support",
    "assess",
    "baselines",
    "bootstrap",
    "count_members",
    "fit",
    "list_members",
    "open_analysis",
    "read_dataset",
    "responses",
    "run_checks",
    "self_test",
    "semi_synthetic",
    "shd",
    "simulate",
    "target_accuracy",
    "tdp_fdp",
]

# Loaded on first use, so that a fit does not wait for the file readers or scikit-learn.
_HOMES = {
    "DataError": "errors",
    "Dataset": "data.dataset",
    "Knowledge": "search.knowledge",
    "Result": "search.result",
    "Scenario": "simulation.scenario",
    "Support": "support.result",
    "assess": "support.assess",
    "bootstrap": "analysis.bootstrap",
    "count_members": "graph.members",
    "fit": "search.fit",
    "list_members": "graph.members",
    "open_analysis": "storage",
    "read_dataset": "reading",
    "responses": "changes.table",
    "run_checks": "analysis.checks",
    "self_test": "support.self_test",
    "semi_synthetic": "simulation.semisynthetic",
    "shd": "analysis.metrics",
    "simulate": "simulation.scenario",
    "target_accuracy": "analysis.metrics",
    "tdp_fdp": "analysis.metrics",
}


def __getattr__(name: str) -> Any:
    if name == "baselines":
        return import_module("gnies_core.baselines")
    if name in _HOMES:
        return getattr(import_module(f"gnies_core.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'gnies_core' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
