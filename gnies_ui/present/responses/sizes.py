"""The size of a change as a scientist states it: a fold change wherever there is one."""

import math
from typing import NamedTuple

import numpy as np

from gnies_core.changes.table import Changes

_LARGEST_LOG = 50.0


class Sizes(NamedTuple):
    """Each is terms × variables. Where ``fold``, the first three are logarithms of ratios."""

    change: np.ndarray
    low: np.ndarray
    high: np.ndarray
    fold: np.ndarray


class Size(NamedTuple):
    change: float
    low: float
    high: float
    kind: str  # "fold", or the scale on which it is a difference

    @property
    def direction(self) -> str:
        return "higher" if self.change >= 0 else "lower"

    @property
    def amount(self) -> str:
        """``3.4-fold`` or ``by 12``."""
        if self.kind == "fold":
            return f"{self._ratio(abs(self.change))}-fold"
        return f"by {number(abs(self.change))}" + " on the arcsinh scale" * (self.kind == "arcsinh")

    @property
    def comparison(self) -> str:
        """``3.4-fold lower`` or ``lower by 12``."""
        parts = [self.amount, self.direction]
        return " ".join(parts if self.kind == "fold" else reversed(parts))

    @property
    def interval(self) -> str:
        """In the direction of the change, if all of it lies on that side."""
        if self.low < 0 < self.high:
            ends = [self._replace(change=end) for end in (self.low, self.high)]
            if self.kind == "fold":
                return " to ".join(end.comparison for end in ends)
            return f"{number(self.low)} to +{number(self.high)}"
        written = self._ratio if self.kind == "fold" else number
        return " to ".join(map(written, sorted([abs(self.low), abs(self.high)])))

    def _ratio(self, logarithm: float) -> str:
        """With enough digits that a change never reads as 1.0."""
        value = math.exp(min(logarithm, _LARGEST_LOG))
        if not 1 <= value < 9.95:
            return number(value)
        least = min(abs(self.low), abs(self.high), abs(self.change))
        return f"{value:.{1 if least >= 0.2 else 2 if abs(self.high - self.low) >= 0.02 else 3}f}"


def sizes_of(changes: Changes, terms: list[int] | slice = slice(None)) -> Sizes:
    """On an arcsinh scale, the ratio is that of the typical values, where both are above zero."""
    ends = changes.estimates.of(terms).bounds()
    kinds, baseline = np.array(changes.scaling.kinds), changes.baseline
    plain = np.array([term.kind == "factor" for term in changes.terms.terms], bool)[terms]
    bent = (kinds == "arcsinh") & plain[:, None] & (baseline > 0) & (baseline + ends[1] > 0)
    with np.errstate(all="ignore"):
        ends = np.where(bent, np.log(np.sinh(baseline + ends) / np.sinh(baseline)), ends)
    return Sizes(ends[0], ends[1], ends[2], bent | (kinds == "log"))


def size_of(changes: Changes, term: int, variable: int) -> Size:
    change, low, high, fold = (part[0, variable] for part in sizes_of(changes, [term]))
    return Size(change, low, high, "fold" if fold else changes.scaling.kinds[variable])


def number(value: float) -> str:
    """Two significant digits, or all that stand before the point."""
    if not math.isfinite(value) or (value and not 1e-5 <= abs(value) < 1e9):
        return f"{value:.1e}".replace("-", "−")
    digits = max(1 - math.floor(math.log10(abs(value))), 0) if value else 0
    return f"{value:,.{digits}f}".replace("-", "−")
