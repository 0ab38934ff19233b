"""An analysis as the JSON document of a saved file.

Every key is spelled out here and in `decoding`, so that renaming a field cannot change the format.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from gnies_core.analysis.bootstrap import Bootstrap
from gnies_core.arguments import Variable, condition_position, index_of, indices_of
from gnies_core.data.dataset import Dataset
from gnies_core.data.truth import Truth
from gnies_core.score.records import OWN_EFFECTS, OWN_NOISE, SHARED
from gnies_core.search.result import Result
from gnies_core.search.settings import Settings
from gnies_core.search.trace import Candidate, Improvement, OuterStep
from gnies_core.storage.analysis import Analysis
from gnies_core.storage.dataset import encode_dataset
from gnies_core.storage.support import encode_support

Json = dict[str, Any]

KINDS = {SHARED: "shared", OWN_NOISE: "own noise", OWN_EFFECTS: "own effects"}
SCENARIO_KEYS = (
    *("variables", "degree", "conditions", "rows", "intervention", "targets_per_condition"),
    *("standardise", "seed", "weight_min", "weight_max", "variance_min", "variance_max"),
    *("target_variance_min", "target_variance_max", "effect_factor", "mean_shift"),
    *("graph", "targets"),
)
_WORLDS_OF_FORMAT_2 = (
    *("noise", "shift", "knock-down", "log-normal", "heavy-tails", "skew", "counts"),
    *("measurement-error", "curved", "hidden-factor", "animals", "all-at-once"),
)


def encode(analysis: Analysis) -> Json:
    """All of an analysis but the measurements and the files' bytes, which are too many for JSON."""
    dataset, scenario = analysis.dataset, analysis.scenario
    document: Json = {
        "version": analysis.version,
        "title": analysis.title,
        "data": {
            **encode_dataset(dataset),
            "control": int(analysis.control),
            "reading": analysis.reading,
            "files": [name for name, _ in analysis.files],
            "simulation": {key: scenario[key] for key in SCENARIO_KEYS} if scenario else None,
            "world": (scenario or {}).get("world") or None,
        },
        "settings": _settings(analysis.settings, dataset.variables),
        "knowledge": _knowledge(analysis.settings, dataset),
        "result": None if analysis.result is None else _result(analysis.result),
        "bootstrap": None if analysis.bootstrap is None else _bootstrap(analysis.bootstrap),
        "reference": None if analysis.truth is None else _truth(analysis.truth),
        "support": None if analysis.support is None else encode_support(analysis.support),
        "positions": analysis.positions
        and {name: [float(x), float(y)] for name, (x, y) in analysis.positions.items()},
    }
    return {"format": _oldest_format(document), **document}


def _oldest_format(document: Json) -> int:
    """That holds the document, so that older releases open all that they would not misread."""
    data, knowledge = document["data"], document["knowledge"]
    needs_3 = (
        data["design"],
        data["technical_repeats"] is not None,
        data["world"] not in (None, *_WORLDS_OF_FORMAT_2),
        document["result"] is None,
        (document["support"] or {}).get("method", 1) > 1,
        knowledge["blocks"],
        any(isinstance(treatment, str) for treatment, _ in knowledge["hits"]),
    )
    needs_2 = data["replicates"], knowledge["hits"], data["world"]
    return 3 if any(needs_3) else 2 if any(needs_2) else 1


def _settings(settings: Settings, variables: Sequence[str]) -> Json:
    return {
        "approach": settings.approach,
        "model": settings.model,
        "lambda": None if settings.lmbda is None else float(settings.lmbda),
        "ebic": float(settings.ebic),
        "center": bool(settings.center),
        "starting_targets": sorted(indices_of(settings.I0, variables)),
        "outer_phases": list(settings.phases),
        "rank_direction": settings.direction,
        "inner_phases": list(settings.ges_phases),
        "repeat_inner_phases": bool(settings.ges_iterate),
        "effort": None if settings.effort is None else int(settings.effort),
        "seed": int(settings.seed),
    }


def _knowledge(settings: Settings, dataset: Dataset) -> Json:
    variables = dataset.variables

    def indices(group: Iterable[Variable]) -> list[int]:
        return [index_of(variable, variables) for variable in group]

    def treatments(pairs: Iterable[tuple[int | str, Variable]]) -> list[list[int | str]]:
        return [[_treatment(name, dataset), index_of(hit, variables)] for name, hit in pairs]

    knowledge = settings.knowledge
    return {
        "known_targets": sorted(indices_of(settings.known_targets, variables)),
        "non_targets": indices(knowledge.non_targets),
        "forbidden": [indices(pair) for pair in knowledge.forbidden],
        "required": [indices(pair) for pair in knowledge.required],
        "tiers": [indices(tier) for tier in knowledge.tiers],
        "max_parents": None if knowledge.max_parents is None else int(knowledge.max_parents),
        "hits": treatments(knowledge.hits),
        "blocks": treatments(knowledge.blocks),
    }


def _treatment(treatment: int | str, dataset: Dataset) -> int | str:
    """A condition by its position; a level, a part of a label or a column by its name."""
    if isinstance(treatment, str) and treatment not in dataset.conditions:
        return treatment
    return condition_position(treatment, dataset.conditions)


def _result(result: Result) -> Json:
    return {
        "score": float(result.score),
        "graph": _pairs(result.icpdag),
        "targets": _indices(result.targets),
        "dag": _pairs(result.dag),
        "mechanisms": [_mechanism(result, y) for y in range(len(result.variables))],
        "notes": list(result.notes),
        "steps": [_step(step) for step in result.trace.steps],
        "improvements": [_improvement(found) for found in result.trace.improvements],
    }


def _mechanism(result: Result, y: int) -> Json:
    """Stored, not fitted again on opening, so that a later score cannot alter a saved result."""
    parameters, parents = result.parameters, np.flatnonzero(result.dag[:, y])
    return {
        "coefficients": parameters.coefficients[:, parents, y].tolist(),
        "noise_variances": parameters.noise_variances[:, y].tolist(),
        "noise_means": parameters.noise_means[:, y].tolist(),
        "kinds": [KINDS[kind] for kind in parameters.sharing[:, y]],
    }


def _step(step: OuterStep) -> Json:
    return {
        "phase": step.phase,
        "candidates": [_candidate(candidate) for candidate in step.candidates],
        "chosen": None if step.chosen is None else step.candidates.index(step.chosen),
    }


def _candidate(candidate: Candidate) -> Json:
    return {
        "variable": None if candidate.variable is None else int(candidate.variable),
        "targets": _indices(candidate.targets),
        "score": float(candidate.score) if math.isfinite(candidate.score) else None,
    }


def _improvement(improvement: Improvement) -> Json:
    return {
        "restart": int(improvement.restart),
        "score": float(improvement.score),
        "graph": _pairs(improvement.graph),
        "targets": _indices(improvement.targets),
    }


def _bootstrap(bootstrap: Bootstrap) -> Json:
    return {
        "seed": int(bootstrap.seed),
        "fits": [
            {"graph": _pairs(graph), "targets": _indices(np.flatnonzero(flags))}
            for graph, flags in zip(bootstrap.graphs, bootstrap.target_sets, strict=True)
        ],
        "failures": list(bootstrap.failures),
    }


def _truth(truth: Truth) -> Json:
    per_condition, blocked = truth.targets_per_condition, truth.blocked_per_condition
    return {
        "label": truth.label,
        "graph": _pairs(truth.dag),
        "targets": None if truth.targets is None else _indices(truth.targets),
        "targets_per_condition": per_condition and [_indices(hit) for hit in per_condition],
        "hard": bool(truth.hard),
        "shared_causes": None if truth.shared_causes is None else _pairs(truth.shared_causes),
        "total_effects": None if truth.total_effects is None else truth.total_effects.tolist(),
        "blocked_per_condition": blocked and [_indices(hit) for hit in blocked],
    }


def _pairs(graph: np.ndarray) -> list[list[int]]:
    return np.argwhere(graph).tolist()


def _indices(members: Iterable[int]) -> list[int]:
    return sorted(map(int, members))
