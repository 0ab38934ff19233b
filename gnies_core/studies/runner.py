"""Running a study, or the part of it that is still missing."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import pandas as pd

from gnies_core.arguments import require_number
from gnies_core.errors import DataError
from gnies_core.monitor import Monitor
from gnies_core.parallel import run_tasks
from gnies_core.studies.catalogue import PAPER_SIZE, SMALL_SIZE, STUDIES, Study
from gnies_core.studies.firm_claims import STUDY_METHODS
from gnies_core.studies.journal import Journal
from gnies_core.studies.sources import Size
from gnies_core.studies.trial import KEYS, MEASURES, Row, Trial, run_trial

Key = tuple[str, int, int, str]  # setting, model, data set, method


@dataclass(frozen=True)
class Plan:
    name: str
    size: Size = PAPER_SIZE
    methods: tuple[str, ...] | None = None  # None for the study's own
    slow_runs: int | None = None  # slow methods see only so many data sets of each setting
    seed: int = 0
    archive: bytes | None = field(default=None, repr=False)  # without it the tunnel is simulated

    def __post_init__(self) -> None:
        if self.name not in STUDIES:
            raise DataError(f"There is no study {self.name!r}. Use one of: {', '.join(STUDIES)}.")
        for method in self.methods or ():
            if method not in STUDY_METHODS:
                raise DataError(f"There is no method {method!r}. Use: {', '.join(STUDY_METHODS)}.")
            if method == "assess" and not self.study.by_arrows:
                raise DataError("Only the study 'worlds' can score assess. Leave it out here.")
        for name, number in self.size._asdict().items():
            require_number(f"The number of {name}", number, whole=True, least=1)
        if self.slow_runs is not None:
            require_number("The number of slow runs", self.slow_runs, whole=True, least=1)
        require_number("The seed", self.seed, whole=True)

    @property
    def study(self) -> Study:
        return STUDIES[self.name]

    def trials(self) -> Iterator[Trial]:
        methods = tuple(dict.fromkeys(self.methods or self.study.methods))
        quick = tuple(name for name in methods if not STUDY_METHODS[name].slow)
        usual_only = self.study.timed or self.study.by_arrows
        for setting in self.study.settings(self.archive):
            for number, draw in enumerate(setting.source.draws(self.size)):
                chosen = methods if self.slow_runs is None or number < self.slow_runs else quick
                yield Trial(setting, draw, chosen, self.seed, usual_only)


def small_plan(name: str) -> Plan:
    """Quick enough to watch: few data sets, and no kernel tests."""
    plan = Plan(name, SMALL_SIZE)
    if "assess" in plan.study.methods:  # a second for each data set, in two dozen settings
        plan = replace(plan, size=SMALL_SIZE._replace(models=2))
    return replace(plan, methods=tuple(m for m in plan.study.methods if m != "ut-igsp-kernel"))


def run_study(
    plan: Plan,
    journal_path: Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    monitor: Monitor | None = None,
) -> pd.DataFrame:
    """One row for each setting, data set, method and penalty, in the plan's order.

    What the journal already holds is not run again, even if it came from a smaller plan.
    """
    monitor = monitor or Monitor()
    journal = None if journal_path is None else Journal(journal_path, plan.name, plan.seed)
    finished: dict[Key, list[Row]] = {}
    _collect(journal.read() if journal else [], finished)
    trials = list(plan.trials())
    pending = _pending(trials, finished)
    # A monitor cannot travel to another machine; threads use it to stop within a trial.
    work = run_trial if scheduler else partial(run_trial, monitor=monitor.silent())
    done = len(trials) - len(pending)
    _report(monitor, done, len(trials))
    for _, rows in run_tasks(work, pending, workers, scheduler, monitor.silent()):
        if journal:
            journal.add(rows)
        _collect(rows, finished)
        done += 1
        _report(monitor, done, len(trials))
    ordered = [row for t in trials for name in t.methods for row in finished[_key(t, name)]]
    return tidy_table(ordered)


def tidy_table(rows: list[Row]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=[*KEYS, *MEASURES, "failure"])
    return table.astype(dict.fromkeys(MEASURES, float))


def _key(trial: Trial, method: str) -> Key:
    return (trial.setting.name, *trial.draw, method)


def _collect(rows: list[Row], finished: dict[Key, list[Row]]) -> None:
    for row in rows:
        known = finished.setdefault(
            (row["setting"], row["model"], row["dataset"], row["method"]), []
        )
        if all(row["penalty"] != other["penalty"] for other in known):  # two runs, one journal
            known.append(row)


def _pending(trials: list[Trial], finished: dict[Key, list[Row]]) -> list[Trial]:
    """The settings take turns, so that the progress so far predicts the time left."""
    missing = (
        trial._replace(methods=tuple(m for m in trial.methods if _key(trial, m) not in finished))
        for trial in trials
    )
    return sorted((t for t in missing if t.methods), key=lambda trial: trial.draw[::-1])


def _report(monitor: Monitor, done: int, total: int) -> None:
    monitor.report(done / total, f"{done:,} of {total:,} data sets")
