"""From data to the probability of each link, direction and target."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.monitor import Monitor
from gnies_core.search.knowledge import Knowledge
from gnies_core.support import claims, notes
from gnies_core.support.graphs.averaging import Drawn
from gnies_core.support.graphs.bits import unpack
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
from gnies_core.support.misfit import near_copies
from gnies_core.support.model.records import MEAN, NEGLIGIBLE
from gnies_core.support.model.treatments import known_hits
from gnies_core.support.problem import Problem
from gnies_core.support.result import LIKELY, METHOD, Support
from gnies_core.support.routes import list_routes, never_nothing, reach_shown_by
from gnies_core.support.rules import Rules

_KEPT_DRAWS = 200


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
    names, required = list(dataset.variables), problem.constraints.required
    drawn = problem.sample(monitor.part(0, 0.55 if required.any() else 0.95))
    some = drawn.thinned(_KEPT_DRAWS)
    estimates = problem.estimate(some)
    sizes = claims.link_sizes(estimates)
    curved = estimates.curved + estimates.curved.T
    found, dags = _probabilities(problem, drawn, some, estimates, sizes, rules)
    if (doubtful := _doubtful_directions(prepared, rules)).any():
        found = without_directions(found, doubtful)
    graphs = drawn.graphs.reshape(-1, *some.graphs.shape[1:])
    direct = claims.direct_effects(graphs, _words(problem), estimates, sources, prepared.control)
    changed = changed_by(prepared.responses, sources, len(names))
    known = known_hits(problem.treatments, sources)
    found = found._replace(
        reach=np.maximum(found.reach, reach_shown_by(known, changed, direct.probability))
    )
    if rules.screens and len(problem.moments.reading_noise):
        found = with_paths_of_any_length(found, required)
    acting = never_nothing(direct.probability, changed, found.reach)
    spared = sorted(problem.constraints.non_targets)
    acting[:, spared] = direct.probability[:, spared]

    dish = float(np.median(DISH_OFFSETS[drawn.dishes]))
    concerns = notes.on_fit(prepared, dish) | notes.on_chains(found.disputed, names)
    if required.any():
        free = problem.constraints._replace(required=np.zeros_like(required))
        unforced = problem._replace(constraints=free).sample(monitor.part(0.6, 1))
        unforced_arrows = unpack(unforced.graphs, len(names)).mean(axis=(0, 1)).T
        concerns |= notes.on_required(required, unforced_arrows, names)
    levels = [(term.factor, term.level) for term in sources.terms]
    support = Support(
        names,
        list(dataset.conditions),
        prepared.control,
        int(problem.seed),
        found.arrows,
        direct.targets,
        prepared.nuisance.loadings,
        claims.list_links(found, sizes, curved > LIKELY * found.links.clip(0.1), names),
        claims.list_hits(direct, estimates, sources.home, problem.moments, dataset),
        [scale.kind for scale in problem.moments.scales],
        dags,
        [],
        concerns,
        method=METHOD,
        adjacency=found.links,
        shared_cause_probability=found.shared,
        reach_probability=found.reach,
        loop_probability=found.loops,
        effects=estimates.effects,
        units=problem.moments.units,
        resolution=2 / float(problem.rows.sum() + len(problem.moments.sizes)) ** 0.5,
        responses=prepared.responses,
        direct_effects=claims.direct_table(
            prepared.responses, acting, direct, problem.moments.units
        ),
        routes=list_routes(levels, names, changed, acting, found.arrows, found.reach),
    )
    told = notes.on_choices(support, prepared, dish)
    return replace(support, notes=list(dict.fromkeys([*support.warnings, *told])))


def _probabilities(
    problem: Problem,
    drawn: Drawn,
    some: Drawn,
    estimates: Estimates,
    sizes: claims.Sizes,
    rules: Rules,
) -> tuple[Probabilities, np.ndarray]:
    """And the draws as DAGs. Negligible links are also struck from ``estimates``."""
    constraints, words = problem.constraints, _words(problem)
    # Where a variable has next to no noise, the faintest crosstalk is certain, and no finding.
    notable = (np.abs(sizes.bounds(1.0)).max(axis=0) >= NEGLIGIBLE) | (sizes.mean == 0)
    notable |= (estimates.curved > LIKELY) | constraints.required | (not rules.negligible_links)
    notable |= notable.T
    estimates.effects[:, ~notable] = 0
    edges = estimates.effects != 0
    found = count_graphs(drawn, words, notable, edges)
    dags = without_loops(estimates.effects, constraints.required)
    if rules.even_odds:
        hit = estimates.chances[:, :, MEAN:].sum(axis=2).max(axis=0) > LIKELY
        cut = edges & ~dags
        anchors = hit | some.graphs[:, :, words:].any(axis=2) | cut.any(axis=1) | cut.any(axis=2)
        found = with_even_odds(found, dags, anchors, _known_directions(problem))
    return found, dags


def _doubtful_directions(prepared: Prepared, rules: Rules) -> np.ndarray:
    problem = prepared.problem
    doubtful = near_copies(problem.moments) & rules.near_copies | prepared.is_contradicted
    return doubtful & ~_known_directions(problem)


def _known_directions(problem: Problem) -> np.ndarray:
    free = problem.constraints.allowed & ~problem.constraints.required
    return ~(free & free.T)


def _words(problem: Problem) -> int:
    return -(-len(problem.moments.units) // 64)


def warm_up() -> None:
    """Compile what `assess` needs, or load it from the cache."""
    assess(list(np.random.default_rng(0).normal(size=(2, 20, 3))))
