"""What the drawn graphs say would happen if some variables were changed."""

from collections.abc import Collection, Mapping
from math import isfinite
from numbers import Real

import numpy as np
import pandas as pd
from scipy.special import ndtr

from gnies_core.arguments import Variable, index_of, indices_of
from gnies_core.errors import DataError
from gnies_core.support.result import Support

_BLOCK = -2.0  # SD: an inhibitor leaves about the least activity that is seen without it
_TAIL, _MARGIN = 0.025, 1.96
_ROUNDING = 1e-9


def predict(
    support: Support, changes: Mapping[Variable, float], blocked: Collection[Variable]
) -> pd.DataFrame:
    if support.effects is None or support.reach_probability is None:
        raise DataError(
            "These probabilities were saved by an older version, which made no predictions. "
            "Compute them again."
        )
    inhibited = sorted(
        indices_of([blocked] if isinstance(blocked, str) else blocked, support.variables)
    )
    steps = dict.fromkeys(inhibited, _BLOCK) | _steps(changes, support.variables)
    if not steps:
        raise DataError("Name a variable to change, such as predict({'A': -1.0}).")
    held = list(steps)
    outcomes = outcomes_of(support.effects, held, np.array(list(steps.values())))
    # An inhibitor leaves the amount of its target to that target's own causes.
    outcomes[:, inhibited] = np.einsum("di,dij->dj", outcomes, support.effects[:, :, inhibited])
    outcomes[np.abs(outcomes) < _ROUNDING] = 0
    change = outcomes.mean(axis=0)
    # A link too weak to be found is in no draw, and may lead from whatever moves.
    unseen = np.full(len(change), support.resolution * np.linalg.norm(change))
    unseen[[j for j in held if j not in inhibited]] = 0
    keeps_sign = ndtr(_MARGIN * outcomes * np.sign(change) / np.maximum(unseen, _ROUNDING))
    reached = support.reach_probability[held].sum(axis=0)
    reached[held] = 1
    chance = np.minimum((keeps_sign * (outcomes != 0)).mean(axis=0), reached)
    low, high = np.quantile(outcomes, [_TAIL, 1 - _TAIL], axis=0)
    doubtful = chance < 1 - _TAIL
    below = change - np.minimum(np.where(doubtful, np.minimum(low, 0), low), change)
    above = np.maximum(np.where(doubtful, np.maximum(high, 0), high), change) - change
    return pd.DataFrame(
        {
            "variable": support.variables,
            "probability": chance,
            "change": change,
            "low": change - np.hypot(below, unseen),
            "high": change + np.hypot(above, unseen),
        }
    )


def outcomes_of(effects: np.ndarray, held: list[int], steps: np.ndarray) -> np.ndarray:
    """Where all variables settle in each draw, when the ``held`` ones are cut from their causes."""
    size = effects.shape[1]
    free, push = np.ones(size), np.zeros(size)
    free[held], push[held] = 0, steps
    return np.array([np.linalg.solve(np.eye(size) - (draw * free).T, push) for draw in effects])


def _steps(changes: Mapping[Variable, float], variables: list[str]) -> dict[int, float]:
    if not isinstance(changes, Mapping):
        raise DataError("changes must map variables to changes in SD, such as {'A': -1.0}.")
    for name, step in changes.items():
        if not isinstance(step, Real) or not isfinite(step):
            raise DataError(f"The change of {name!r} must be a number of SD; got {step!r}.")
    return {index_of(name, variables): float(step) for name, step in changes.items()}
