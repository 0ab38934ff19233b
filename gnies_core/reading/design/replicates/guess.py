"""Which column, if any, names the animal, donor or batch of a row."""

from collections.abc import Iterator

import numpy as np

from gnies_core.reading.choices import FILE_OR_SHEET
from gnies_core.reading.design.column_pool import Column, Pool
from gnies_core.reading.formats.cells import distinct
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.tables import names

# The likeliest first. None stands for the files, where a condition has several.
_KINDS = (names.DONOR, names.ANIMAL, names.SAMPLE, names.REPLICATE, None)
_MANY_CELLS = 30  # rows of one file in one condition


def guess_replicate(
    pool: Pool, variables: set[Column], conditions: np.ndarray
) -> Iterator[tuple[str, ...]]:
    """The candidates but for batches, the likeliest first.

    ``conditions`` is -1 for a row that is not used.
    """
    labels = {
        column: names.plain(column.header)
        for column in pool.columns
        if column not in variables and column.counts[Kind.NUMBER :].any()
    }
    for kind in _KINDS:
        if kind is None:
            yield from [(FILE_OR_SHEET,)] * _are_files_samples(pool, conditions)
            continue
        for column in (column for column, name in labels.items() if kind.fullmatch(name)):
            if not (pool.cells(column) % 1 > 0).any():
                homes = _homes(pool, column, labels, conditions) if kind is names.ANIMAL else []
                yield (*homes, column.name)


def _are_files_samples(pool: Pool, conditions: np.ndarray) -> bool:
    """Plates of a few mice from every group are no samples; a donor's thousands of cells are."""
    if len(pool.tables) < 2:
        return False
    used = conditions >= 0
    pairs, sizes = np.unique(
        pool.table_of_row[used] * (conditions.max() + 1) + conditions[used], return_counts=True
    )
    tables = len(np.unique(pairs // (conditions.max() + 1)))
    are_several = len(pairs) > len(np.unique(conditions[used]))
    return are_several and bool(tables == len(pairs) or np.median(sizes) >= _MANY_CELLS)


def _homes(
    pool: Pool, animal: Column, labels: dict[Column, str], conditions: np.ndarray
) -> list[str]:
    """An animal has one cage and one sex, so "mouse 1" of two cages is two mice."""
    codes, homes = (
        distinct(distinct(pool.cells(animal))[1] * (conditions.max() + 2) + conditions)[1],
        [],
    )
    for column in (column for column, name in labels.items() if names.HOME.fullmatch(name)):
        cells = pool.cells(column)
        finer = distinct(codes * len(codes) + distinct(cells)[1])[1]
        if finer.max() > codes.max() and (pool.vocabulary.kinds(cells) > Kind.MISSING).all():
            codes = finer
            homes.append(column.name)
    return homes
