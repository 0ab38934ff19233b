"""Parent selection for the joint search: hill climbing over remembered families.

Each family met is kept with its score and a *promise* for every variable: positive if adding
or removing that variable looks like a gain. Promises ignore the order, so they are computed
once and serve every order, and most steps of the search cost one look-up.
"""

import math
from typing import NamedTuple

import numpy as np

from gnies_core.compiled import inlined, subroutine
from gnies_core.score.local import AS_CHILD, AS_PARENT, Scorer, fit_afresh, local_score
from gnies_core.score.records import VARIANCE, ZERO_VARIANCE
from gnies_core.search.problem import ALWAYS_TARGET, MIN_GAIN, NEVER_TARGET, Problem

_MEMORY = 160 << 20
_TRY_EVERYTHING_UP_TO = 12  # variables


class Families(NamedTuple):
    stored: np.ndarray  # one cell: how many there are
    slots: np.ndarray  # an open-addressing index by key: family + 1, or 0
    keys: np.ndarray
    scores: np.ndarray
    parents: np.ndarray  # (families, variables)
    promises: np.ndarray  # (families, variables)
    movable: np.ndarray  # [y, x]: x → y is neither forbidden nor required
    roles: np.ndarray
    rows: np.ndarray  # scratch for `_screen`
    # A change is tried if its estimated gain covers this share of its penalty.
    strictness: float


def new_families(problem: Problem) -> Families:
    size, constraints = problem.size, problem.constraints
    capacity = min(_MEMORY // (5 * size + 32), (size << min(size, 30)) + 8 * size)
    if not problem.possible_targets:
        strictness = 1.0  # without targets the estimate is exact
    else:
        strictness = 0.0 if size <= _TRY_EVERYTHING_UP_TO else 0.5
    return Families(
        stored=np.zeros(1, np.int64),
        slots=np.zeros(2 << capacity.bit_length(), np.int32),
        keys=np.empty(capacity, np.int64),
        scores=np.empty(capacity),
        parents=np.empty((capacity, size), bool),
        promises=np.empty((capacity, size), np.float32),
        movable=np.ascontiguousarray((constraints.allowed & ~constraints.required).T),
        roles=problem.roles,
        rows=np.empty((size + 1, size)),
        strictness=strictness,
    )


@inlined
def is_crowded(families: Families) -> bool:
    return 4 * families.stored[0] > 3 * len(families.keys)


@inlined
def forget(families: Families) -> None:
    families.stored[0] = 0
    for slot in range(len(families.slots)):
        families.slots[slot] = 0


@inlined
def _find_slot(families: Families, key: int) -> int:
    slot = key & (len(families.slots) - 1)
    while families.slots[slot] and families.keys[families.slots[slot] - 1] != key:
        slot = (slot + 1) & (len(families.slots) - 1)
    return slot


@subroutine
def family_of(scorer: Scorer, families: Families, y: int, parents: np.ndarray, flip: int) -> int:
    """The family of y with these parents, ``flip`` toggled unless it is −1; −1 if out of room."""
    key, k = scorer.cache.codes[AS_CHILD, y], 0
    for x in range(len(parents)):
        if parents[x] != (x == flip):
            key ^= scorer.cache.codes[AS_PARENT, x]
            scorer.work.family[k] = x
            k += 1
    slot = _find_slot(families, key)
    if families.slots[slot] or families.stored[0] == len(families.keys):
        return families.slots[slot] - 1
    family = families.stored[0]
    families.stored[0] = families.slots[slot] = family + 1
    families.keys[family] = key
    for x in range(len(parents)):
        families.parents[family, x] = parents[x] != (x == flip)
    best, is_target, role = -math.inf, False, families.roles[y]
    for kind in range(role == ALWAYS_TARGET, 1 + (role != NEVER_TARGET)):
        score = local_score(scorer, y, k, kind == 1)
        if score > best:
            best, is_target = score, kind == 1
    families.scores[family] = best
    families.promises[family, y] = _UNSCREENED_TARGET if is_target else _UNSCREENED
    return family


# A variable's promise for itself is unused, so it says whether the others are filled in yet.
_SCREENED, _UNSCREENED, _UNSCREENED_TARGET = 0.0, -1.0, -2.0


@inlined
def toggled(scorer: Scorer, families: Families, family: int, y: int, x: int) -> int:
    """The family with x added or removed; −1 if out of room."""
    key = families.keys[family] ^ scorer.cache.codes[AS_PARENT, x]
    known = families.slots[_find_slot(families, key)]
    return known - 1 if known else family_of(scorer, families, y, families.parents[family], x)


@subroutine
def climb(scorer: Scorer, families: Families, family: int, y: int, earlier: np.ndarray) -> int:
    """Grow and shrink y's parents among ``earlier``, most promising change first."""
    while True:
        promises = families.promises[family]
        if promises[y] != _SCREENED:
            _screen(scorer, families, family, y)
        x, largest = -1, np.float32(0)
        for candidate in earlier:
            if promises[candidate] > largest:
                x, largest = candidate, promises[candidate]
        if x < 0:
            return family
        changed = toggled(scorer, families, family, y, x)
        if changed >= 0 and families.scores[changed] == -math.inf:
            changed = _best_exchange(scorer, families, changed, y)
        if changed >= 0 and families.scores[changed] > families.scores[family] + MIN_GAIN:
            family = changed
        else:
            promises[x] = 0


@subroutine
def _best_exchange(scorer: Scorer, families: Families, overfull: int, y: int) -> int:
    """Past the cap on parents, a newcomer can only take the place of another."""
    best = overfull
    for x in range(len(families.roles)):
        if families.parents[overfull, x] and families.movable[y, x]:
            smaller = toggled(scorer, families, overfull, y, x)
            if smaller >= 0 and families.scores[smaller] > families.scores[best]:
                best = smaller
    return best


@subroutine
def _screen(scorer: Scorer, families: Families, family: int, y: int) -> None:
    """Fill in the promises from squared partial correlations, for all variables at once."""
    parents, promises, rows = families.parents[family], families.promises[family], families.rows
    members, k = scorer.work.family, 0
    for x in range(len(parents)):
        members[k] = x
        k += parents[x]
    members[k] = y
    is_target = promises[y] == _UNSCREENED_TARGET and len(scorer.moments.sizes) > 1
    _load_rows(scorer, rows, y, k, is_target)
    _sweep(rows, members, k)
    price = 2 * scorer.rules.edge_penalty / scorer.moments.pooled_rows[0]
    to_enter = 1.0 - math.exp(-price * families.strictness)
    residual, variances = rows[k, y], rows[k + 1]
    for x in range(len(parents)):
        promise = rows[k, x] * rows[k, x] / (residual * variances[x]) - to_enter
        promises[x] = promise if families.movable[y, x] and promise > 0.0 else 0.0
    # Where the estimate is rough, every removal is tried.
    to_stay = 1.0 - math.exp(-price) if families.strictness == 1.0 else 1.0
    for i in range(k):
        x = members[i]
        loss = rows[i, y] * rows[i, y] / rows[i, x]
        # Scaled down so that growing comes before shrinking.
        promise = 1e-12 * (to_stay - loss / (loss + residual))
        promises[x] = promise if families.movable[y, x] and promise > 0.0 else 0.0


@inlined
def _load_rows(scorer: Scorer, rows: np.ndarray, y: int, k: int, is_target: bool) -> None:
    """The family's rows of the covariance, then its diagonal; weighted as a target's fit is."""
    moments, work, size = scorer.moments, scorer.work, rows.shape[1]
    if is_target:
        fit_afresh(scorer, y, k, is_target)
    for i in range(k + 2):
        for x in range(size):
            rows[i, x] = 0.0
    for e in range(len(moments.sizes) if is_target else 1):
        matrix = moments.covariances[e] if is_target else moments.pooled[0]
        weight = moments.sizes[e] / work.table[VARIANCE, e] if is_target else 1.0
        for i in range(k + 1):
            source, row = matrix[work.family[i]], rows[i]
            for x in range(size):
                row[x] += weight * source[x]
        for x in range(size):
            rows[k + 1, x] += weight * matrix[x, x]


@inlined
def _sweep(rows: np.ndarray, members: np.ndarray, k: int) -> None:
    """Gauss–Jordan on the parents, in place.

    Parent rows end as coefficients, with the inverse covariance in the parents' columns; y's
    row and the diagonal end as covariances given the parents.
    """
    variances = rows[k + 1]
    for i in range(k):
        pivot, column = rows[i], members[i]
        inverse = 1.0 / max(pivot[column], ZERO_VARIANCE)
        pivot[column] = 1.0
        for x in range(len(pivot)):
            variances[x] -= pivot[x] * pivot[x] * inverse
            pivot[x] *= inverse
        for other in range(k + 1):
            if other != i:
                row = rows[other]
                factor = row[column]
                row[column] = 0.0
                for x in range(len(pivot)):
                    row[x] -= factor * pivot[x]
