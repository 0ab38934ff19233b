"""Noise variances relative to the control: their intervals, and the paper's Assumption 1."""

from typing import NamedTuple

import numpy as np
from scipy import special

from gnies_core.analysis.checks.invariance import NEEDS_CONDITIONS
from gnies_core.analysis.checks.residuals import FitResiduals, unit_columns
from gnies_core.analysis.checks.verdicts import ALONE, LEVEL, Check, Finding, Topic, conclude
from gnies_core.graph.completion import complete_for_conditions
from gnies_core.wording import join, listing, quote

CONFIDENCE = 0.95
_LEAST_RATIO = 1.25  # a smaller change in variance does not count as one
_MOST_SPREAD = 0.025  # standard deviation of log ratios that still counts as one factor
_NO_COINCIDENCE = 5  # this many variables do not change by one factor by chance

SAME_FACTOR = Topic(
    "same_factor",
    "One factor for all targets",
    fine="No condition changes the variability of all its targets by the same factor.",
    problem="One common factor says nothing about the directions among them.",
    remedy="Read the arrows among these variables as undirected unless other evidence settles "
    "them. Rule out a change of gain or dilution, or perturb one of them alone.",
    untested=NEEDS_CONDITIONS,
)
HARMLESS_FACTOR = SAME_FACTOR._replace(
    problem="No arrow in this graph depends on telling them apart.", remedy="Nothing to do."
)


class Ratios(NamedTuple):
    """Conditions × variables. From the residuals, for targets and other variables alike."""

    estimates: np.ndarray
    low: np.ndarray
    high: np.ndarray


def ratio_intervals(residuals: FitResiduals) -> Ratios:
    """F intervals that take the graph as given, widened where the noise has heavy tails."""
    freedom, control, tail = _freedom(residuals), residuals.control, (1 - CONFIDENCE) / 2
    estimates = residuals.variances / residuals.variances[control]
    low = estimates / special.fdtri(freedom, freedom[control], 1 - tail)
    high = estimates / special.fdtri(freedom, freedom[control], tail)
    low[control] = high[control] = 1
    return Ratios(estimates, low, high)


def _freedom(residuals: FitResiduals) -> np.ndarray:
    """Of the chi-square that varies as much as each residual variance does."""
    sizes = residuals.result.statistics.sizes[:, None]
    kurtosis = [len(kept) * ((unit_columns(kept) ** 2) ** 2).sum(axis=0) for kept in residuals.kept]
    return 2 * (sizes - 1) / (np.maximum(kurtosis, 3) - 1)


def check_same_factor(residuals: FitResiduals) -> Check:
    result, control = residuals.result, residuals.control
    if len(result.conditions) == 1:
        return conclude(SAME_FACTOR, residuals, "untested")
    logs = np.log(residuals.variances / residuals.variances[control])
    errors = special.polygamma(1, _freedom(residuals) / 2)
    errors = np.sqrt(errors + errors[control])
    changed = np.abs(logs) > np.maximum(np.log(_LEAST_RATIO), -special.ndtri(LEVEL / 2) * errors)
    changed &= np.isin(np.arange(len(result.variables)), list(result.targets))
    groups = {
        e: np.flatnonzero(hit)
        for e, hit in enumerate(changed)
        if hit.sum() > 1 and _is_one_factor(logs[e, hit], errors[e, hit])
    }
    if not groups:
        busiest = int(np.abs(logs).sum(axis=1).argmax())
        miss = Finding(int(np.abs(logs[busiest]).argmax()), ALONE, busiest, "")
        return conclude(SAME_FACTOR, residuals, "ok")._replace(closest=miss)
    doubtful = _arrows_in_doubt(residuals, changed, groups)
    harmful: list[Finding] = []
    harmless: list[Finding] = []
    for e, group in groups.items():
        arrows = [arrow for arrow in doubtful if set(arrow) <= set(group)]
        finding = _describe(residuals, e, group, np.exp(logs[e, group].mean()), arrows)
        (harmful if arrows or len(group) >= _NO_COINCIDENCE else harmless).append(finding)
    if harmful:
        return conclude(SAME_FACTOR, residuals, "warning", harmful)
    return conclude(HARMLESS_FACTOR, residuals, "note", harmless)


def _is_one_factor(logs: np.ndarray, errors: np.ndarray) -> bool:
    """No evidence that they differ, or a difference too small to orient an edge reliably."""
    weights = errors**-2
    cochran_q = weights @ (logs - np.average(logs, weights=weights)) ** 2
    alike = special.chdtrc(len(logs) - 1, cochran_q) > 0.02
    return bool(alike or logs.std() < _MOST_SPREAD)


def _arrows_in_doubt(
    residuals: FitResiduals, changed: np.ndarray, groups: dict[int, np.ndarray]
) -> list[tuple[int, int]]:
    """Those lost when each group counts as one intervention, as for Yang et al. (2018)."""
    result = residuals.result
    grouped = np.isin(np.arange(len(changed)), list(groups))
    alone = result.targets - set(np.flatnonzero(changed[grouped].any(axis=0)))
    alone |= set(np.flatnonzero(changed[~grouped].any(axis=0)))
    family = [set(), *({int(j)} for j in alone), *(set(g.tolist()) for g in groups.values())]
    safe = complete_for_conditions(result.dag, family)
    lost = (result.icpdag > result.icpdag.T) & (safe.T == 1) & ~result.oriented_by_knowledge
    return [(i, j) for i, j in np.argwhere(lost).tolist()]


def _describe(
    residuals: FitResiduals, e: int, group: np.ndarray, factor: float, arrows: list[tuple[int, int]]
) -> Finding:
    names = residuals.dataset.variables
    who = "every variable" if len(group) == len(names) else listing((names[j] for j in group), 4)
    times = float(f"{max(factor, 1 / factor):.2g}")
    sentence = (
        f"In {quote(residuals.dataset.conditions[e])} the variability of {who} "
        f"{'rises' if factor > 1 else 'falls'} by the same factor, about {times:,g}-fold."
    )
    if arrows:
        spelled = join((f"{quote(names[i])} → {quote(names[j])}" for i, j in arrows), 3)
        sentence += f" That leaves the direction of {spelled} in doubt."
    return Finding(int(group[0]), ALONE, e, sentence)
