"""Is the noise bell-shaped, with no stray values and no sensor at its limit?"""

import numpy as np
from scipy import special

from gnies_core.analysis.checks.residuals import Residuals, unit_columns
from gnies_core.analysis.checks.verdicts import Check, Tests, Topic, judge
from gnies_core.data.scales import suggest_transform
from gnies_core.support.preparation.outliers import Fence, find_fences
from gnies_core.wording import count, listing, quote

_LEAST_BEND = 0.015  # 1 − r² of the normal quantile plot; a skewness of ½ gives about this
_LEAST_OUTLIER_SHARE = 0.05  # of the noise variance
_LEAST_PILE = 0.02  # of the rows
_NEIGHBOURS = 10  # distinct values that a pile is compared with
_SKEWED = 0.4
_SPLIT = 1.6  # as of two equal groups 4.5 SD apart; evenly spread settings of a dial have 1.8
_ROWS_TO_TELL_GROUPS = 100
_CELLS_PER_BLOCK = 1 << 20

SHAPE = Topic(
    "shape",
    "Shape of the noise",
    fine="The noise of every variable is close enough to a bell curve.",
    problem="The search assumes a bell curve, so it can report false edges and targets.",
    remedy="Look at the plot. If the rows fall into groups, such as cell types, analyse "
    "one group at a time. Otherwise trust only the edges that the bootstrap confirms.",
)
GROUPS = Topic(
    "groups",
    "Hidden groups",
    fine="No variable falls into separate groups that its causes and the design do not explain.",
    problem="Variables that differ between such groups look linked even if neither affects the "
    "other.",
    remedy="If the groups are cell types, keep one of them with a gate on the Data page. If they "
    "are sexes, batches or the like, add a column that says which row is which.",
)
OUTLIERS = Topic(
    "outliers",
    "Outliers",
    fine="No row is so extreme that it could decide the result on its own.",
    problem="A few rows like these can create a link or a target on their own.",
    remedy="Look those rows up in your file, and correct or remove any that are errors.",
)
_SKEW_FIRST = " If the noise is skewed too, transform the data first: outliers often go with skew."
SATURATION = Topic(
    "saturation",
    "Detection limits",
    fine="No variable has many rows at its smallest or largest value.",
    problem="That looks like a detection limit, which can hide real effects and create false ones.",
    remedy="Measure again within the instrument's range, or leave that variable or condition out "
    "on the Data page and see whether the rest of the graph holds.",
)


def normal_scores(rows: int) -> np.ndarray:
    """Where the sorted values of a standard normal sample are expected (Blom's positions)."""
    return special.ndtri((np.arange(1, rows + 1) - 0.375) / (rows + 0.25))


def check_shape(residuals: Residuals) -> Check:
    """The Shapiro–Francia test."""
    bends = np.array([_bend(kept) for kept in residuals.kept])
    sizes = np.array([len(kept) for kept in residuals.kept])[:, None]
    skewed = set()

    def describe(e: int, j: int, where: str) -> str:
        z = unit_columns(residuals.kept[e][:, j]) * np.sqrt(sizes[e])
        skewness, kurtosis = np.mean(z**3), np.mean(z**4)
        shape = f"{'heavy-tailed' if kurtosis > 3 else 'flat or split into groups'} {where}"
        if abs(skewness) > _SKEWED:
            shape = f"skewed {where} (skewness up to {skewness:.1f}; 0 is symmetric)"
        if skewness > _SKEWED:
            skewed.add(j)
        return f"The noise of {quote(residuals.dataset.variables[j])} is {shape}."

    tests = Tests.per_variable(bends, _bend_p_values(bends, sizes))
    check = judge(SHAPE, residuals, tests, _LEAST_BEND, describe)
    if check.status == "warning" and skewed:
        advice = _advise_transform(residuals)
        return check._replace(next_step=advice or check.next_step)
    return check


def _bend(kept: np.ndarray) -> np.ndarray:
    correlations = unit_columns(normal_scores(len(kept))) @ unit_columns(np.sort(kept, axis=0))
    return np.maximum(1 - correlations**2, 1e-12)


def _bend_p_values(bends: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Royston's (1993) approximation, for up to 5,000 rows."""
    u = np.log(np.where(sizes >= 8, sizes, np.nan))
    mean = -1.2725 + 1.0521 * (np.log(u) - u)
    spread = 1.0308 - 0.26758 * (np.log(u) + 2 / u)
    return special.ndtr((mean - np.log(bends)) / spread)


def _advise_transform(residuals: Residuals) -> str | None:
    if (suggestion := suggest_transform(residuals.measured, asked=True)) is None:
        return None
    return (
        f"Apply the {suggestion.transform} transform to {listing(suggestion.variables, 3)} "
        "on the Data page, then look at the checks again."
    )


def check_groups(residuals: Residuals) -> Check:
    """Kurtosis less squared skewness is 3 for a bell curve, 1.8 if flat, and 1 for two points."""
    units = [unit_columns(kept) * np.sqrt(len(kept)) for kept in residuals.kept]
    units.append(np.vstack(units))
    sizes = np.array([len(z) for z in units])[:, None]
    spans = np.array([np.mean(z**4, axis=0) - np.mean(z**3, axis=0) ** 2 for z in units])
    testable = (sizes >= _ROWS_TO_TELL_GROUPS) & (spans > 0)
    # A bell curve's kurtosis varies by 24 / n, and falls short less often than that implies.
    p_values = np.where(testable, special.ndtr((spans - 3) * np.sqrt(sizes / 24)), np.nan)

    def describe(e: int, j: int, where: str) -> str:
        name = quote(residuals.dataset.variables[j])
        return f"The values of {name} fall into separate groups {where}."

    return judge(GROUPS, residuals, Tests.per_variable(3 - spans, p_values), 3 - _SPLIT, describe)


def check_outliers(residuals: Residuals, least_share: float = _LEAST_OUTLIER_SHARE) -> Check:
    """Residuals beyond the fence by which `assess` leaves rows out, in all rows."""
    fences = find_fences(residuals.kept)
    found = np.array([_beyond(fence, residuals, e) for e, fence in enumerate(fences)])
    numbers, shares, worst_rows = found.transpose(1, 0, 2)
    # The fence is so far out that any value beyond it is significant.
    p_values = np.where(residuals.rows.sizes[:, None] >= 8, numbers == 0, np.nan)

    def describe(e: int, j: int, where: str) -> str:
        return (
            f"{quote(residuals.dataset.variables[j])} has outliers {where}: up to "
            f"{shares[e, j]:.0%} of its noise comes from {count(int(numbers[e, j]), 'row')}. "
            f"The farthest is {residuals.name_row(e, int(worst_rows[e, j]))}."
        )

    check = judge(OUTLIERS, residuals, Tests.per_variable(shares, p_values), least_share, describe)
    if residuals.untransformed(finding.variable for finding in check.findings):
        return check._replace(next_step=check.next_step + _SKEW_FIRST)
    return check


def _beyond(fence: Fence, residuals: Residuals, e: int) -> np.ndarray:
    """Per variable: how many, their share of the sum of squares, and the worst one's row."""
    rows, size = residuals.dataset.samples[e].shape
    numbers, far, total, worst, worst_rows = np.zeros((5, size))
    for start in range(0, rows, step := _CELLS_PER_BLOCK // size):
        squares = (residuals.of_rows(e, slice(start, start + step)) - fence.centre) ** 2
        beyond, largest = squares > fence.reach**2, squares.max(axis=0)
        numbers += beyond.sum(axis=0)
        far += np.einsum("ij,ij->j", squares, beyond)
        total += squares.sum(axis=0)
        for j in np.flatnonzero(largest > np.maximum(worst, fence.reach**2)):
            worst[j], worst_rows[j] = largest[j], start + squares[:, j].argmax()
    return np.array([numbers, far / np.where(total > 0, total, np.inf), worst_rows])


def check_saturation(residuals: Residuals) -> Check:
    """Rounding repeats every value; a limit repeats the last one far more than its neighbours."""
    found = [
        [_find_pile(column) for column in residuals.readings(e).T]
        for e in range(len(residuals.kept))
    ]
    shares, p_values, limits = np.array(found).transpose(2, 0, 1)

    def describe(e: int, j: int, where: str) -> str:
        return (
            f"{quote(residuals.dataset.variables[j])} has many rows at the very end of its range "
            f"{where}: up to {shares[e, j]:.0%} of the rows are exactly {limits[e, j]:g}."
        )

    return judge(SATURATION, residuals, Tests.per_variable(shares, p_values), _LEAST_PILE, describe)


def _find_pile(column: np.ndarray) -> tuple[float, float, float]:
    """At the more suspicious end: the share of rows, a p-value and the value."""
    values, repeats = np.unique(column, return_counts=True)
    if len(column) < 20 or len(values) < 3:  # a switch that is on or off has no range to end
        return 0, np.nan, values[0]
    ends = []
    for limit, inwards in ((values[0], repeats), (values[-1], repeats[::-1])):
        pile, beside = inwards[0], inwards[1 : _NEIGHBOURS + 1]
        p_value = special.bdtrc(pile - 1, pile + beside.sum(), 1 / (len(beside) + 1))
        ends.append((pile / len(column) if pile > 2 * beside[0] else 0, p_value, limit))
    return max(ends)
