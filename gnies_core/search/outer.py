"""The paper's outer searches over sets of targets: greedy and rank."""

from collections.abc import Iterable

import numpy as np

from gnies_core.arguments import indices_of
from gnies_core.errors import DataError
from gnies_core.graph.pdag import extend
from gnies_core.monitor import Monitor
from gnies_core.score.parameters import fit_parameters
from gnies_core.search.inner import InnerSearch
from gnies_core.search.problem import MIN_GAIN, Found, Problem
from gnies_core.search.trace import Candidate, OuterStep, Trace


def greedy_search(problem: Problem, monitor: Monitor) -> Found:
    """Add the best target while the score improves, then remove the best while it improves."""
    walk = _Walk(problem, monitor)
    known, possible = problem.constraints.known_targets, problem.possible_targets
    start = indices_of(problem.settings.I0, problem.variables)
    for j in sorted(start & problem.constraints.non_targets):
        raise DataError(
            f"'{problem.variables[j]}' is a starting target (I0) and also cannot be a target. "
            "Remove it from one of the two."
        )
    walk.start(known | (start & possible))
    for phase in problem.settings.phases:
        improved = True
        while improved:
            targets = walk.current.targets
            options = possible - targets if phase == "forward" else targets - known
            improved = bool(options) and walk.step(phase, sorted(options))
    return walk.found()


def rank_search(problem: Problem, monitor: Monitor) -> Found:
    """Try targets one by one, in the order of how much their noise variance varies."""
    walk = _Walk(problem, monitor)
    known, possible = problem.constraints.known_targets, problem.possible_targets
    walk.steps.append(OuterStep("ranking", (walk.evaluate(None, possible),), None))
    statistics = problem.statistics
    parameters = fit_parameters(problem.scorer, statistics, walk.member(possible), possible)
    standardised = parameters.noise_variances / statistics.pooled(center=False).diagonal()
    variation = standardised.var(axis=0)
    direction = problem.settings.direction
    walk.start(known if direction == "forward" else possible)
    for j in sorted(possible - known, key=variation.__getitem__, reverse=direction == "forward"):
        if not walk.step(direction, [j]):
            break
    return walk.found()


class _Walk:
    """A path through target sets, with a record of all that it tried."""

    current: Candidate

    def __init__(self, problem: Problem, monitor: Monitor) -> None:
        self.steps: list[OuterStep] = []
        self._problem = problem
        self._monitor = monitor
        self._inner = InnerSearch(problem, monitor)
        self._precedence = np.argsort(problem.order).tolist()
        self._outcomes: dict[frozenset[int], tuple[float, np.ndarray]] = {}

    def evaluate(self, variable: int | None, targets: frozenset[int]) -> Candidate:
        if targets not in self._outcomes:
            # The number of steps is unknown, so the bar only ever approaches its end.
            tried = len(self._outcomes)
            message = f"Trying target set {tried + 1}"
            self._monitor.report(tried / (tried + 3 * self._problem.size), message)
            self._outcomes[targets] = self._inner.run(targets)
        return Candidate(variable, targets, self._outcomes[targets][0])

    def start(self, targets: frozenset[int]) -> None:
        self.current = self.evaluate(None, targets)
        self.steps.append(OuterStep("start", (self.current,), self.current))

    def step(self, phase: str, variables: Iterable[int]) -> bool:
        """Toggle the variable that helps most; False if none helps."""
        candidates = tuple(self.evaluate(j, self.current.targets ^ {j}) for j in variables)
        top = max(candidate.score for candidate in candidates)
        chosen = None
        if top > self.current.score + 2 * MIN_GAIN:
            tied = (candidate for candidate in candidates if candidate.score > top - MIN_GAIN)
            self.current = chosen = min(tied, key=lambda c: self._precedence[c.variable])
        self.steps.append(OuterStep(phase, candidates, chosen))
        return chosen is not None

    def member(self, targets: frozenset[int]) -> np.ndarray:
        return extend(self._outcomes[targets][1], self._problem.order.tolist())

    def found(self) -> Found:
        targets = self.current.targets
        return Found(self.member(targets), targets, Trace(steps=tuple(self.steps)))
