"""In which conditions, and how, each target differs from the control."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from gnies_core.score.parameters import Parameters
from gnies_core.score.records import OWN_EFFECTS, SHARED
from gnies_core.score.statistics import Statistics

# A parameter that the model leaves free is reported only if it moved this many standard errors.
_CLEARLY = 3.0
_ROUGHLY = 2.0


class Change(NamedTuple):
    """One target in one condition, against the control. None or empty: no clear change."""

    variable: int
    condition: int
    noise_ratio: float | None
    mean_shift: float | None  # only where means are modelled (center=False)
    effects: dict[int, tuple[float, float]]  # parent → (in the control, in this condition)
    vanished: frozenset[int]  # those of these parents whose effect here may well be zero


def find_changes(
    parameters: Parameters,
    statistics: Statistics,
    dag: np.ndarray,
    targets: Collection[int],
    control: int,
    center: bool,
) -> list[Change]:
    changes = []
    for y in sorted(targets):
        parents = np.flatnonzero(dag[:, y])
        variances = parameters.noise_variances[:, y]
        shared = parameters.sharing[:, y] == SHARED
        rows = np.where(shared, statistics.sizes[shared].sum(), statistics.sizes)
        effect_errors = _effect_errors(parameters, statistics, parents, y)
        for e in range(len(rows)):
            if e == control or (shared[e] and shared[control]):
                continue
            ratio = float(variances[e] / variances[control])
            ratio_error = math.sqrt(2 / rows[e] + 2 / rows[control])
            before, after = parameters.coefficients[[control, e]][:, parents, y]
            moved = abs(after - before) > _CLEARLY * np.hypot(*effect_errors[[control, e]])
            near_zero = abs(after) < np.minimum(_ROUGHLY * effect_errors[e], abs(before))
            # Measured at this condition's typical parents, so that a new slope is no shift.
            shift = parameters.noise_means[e, y] - parameters.noise_means[control, y]
            shift += (after - before) @ statistics.means[e, parents]
            shift_error = math.sqrt(variances[e] / rows[e] + variances[control] / rows[control])
            change = Change(
                y,
                e,
                ratio if abs(math.log(ratio)) > _CLEARLY * ratio_error else None,
                float(shift) if not center and abs(shift) > _CLEARLY * shift_error else None,
                {
                    int(parents[i]): (float(before[i]), float(after[i]))
                    for i in np.flatnonzero(moved)
                },
                frozenset(parents[moved & near_zero].tolist()),
            )
            if change.noise_ratio or change.mean_shift or change.effects:
                changes.append(change)
    return changes


def _effect_errors(
    parameters: Parameters, statistics: Statistics, parents: np.ndarray, y: int
) -> np.ndarray:
    """Standard errors of y's coefficients (conditions × parents)."""
    scales = np.sqrt(statistics.pooled().diagonal()[parents])
    blocks = statistics.covariances[:, parents][:, :, parents] / np.outer(scales, scales)
    information = blocks * (statistics.sizes / parameters.noise_variances[:, y])[:, None, None]
    common = parameters.sharing[:, y] != OWN_EFFECTS
    information[common] = information[common].sum(axis=0)
    return np.sqrt(np.linalg.pinv(information).diagonal(axis1=1, axis2=2)) / scales
