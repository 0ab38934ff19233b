"""Checking the numbers and variables that callers pass."""

import math
from collections.abc import Iterable, Sequence
from numbers import Integral, Real

from gnies_core.errors import DataError
from gnies_core.wording import listing

Variable = int | str  # a column's index or name


def require_number(name: str, value: object, whole: bool = False, least: int = 0) -> None:
    kind = Integral if whole else Real
    if not isinstance(value, kind) or not least <= float(value) < math.inf:
        noun = "a whole number" if whole else "a number"
        raise DataError(f"{name} must be {noun}, {least} or more; got {value!r}.")


def index_of(variable: Variable, variables: Sequence[str]) -> int:
    if isinstance(variable, str) and variable in variables:
        return variables.index(variable)
    if isinstance(variable, Integral) and 0 <= int(variable) < len(variables):
        return int(variable)
    shown = ", ".join(variables[:12]) + (", …" if len(variables) > 12 else "")
    raise DataError(
        f"There is no variable {variable!r}. Use one of the names ({shown}) "
        f"or an index from 0 to {len(variables) - 1}."
    )


def condition_position(condition: int | str, conditions: Sequence[str]) -> int:
    if isinstance(condition, str) and condition in conditions:
        return conditions.index(condition)
    if not isinstance(condition, str) and condition in range(len(conditions)):
        return int(condition)
    # One level of crossed factors, such as "vehicle", stands for the first condition that has it.
    if held := [e for e, name in enumerate(conditions) if condition in name.split(", ")]:
        return held[0]
    raise DataError(
        f"There is no condition {condition!r}. Use one of the names ({listing(conditions)}) "
        f"or a position from 0 to {len(conditions) - 1}."
    )


def indices_of(chosen: Iterable[Variable], variables: Sequence[str]) -> frozenset[int]:
    return frozenset(index_of(variable, variables) for variable in chosen)
