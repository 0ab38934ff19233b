"""Tables with one row for each sample and variable, as qPCR machines and assay labs write."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gnies_core.data.limits import MIN_ROWS
from gnies_core.reading.formats.cells import distinct, require_room
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.formats.table import Context, Table
from gnies_core.reading.tables import names
from gnies_core.reading.tables.instruments.profiles import PROFILES
from gnies_core.wording import count, listing, quote

_ANSWERS = {"That is right": {"reshape": True}, "Keep the table as it is": {"reshape": False}}
_DYE = "fluor(?:ophore)?|reporter|dye(?: name)?"  # stands for the gene where none was typed in
_LEAST_FILLED = 0.6  # of the wide table's cells


class _Long(NamedTuple):
    """Positions of columns, and for each row its sample and its variable."""

    name: int
    value: int
    keys: list[int]
    samples: np.ndarray
    variables: np.ndarray


class _Candidates(NamedTuple):
    """Positions of columns, the likeliest first."""

    values: list[int]
    names: list[int]
    samples: list[list[int]]
    is_assay: bool  # whose plates may each have other genes
    measures: list[int]  # the other values that its instrument offers


def widened(table: Table, context: Context) -> Table:
    """With one row a sample, if a column names the variables and another holds their values."""
    candidates = _candidates(table, context)
    long = None if context.choices.reshape is False else _find(table, candidates, context)
    if long is None:
        return table
    headers, vocabulary = table.headers, context.vocabulary
    first = np.unique(long.samples, return_index=True)[1]
    carried, lost = _other_columns(table, long, first)
    is_open = context.choices.reshape is None and not candidates.is_assay
    if is_open and _has_other_measurements(table, long, lost):
        context.remarks.ask(
            f"The table was kept as it is, though each {quote(headers[long.name])} could be a "
            f"variable with its values in {quote(headers[long.value])}.",
            {"That is right": {"reshape": False}, "Rearrange it so": {"reshape": True}},
        )
        return table
    finding = (
        f"The table was rearranged to one row for each {listing(headers[j] for j in long.keys)}, "
        f"with the values of {quote(headers[long.value])} in one column for each "
        f"{quote(headers[long.name])}."
    )
    others = {f"Use {quote(headers[j])}": {"measure": headers[j]} for j in candidates.measures}
    context.remarks.ask(finding, _ANSWERS | others, settled=context.choices.reshape)
    if told := listing(filter(None, (headers[j] for j in lost)), 20):
        context.remarks.note(f"Rearranging the table left out {told}.")
    variables = vocabulary.texts(distinct(table.column(long.name))[0])
    cells = np.hstack([table.cells[table.rows[first]][:, carried], _values(table, long, context)])
    return replace(
        table,
        headers=[headers[j] for j in carried] + variables,
        cells=cells,
        rows=np.arange(len(cells)),
        was_long=True,
        is_sheet=False,
        units=[],
    )


def stacked(tables: list[Table], context: Context) -> Table | None:
    """Lists with equal headers as one, if they give different variables of the same samples."""
    if tables[0].matrix is not None:
        return None
    found = _candidates(tables[0], context)
    if not (found.is_assay and found.names and found.samples and found.samples[0]):
        return None
    variables, samples = (
        [set(map(bytes, table.cells[table.rows][:, columns])) for table in tables]
        for columns in (found.names[:1], found.samples[0])
    )
    are_shared = all(len(own & samples[0]) * 2 > len(own) for own in samples)
    if not are_shared or all(own == variables[0] for own in variables):
        return None
    cells = np.vstack([table.cells[table.rows] for table in tables])
    return replace(tables[0], cells=cells, rows=np.arange(len(cells)), is_sheet=False)


def _candidates(table: Table, context: Context) -> _Candidates:
    plain, wanted = list(map(names.plain, table.headers)), context.choices.measure
    profiles = [PROFILES[name] for name in table.instruments]

    def fitting(patterns: Iterable[str | re.Pattern[str]]) -> list[int]:
        compiled = [re.compile(pattern) for pattern in patterns if pattern]
        return [j for kind in compiled for j, name in enumerate(plain) if kind.fullmatch(name)]

    known = fitting([*(own for profile in profiles for own in profile.values), names.ASSAY_VALUE])
    known = [j for j in dict.fromkeys(known) if not np.isnan(table.column(j)).all()]
    chosen = [j for j, name in enumerate(plain) if wanted and name == names.plain(wanted)]
    values = [*chosen, *known, *fitting(names.VALUES)][:1]
    if not values:
        return _Candidates([], [], [], False, [])
    samples = [fitting([profile.sample]) for profile in profiles if profile.sample]
    samples += [[j] for j in fitting(names.SAMPLES)]
    # Last, none: a condition and a replicate number can be enough.
    samples += [[]] * any(map(names.REPEAT.search, plain))
    variables = fitting([*(profile.variable for profile in profiles), names.VARIABLE, _DYE])
    return _Candidates(values, variables, samples, bool(known), [j for j in known if [j] != values])


def _find(table: Table, candidates: _Candidates, context: Context) -> _Long | None:
    if not candidates.values or np.isnan(table.column(value := candidates.values[0])).all():
        return None
    plain, is_assay = map(names.plain, table.headers), candidates.is_assay
    design = [j for j, name in enumerate(plain) if names.SETS_SAMPLES_APART.search(name)]
    for name in candidates.names:
        labels, variables = distinct(table.column(name))
        kinds = context.vocabulary.kinds(labels)
        if (kinds > Kind.EMPTY).sum() < 2 or Kind.NUMBER in kinds:
            continue
        for sample in candidates.samples:
            keys = [j for j in dict.fromkeys([*sample, *design]) if j not in (name, value)]
            samples, keys = _combined(table, keys)
            size = (samples.max() + 1) * len(labels)
            filled = len(np.unique(samples * len(labels) + variables))
            least = min(_LEAST_FILLED * size, 1.5 * (samples.max() + 1) if is_assay else size)
            if samples.max() + 1 >= MIN_ROWS and filled >= least:
                require_room(size)
                return _Long(name, value, keys, samples, variables)
    return None


def _combined(table: Table, columns: list[int]) -> tuple[np.ndarray, list[int]]:
    """A code for each combination of the columns' values, and the columns that it needs."""
    codes, needed = np.zeros(len(table.rows), np.int64), []
    for j in columns:
        levels, own = distinct(table.column(j))
        finer = distinct(codes * len(levels) + own)[1]
        needed += [j] * bool(finer.max() > codes.max())
        codes = finer
    return codes, needed


def _other_columns(table: Table, long: _Long, first: np.ndarray) -> tuple[list[int], list[int]]:
    """Those that tell samples apart, and those that the wide table loses."""
    carried: list[int] = []
    lost: list[int] = []
    for j in range(len(table.headers)):
        cells = table.column(j).view(np.int64)
        is_of_sample = (cells != cells[0]).any() and (cells == cells[first][long.samples]).all()
        if j not in (long.name, long.value):
            (carried if is_of_sample else lost).append(j)
    return carried, lost


def _has_other_measurements(table: Table, long: _Long, lost: list[int]) -> bool:
    """Then the naming column is more likely the condition, as with a knocked-out gene."""
    for j in lost:
        name, cells = names.plain(table.headers[j]), table.column(j)
        levels = len(np.unique(cells[~np.isnan(cells)]))
        if name and not names.ABOUT_A_VALUE.search(name) and levels > long.variables.max() + 1:
            return True
    return False


def _values(table: Table, long: _Long, context: Context) -> np.ndarray:
    values, width = table.column(long.value), long.variables.max() + 1
    places, size = long.samples * width + long.variables, (long.samples.max() + 1) * width
    known = ~np.isnan(values)
    numbers = np.bincount(places[known], minlength=size)
    wide = np.full(size, np.nan)
    wide[places] = values  # so that a cell without any number keeps its word
    np.divide(np.bincount(places[known], values[known], size), numbers, wide, where=numbers > 0)
    if repeated := int((np.bincount(places) > 1).sum()):
        failed = int((~known & (numbers[places] > 0)).sum())
        context.remarks.note(
            f"Repeated readings of a sample were averaged, for {count(repeated, 'value')}."
            + f" The averages leave out {count(failed, 'reading')} without a number." * (failed > 0)
        )
    return wide.reshape(-1, width)
