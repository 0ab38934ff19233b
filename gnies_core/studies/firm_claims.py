"""`assess` as a method of a study, and the counts by which it is judged."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from gnies_core.analysis.methods import METHODS, NO_PENALTY, Method, Setup
from gnies_core.baselines.estimate import Estimate
from gnies_core.data.dataset import Dataset
from gnies_core.data.truth import Truth
from gnies_core.monitor import Monitor
from gnies_core.support.assess import assess
from gnies_core.support.result import FIRM, Support, firm_graph

COUNTS = [
    *("arrows", "right_arrows", "true_arrows"),
    *("hits", "right_hits", "true_hits", "hidden_factor"),
]


@dataclass(frozen=True, eq=False)
class FirmClaims(Estimate):
    """Firm arrows, and lines for the other firm links. That need not be a class of DAGs."""

    support: Support = field(kw_only=True)


def _firm_claims(
    dataset: Dataset, setup: Setup, penalties: Sequence[float], monitor: Monitor
) -> list[Estimate]:
    support = assess(dataset, setup.control, setup.settings.seed, monitor=monitor.silent())
    return [FirmClaims(firm_graph(support), support.variables, support=support)]


STUDY_METHODS = METHODS | {
    "assess": Method(
        "Firm claims",
        "What `assess` gives a probability of 0.8 or more. For the study 'worlds'.",
        _firm_claims,
        NO_PENALTY,
        finds_targets=False,
    )
}


def true_hits(truth: Truth) -> np.ndarray:
    """By condition and variable."""
    variables = np.arange(len(truth.dag))
    return np.array([np.isin(variables, list(hit)) for hit in truth.targets_per_condition or ()])


def count_claims(estimate: Estimate, truth: Truth) -> dict[str, int]:
    """A *hit* is a pair of condition and target."""
    graph = estimate.icpdag != 0
    arrows = graph & ~graph.T
    if isinstance(estimate, FirmClaims):
        arrows = estimate.support.arrow_probability >= FIRM  # in a loop, both ways
    counts = _counts("arrows", arrows, truth.dag != 0)
    if isinstance(estimate, FirmClaims) and truth.targets_per_condition:
        counts |= _counts("hits", estimate.support.target_probability >= FIRM, true_hits(truth))
        counts["hidden_factor"] = int(estimate.support.hidden_factor is not None)
    return counts


def _counts(name: str, found: np.ndarray, true: np.ndarray) -> dict[str, int]:
    right = int((found & true).sum())
    return {name: int(found.sum()), f"right_{name}": right, f"true_{name}": int(true.sum())}
