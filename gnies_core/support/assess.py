"""From data to the probability of each link, direction and target."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.monitor import Monitor
from gnies_core.search.knowledge import Knowledge
from gnies_core.support import claims, notes
from gnies_core.support.graphs.averaging import Drawn, Effort
from gnies_core.support.graphs.bits import unpack, words_for
from gnies_core.support.graphs.estimates import Estimates
from gnies_core.support.graphs.probabilities import (
    Probabilities,
    count_graphs,
    with_even_odds,
    with_paths_of_any_length,
    without_directions,
    without_loops,
)
from gnies_core.support.graphs.space import DISH_OFFSETS
from gnies_core.support.inference import Prepared, changed_by, prepare
from gnies_core.support.model.records import MEAN, NEGLIGIBLE
from gnies_core.support.model.treatments import known_blocks, known_hits
from gnies_core.support.problem import Problem
from gnies_core.support.result import LIKELY, METHOD, Support
from gnies_core.support.routes import (
    after_a_larger_effect,
    list_routes,
    never_nothing,
    others_changed,
    reach_shown_by,
)
from gnies_core.support.rules import Rules

_KEPT_DRAWS = 200
_MOST_FOR_RESTARTS = 30  # variables. Among more, some pair is always in dispute
_HIDDEN_BY_SHARING = 8.0  # standard errors, if every link were a shared cause


def assess(
    data: Dataset | Sequence[Any],
    control: int | str = 0,
    seed: int = 0,
    knowledge: Knowledge | None = None,
    *,
    monitor: Monitor | None = None,
) -> Support:
    """Say how probable each link, each direction and each direct effect of the design is.

    Args:
        data: A `Dataset`, or one array or DataFrame (rows × variables) per condition.
        control: The condition that the others are compared with, by name or position.
        seed: Seeds the sampling of graphs.
        knowledge: Facts that the answer must respect.
        monitor: Receives progress, and can stop the work.

    Raises:
        DataError: The data or an argument cannot be used; the message says what to change.
    """
    monitor = monitor or Monitor()
    prepared = prepare(data, control, seed, knowledge, monitor.part(0, 0.4), Rules())
    return support_of(prepared, monitor.part(0.4, 1), Rules())


def support_of(prepared: Prepared, monitor: Monitor, rules: Rules) -> Support:
    dataset, problem, sources = prepared.dataset, prepared.problem, prepared.sources
    names, moments = list(dataset.variables), problem.moments
    sampled = 0.55 if problem.constraints.required.any() else 0.95  # then it samples once more
    drawn = _draw(prepared, monitor.part(0, sampled))
    monitor.report(sampled, "Measuring the effects")
    some = drawn.thinned(_KEPT_DRAWS)
    estimates = problem.estimate(some)
    found, dags = _probabilities(problem, drawn, some, estimates, rules)
    if prepared.is_contradicted:
        found = without_directions(found, ~_known_directions(problem))
    dish = float(np.median(DISH_OFFSETS[drawn.dishes]))
    found, direct = _beside_responses(prepared, drawn, estimates, found, dish, rules)

    curved = estimates.curved + estimates.curved.T > LIKELY * found.links.clip(0.1)
    concerns = notes.on_fit(prepared, dish) | notes.on_chains(found.disputed, names)
    concerns |= _on_required(problem, names, monitor.part(0.6, 1))
    routes = list_routes(
        [(term.factor, term.level) for term in sources.terms],
        names,
        changed_by(prepared.responses, sources, len(names)),
        direct.probability,
        known_blocks(problem.treatments, sources),
        found,
    )
    support = Support(
        names,
        list(dataset.conditions),
        prepared.control,
        int(problem.seed),
        found.arrows,
        direct.targets,
        prepared.nuisance.loadings,
        claims.list_links(found, claims.link_sizes(estimates), curved, names),
        claims.list_hits(direct, estimates, sources.home, moments, dataset),
        [scale.kind for scale in moments.scales],
        dags[::2],
        [],
        concerns,
        method=METHOD,
        adjacency=found.links,
        shared_cause_probability=found.shared,
        reach_probability=found.reach,
        loop_probability=found.loops,
        effects=estimates.effects,
        units=moments.units,
        resolution=_resolution(problem, found),
        responses=prepared.responses,
        direct_effects=claims.direct_table(prepared.responses, direct, moments.units),
        routes=routes,
    )
    told = notes.on_choices(support, prepared, dish)
    return replace(support, notes=list(dict.fromkeys([*support.warnings, *told])))


def _draw(prepared: Prepared, monitor: Monitor) -> Drawn:
    """Chains that disagree may all have missed other peaks, so more are then started afresh."""
    problem, size = prepared.problem, len(prepared.dataset.variables)
    if prepared.is_contradicted:  # only links count then, and they settle sooner than directions
        return problem.sample(monitor, Effort(steps=0.5))
    runs = [problem.sample(monitor.part(0, 0.8))]
    arrows = unpack(runs[0].graphs, size).mean(axis=1) if size <= _MOST_FOR_RESTARTS else [0]
    if np.ptp(arrows, axis=0).max() > notes.DISAGREEMENT:
        for run in (1, 2):
            afresh = problem._replace(seed=problem.seed + (run << 32))
            runs.append(afresh.sample(monitor.part(0.7 + 0.1 * run, 0.8 + 0.1 * run)))
    return Drawn(*map(np.concatenate, zip(*runs, strict=True)))


def _beside_responses(
    prepared: Prepared,
    drawn: Drawn,
    estimates: Estimates,
    found: Probabilities,
    dish: float,
    rules: Rules,
) -> tuple[Probabilities, claims.Direct]:
    """The paths and the direct effects, made to agree with what each treatment changed."""
    problem, sources, control = prepared.problem, prepared.sources, prepared.control
    graphs, units = np.concatenate(drawn.graphs), problem.moments.units
    direct = claims.direct_effects(graphs, words_for(len(units)), estimates, sources, control)
    changed = changed_by(prepared.responses, sources, len(units))
    known = known_hits(problem.treatments, sources)
    if rules.screens and problem.moments.reading_noise.any():
        paths = np.where(
            known.any(axis=0, keepdims=True).T, reach_shown_by(known, changed), found.reach
        )
        found = with_paths_of_any_length(found, paths, problem.constraints.required)
    if dish <= NEGLIGIBLE:  # else a response may be only its dish's offset
        shown = reach_shown_by(known, changed * (1 - direct.probability))
        found = found._replace(reach=np.maximum(found.reach, shown))
    changed = changed * ~np.isin(np.arange(len(units)), list(problem.constraints.non_targets))
    raised = never_nothing(direct.probability, changed, found.reach)
    received = claims.treatments_received(sources, control)
    direct = claims.with_responses(direct, raised, prepared.responses, units, received)
    # What seems direct may have come from another variable: by any route if no direction can be
    # trusted, or else by an arrow that a shared cause hides.
    kept = 1 - prepared.is_contradicted * others_changed(changed) / 2
    if rules.lesser_targets:
        kept *= 1 - found.openness * after_a_larger_effect(direct.probability, direct.sizes.mean)
    return found, claims.in_doubt(direct, np.where(known, 1.0, kept), received)


def _resolution(problem: Problem, found: Probabilities) -> float:
    """Two standard errors; more in an open system, where a shared cause can hide an effect."""
    observations = problem.rows.sum() + len(problem.moments.sizes)
    return float((2 + _HIDDEN_BY_SHARING * found.openness) / observations**0.5)


def _on_required(problem: Problem, names: list[str], monitor: Monitor) -> dict[str, str]:
    if not (required := problem.constraints.required).any():
        return {}
    free = problem.constraints._replace(required=np.zeros_like(required))
    unforced = problem._replace(constraints=free).sample(monitor)
    return notes.on_required(required, unpack(unforced.graphs, len(names)).mean((0, 1)).T, names)


def _probabilities(
    problem: Problem,
    drawn: Drawn,
    some: Drawn,
    estimates: Estimates,
    rules: Rules,
) -> tuple[Probabilities, np.ndarray]:
    """And the draws as DAGs."""
    constraints, words = problem.constraints, words_for(len(problem.moments.units))
    edges = estimates.effects != 0
    found = count_graphs(drawn, words, edges)
    dags = without_loops(estimates.effects, constraints.required)
    if rules.even_odds:
        hit = estimates.chances[:, :, MEAN:].sum(axis=2).max(axis=0) > LIKELY
        cut = edges & ~dags
        anchors = hit | some.graphs[:, :, words:].any(axis=2) | cut.any(axis=1) | cut.any(axis=2)
        found = with_even_odds(found, dags, anchors, _known_directions(problem))
    return found, dags


def _known_directions(problem: Problem) -> np.ndarray:
    free = problem.constraints.allowed & ~problem.constraints.required
    return ~(free & free.T)


def warm_up() -> None:
    """Compile what `assess` needs, or load it from the cache."""
    assess(list(np.random.default_rng(0).normal(size=(2, 20, 3))))
