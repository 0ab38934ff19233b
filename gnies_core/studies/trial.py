"""One task of a study: some methods on one data set, scored against the truth."""

from typing import Any, NamedTuple

from gnies_core.analysis.methods import Method, Setup, warm_method
from gnies_core.analysis.metrics import shd, target_accuracy, tdp_fdp
from gnies_core.baselines import varsortability
from gnies_core.baselines.estimate import Estimate
from gnies_core.data.dataset import Dataset
from gnies_core.data.truth import Truth
from gnies_core.errors import DataError
from gnies_core.monitor import Monitor
from gnies_core.parallel import processor_time
from gnies_core.studies.catalogue import Setting
from gnies_core.studies.firm_claims import COUNTS, STUDY_METHODS, FirmClaims, count_claims
from gnies_core.studies.sources import Draw

Row = dict[str, Any]

KEYS = ["setting", "model", "dataset", "method", "penalty"]
MEASURES = [
    *("tdp", "fdp", "shd", "edges"),
    *("targets", "target_precision", "target_recall"),
    *("varsortability", "seconds"),
    *COUNTS,
]


class Trial(NamedTuple):
    setting: Setting
    draw: Draw
    methods: tuple[str, ...]
    seed: int
    usual_only: bool


def run_trial(trial: Trial, monitor: Monitor | None = None) -> list[Row]:
    """A row for each method and penalty. A method that refuses the data gets its reason."""
    dataset, truth = trial.setting.source.data(trial.draw, trial.seed)
    setup = Setup(
        control=trial.setting.control,
        targets_per_condition=truth.targets_per_condition,
        hard=truth.hard,
    )
    shared = {"setting": trial.setting.name, **trial.draw._asdict()}
    if truth.dag.any() and not truth.has_loops:
        shared["varsortability"] = varsortability(dataset, truth.dag)
    return [
        {**shared, "method": name, **row}
        for name in trial.methods
        for row in score_method(
            STUDY_METHODS[name], dataset, truth, setup, trial.usual_only, monitor
        )
    ]


def score_method(
    method: Method,
    dataset: Dataset,
    truth: Truth,
    setup: Setup,
    usual_only: bool = False,
    monitor: Monitor | None = None,
) -> list[Row]:
    """``seconds`` is processor time per penalty, so that a busy machine does not add to it."""
    penalties = (method.penalties.usual,) if usual_only else method.penalties.path
    warm_method(method)
    try:
        start = processor_time()
        estimates = method.run(dataset, setup, penalties, monitor or Monitor())
        seconds = (processor_time() - start) / len(penalties)
        return [
            {"penalty": penalty, "seconds": seconds, **_accuracy(method, estimate, truth)}
            for penalty, estimate in zip(penalties, estimates, strict=True)
        ]
    except DataError as error:
        return [{"penalty": penalty, "failure": str(error)} for penalty in penalties]


def _accuracy(method: Method, estimate: Estimate, truth: Truth) -> Row:
    row: Row = count_claims(estimate, truth)
    if not (isinstance(estimate, FirmClaims) or (truth.has_loops and truth.targets is not None)):
        row |= tdp_fdp(estimate.icpdag, truth.equivalence_class)._asdict()
    row["shd"] = shd(estimate.icpdag, truth.equivalence_class)
    row["edges"] = len(estimate.edges)
    if method.finds_targets:
        row["targets"] = len(estimate.targets)
        if truth.targets is not None:
            found = target_accuracy(estimate.targets, truth.targets)
            row["target_precision"], row["target_recall"] = found
    return row
