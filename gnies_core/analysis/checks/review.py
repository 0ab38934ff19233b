"""All checks of the best-scoring graph."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from gnies_core.analysis.advice import advise
from gnies_core.analysis.checks.dependence import check_dependence
from gnies_core.analysis.checks.distribution import check_outliers, check_saturation, check_shape
from gnies_core.analysis.checks.invariance import EFFECTS, check_effects, check_means
from gnies_core.analysis.checks.ratios import Ratios, check_same_factor, ratio_intervals
from gnies_core.analysis.checks.residuals import FitResiduals
from gnies_core.analysis.checks.trends import check_drift, check_linearity
from gnies_core.analysis.checks.verdicts import Check, conclude
from gnies_core.arguments import condition_position
from gnies_core.data.coercion import as_dataset
from gnies_core.data.dataset import Dataset
from gnies_core.data.independence import independent_rows
from gnies_core.errors import DataError
from gnies_core.monitor import Monitor
from gnies_core.search.result import Result
from gnies_core.wording import count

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
# A wrong graph fails these even on data that follow the model.
_GRAPH_CHECKS = (check_effects, check_means, check_dependence, check_same_factor)


class Review(NamedTuple):
    checks: dict[str, Check]  # by key, in the order in which to act on them
    ratios: Ratios
    residuals: FitResiduals
    better_graph: Result | None = None  # scores higher, and passes a check that this graph fails

    @property
    def warnings(self) -> list[Check]:
        return [check for check in self.checks.values() if check.status == "warning"]

    @property
    def model_fit(self) -> Literal["fits", "poorly", "unknown"]:
        """Silence is no support where most checks could not run, or had too few rows to object."""
        if self.warnings:
            return "poorly"
        blind = 2 * self._made < len(self.checks) or self.residuals.result.too_few_rows
        return "unknown" if blind else "fits"

    @property
    def _made(self) -> int:
        return sum(check.status != "untested" for check in self.checks.values())

    @property
    def summary(self) -> str:
        made, skipped = self._made, len(self.checks) - self._made
        rest = f" {count(skipped, 'more check')} could not be made." if skipped else ""
        if self.warnings:
            order = " Start with the first, which may cause the others."
            return (
                f"Read this graph with care: {count(len(self.warnings), 'warning')} from "
                f"{count(made, 'check')}.{rest}{order if len(self.warnings) > 1 else ''}"
            )
        if self.model_fit == "unknown":
            ran = f"only {made} of {len(self.checks)} checks could be made"
            why = ran if skipped > made else "there are too few rows for a check to find much"
            return f"Whether the model fits could not be told: {why}. Treat this graph as a guess."
        if self.better_graph is not None:
            lead = self.better_graph.score - self.residuals.result.score
            return (
                f"The search stopped short. The {self.better_graph.settings.approach} search finds "
                f"a graph that scores {lead:,.1f} higher and passes the checks that this one fails."
            )
        return (
            f"No warning from {count(made, 'check')}.{rest} "
            "That supports the model; it does not prove the graph."
        )


def run_checks(
    data: Dataset | Sequence[Any],
    result: Result,
    control: int | str = 0,
    monitor: Monitor | None = None,
) -> Review:
    """Check ``result`` against the ``data`` that it was fitted to."""
    dataset, monitor = as_dataset(data), monitor or Monitor()
    rows, fitted = independent_rows(dataset), result.statistics.sizes.tolist()
    if rows.sizes.tolist() != fitted or len(dataset.variables) != len(result.variables):
        raise DataError("The result was fitted to other data. Pass the data that `fit` was given.")
    control = condition_position(control, dataset.conditions)
    residuals = FitResiduals(dataset, rows, control, result)
    checks: dict[Callable[[FitResiduals], Check], Check] = {}
    for done, run in enumerate(_CHECKS):
        monitor.report(done / (len(_CHECKS) + 1), f"Check {done + 1} of {len(_CHECKS)}")
        checks[run] = run(residuals)
    suspects = [run for run in _GRAPH_CHECKS if checks[run].status == "warning"]
    better_graph = None
    if suspects:
        monitor.report(len(_CHECKS) / (len(_CHECKS) + 1), "Does another graph pass?")
        advice = advise(dataset, result, monitor.silent())
        if advice.better_graph is not None:
            rival = replace(residuals, result=advice.better_graph)
            failed = {run for run in _GRAPH_CHECKS if run(rival).status == "warning"}
            # If the rival fails a new check, it has only moved the problem.
            for run in set(suspects) - failed if failed <= set(suspects) else ():
                better_graph = advice.better_graph
                checks[run] = _blame_search(checks[run], better_graph)
        if checks[check_effects].status == "warning":
            checks[check_effects] = _locate_effects(
                checks[check_effects], residuals, advice.better_model
            )
    by_key = {check.key: check for check in checks.values()}
    return Review(by_key, ratio_intervals(residuals), residuals, better_graph)


def _blame_search(check: Check, better: Result) -> Check:
    return check._replace(
        status="note",
        verdict=f"{check.findings[0].sentence} A graph with a higher score passes this check, "
        "so the search is probably at fault, and not the data.",
        next_step=f"Switch to the {better.settings.approach} search, which finds that graph.",
    )


def _locate_effects(check: Check, residuals: FitResiduals, flexible: Result | None) -> Check:
    """Changed effects turn arrows round, so the fitted graph often blames the wrong variable.

    The flexible model's graph does not have that bias.
    """
    if flexible is None:
        return check._replace(
            next_step="The change is too small for the flexible model to take up. Lower the "
            "penalty with that model (the “Thorough” preset), and see which edges stay."
        )
    residuals = replace(residuals, result=flexible)
    located = check_effects(residuals)
    if not located.findings:
        return check._replace(
            next_step="Switch to the “Thorough” preset: the graph that it finds needs no "
            "change in effects, so some arrows here probably point the wrong way."
        )
    topic = EFFECTS._replace(
        problem=f"{EFFECTS.problem} (These are effects in the flexible model's graph.)"
    )
    return conclude(topic, residuals, "warning", located.findings)
