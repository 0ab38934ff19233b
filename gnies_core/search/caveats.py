"""What a reader must know about a result before trusting it."""

import numpy as np

from gnies_core.score.records import OWN_EFFECTS
from gnies_core.search.problem import Found, Problem

_SAME_SCORE = 1e-4


def caveats(problem: Problem, found: Found) -> list[str]:
    settings, notes = problem.settings, []
    if len(problem.statistics.sizes) == 1:
        if found.targets:
            notes.append(
                "One condition cannot show a change, so the directions at the known targets "
                "are not supported by the data."
            )
        else:
            notes.append("With one condition nothing can be a target, so none was looked for.")
    elif settings.model == "flexible":
        notes += _flexible_caveats(problem, found)
    if settings.I0 and settings.approach != "greedy":
        notes.append("The starting targets were not used: only the greedy search has a start.")
    return notes


def _flexible_caveats(problem: Problem, found: Found) -> list[str]:
    names, scorer, changed = problem.variables, problem.scorer, []
    for y in sorted(found.targets):
        scorer.local(y, np.flatnonzero(found.dag[:, y]), True)
        if (scorer.work.best_sharing == OWN_EFFECTS).any():
            changed.append(y)
    if not changed:
        return []
    notes = [
        f"The effects on {', '.join(names[y] for y in changed)} differ between conditions. The "
        "paper's proof that the class can be identified does not cover that kind of change."
    ]
    notes += [
        f"{names[x]} → {names[y]} scores the same when reversed, so its direction is arbitrary."
        for y in changed
        for x in np.flatnonzero(found.dag[:, y]).tolist()
        if x in found.targets and _reversal_ties(problem, found.dag, x, y)
    ]
    return notes


def _reversal_ties(problem: Problem, dag: np.ndarray, x: int, y: int) -> bool:
    """Two targets whose whole mechanisms change in the same conditions cannot be ordered."""
    common = np.flatnonzero(dag[:, x])
    if set(np.flatnonzero(dag[:, y])) != {*common, x}:
        return False
    if problem.constraints.required[x, y] or not problem.constraints.allowed[y, x]:
        return False

    def score(first: int, second: int) -> float:
        local = problem.scorer.local
        return local(first, common, True) + local(second, np.append(common, first), True)

    return abs(score(x, y) - score(y, x)) < _SAME_SCORE
