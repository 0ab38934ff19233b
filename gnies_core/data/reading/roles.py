"""Which columns are not measurements."""

import numpy as np

from gnies_core.data.reading import names
from gnies_core.data.reading.pool import Column, Pool
from gnies_core.data.reading.spelling import Kind

TEXT, DATES, EMPTY = "text", "dates or times", "no numbers"
IDENTIFIERS, DESIGN = "IDs or counters", "labels of the design, not measurements"

_FEW_LEVELS = 24
_SHORTEST_COUNT = 8  # fewer rows can count 1, 2, 3 by chance


def reason_to_skip(pool: Pool, column: Column) -> str | None:
    """What the column holds, if that is not a measurement."""
    if not pool.from_files:
        return None
    if not column.is_numeric:
        if not column.counts[Kind.TEXT :].any():
            return EMPTY
        return DATES if column.counts[Kind.DATE] > column.counts[Kind.TEXT] else TEXT
    name = "" if column.unnamed else names.plain(column.header)
    if names.CLOCK.fullmatch(name):
        return DATES
    if names.IDENTIFIER.fullmatch(name) or _counts_rows(pool, column):
        return IDENTIFIERS
    return _reason_by_name_and_values(pool, column, name)


def _reason_by_name_and_values(pool: Pool, column: Column, name: str) -> str | None:
    """Names such as "dose" or "reaction time" can be measurements too, so the values decide."""
    is_design = any(
        kind.search(name) for kind in (names.CONDITION, names.DESIGN, names.REPEAT, names.MARKING)
    )
    is_clock = names.CLOCK_IF_ORDERED.search(name)
    has_named_neighbours = not all(other.unnamed for other in pool.columns[:3])
    is_index = column is pool.columns[0] and column.unnamed and has_named_neighbours
    is_identifier = is_index or names.IDENTIFIER_IF_WHOLE.fullmatch(name) or name == "sample"
    if not (is_design or is_clock or is_identifier):
        return None
    values = pool.cells(column)
    values = values[~np.isnan(values)]
    if is_identifier and not (values % 1).any():
        return IDENTIFIERS
    if (
        (is_clock or is_index)
        and len(values) > _SHORTEST_COUNT
        and (np.diff(values) >= 0).mean() > 0.9
    ):
        return DATES if is_clock else IDENTIFIERS
    levels = len(np.unique(values))
    few = levels <= _FEW_LEVELS or (
        not (values % 1).any() and levels * 10 <= len(values) and len(name.split()) == 1
    )
    return DESIGN if few and levels * 2 <= len(values) else None


def _counts_rows(pool: Pool, column: Column) -> bool:
    """Whole numbers that mostly go up by one from row to row."""
    t = next(t for t, position in enumerate(column.positions) if position is not None)
    table = pool.tables[t]
    head = table.cells[table.rows[:200], column.positions[t]]
    if len(head) < 3 or (head[1:] - head[:-1] == 1).sum() * 2 < len(head) - 1:
        return False
    values = pool.cells(column)
    values = values[~np.isnan(values)]
    steps = np.diff(values)
    is_count = not (values % 1).any() and (steps != 0).all() and (steps == 1).mean() >= 0.75
    return bool(is_count and len(values) >= _SHORTEST_COUNT)
