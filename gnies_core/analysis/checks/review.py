"""All checks of one fit."""

from typing import NamedTuple

from gnies_core.analysis.advice import best_settings
from gnies_core.analysis.checks.dependence import check_dependence
from gnies_core.analysis.checks.distribution import check_outliers, check_saturation, check_shape
from gnies_core.analysis.checks.invariance import EFFECTS, check_effects, check_means
from gnies_core.analysis.checks.ratios import Ratios, check_same_factor, ratio_intervals
from gnies_core.analysis.checks.residuals import Residuals
from gnies_core.analysis.checks.trends import check_drift, check_linearity
from gnies_core.analysis.checks.verdicts import Check, conclude
from gnies_core.data.dataset import Dataset
from gnies_core.data.wording import count
from gnies_core.monitor import Monitor
from gnies_core.search.fit import fit_with
from gnies_core.search.result import Result

# In the order to fix things: an earlier problem often causes the later ones.
_CHECKS = (
    check_shape,
    check_outliers,
    check_saturation,
    check_drift,
    check_effects,
    check_linearity,
    check_means,
    check_dependence,
    check_same_factor,
)


class Review(NamedTuple):
    checks: dict[str, Check]  # by key, in the order in which to act on them
    ratios: Ratios
    residuals: Residuals

    @property
    def warnings(self) -> list[Check]:
        return [check for check in self.checks.values() if check.status == "warning"]

    @property
    def summary(self) -> str:
        made = sum(check.status != "untested" for check in self.checks.values())
        skipped = len(self.checks) - made
        rest = f" {count(skipped, 'more check')} could not be made." if skipped else ""
        if self.warnings:
            return (
                f"Read this graph with care: {count(len(self.warnings), 'warning')} from "
                f"{count(made, 'check')}.{rest} Start with the first, which may cause the others."
            )
        return (
            f"No warning from {count(made, 'check')}.{rest} "
            "That supports the model; it does not prove the graph."
        )


def run_checks(
    dataset: Dataset, result: Result, control: int = 0, monitor: Monitor | None = None
) -> Review:
    monitor = monitor or Monitor()
    residuals = Residuals(dataset, result, control)
    checks = {}
    for done, run in enumerate(_CHECKS):
        monitor.report(done / len(_CHECKS), f"Check {done + 1} of {len(_CHECKS)}")
        check = run(residuals)
        if run is check_effects and check.status == "warning":
            check = _locate_changed_effects(check, monitor.silent())
        checks[check.key] = check
    return Review(checks, ratio_intervals(residuals), residuals)


def _locate_changed_effects(check: Check, monitor: Monitor) -> Check:
    """Changed effects turn arrows round, so the fitted graph often blames the wrong variable.

    The flexible model's graph does not have that bias.
    """
    dataset, result = check.residuals.dataset, check.residuals.result
    if result.settings.model == "flexible":
        return check._replace(next_step="Lower λ, so that smaller changes are modelled too.")
    settings = best_settings(result.settings, len(dataset.variables), len(dataset.conditions))
    flexible = Residuals(dataset, fit_with(dataset, settings, monitor), check.residuals.control)
    located = check_effects(flexible)
    if not located.findings:
        return check._replace(
            next_step="Switch to the “Best answer” preset: the graph that it finds needs no "
            "change in effects, so some arrows here probably point the wrong way."
        )
    topic = EFFECTS._replace(
        problem=f"{EFFECTS.problem} (These are effects in the flexible model's graph.)"
    )
    return conclude(topic, flexible, "warning", located.findings)
