"""Hide each treatment, and predict what it did from the rest: a test that assumes no model."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gnies_core.data.dataset import Dataset
from gnies_core.monitor import Monitor
from gnies_core.search.knowledge import Knowledge
from gnies_core.support.assess import support_of
from gnies_core.support.graphs.averaging import Effort
from gnies_core.support.inference import Prepared, prepare
from gnies_core.support.model.building import total_effects
from gnies_core.support.prediction import outcomes_of
from gnies_core.support.problem import Problem
from gnies_core.support.result import LIKELY, Support
from gnies_core.support.rules import Rules

_MOST_FOLDS = 5  # more treatments are hidden several at a time
_EFFORT, _DRAWS = Effort(chains=2, steps=0.4), 40
# Whatever a model gets wrong looks like a target to it, so it may excuse only so many variables.
_MOST_TARGETS = 2
_CLEAR = 3.0  # how many times larger than by chance the squared changes must be
_LEAST_CHANGES = 5
_RESAMPLES = 1000
_COLUMNS = ["treatment", "variable", "predicted", "observed"]


@dataclass(frozen=True, eq=False)
class SelfTest:
    """``skill`` is 1 - squared error / squared observed change, with a 95% interval.

    It is 1 for perfect predictions, and 0 for the guess that nothing else moves. Where it is None,
    ``reason`` says why. ``predictions`` are in SD, for the variables that were no targets. If few
    of those moved, it has only the clear changes, observed or predicted.
    """

    skill: float | None
    low: float | None
    high: float | None
    predictions: pd.DataFrame = field(repr=False)
    reason: str = ""


class _Treatment(NamedTuple):
    name: str
    term: int
    targets: list[int]
    observed: np.ndarray  # the change of each variable, in SD
    variance: float  # of such a change, by chance


def self_test(
    data: Dataset | Sequence[Any],
    control: int | str = 0,
    seed: int = 0,
    knowledge: Knowledge | None = None,
    *,
    monitor: Monitor | None = None,
) -> SelfTest:
    """How well the model predicts treatments that it was not shown. Arguments are as for `assess`.

    The model is told only how far the targets of a hidden treatment moved.
    """
    monitor = monitor or Monitor()
    prepared = prepare(data, control, seed, knowledge, monitor.part(0, 0.2), Rules())
    nothing = pd.DataFrame({name: [] for name in _COLUMNS})
    if not any(term.kind == "factor" for term in prepared.sources.terms):
        return SelfTest(None, None, None, nothing, "There is no treatment that could be hidden.")
    treatments = _treatments(prepared, support_of(prepared, monitor.part(0.2, 0.45), Rules()))
    if not treatments:
        reason = "No treatment has a likely target from which its other effects could be predicted."
        return SelfTest(None, None, None, nothing, reason)
    rows, folds = [], min(len(treatments), _MOST_FOLDS)
    for fold in range(folds):
        hidden = treatments[fold::folds]
        problem = _without(prepared, [treatment.term for treatment in hidden])
        part = monitor.part(*(0.45 + 0.55 * (fold + end) / folds for end in (0, 1)))
        effects = problem.estimate(problem.sample(part, _EFFORT).thinned(_DRAWS)).effects
        for name, term, targets, observed, variance in hidden:
            predicted = outcomes_of(effects, targets, observed[targets]).mean(axis=0)
            others = [j for j in range(len(observed)) if j not in targets]
            rows += [
                (term, name, prepared.dataset.variables[j], predicted[j], observed[j], variance)
                for j in others
            ]
    ordered = [row[1:] for row in sorted(rows, key=lambda row: row[0])]
    table = pd.DataFrame(ordered, columns=[*_COLUMNS, "variance"])
    if (scored := _beyond_chance(table)) is None:
        reason = "Apart from their targets, the treatments changed too little to be predicted."
        return SelfTest(None, None, None, table[_COLUMNS], reason)
    return SelfTest(*_skill(scored, seed), scored[_COLUMNS])


def _beyond_chance(table: pd.DataFrame) -> pd.DataFrame | None:
    """Among many variables, the noise of those that stayed put can drown the few that moved.

    Then only those changes are kept that stand out, as observed or as predicted.
    """
    if (table["observed"] ** 2).sum() >= _CLEAR * table["variance"].sum():
        return table
    squares = table[["predicted", "observed"]].pow(2).div(table["variance"], axis=0)
    stands_out = squares > 2 * np.log(len(table)) + _CLEAR
    if stands_out["observed"].sum() < _LEAST_CHANGES:
        return None
    return table[stands_out.any(axis=1)].reset_index(drop=True)


def _treatments(prepared: Prepared, support: Support) -> list[_Treatment]:
    """Those with a likely target. Of several doses, the one that did most stands for all."""
    sources, moments = prepared.sources, prepared.problem.moments
    totals, size = total_effects(moments, prepared.problem.treatments), len(moments.units)
    table = np.asarray(support.direct_effects[["probability", "change"]])  # type: ignore[index]
    chances, changes = table.T.reshape(2, -1, size)
    sizes = moments.animals if len(moments.between) else moments.sizes
    found: dict[tuple[int, int], _Treatment] = {}
    for k, term in enumerate(sources.terms):
        e, source = sources.condition_of_term[k], sources.source_of_term[k]
        strongest = np.argsort(-chances[k] * np.abs(np.nan_to_num(changes[k])) / moments.units)
        targets = [j for j in strongest.tolist() if chances[k, j] > LIKELY]
        targets = targets[: min(_MOST_TARGETS, size - 1)]
        if term.kind != "factor" or not targets:
            continue
        if e >= 0:
            observed, variance = totals.shifts[e], 1 / sizes[e] + 1 / sizes[moments.leaders[0]]
        else:
            observed = sources.shapes[k] @ totals.slopes
            variance = float(sources.shapes[k] ** 2 @ totals.errors**2)
        name = term.level if term.value is None else f"{term.factor} {term.level}"
        rival = found.get((e, source))
        if rival is None or observed @ observed > rival.observed @ rival.observed:
            found[e, source] = _Treatment(name, k, targets, observed, variance)
    return list(found.values())


def _without(prepared: Prepared, terms: list[int]) -> Problem:
    """The model still sees how the rows scatter, but not where these treatments moved them."""
    sources, problem = prepared.sources, prepared.problem
    moments, gone = problem.moments, sources.source_of_term[terms]
    terms = [*terms, *np.flatnonzero(np.isin(sources.source_of_term, gone[gone >= 0]))]
    shown = problem.treatments.shown.copy()
    shown[sources.home[sources.received[:, terms].any(axis=1)]] = False
    shown[moments.leaders[0]] = True
    crossed = [k for k, term in enumerate(sources.terms) if set(term.parts) & set(terms)]
    seen = ~sources.shapes[terms + crossed, : sources.varying].any(axis=0)
    moments = moments._replace(source_covariance=moments.source_covariance * np.outer(seen, seen))
    return problem._replace(moments=moments, treatments=problem.treatments._replace(shown=shown))


def _skill(table: pd.DataFrame, seed: int) -> tuple[float, float, float]:
    """The interval comes from weighting the treatments and the variables at random."""
    errors, squares = (table["predicted"] - table["observed"]) ** 2, table["observed"] ** 2
    cells, rng = [table["treatment"], table["variable"]], np.random.default_rng(seed)
    sums = np.array([part.groupby(cells).sum().unstack(fill_value=0) for part in (errors, squares)])
    rows, columns = (rng.exponential(size=(_RESAMPLES, count)) for count in sums.shape[1:])
    missed, moved = (rows @ sums * columns).sum(axis=2)
    skill = float(1 - errors.sum() / squares.sum())
    low, high = np.quantile(1 - missed / moved, [0.025, 0.975]).tolist()
    return skill, min(low, skill), max(high, skill)
