"""What pages ask for: this visitor's data, and the result that belongs to the settings."""

from collections.abc import Callable, Hashable
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import streamlit as st

from gnies_core import __version__
from gnies_core.data.dataset import Dataset
from gnies_core.data.truth import Truth
from gnies_core.errors import DataError
from gnies_core.examples.catalogue import EXAMPLES
from gnies_core.examples.catalogue import load_example as read_example
from gnies_core.monitor import Monitor
from gnies_core.search.settings import Settings
from gnies_core.simulation.scenario import Scenario, simulate
from gnies_core.storage import Analysis
from gnies_ui.frame import browser_tab, choices, jobs
from gnies_ui.frame.browser_tab import workspace
from gnies_ui.frame.parts import widgets
from gnies_ui.frame.server.public_data import made_once
from gnies_ui.frame.server.registry import Workspace, new_id
from gnies_ui.frame.server.turns import Priority
from gnies_ui.frame.settings import link_parameters, presets
from gnies_ui.present import text
from gnies_ui.present.views import BEST_SCORING

if TYPE_CHECKING:
    from gnies_core.analysis.bootstrap import Bootstrap
    from gnies_core.analysis.checks import Review
    from gnies_core.changes.table import Changes
    from gnies_core.search.result import Result
    from gnies_core.support.result import Support

T = TypeVar("T")

FITTING = "Searching for the graph"
ASSESSING = "Weighing the evidence"
RESAMPLING = "Refitting on resampled rows"


def load(
    dataset: Dataset,
    *,
    title: str,
    origin: str,
    control: int = 0,
    truth: Truth | None = None,
    scenario: Scenario | None = None,
    reading: dict[str, Any] | None = None,
    keep_settings: bool = False,
) -> None:
    """Make ``dataset`` the current data. ``keep_settings`` is for a new version of the same."""
    work = workspace()
    if work.irreplaceable and origin != "files" and not keep_settings:
        work = browser_tab.attach()  # the visitor's own data stay one click away, on Start
    old = work.dataset
    if keep_settings and old is not None:
        work.settings, lost = presets.carry_over(work.settings, old, dataset)
        if lost:
            browser_tab.notify(
                f"Settings about {text.listing(lost)} were removed with the variable."
            )
    else:
        work.settings = presets.starting(dataset, origin)
        work.data_id, work.positions, work.page_state = new_id(), {}, {}
    work.dataset, work.title, work.origin, work.control = dataset, title, origin, control
    work.truth, work.scenario, work.reading, work.source = truth, scenario, reading, {}
    if old is not None and old is not dataset:
        work.jobs.discard(lambda key, _: isinstance(key, tuple) and any(k is old for k in key))
    browser_tab.attach(work)


def load_example(name: str) -> None:
    dataset, truth = made_once(name, lambda: read_example(name))
    example = EXAMPLES[name]
    load(dataset, title=example.title, origin="example", truth=truth, scenario=example.scenario)
    workspace().source = link_parameters.name_example(name)


def load_scenario(scenario: Scenario, keep_settings: bool = False) -> None:
    dataset, truth = made_once(scenario, lambda: simulate(scenario)[:2])
    load(
        dataset,
        title="Simulated data",
        origin="simulation",
        truth=truth,
        scenario=scenario,
        keep_settings=keep_settings,
    )
    workspace().source = link_parameters.name_scenario(scenario)


def open_analysis(analysis: Analysis) -> None:
    """Show a saved analysis as it was saved, without fitting again."""
    dataset = analysis.dataset
    load(
        dataset,
        title=analysis.title,
        origin="saved",
        control=analysis.control,
        truth=analysis.truth,
        scenario=link_parameters.read_scenario(analysis.scenario) if analysis.scenario else None,
        reading=analysis.reading,
    )
    work = workspace()
    work.settings, _ = presets.by_name(analysis.settings, dataset.variables, dataset.variables)
    if analysis.result is not None:
        adopt(analysis.result)
        if analysis.support is None:
            choices.open_view(BEST_SCORING)
    work.uploads = analysis.files
    work.page_state["saved by"] = analysis.version, (analysis.result, analysis.support)
    work.positions = dict(analysis.positions or {})
    if analysis.support is not None:
        work.jobs.remember(_support_key(work), analysis.support, ASSESSING)
    if (saved := analysis.bootstrap) is not None:
        work.bootstrap_runs, work.bootstrap_seed = saved.runs, saved.seed
        work.jobs.remember(bootstrap_key(), saved, RESAMPLING)


def adopt(result: "Result") -> None:
    """Take over the settings of a fit of the current data, and the fit with them."""
    work = workspace()
    work.settings, _ = presets.by_name(result.settings, result.variables, result.variables)
    work.jobs.remember(_fit_key(work, work.settings), result, FITTING)


def finished_analysis(work: Workspace) -> Analysis | None:
    """The work as it stands, with the answers that are ready. It calls no Streamlit."""
    if work.dataset is None:
        return None
    result = work.jobs.answer(_fit_key(work, work.settings))
    support = work.jobs.answer(_support_key(work))
    version, saved = work.page_state.get("saved by", (__version__, ()))
    return Analysis(
        work.dataset,
        result,
        bootstrap=work.jobs.answer(_bootstrap_key(work)),
        control=work.control,
        truth=work.truth,
        title=work.title,
        version=version if {result, support} <= {*saved, None} else __version__,
        reading=work.reading,
        scenario=asdict(work.scenario) if work.scenario else None,
        support=support,
        positions=dict(work.positions) or None,
        settings_without_result=work.settings if result is None else None,
        files=work.uploads,
    )


def change_settings(**changes: Any) -> None:
    workspace().change_settings(**changes)


def require_data() -> Dataset:
    """The current data; without any, the page ends here and says where to get some."""
    dataset = workspace().dataset
    if dataset is None:
        sentence = "There are no data yet. Open an example on Start, or bring your own on Data."
        widgets.next_step(sentence, "start", "data")
        st.stop()
    return dataset


def require_result(settings: Settings | None = None) -> "Result":
    """The fit for the current (or the given) settings; until there is one, the page ends here."""
    if (result := current_result(settings)) is None:
        st.stop()
    return result


def current_result(settings: Settings | None = None) -> "Result | None":
    """As `require_result`, but the page goes on without it."""
    chosen = settings or workspace().settings
    search = partial(_search, require_data(), chosen)
    return jobs.background(_fit_key(workspace(), chosen), search, FITTING, 8, Priority.PAGE)


def _search(dataset: Dataset, settings: Settings, monitor: Monitor) -> "Result":
    from gnies_core.search.fit import fit_with

    return fit_with(dataset, settings, monitor)


def current_support() -> "Support | None":
    """What the current data support; None, having drawn its progress or why there is none."""
    dataset, work = require_data(), workspace()
    control, knowledge = work.control, work.settings.knowledge

    def weigh(monitor: Monitor) -> "Support":
        from gnies_core import assess

        return assess(dataset, control, knowledge=knowledge, monitor=monitor)

    return jobs.background(_support_key(work), weigh, ASSESSING)


def remembered(name: str, describe: Callable[[Dataset, int], T]) -> T:
    """Something small about the current data and control, worked out once for them."""
    work = workspace()
    subject = require_data(), work.control
    if work.extras.get(name, [None])[0] != subject:
        work.extras[name] = subject, describe(*subject)
    return work.extras[name][1]


def current_changes() -> "Changes | None":
    """What each treatment changed. It needs no graph and no compiled code."""
    from gnies_core.changes.table import changes_of

    dataset, control = require_data(), workspace().control
    key = ("changes", dataset, control)
    return jobs.background(key, lambda _: changes_of(dataset, control), "Comparing the groups")


def support_refusal() -> DataError | None:
    return _refusal(support_key())


def fit_refusal() -> DataError | None:
    return _refusal(_fit_key(workspace(), workspace().settings))


def _refusal(key: Hashable) -> DataError | None:
    job = workspace().jobs.find(key)
    return job.error if job is not None and isinstance(job.error, DataError) else None


def current_review(result: "Result") -> "Review | None":
    """The checks of the current data; None while they run."""
    from gnies_core.analysis.checks import run_checks

    dataset, control = require_data(), workspace().control
    return jobs.background(
        ("checks", dataset, result, control),
        lambda monitor: run_checks(dataset, result, control, monitor),
        "Checking the model",
        keep=1,
    )


def current_bootstrap() -> "Bootstrap | None":
    """The bootstrap of the current data and settings, if one has finished."""
    return jobs.finished(bootstrap_key())


def support_key() -> Hashable:
    return _support_key(workspace())


def bootstrap_key() -> Hashable:
    return _bootstrap_key(workspace())


def penalty_path_key() -> Hashable:
    return ("penalty path", workspace().dataset, workspace().settings)


def _bootstrap_key(work: Workspace) -> Hashable:
    return ("bootstrap", work.dataset, work.settings, work.bootstrap_runs, work.bootstrap_seed)


def _support_key(work: Workspace) -> Hashable:
    return ("support", work.dataset, work.control, work.settings.knowledge)


def _fit_key(work: Workspace, settings: Settings) -> Hashable:
    return ("fit", work.dataset, settings)
