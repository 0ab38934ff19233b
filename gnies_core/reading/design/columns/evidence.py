"""All that is known about the columns, once the user's choices are taken into account."""

from typing import NamedTuple

import numpy as np

from gnies_core.reading.choices import FILE_OR_SHEET, WITHOUT_NUMBER, Choices
from gnies_core.reading.design.column_pool import Column, Pool
from gnies_core.reading.design.columns.partitions import Partitions
from gnies_core.reading.design.columns.roles import DESIGN, Part, Role, judge_columns, name_of
from gnies_core.reading.design.columns.values import Values
from gnies_core.reading.tables import names

REPLICATE_LABELS = "labels of the replicates"

_FEWEST_LEVELS = 6  # of a column that is plainly measured


class Evidence(NamedTuple):
    """Columns go by name here, which may also be `FILE_OR_SHEET` or end in `WITHOUT_NUMBER`."""

    pool: Pool
    roles: dict[Column, Role]  # of the columns that the user did not place
    placed: dict[Column, str]  # for the others: why each is no variable, if it is none
    values: dict[Column, Values]
    partitions: Partitions

    def named(self, *parts: Part, sure: bool | None = None) -> list[str]:
        """Those that vary, in the order of the parts. A sample sheet's columns lead in each."""
        found = [
            (parts.index(role.part), column.joined is None, column.name + _suffix(role))
            for column, role in self.roles.items()
            if role.part in parts and sure in (None, role.sure) and None not in column.positions
        ]
        ranked = [name for *_, name in sorted(found, key=lambda entry: entry[:2])]
        return [name for name in ranked if self.partitions.levels(name) > 1]

    def column(self, name: str) -> Column:
        return self.pool.find([name.removesuffix(WITHOUT_NUMBER)])[0]

    def is_text(self, name: str) -> bool:
        return name == FILE_OR_SHEET or not self.column(name).is_numeric

    def is_amount(self, name: str) -> bool:
        """Its numbers have sizes, unlike those of batch 1, 2 and 3."""
        if self.is_text(name) or WITHOUT_NUMBER in name:
            return False
        values = self.values[self.column(name)]
        plain = name_of(values.column)
        if values.has_words or values.are_dates or names.DATE.search(plain):
            return False
        if names.SETTING.search(plain) or names.AGE.fullmatch(plain) or values.is_switch:
            return True
        is_label = names.BATCH.fullmatch(plain) or names.REPEAT.search(plain)
        return not (
            is_label or names.is_unit(plain) or (values.are_codes and not values.are_counts)
        )

    def is_plainly_measured(self, column: Column) -> bool:
        return column.in_matrix or self.values[column].sampled_levels >= _FEWEST_LEVELS

    def reasons_to_skip(self, factors: tuple[str, ...]) -> dict[Column, str]:
        """Empty for a variable."""
        return self.placed | {
            column: "" if role.may_be_measured and column.name not in factors else role.reason
            for column, role in self.roles.items()
        }

    def terms(self, name: str) -> np.ndarray:
        """Rows × the terms that stand for the column in a regression."""
        if self.is_amount(name):
            cells = self.pool.cells(self.column(name))
            return np.where(np.isnan(cells), np.nanmean(cells), cells)[:, None]
        codes = self.partitions.of([name])
        return np.eye(codes.max() + 1, dtype=bool)[codes]


def weigh(pool: Pool, choices: Choices) -> Evidence:
    values = {column: Values(pool, column) for column in pool.columns}
    roles = judge_columns(values, pool)

    def columns(*chosen: tuple[str, ...] | None) -> list[Column]:
        own = (name for some in chosen for name in some or () if name != FILE_OR_SHEET)
        return pool.find(name.removesuffix(WITHOUT_NUMBER) for name in own)

    placed = {
        column: "" if roles[column].may_be_measured else roles[column].reason
        for column in columns(choices.leave_out)
    }
    placed |= dict.fromkeys(columns(choices.variables, choices.measured), "")
    if pool.from_files:
        placed |= dict.fromkeys(columns(choices.factors, choices.covariates), DESIGN)
    labels = columns(choices.replicate)  # names such as ctrl_1 may still give the conditions
    placed |= {c: REPLICATE_LABELS for c in labels if roles[c].part is not Part.SAMPLE_NAMES}
    free = {column: role for column, role in roles.items() if column not in placed}
    return Evidence(pool, free, placed, values, Partitions(pool))


def _suffix(role: Role) -> str:
    return WITHOUT_NUMBER * (role.part is Part.SAMPLE_NAMES)
