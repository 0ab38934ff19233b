"""What the values of a column look like, whatever it is called."""

from functools import cached_property
from math import lgamma, log

import numpy as np

from gnies_core.data.limits import MIN_ROWS
from gnies_core.reading.design.column_pool import Column, Pool
from gnies_core.reading.formats.cells import distinct
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.remarks import Remarks
from gnies_core.reading.tables.conventions import filled_down

MOST_LEVELS = 24  # of a design column in numbers; more make a measurement
MOST_CODES = 8  # of numbers that are suspected to be codes by their values alone
_SHORTEST_SERIES = 8  # fewer rows can count 1, 2, 3 or rise by chance
_SAMPLED = 400  # rows that show whether a column has few values
_LONGEST_CYCLE, _LARGEST_TAG = 48, 1e6
_IMPROBABLE = 0.005  # of about 200 measured columns, one may look laid out by chance
_EVEN = 0.7  # the smallest group's share of the largest: a planned group may have lost a few
_SWITCHES = ({"+", "-"}, {"+", "–"}, {"+", "−"}, {"yes", "no"}, {"y", "n"}, {"true", "false"})
ON = {"+", "x", "yes", "y", "true"}


class Values:
    """Each property is worked out when first asked for, as most columns need only ``sample``."""

    def __init__(self, pool: Pool, column: Column) -> None:
        self.pool, self.column = pool, column

    @cached_property
    def head(self) -> np.ndarray:
        """The first numbers."""
        return self._numbers_in(slice(_SAMPLED // 2))

    @cached_property
    def sample(self) -> np.ndarray:
        """Numbers from all over the first table, at irregular places so that cycles show."""
        rows = len(self.pool.tables[self._first_table].rows)
        if rows <= _SAMPLED:
            return self._numbers_in(slice(None))
        return self._numbers_in((np.arange(_SAMPLED) * (5**0.5 - 1) / 2 % 1 * rows).astype(int))

    @cached_property
    def sampled_levels(self) -> int:
        return len(np.unique(self.sample))

    @property
    def _first_table(self) -> int:
        return next(t for t, position in enumerate(self.column.positions) if position is not None)

    def _numbers_in(self, rows: slice | np.ndarray) -> np.ndarray:
        table = self.pool.tables[self._first_table]
        if self.column.joined is None:
            cells = table.cells[table.rows[rows], self.column.positions[self._first_table]]
        else:
            cells = self.column.joined[rows]
        return cells[~np.isnan(cells)]

    @property
    def _cells(self) -> np.ndarray:
        """With a label that is written once for each of some even groups, in all their rows."""
        cells, counts = self.pool.cells(self.column), self.column.counts
        if counts[Kind.EMPTY] * 2 < counts.sum() or self.column.joined is not None:
            return cells
        filled = filled_down("", cells, self.pool.vocabulary, Remarks())
        sizes = np.bincount(distinct(filled)[1])
        return filled if len(sizes) > 1 and sizes.min() * 3 >= sizes.max() else cells

    @cached_property
    def numbers(self) -> np.ndarray:
        cells = self._cells
        return cells[~np.isnan(cells)]

    @cached_property
    def _distinct(self) -> tuple[np.ndarray, np.ndarray]:
        if self.column.is_numeric and not self.column.counts[Kind.TEXT]:
            return distinct(self.numbers)
        cells = self._cells
        return distinct(cells[self.pool.vocabulary.kinds(cells) > Kind.EMPTY])

    @property
    def levels(self) -> np.ndarray:
        return self._distinct[0]

    @property
    def codes(self) -> np.ndarray:
        """For the rows that have an entry."""
        return self._distinct[1]

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.codes)

    @cached_property
    def labels(self) -> list[str]:
        """The first few thousand."""
        return self.pool.vocabulary.texts(self.levels[:5000])

    @property
    def has_words(self) -> bool:
        return bool(self.column.counts[Kind.TEXT :].any())

    @property
    def is_whole(self) -> bool:
        return not (self.sample % 1).any() and not (self.numbers % 1).any()

    @property
    def repeats(self) -> bool:
        return len(self.levels) * 2 <= len(self.codes)

    @property
    def is_few(self) -> bool:
        """So few different numbers, each so often, that they may have been set."""
        if self.sampled_levels > MOST_LEVELS:
            return False
        return len(self.levels) <= MOST_LEVELS and self.repeats

    @property
    def forms_groups(self) -> bool:
        """Most rows have an entry, which they share with a few others, but not with nearly all."""
        is_filled = len(self.codes) * 2 >= self.column.counts.sum()
        if len(self.levels) < 2 or not is_filled or self.sizes.max() > 0.95 * len(self.codes):
            return False
        return bool(np.median(self.sizes) >= MIN_ROWS or self.sizes.min() == 2)

    @property
    def is_switch(self) -> bool:
        """Given or not: + and -, yes and no, a cross or nothing, or 0 and one dose."""
        counts = self.column.counts
        if self.column.is_numeric:
            if self.sampled_levels > 2 or len(self.levels) != 2 or self.levels.min() != 0:
                return False
            return _is_round(self.levels.max(), 3)
        words = {label.casefold() for label in self.labels[:5]}
        return words in _SWITCHES or (words in ({"+"}, {"x"}) and bool(counts[Kind.EMPTY]))

    @property
    def is_sparse(self) -> bool:
        """Mostly zeros beside some other values, as the counts of a rare gene are."""
        is_varied = self.sampled_levels > 2 and self.sample.min() == 0
        return is_varied and bool(np.median(self.sample) == 0) and not self.is_laid_out

    @property
    def counts_groups(self) -> bool:
        """1, 1, 1, 2, 2, 2 and so on, for more groups than a design has."""
        steps = np.diff(self.head)
        if len(steps) < _SHORTEST_SERIES or np.isin(steps, (0, 1)).mean() < 0.9 or self.is_few:
            return False
        is_dense = self.is_whole and np.ptp(self.numbers) < 1.2 * len(self.levels)
        return is_dense and self.repeats and np.quantile(self.sizes, 0.25) * 3 >= self.sizes.max()

    @property
    def is_even(self) -> bool:
        return bool(self.sizes.min() >= _EVEN * self.sizes.max())

    @property
    def is_sorted(self) -> bool:
        """Each value has one run of rows."""
        return np.count_nonzero(np.diff(self.codes)) + 1 == len(self.levels)

    @property
    def has_runs(self) -> bool:
        """Equal values stand together far more often than by chance."""
        codes = self.codes[:5000]
        if len(self.levels) < 2:
            return False
        chance = ((self.sizes / len(self.codes)) ** 2).sum()
        alike = int((codes[1:] == codes[:-1]).sum())
        return _chance_of_at_least(alike, len(codes) - 1, chance) < _IMPROBABLE

    @property
    def are_labels(self) -> bool:
        """Whole numbers in runs, in order, or each used about equally often. Counts are not."""
        if not self.is_whole:
            return False
        is_dense = np.ptp(self.numbers) < 1.2 * len(self.levels) and not self.are_counts
        is_regular = self.repeats and np.quantile(self.sizes, 0.25) >= _EVEN * self.sizes.max()
        return bool(is_dense or is_regular or self.rises or self.has_runs or self.are_tags)

    @cached_property
    def is_laid_out(self) -> bool:
        """Groups of about one size, in runs or cycles or of a tidiness that chance seldom gives."""
        if len(self.levels) < 2 or not self.is_even or self.sizes.min() < 2:
            return False
        codes, chance = self.codes[:5000], ((self.sizes / len(self.codes)) ** 2).sum()
        lags = range(1, min(len(codes) // 2, _LONGEST_CYCLE) + 1)
        cycles = [lag for lag in lags if (codes[lag:] == codes[:-lag]).all()]
        return (
            bool(cycles and chance ** (len(codes) - cycles[0]) * len(lags) < _IMPROBABLE)
            or self.has_runs
            or (np.ptp(self.sizes) == 0 and _chance_of_equal(self.sizes) < _IMPROBABLE)
        )

    @property
    def are_round(self) -> bool:
        """As numbers are that a person chose."""
        return all(_is_round(number, 5) for number in self.levels[:MOST_LEVELS])

    @property
    def are_settings(self) -> bool:
        """A few numbers with nothing between them, such as 0, 1, 10 and 100, used equally often."""
        steps = np.diff(np.unique(self.numbers))
        is_tidy = self.is_even and self.sizes.min() >= MIN_ROWS
        return is_tidy and self.are_round and 0 < len(steps) < MOST_CODES and not (steps == 1).all()

    @property
    def are_codes(self) -> bool:
        """0 or 1, and the next few whole numbers."""
        if not 1 < len(self.levels) <= MOST_LEVELS or not self.is_whole:
            return False
        return self.numbers.min() in (0, 1) and np.ptp(self.numbers) < len(self.levels)

    @property
    def are_counts(self) -> bool:
        """Neighbouring whole numbers that thin out on either side of a peak, as ratings do too."""
        if len(self.levels) < 4 or not self.is_whole or self.is_even:
            return False
        numbers = np.unique(self.numbers)
        if np.median(np.diff(numbers)) > 1:
            return False
        return bool(self.numbers.std() < 0.9 * numbers.std() or len(numbers) > MOST_CODES)

    @property
    def are_tags(self) -> bool:
        """Large whole numbers that recur far too often for their range, or far too seldom.

        So do the ear tags of parents, and of their young.
        """
        if len(self.sample) < 30 or self.sample.min() < 100 or not self.is_whole:
            return False
        numbers, rows = np.unique(self.numbers), len(self.numbers)
        if len(numbers) < 3 or numbers[-1] > _LARGEST_TAG or not (numbers % 5).any():
            return False
        if self.is_few:
            return bool(np.ptp(numbers) < numbers[0] and not self.are_counts)
        ties = rows**2 / 2 / (2 * np.ptp(np.quantile(self.numbers, [0.25, 0.75])) + 1)
        if len(numbers) == rows:
            return bool(ties > -log(_IMPROBABLE))
        is_spread = self.sizes.max() < 0.2 * rows and np.ptp(numbers) > 4 * len(numbers)
        return bool(is_spread and self.repeats and (self.sizes**2 - self.sizes).sum() > 8 * ties)

    @property
    def counts_rows(self) -> bool:
        """Whole numbers that mostly go up by one from row to row."""
        if len(self.head) < 3 or (np.diff(self.head) == 1).sum() * 2 < len(self.head) - 1:
            return False
        steps = np.diff(self.numbers)
        is_count = self.is_whole and (steps != 0).all() and (steps == 1).mean() >= 0.75
        return bool(is_count and len(self.numbers) >= _SHORTEST_SERIES)

    @property
    def rises(self) -> bool:
        return len(self.head) > _SHORTEST_SERIES and bool((np.diff(self.numbers) >= 0).mean() > 0.9)

    @property
    def is_monotone(self) -> bool:
        steps = np.diff(self.head)
        is_long = len(self.head) >= _SHORTEST_SERIES
        return is_long and bool(max((steps >= 0).mean(), (steps < 0).mean()) > 0.9)

    @property
    def could_be_dates(self) -> bool:
        """As large as Excel's day numbers."""
        return len(self.head) >= 3 and bool(self.head.min() >= 20_000)

    @property
    def are_dates(self) -> bool:
        """20240131, or seconds or milliseconds since 1970 in order."""
        if not self.could_be_dates:
            return False
        head, low, high = self.head, self.head.min(), self.head.max()
        if low > 19_000_000 and high < 21_000_000 and not (head % 1).any():
            month, day = head // 100 % 100, head % 100
            return bool(((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all())
        is_epoch = any(1e9 * unit < low < high < 2.2e9 * unit for unit in (1, 1e3, 1e6, 1e9))
        return is_epoch and len(head) > _SHORTEST_SERIES and bool((np.diff(head) >= 0).all())


def _is_round(number: float, digits: int) -> bool:
    return bool(float(f"{number:.{digits}g}") == number)


def _chance_of_at_least(hits: int, tries: int, chance: float) -> float:
    ways = (lgamma(tries + 1) - lgamma(k + 1) - lgamma(tries - k + 1) for k in range(tries + 1))
    k = np.arange(tries + 1)
    logs = np.fromiter(ways, float) + k * log(chance) + (tries - k) * log(1 - chance)
    return float(np.exp(logs[hits:]).sum())


def _chance_of_equal(sizes: np.ndarray) -> float:
    """That equally likely values come up equally often."""
    rows, levels = int(sizes.sum()), len(sizes)
    return float(np.exp(lgamma(rows + 1) - levels * lgamma(sizes[0] + 1) - rows * log(levels)))
