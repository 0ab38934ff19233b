"""Doing what the flags of ``gnies-explorer fit`` ask for."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from gnies_core import __version__
from gnies_core.analysis.bootstrap import bootstrap_with
from gnies_core.data.dataset import Dataset
from gnies_core.errors import DataError, NeedsJointSearch
from gnies_core.monitor import Monitor
from gnies_core.reading.tables.names import guess_control
from gnies_core.search.fit import fit_with
from gnies_core.search.result import Result
from gnies_core.search.settings import STRICT_EBIC, Settings
from gnies_core.storage import Analysis, is_analysis, open_analysis
from gnies_core.storage.originals import original_files
from gnies_core.wording import join, listing, quote
from gnies_ui.cli.reading import read_files
from gnies_ui.cli.reading_flags import given_reading_flags
from gnies_ui.cli.terminal import warn
from gnies_ui.frame.settings import presets
from gnies_ui.present.verdict.summary import Verdict, verdict_of

_NEEDS_APPROACH = {"direction": "rank", "effort": "joint"}


def analyse(options: argparse.Namespace, monitor: Monitor) -> tuple[Analysis, list[str]]:
    """The analysis, and remarks about this run that are no part of it."""
    reopening = any(map(is_analysis, options.files))
    analysis, remarks = (_reopen if reopening else _read_and_fit)(options, monitor)
    if options.assess:
        analysis = assessed(analysis, options.seed, monitor)
    if options.bootstrap:
        settings, runs = analysis.settings, options.bootstrap
        seed = settings.seed if options.seed is None else options.seed
        found = bootstrap_with(
            analysis.dataset, settings, runs, seed, scheduler=options.scheduler, monitor=monitor
        )
        analysis = replace(analysis, bootstrap=found)
    remarks += [
        f"--{flag} had no effect: only --approach {approach} uses it."
        for flag, approach in _NEEDS_APPROACH.items()
        if getattr(options, flag) is not None and analysis.settings.approach != approach
    ]
    if options.assess and analysis.settings.known_targets:
        remarks.append(
            "The probabilities do not use --known-targets, which names no condition. "
            "They use --hit CONDITION,VARIABLE."
        )
    return analysis, remarks


def assessed(analysis: Analysis, seed: int | None, monitor: Monitor) -> Analysis:
    """With its support. One that it already holds stays, unless another seed is asked for."""
    from gnies_core import assess

    if analysis.support is not None and seed in (None, analysis.support.seed):
        return analysis
    dataset, settings = analysis.dataset, analysis.settings
    seed = settings.seed if seed is None else seed
    support = assess(dataset, analysis.control, seed, settings.knowledge, monitor=monitor)
    return replace(analysis, support=support)


def verdict_on(analysis: Analysis, monitor: Monitor) -> Verdict | None:
    """None without the support. It runs the checks."""
    if analysis.support is None:
        return None
    from gnies_core.analysis.checks import run_checks

    review = run_checks(analysis.dataset, analysis.result, analysis.control, monitor)
    return verdict_of(analysis.support, review, analysis.dataset, analysis.settings.knowledge)


def _read_and_fit(options: argparse.Namespace, monitor: Monitor) -> tuple[Analysis, list[str]]:
    monitor.report(0, "Reading")
    dataset, choices, questions = read_files(options)
    control = _control(options.control, dataset, guess_control(dataset.conditions))
    if options.approach is None and presets.is_wide(dataset):
        warn(
            f"With {len(dataset.variables)} variables the greedy search is slow. "
            f"'--approach joint --ebic {STRICT_EBIC}' is quicker, and usually more accurate."
        )
    result = _fit(dataset, _settings(options, dataset, Settings()), monitor)
    title = join((Path(file).resolve().name for file in options.files), limit=1)
    analysis = Analysis(dataset, result, control=control, title=title, reading=choices.to_json())
    if options.save is not None:
        analysis = replace(analysis, files=original_files(options.files))
    return analysis, questions


def _reopen(options: argparse.Namespace, monitor: Monitor) -> tuple[Analysis, list[str]]:
    if len(options.files) > 1:
        raise DataError("A saved analysis cannot be combined with other files. Give it alone.")
    if given := given_reading_flags(options):
        raise DataError(
            f"A saved analysis holds its data as they were read, so {join(given)} cannot change "
            "them. Fit the original files instead."
        )
    saved = open_analysis(options.files[0])
    control = _control(options.control, saved.dataset, saved.control)
    settings, remarks = _settings(options, saved.dataset, saved.settings), []
    if (control, settings.knowledge) != (saved.control, saved.settings.knowledge):
        if saved.support is not None and not options.assess:
            remarks.append(
                "The saved probabilities belong to another control or other knowledge, and were "
                "left out. Add --assess for new ones."
            )
        saved = replace(saved, control=control, support=None)
    if settings == saved.settings:
        return saved, remarks
    result = _fit(saved.dataset, settings, monitor)
    if saved.bootstrap is not None and not options.bootstrap:
        remarks.append("The saved bootstrap belongs to other settings and was left out.")
    return replace(saved, result=result, bootstrap=None, version=__version__), remarks


def _fit(dataset: Dataset, settings: Settings, monitor: Monitor) -> Result:
    monitor.report(0, "Searching")
    try:
        return fit_with(dataset, settings, monitor)
    except NeedsJointSearch as error:
        raise DataError(f"{error}\n  The flag for the joint search: --approach joint") from None


def _control(name: str | None, dataset: Dataset, default: int) -> int:
    return default if name is None else _condition("As --control", name, dataset)


def _condition(place: str, name: str, dataset: Dataset) -> int:
    if name not in dataset.conditions:
        raise DataError(
            f"There is no condition {quote(name)}. {place}, give one of "
            f"{listing(dataset.conditions, 20)}."
        )
    return dataset.conditions.index(name)


def _settings(options: argparse.Namespace, dataset: Dataset, base: Settings) -> Settings:
    for condition, _ in options.hit or ():
        _condition("Before the comma of --hit", condition, dataset)
    knowledge = _given(
        hits=options.hit,
        forbidden=options.forbid,
        required=options.require,
        tiers=options.tier,
        non_targets=options.non_targets,
        max_parents=options.max_parents,
    )
    changes = _given(
        approach=options.approach,
        model=options.model,
        ebic=options.ebic,
        center=None if options.means is None else not options.means,
        direction=options.direction,
        effort=options.effort,
        seed=options.seed,
        known_targets=options.known_targets,
    )
    if options.penalty is not None:
        changes["lmbda"] = presets.lmbda_for(options.penalty, dataset)
    return replace(base, knowledge=replace(base.knowledge, **knowledge), **changes)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
