"""How columns of labels divide the rows, and whether one says all that another does."""

from collections.abc import Iterable, Sequence

import numpy as np

from gnies_core.reading.choices import FILE_OR_SHEET, WITHOUT_NUMBER
from gnies_core.reading.design.column_pool import Pool
from gnies_core.reading.design.conditions import levels_of
from gnies_core.reading.formats.cells import distinct
from gnies_core.reading.remarks import Remarks


def crossed(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """A code for each combination of two codes."""
    return distinct(first.astype(np.int64) * (second.max(initial=0) + 1) + second)[1]


def determines(finer: np.ndarray, coarser: np.ndarray) -> bool:
    """Rows that share a code of the one share a code of the other."""
    some = np.zeros(finer.max(initial=0) + 1, coarser.dtype)
    some[finer] = coarser
    return bool((some[finer] == coarser).all())


class Partitions:
    def __init__(self, pool: Pool) -> None:
        self.pool, self.rows = pool, sum(len(table.rows) for table in pool.tables)
        self._known: dict[str, tuple[list[str], np.ndarray]] = {}

    def spelt(self, name: str) -> str:
        """As the pool names the column."""
        if name == FILE_OR_SHEET:
            return name
        (column,) = self.pool.find([name.removesuffix(WITHOUT_NUMBER)])
        return column.name + WITHOUT_NUMBER * name.endswith(WITHOUT_NUMBER)

    def labels(self, name: str) -> tuple[list[str], np.ndarray]:
        """The different entries, and each row's position among them."""
        if name not in self._known:
            self._known[name] = levels_of(self.pool, name, Remarks())[:2]
        return self._known[name]

    def levels(self, name: str) -> int:
        return len(self.labels(name)[0])

    def of(self, names: Iterable[str]) -> np.ndarray:
        codes = np.zeros(self.rows, np.int64)
        for position, name in enumerate(names):
            codes = crossed(codes, self.labels(name)[1]) if position else self.labels(name)[1]
        return codes

    def settle(self, names: Iterable[str], other: str) -> bool:
        return determines(self.of(names), self.of([other]))

    def are_same(self, names: Sequence[str], others: Sequence[str]) -> bool:
        first, second = self.of(names), self.of(others)
        return determines(first, second) and determines(second, first)

    def without_copies(self, names: Iterable[str]) -> list[str]:
        """The first of those that divide the rows alike."""
        kept: list[str] = []
        for name in names:
            alike = (own for own in kept if self.levels(own) == self.levels(name))
            kept += [name] * (not any(self.settle([own], name) for own in alike))
        return kept
