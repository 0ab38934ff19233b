"""An analysis as JSON. docs/command-line.md lists the keys, and programs rely on them."""

import json
from typing import Any

import numpy as np
import pandas as pd

from gnies_core.analysis.bootstrap import Bootstrap
from gnies_core.score.changes import Change
from gnies_core.search.result import Result
from gnies_core.support.result import Support
from gnies_ui.cli.analysing import Run
from gnies_ui.present.verdict.answers import Answers
from gnies_ui.present.verdict.summary import Verdict


def as_json(run: Run, answers: Answers | None) -> str:
    analysis, dataset = run.analysis, run.analysis.dataset
    document = {
        "variables": dataset.variables,
        "conditions": dict(zip(dataset.conditions, map(len, dataset.samples), strict=True)),
        "control": dataset.conditions[analysis.control],
        **_graph(analysis.result, analysis.control),
        "notes": run.notes,
    }
    if analysis.bootstrap is not None:
        document["bootstrap"] = _bootstrap(analysis.bootstrap)
    if answers is not None:
        document |= _answers(run, answers)
    return json.dumps(document, indent=2)


def _graph(result: Result | None, control: int) -> dict[str, Any]:
    if result is None:
        return {"score": None, "targets": [], "edges": [], "changes": []}
    return {
        "score": float(result.score),
        "targets": result.target_names,
        "edges": [{"source": a, "target": b, "directed": bool(way)} for a, b, way in result.edges],
        "changes": [_change(result, change) for change in result.changes(control)],
    }


def _answers(run: Run, answers: Answers) -> dict[str, Any]:
    factors, support = answers.changes.terms.factors, run.analysis.support
    found: dict[str, Any] = {
        "factors": [factor.name for factor in factors if not factor.covariate],
        "covariates": [factor.name for factor in factors if factor.covariate],
        "responses": _records(answers.changes.table()),
        "refusals": run.refusals,
    }
    if support is not None and answers.verdict is not None:
        found["support"] = _support(support, answers.verdict)
    if answers.prediction is not None:
        found["prediction"] = _records(answers.prediction.table)
    if answers.review is not None and (test := answers.review.self_test) is not None:
        skill = dict(zip(("skill", "low", "high"), (test.skill, test.low, test.high), strict=True))
        found["self_test"] = {key: _finite(value) for key, value in skill.items()}
        found["self_test"]["predictions"] = _records(test.predictions)
        found["checks"] = {
            key: {"status": check.status, "finding": check.verdict}
            for key, check in answers.review.checks.items()
        }
    return found


def _support(support: Support, verdict: Verdict) -> dict[str, Any]:
    kinds = "arrow", "link", "target", "shared_cause", "reach", "loop"
    arrays = [f"{kind}_probability" for kind in kinds]
    direct = support.direct_effects
    return {
        "verdict": verdict.sentences[0],
        "warnings": verdict.warnings,
        "remedies": verdict.remedies,
        **{name: _listed(getattr(support, name)) for name in (*arrays, "hidden_factor", "units")},
        "links": [
            link._asdict() | {"firm": link.firm, "firm_direction": link.firm_direction}
            for link in support.links
        ],
        "hits": [hit._asdict() | {"firm": hit.firm} for hit in support.hits],
        "direct_effects": None if direct is None else _records(direct),
        "routes": [route._asdict() for route in support.routes],
        "scales": support.scales,
        "seed": support.seed,
        "method": support.method,
        "notes": support.notes,
    }


def _listed(array: np.ndarray | None) -> list[Any] | None:
    return None if array is None else array.tolist()


def _records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    return [{key: _finite(cell) for key, cell in row.items()} for row in table.to_dict("records")]


def _finite(cell: Any) -> Any:
    """JSON has no NaN."""
    return None if isinstance(cell, float) and not np.isfinite(cell) else cell


def _change(result: Result, change: Change) -> dict[str, Any]:
    return {
        "target": result.variables[change.variable],
        "condition": result.conditions[change.condition],
        "noise_ratio": change.noise_ratio,
        "mean_shift": change.mean_shift,
        "effects": {result.variables[j]: sizes for j, sizes in change.effects.items()},
    }


def _bootstrap(bootstrap: Bootstrap) -> dict[str, Any]:
    names = bootstrap.variables
    kinds = {True: bootstrap.arrow_frequency, False: np.triu(bootstrap.line_frequency)}
    return {
        "runs": bootstrap.runs,
        "fitted": len(bootstrap.graphs),
        "seed": bootstrap.seed,
        "edges": [
            {"source": names[i], "target": names[j], "directed": way, "frequency": shares[i, j]}
            for way, shares in kinds.items()
            for i, j in np.argwhere(shares)
        ],
        "targets": dict(zip(names, bootstrap.target_frequency.tolist(), strict=True))
        if bootstrap.has_frequencies
        else {},
    }
