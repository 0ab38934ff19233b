"""Rules that keep some rows, by a range of one column or by its categories."""

import csv
import math
import operator
import re
from typing import Any, NamedTuple

import numpy as np

from gnies_core.errors import DataError
from gnies_core.wording import listing, quote

BETWEEN, AMONG, NOT_AMONG = "between", "in", "not in"

_COMPARISONS = {
    ">": (operator.gt, "above"),
    ">=": (operator.ge, "at least"),
    "<": (operator.lt, "below"),
    "<=": (operator.le, "at most"),
}
_TYPED = re.compile(r"(.+?)\s*(>=|<=|!=|=|<|>)\s*(.+)")
_FORMS = "Write it like FSC-A=20000..90000, CD3>500, type=B,T or type!=dead."


class Gate(NamedTuple):
    """Numbers are on the measured scale: after compensation, before any transform."""

    column: str
    rule: str  # a comparison such as ">", or BETWEEN (with both ends), AMONG or NOT_AMONG
    operands: tuple[Any, ...]

    @classmethod
    def of(cls, given: Any) -> "Gate":
        """From its typed form, or from its three fields."""
        try:
            column, rule, operands = _split(given) if isinstance(given, str) else given
            if rule in (AMONG, NOT_AMONG) and operands and not isinstance(operands, str):
                return cls(str(column), rule, tuple(map(str, operands)))
            numbers = tuple(map(float, operands))
            is_known = rule == BETWEEN or rule in _COMPARISONS
            is_sound = all(map(math.isfinite, numbers)) and list(numbers) == sorted(numbers)
            if is_known and is_sound and len(numbers) == 1 + (rule == BETWEEN):
                return cls(str(column), rule, numbers)
        except (TypeError, ValueError, csv.Error):
            pass
        raise DataError(f"{given!r} cannot be read as a gate. {_FORMS}")

    @property
    def is_by_category(self) -> bool:
        return self.rule in (AMONG, NOT_AMONG)

    def admits(self, numbers: np.ndarray) -> np.ndarray:
        """For a range. A missing value is outside every range."""
        if self.rule == BETWEEN:
            return (numbers >= self.operands[0]) & (numbers <= self.operands[1])
        return _COMPARISONS[self.rule][0](numbers, self.operands[0])

    @property
    def phrase(self) -> str:
        if self.is_by_category:
            values = listing(self.operands, len(self.operands))
            among = "among " * (len(self.operands) > 1)
            return f"{quote(self.column)} is {'not ' * (self.rule == NOT_AMONG)}{among}{values}"
        ends = " to ".join(f"{number:.10g}" for number in self.operands)
        word = "from" if self.rule == BETWEEN else _COMPARISONS[self.rule][1]
        return f"{quote(self.column)} is {word} {ends}"


def _split(text: str) -> tuple[str, str, list[str]]:
    if not (typed := _TYPED.fullmatch(text.strip())):
        raise ValueError(text)
    column, sign, rest = typed.groups()
    if sign in _COMPARISONS:
        return column, sign, [rest]
    low, dots, high = rest.partition("..")
    if sign == "=" and dots:
        rule = BETWEEN if low and high else ">=" if low else "<="
        return column, rule, [end for end in (low, high) if end]
    (values,) = csv.reader([rest], skipinitialspace=True)
    return column, AMONG if sign == "=" else NOT_AMONG, values
