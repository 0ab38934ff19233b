"""How often each edge and target returns when the rows are resampled."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any, TypeVar

import numpy as np

from gnies_core.arguments import require_number
from gnies_core.data.coercion import as_dataset
from gnies_core.data.dataset import Dataset
from gnies_core.data.resampling import resample
from gnies_core.errors import DataError
from gnies_core.graph.completion import indicator
from gnies_core.monitor import Monitor
from gnies_core.parallel import run_tasks
from gnies_core.search.fit import fit_with, pose
from gnies_core.search.settings import Settings

Outcome = TypeVar("Outcome")


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """Frequencies are shares of the resamples that could be fitted.

    Without `has_frequencies` they are all 0 and mean nothing, and `notes` says why.
    """

    variables: list[str]
    graphs: np.ndarray = field(repr=False)  # one I-CPDAG for each fitted resample
    target_sets: np.ndarray = field(repr=False)  # (fitted resamples, variables) of bool
    runs: int
    seed: int
    failures: list[str]  # why each degenerate resample could not be fitted

    @property
    def has_frequencies(self) -> bool:
        """False if most resamples failed: the few that did not are no fair sample."""
        return most_fitted(len(self.graphs), self.runs)

    @property
    def arrow_frequency(self) -> np.ndarray:
        """[i, j] is how often i → j was found."""
        return self._share(self.graphs > self.graphs.transpose(0, 2, 1))

    @property
    def line_frequency(self) -> np.ndarray:
        """[i, j] and [j, i] are how often i – j was found."""
        return self._share(self.graphs & self.graphs.transpose(0, 2, 1))

    @property
    def target_frequency(self) -> np.ndarray:
        return self._share(self.target_sets)

    @property
    def notes(self) -> list[str]:
        return [failure_note(self.failures, self.runs)] if self.failures else []

    def _share(self, found: np.ndarray) -> np.ndarray:
        return found.mean(axis=0) if self.has_frequencies else np.zeros(found.shape[1:])


def most_fitted(fitted: int, runs: int) -> bool:
    return fitted > 0 and 2 * fitted >= runs


def failure_note(failures: Sequence[str], runs: int) -> str:
    if most_fitted(runs - len(failures), runs):
        # The rest of the message is advice, which does not hold for the data as a whole.
        cause = Counter(failures).most_common(1)[0][0].split(". ")[0].rstrip(".")
        return (
            f"{len(failures)} of {runs} resamples could not be fitted and are left out of the "
            f"frequencies; more rows would prevent that. In such a resample: {cause}."
        )
    return (
        f"There are no frequencies, because {len(failures)} of {runs} resamples could not be "
        "fitted. A resample repeats some rows and omits others, and here too few different "
        "values were left. Add rows, or choose fewer variables."
    )


def bootstrap(
    data: Dataset | Sequence[Any],
    runs: int = 100,
    seed: int = 0,
    *,
    search_seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    **fit_options: Any,
) -> Bootstrap:
    """Refit on ``runs`` resamples, drawn with replacement within each condition.

    Where the data have replicates, animals or donors are drawn first, and then their rows.
    ``fit_options`` are those of `fit`, whose ``seed`` is ``search_seed`` here. The runs are
    spread over ``workers`` threads (by default one per core) or over the Dask cluster at
    ``scheduler``; neither changes the answer.
    """
    fit_options.pop("debug", None)
    known = [option.name for option in fields(Settings)]
    for name in sorted(fit_options.keys() - known):
        raise DataError(f"There is no option {name!r}. The options are: {', '.join(known)}.")
    settings = Settings(seed=search_seed, **fit_options)
    return bootstrap_with(as_dataset(data), settings, runs, seed, workers, scheduler)


def bootstrap_with(
    dataset: Dataset,
    settings: Settings,
    runs: int,
    seed: int,
    workers: int | None = None,
    scheduler: str | None = None,
    monitor: Monitor | None = None,
) -> Bootstrap:
    require_number("runs", runs, whole=True, least=1)
    require_number("seed", seed, whole=True)
    monitor = monitor or Monitor()
    size = pose(dataset, settings).size  # what is wrong with all the data is no resample's fault
    task = partial(_refit, dataset, settings, seed, monitor.silent())
    ordered = run_resamples(task, runs, monitor, workers, scheduler)
    fitted = [outcome for outcome in ordered if not isinstance(outcome, str)]
    return Bootstrap(
        variables=list(dataset.variables),
        graphs=np.array([graph for graph, _ in fitted], np.int8).reshape(-1, size, size),
        target_sets=np.array([targets for _, targets in fitted], bool).reshape(-1, size),
        runs=int(runs),
        seed=int(seed),
        failures=[outcome for outcome in ordered if isinstance(outcome, str)],
    )


def run_resamples(
    task: Callable[[int], Outcome],
    runs: int,
    monitor: Monitor,
    workers: int | None = None,
    scheduler: str | None = None,
) -> list[Outcome]:
    """The outcome of each run, in the order of the runs and not of their finishing."""
    outcomes = {}
    for run, outcome in run_tasks(task, range(runs), workers, scheduler, monitor):
        outcomes[run] = outcome
        monitor.report(len(outcomes) / runs, f"Resample {len(outcomes)} of {runs}")
    return [outcomes[run] for run in range(runs)]


def _refit(
    dataset: Dataset, settings: Settings, seed: int, monitor: Monitor, run: int
) -> tuple[np.ndarray, np.ndarray] | str:
    """One resample's graph and targets, or the reason why it has none."""
    try:
        result = fit_with(resample(dataset, seed, run), settings, monitor)
    except DataError as error:
        return str(error)
    return result.icpdag.astype(np.int8), indicator(len(result.icpdag), result.targets)
