"""What was understood of an experiment, in a few lines that can be checked at a glance."""

import re
from typing import Literal, NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.factors import Factor, factors_of
from gnies_core.data.nouns import counted
from gnies_core.data.replicates import replication_of
from gnies_core.wording import count, join

Topic = Literal["rows", "factors", "covariates", "variables", "left out"]

_MOST_NAMES, _MOST_LEVELS = 4, 4


class Line(NamedTuple):
    """``text`` holds the user's own names, unescaped."""

    topic: Topic
    label: str  # such as "Changed"
    text: str

    def __str__(self) -> str:
        return f"{self.label}: {self.text}."


def overview(dataset: Dataset, control: int = 0) -> list[Line]:
    """What a row is, and what was changed, adjusted for, measured and left out, if anything."""
    design = factors_of(dataset, control)
    changed = [factor for factor in design if not factor.covariate]
    adjusted = [factor.name for factor in design if factor.covariate]
    variables = f"{count(len(dataset.variables), 'variable')} ({_some(dataset.variables)})"
    if gaps := sum(int(np.isnan(rows).sum()) for rows in dataset.samples):
        variables += f", with {count(gaps, 'missing value')}"
    lines = [
        Line("rows", "Data", _rows(dataset)),
        Line("factors", "Changed", _changes(changed) or "nothing, so all rows are one condition"),
        Line("covariates", "Adjusted for", _some(adjusted)),
        Line("variables", "Measured", variables),
        Line("left out", "Left out", _some(list(dataset.left_out))),
    ]
    return [line for line in lines if line.text]


def _some(names: list[str]) -> str:
    return join(names, _MOST_NAMES)


def _rows(dataset: Dataset) -> str:
    found = replication_of(dataset)
    rows = counted(found.rows, dataset.row_noun)
    paired = ", each in several conditions" * found.paired
    if found.kind == "independent":
        return f"{rows} in {dataset.housing}" if dataset.housing else rows
    if found.kind == "repeats":
        return f"{rows} from {found.units}{paired}, with technical repeats averaged"
    if found.kind == "one sample":
        return f"{rows} from one {found.noun} in each condition"
    return f"{rows} from {found.units}{paired}"


def _changes(factors: list[Factor]) -> str:
    if len(factors) > 3:
        return join((factor.name for factor in factors), 2 * _MOST_NAMES)
    return join(map(_with_levels, factors))


def _with_levels(factor: Factor) -> str:
    """``Dose (0, 1, 10 mg/kg)``."""
    if factor.name in factor.levels or factor.levels == ["0", "1"]:
        return factor.name
    if factor.continuous or len(factor.levels) > _MOST_LEVELS + 1:
        return f"{factor.name} ({count(len(factor.levels), 'value')})"
    found = factor.values is not None and re.fullmatch(r"(.+?) ?[(\[](.+)[)\]]", factor.name)
    name, unit = (found[1], f" {found[2]}") if found else (factor.name, "")
    comma = "; " if any("," in level for level in factor.levels) else ", "
    return f"{name} ({comma.join(factor.levels)}{unit})"
