"""Doing what the flags of ``gnies-explorer fit`` ask for."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from gnies_core import __version__
from gnies_core.analysis.bootstrap import bootstrap_with
from gnies_core.arguments import condition_position, index_of
from gnies_core.data.dataset import Dataset
from gnies_core.data.design import Suggested, suggested_hits
from gnies_core.data.factors import factors_of
from gnies_core.errors import DataError, NeedsJointSearch
from gnies_core.monitor import Monitor
from gnies_core.reading.design.fixes import defects_of
from gnies_core.reading.tables.names import guess_control
from gnies_core.search.fit import fit_with
from gnies_core.search.knowledge import Knowledge, resolve
from gnies_core.search.settings import STRICT_EBIC, Settings
from gnies_core.storage import Analysis, is_analysis, open_analysis
from gnies_core.storage.originals import original_files
from gnies_core.support.result import METHOD
from gnies_core.wording import join, listing, quote
from gnies_ui.cli.reading import read_files
from gnies_ui.cli.reading_flags import given_reading_flags
from gnies_ui.cli.terminal import warn
from gnies_ui.frame.settings import presets

if TYPE_CHECKING:
    from gnies_ui.present.verdict.answers import Answers

_NEEDS_APPROACH = {"direction": "rank", "effort": "joint"}


class Run(NamedTuple):
    analysis: Analysis
    remarks: list[str]  # about this run, and no part of the analysis
    refusals: dict[str, str]  # why "fit" or "assess" gave no answer, where the rest did
    scientific: bool  # it answers the scientist's questions, and not only with the paper's graph

    @property
    def notes(self) -> list[str]:
        """A remark that repeats a note, with the flags that answer it, takes that note's place."""
        repeated = {remark.partition("\n")[0] for remark in self.remarks}
        return [note for note in self.analysis.notes if note not in repeated] + self.remarks


def analyse(options: argparse.Namespace, monitor: Monitor) -> Run:
    reopening = any(map(is_analysis, options.files))
    analysis, remarks = _reopen(options) if reopening else _read(options, monitor)
    for name in dict(options.predict or ()):
        index_of(name, analysis.dataset.variables)
    scientific, refusals = options.assess or analysis.support is not None, {}
    searching = not scientific or options.best_graph or options.json or options.save is not None
    if analysis.result is None and searching:
        try:
            analysis = _fitted(analysis, options, monitor)
        except DataError as error:
            if not scientific:
                raise
            refusals["fit"] = str(error)
    if options.assess:
        analysis, refused = assessed(analysis, options.seed, monitor)
        refusals |= refused
    if options.bootstrap and analysis.result is not None:
        settings, runs = analysis.settings, options.bootstrap
        seed = settings.seed if options.seed is None else options.seed
        found = bootstrap_with(
            analysis.dataset, settings, runs, seed, scheduler=options.scheduler, monitor=monitor
        )
        analysis = replace(analysis, bootstrap=found)
    return Run(analysis, remarks + _on_flags(options, analysis), refusals, scientific)


def assessed(
    analysis: Analysis, seed: int | None, monitor: Monitor
) -> tuple[Analysis, dict[str, str]]:
    """With its support, or else with the reason why only the responses can be given.

    A support that it already holds stays, unless another seed is asked for.
    """
    from gnies_core import assess, responses

    if analysis.support is not None and seed in (None, analysis.support.seed):
        return analysis, {}
    dataset, settings = analysis.dataset, analysis.settings
    seed = settings.seed if seed is None else seed
    try:
        support = assess(dataset, analysis.control, seed, settings.knowledge, monitor=monitor)
    except DataError as error:
        if not responses(dataset, analysis.control)["probability"].any():
            raise
        return replace(analysis, support=None), {"assess": str(error)}
    return replace(analysis, support=support), {}


def answered(
    analysis: Analysis,
    refusals: dict[str, str],
    monitor: Monitor,
    what_if: Sequence[tuple[str, float | None]] = (),
) -> "Answers":
    """It runs the checks and the self-test."""
    from gnies_core.analysis.checks import review_support
    from gnies_core.changes.table import changes_of
    from gnies_ui.present.verdict.answers import answers_to

    dataset, support, review = analysis.dataset, analysis.support, None
    if support is not None:
        review = review_support(dataset, support, analysis.settings.knowledge, monitor)
    changes = changes_of(dataset, analysis.control)
    return answers_to(analysis, changes, review, refusals.get("assess", ""), what_if)


def _read(options: argparse.Namespace, monitor: Monitor) -> tuple[Analysis, list[str]]:
    monitor.report(0, "Reading")
    dataset, choices, questions = read_files(options)
    control = _control(options.control, dataset, guess_control(dataset.conditions))
    analysis = Analysis(
        dataset,
        None,
        control=control,
        title=join((Path(file).resolve().name for file in options.files), limit=1),
        reading=choices.to_json(),
        settings_without_result=_settings(options, dataset, control, Settings()),
        files=() if options.save is None else original_files(options.files),
    )
    return analysis, questions


def _reopen(options: argparse.Namespace) -> tuple[Analysis, list[str]]:
    """Without whatever the flags make stale."""
    if len(options.files) > 1:
        raise DataError("A saved analysis cannot be combined with other files. Give it alone.")
    if given := given_reading_flags(options):
        raise DataError(
            f"A saved analysis holds its data as they were read, so {join(given)} cannot change "
            "them. Fit the original files instead."
        )
    saved = open_analysis(options.files[0])
    control = _control(options.control, saved.dataset, saved.control)
    settings, remarks = _settings(options, saved.dataset, control, saved.settings), []
    if (control, settings.knowledge) != (saved.control, saved.settings.knowledge):
        if saved.support is not None and not options.assess:
            remarks.append(
                "The saved probabilities belong to another control or other knowledge, and were "
                "left out. Add --assess for new ones."
            )
        saved = replace(saved, control=control, support=None)
    if options.recompute or (options.predict and saved.support and saved.support.method < METHOD):
        saved = replace(saved, support=None)
    elif saved.support is not None and saved.support.method < METHOD:
        remarks.append(
            "These probabilities are shown as an older release saved them. "
            "Add --recompute for those of this release."
        )
    if settings == saved.settings:
        return saved, remarks
    if saved.bootstrap is not None and not options.bootstrap:
        remarks.append("The saved bootstrap belongs to other settings and was left out.")
    return replace(saved, result=None, bootstrap=None, settings_without_result=settings), remarks


def _fitted(analysis: Analysis, options: argparse.Namespace, monitor: Monitor) -> Analysis:
    dataset, settings = analysis.dataset, analysis.settings
    slow = settings.approach == "greedy" and presets.is_wide(dataset)
    if slow and options.approach is None and not defects_of(dataset):
        warn(
            f"With {len(dataset.variables)} variables the greedy search is slow. "
            f"'--approach joint --ebic {STRICT_EBIC}' is quicker, and usually more accurate."
        )
    monitor.report(0, "Searching")
    try:
        result = fit_with(dataset, settings, monitor)
    except NeedsJointSearch as error:
        raise DataError(f"{error}\n  The flag for the joint search: --approach joint") from None
    return replace(analysis, result=result, settings_without_result=None, version=__version__)


def _on_flags(options: argparse.Namespace, analysis: Analysis) -> list[str]:
    settings = analysis.settings
    remarks = [
        f"--{flag} had no effect: only --approach {approach} uses it."
        for flag, approach in _NEEDS_APPROACH.items()
        if getattr(options, flag) is not None and settings.approach != approach
    ]
    if options.block and not options.assess:
        remarks.append("--block had no effect: only --assess uses it.")
    if not options.assess:
        return remarks
    if settings.known_targets:
        remarks.append(
            "The probabilities do not use --known-targets, which names no treatment. "
            "They use --hit TREATMENT,VARIABLE."
        )
    hits, blocks = _suggested(analysis.dataset, analysis.control, settings.knowledge)
    guesses = [f"{label} acts on {name}" for label, name in hits]
    guesses += [f"{label} blocks {name}" for label, name in blocks]
    if guesses:
        remarks.append(
            f"The names suggest that {join(guesses, 4)}. If that is right, it can settle more "
            "directions.\n  To use it: --accept-suggested"
        )
    return remarks


def _suggested(dataset: Dataset, control: int, known: Knowledge) -> Suggested:
    """What the names suggest of the treatments about which nothing was said."""
    told = {label for label, _ in (*known.hits, *known.blocks)}
    found = suggested_hits(dataset, control)
    return Suggested(*([pair for pair in pairs if pair[0] not in told] for pairs in found))


def _control(name: str | None, dataset: Dataset, default: int) -> int:
    try:
        return default if name is None else condition_position(name, dataset.conditions)
    except DataError:
        raise DataError(
            f"There is no condition {quote(name)}. As --control, give one of "
            f"{listing(dataset.conditions, 20)}."
        ) from None


def _settings(
    options: argparse.Namespace, dataset: Dataset, control: int, base: Settings
) -> Settings:
    given = _given(
        hits=options.hit,
        blocks=options.block,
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
    known = replace(base.knowledge, **given)
    if options.accept_suggested:
        hits, blocks = _suggested(dataset, control, known)
        known = replace(known, hits=[*known.hits, *hits], blocks=[*known.blocks, *blocks])
    settings = replace(base, knowledge=known, **changes)
    # A slip in a flag is refused here, where it cannot pass for a limit of the data.
    resolve(known, settings.known_targets, dataset.variables)
    for flag, pairs in (("--hit", options.hit), ("--block", options.block)):
        for label, _ in pairs or ():
            _require_treatment(flag, label, dataset, control)
    return settings


def _require_treatment(flag: str, label: str, dataset: Dataset, control: int) -> None:
    factors = factors_of(dataset, control)
    levels = [level for factor in factors for level in (*factor.levels, factor.name)]
    if label not in (*dataset.conditions, *levels):
        usual = [name for f in factors for name in (f.levels[1:] if f.values is None else [f.name])]
        raise DataError(
            f"There is no condition {quote(label)}, and no treatment of that name. Before the "
            f"comma of {flag}, give one of {listing(usual or dataset.conditions, 20)}."
        )


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
