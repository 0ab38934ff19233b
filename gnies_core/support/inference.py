"""The steps that `assess` and `self_test` share: from the data to a prepared problem."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gnies_core.arguments import condition_position, require_number
from gnies_core.changes.table import changes_of
from gnies_core.data.coercion import as_dataset
from gnies_core.data.dataset import Dataset
from gnies_core.data.scales import some_rows
from gnies_core.errors import DataError
from gnies_core.monitor import Monitor
from gnies_core.search.knowledge import Knowledge, resolve
from gnies_core.support.first_graph import FirstGraph, find_first_graph
from gnies_core.support.graphs.openness import Openness
from gnies_core.support.misfit import find_misfit, is_mixture, nothing_is_invariant, two_humped
from gnies_core.support.model.building import Treatments
from gnies_core.support.model.treatments import known_hits, treatments_of
from gnies_core.support.preparation import usable
from gnies_core.support.preparation.moments import Moments, measure
from gnies_core.support.preparation.nuisance import Nuisance, remove_nuisance
from gnies_core.support.preparation.screens import (
    is_screen,
    noise_spreads,
    without_reading_noise,
    without_refuted_arrows,
)
from gnies_core.support.preparation.sources import Sources, find_sources
from gnies_core.support.preparation.time_order import Redundancy, redundancy_of
from gnies_core.support.problem import Problem
from gnies_core.support.rules import Rules

_CONFOUNDED = 6.0  # imagined shared causes for each variable, where the rows are of several kinds
_CLOSED_EACH = 2.0  # odds for each variable: a mere pair is seldom a whole system
# Few rows can neither show a shared cause nor rule one out, so the prior alone would decide every
# direction that rests on a collider. It leans to arrows then, by this many divided by the rows.
_ROWS_TO_BE_WARY = 2000


class Prepared(NamedTuple):
    dataset: Dataset
    control: int
    responses: pd.DataFrame
    sources: Sources
    problem: Problem
    first: FirstGraph
    nuisance: Nuisance
    redundancy: Redundancy
    is_mixture: bool
    humped: np.ndarray  # flags the variables whose values fall into two groups
    is_contradicted: bool  # the data break what every direction rests on
    notes: list[str]


def prepare(
    data: Dataset | Sequence[Any],
    control: int | str,
    seed: int,
    knowledge: Knowledge | None,
    monitor: Monitor,
    rules: Rules,
) -> Prepared:
    dataset, knowledge = as_dataset(data), knowledge or Knowledge()
    control = condition_position(control, dataset.conditions)
    require_number("seed", seed, whole=True)
    if not isinstance(knowledge, Knowledge):
        raise DataError("knowledge must be a Knowledge, such as Knowledge(required=[('A', 'B')]).")
    usable.require_size(dataset)
    constraints = resolve(knowledge, (), dataset.variables)
    responses, sources, moments, notes = _measure(dataset, control, monitor)
    treatments = treatments_of(knowledge, constraints, dataset, sources, control)
    size = len(dataset.variables)
    if is_screen(moments):
        changed = changed_by(responses, sources, size)
        moved, known = _moved(changed, sources, treatments), known_hits(treatments, sources)
        if noise_spreads(moments, moved):
            moments = moments._replace(reading_noise=np.zeros(size))
        else:
            moments = without_reading_noise(moments, moved)
            constraints = without_refuted_arrows(constraints, known, changed)
    redundancy = redundancy_of([rows[:, :size] for rows in moments.rows])
    redundancy = redundancy if rules.time_order else Redundancy()
    moments = _discounted(moments, redundancy)

    monitor.report(0.1, "Looking for a hidden factor")
    moments, nuisance = remove_nuisance(moments, constraints, seed, monitor.silent())
    monitor.report(0.7, "Measuring how well the model fits")
    first, problem = find_first_graph(
        Problem(moments, constraints, treatments, seed, monitor.silent())
    )
    problem = problem._replace(misfit=find_misfit(first, rules))
    mixture, humped = is_mixture(first, moments), two_humped(moments)
    is_grouped = mixture or humped.sum() > 1
    problem = problem._replace(
        openness=_openness(moments, redundancy, rules.contradicted and is_grouped)
    )
    is_contradicted = is_grouped or redundancy.is_unsettled or nothing_is_invariant(first, problem)
    return Prepared(
        dataset,
        control,
        responses,
        sources,
        problem,
        first,
        nuisance,
        redundancy,
        mixture,
        humped,
        bool(rules.contradicted and is_contradicted),
        notes,
    )


def _openness(moments: Moments, redundancy: Redundancy, is_grouped: bool) -> Openness:
    size, usual = len(moments.units), Openness()
    usual = usual._replace(closed=min(usual.closed, _CLOSED_EACH * size))
    if is_grouped:
        return usual._replace(shared=_CONFOUNDED * size, direct=_CONFOUNDED * size / 3)
    if redundancy != Redundancy():
        return usual
    return usual._replace(direct=max(usual.direct, _ROWS_TO_BE_WARY / sum(map(len, moments.rows))))


def _measure(
    dataset: Dataset, control: int, monitor: Monitor
) -> tuple[pd.DataFrame, Sources, Moments, list[str]]:
    """All that needs the rows themselves."""
    complete, known, notes = usable.complete_rows(dataset)
    usable.require_independence(some_rows(complete.samples), dataset.variables)
    changes = changes_of(dataset, control)
    responses, scaling, design = changes.table(), changes.scaling, changes.terms
    sources, complete, columns = find_sources(complete, design, known, control)
    notes += design.notes
    del changes, design, known  # each is as large as the data
    monitor.report(0.0, "Measuring the conditions")
    moments = measure(complete, monitor, int(sources.home[control]), scaling, columns)
    return responses, sources, moments, notes


def _moved(changed: np.ndarray, sources: Sources, treatments: Treatments) -> np.ndarray:
    """``[condition, variable]``: the probability that it is not as in the control."""
    moved = 1.0 * (treatments.target_odds.T > 0)
    for home, received in zip(sources.home, sources.received, strict=True):
        moved[home] = np.maximum(moved[home], changed[received].max(axis=0, initial=0))
    return moved


def changed_by(responses: pd.DataFrame, sources: Sources, size: int) -> np.ndarray:
    """The probabilities of the responses, as terms × variables."""
    return responses["probability"].to_numpy().reshape(-1, size)[: len(sources.terms)]


def _discounted(moments: Moments, redundancy: Redundancy) -> Moments:
    """The redundancy is that of `Moments.rows`, which may be only some of the rows."""
    if redundancy == Redundancy():
        return moments
    judged = np.array([len(rows) for rows in moments.rows])
    worth = judged[moments.leaders].astype(float)
    worth[0] += judged.sum() - worth.sum()
    return moments._replace(
        sizes=np.minimum(moments.sizes, np.maximum(judged / redundancy.for_means, 1)),
        freedom=np.minimum(moments.freedom, np.maximum(worth / redundancy.for_covariances - 1, 1)),
    )
