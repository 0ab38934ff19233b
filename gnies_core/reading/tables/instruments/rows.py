"""Which rows of an export are samples, and how it states their treatment."""

import re
from dataclasses import replace

import numpy as np

from gnies_core.reading.formats.cells import Vocabulary, distinct
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.formats.table import Context, Table
from gnies_core.reading.methods import EXCLUDED
from gnies_core.reading.remarks import Undecided
from gnies_core.reading.tables import names
from gnies_core.reading.tables.instruments.profiles import PROFILES
from gnies_core.wording import count, listing, quote

_NO = {"0", "false", "f", "no", "n", "falsch", "faux", "nein", "non", "unchecked"}
_YES = {"1", "true", "t", "yes", "y", "x", "wahr", "vrai", "ja", "oui", "checked"}
_MOST_MARKS = 200
_FACTOR = re.compile(r"(?:^|\|)\s*([^:|]+):([^|]*)")


def omitted(header: str, cells: np.ndarray, vocabulary: Vocabulary) -> np.ndarray | None:
    """For a column such as Omit or Include, the rows that it rules out. A reason rules out too."""
    name = names.plain(header)
    keeps = bool(names.INCLUDE.fullmatch(name))
    if not keeps and not names.EXCLUDE.fullmatch(name):
        return None
    levels, codes = distinct(cells)
    kinds = vocabulary.kinds(levels)
    if len(levels) > _MOST_MARKS or not np.isin(levels[kinds == Kind.NUMBER], (0, 1)).all():
        return None  # a measurement
    words = [word.casefold() for word in vocabulary.texts(levels)]
    if keeps:
        only_ticks = set(words) - {""} <= _YES and any(words)
        return np.array([word in _NO or (only_ticks and not word) for word in words])[codes]
    stays = [word in _NO or bool(names.INCLUDE.fullmatch(word)) or word == "ok" for word in words]
    return (~np.array(stays) & (kinds > Kind.MISSING))[codes]


def samples_only(table: Table, context: Context) -> Table:
    """Without the rows that are marked to be left out, and without blanks and standards."""
    if context.choices.exclusions is False:
        return table
    rules = [rule for name in table.instruments for rule in PROFILES[name].not_samples.items()]
    for j, header in enumerate(table.headers[: table.cells.shape[1]]):
        name = names.plain(header)
        if names.EXCLUDE.fullmatch(name) or names.INCLUDE.fullmatch(name):
            marked = omitted(header, table.column(j), context.vocabulary)
            table = _without(table, marked, f"as marked in {quote(header)}", context)
        for entries in (entries for column, entries in rules if re.fullmatch(column, name)):
            levels, codes = distinct(table.column(j))
            words = np.array(context.vocabulary.texts(levels))
            other = np.array([bool(re.fullmatch(entries, names.plain(word))) for word in words])
            why = f"as blanks, standards or assay controls: {listing(words[other], 4)}"
            table = _without(table, other[codes] & ~other.all(), why, context)
    return table


def _without(table: Table, unwanted: np.ndarray | None, why: str, context: Context) -> Table:
    if unwanted is None or not unwanted.any():
        return table
    if unwanted.all():
        finding = f"Every row would be left out, {why}."
        raise Undecided(finding, "", {"Use them anyway": {"exclusions": False}})
    context.remarks.note(f"{EXCLUDED}{count(unwanted.sum(), 'row')}, {why}.")
    return replace(table, rows=table.rows[~unwanted])


def with_treatments(table: Table, context: Context) -> Table:
    """With one column that names each row's treatment, where the export spreads it out."""
    plain = list(map(names.plain, table.headers[: table.cells.shape[1]]))
    if "factors" in plain:
        _shorten_factors(table, plain.index("factors"), context.vocabulary)
    patterns = list(filter(None, (PROFILES[name].switches for name in table.instruments)))
    switches = [j for j, name in enumerate(plain) if any(re.fullmatch(p, name) for p in patterns)]
    if not switches or table.matrix is not None:
        return table
    stated = table.block(table.rows, switches)
    stated = np.nan_to_num(stated[~np.isnan(stated).all(axis=1)])
    if not (varying := [j for j, own in zip(switches, stated.T, strict=True) if len(set(own)) > 1]):
        return table
    settings, codes = np.unique(
        np.nan_to_num(table.block(table.rows, varying)), axis=0, return_inverse=True
    )
    headers = [table.headers[j] for j in varying]
    words = [context.vocabulary.word(_treatment(headers, row, settings)) for row in settings]
    column = np.full(len(table.cells), np.nan)
    column[table.rows] = np.array(words)[codes.ravel()]
    if table.header_row is not None:
        column[table.header_row] = context.vocabulary.word("treatment")
    context.remarks.note(f"The column 'treatment' was made from {listing(headers)}.")
    cells = np.column_stack([table.cells, column])
    return replace(table, headers=[*table.headers, "treatment"], cells=cells, units=[])


def _treatment(headers: list[str], row: np.ndarray, settings: np.ndarray) -> str:
    """``egf + meki``, or ``egf 10, time 30`` where doses and times differ."""
    given, times = [], set()
    for header, value, values in zip(headers, row, settings.T, strict=True):
        kind, name = header[:2], header[3:].partition(":")[0]
        if kind.upper() == "DA":
            times.add(value)
        elif value:
            given.append(name if np.isin(values, (0, 1)).all() else f"{name} {value:g}")
    return (" + ".join(given) or "untreated") + (f", time {max(times):g}" if times else "")


def _shorten_factors(table: Table, j: int, vocabulary: Vocabulary) -> None:
    """The Metabolomics Workbench's ``Diet:chow | Sex:F`` becomes ``chow, F``."""
    levels, codes = distinct(table.column(j))
    factors = [dict(_FACTOR.findall(word)) for word in vocabulary.texts(levels)]
    if not all(factors):
        return
    labels = [
        ", ".join(
            value.strip() if len(value.strip()) > 2 or len(own) == 1 else f"{key} {value.strip()}"
            for key, value in own.items()
            if len({other.get(key, "").strip() for other in factors}) > 1
        )
        for own in factors
    ]
    if all(labels):
        table.cells[table.rows, j] = np.array(list(map(vocabulary.word, labels)))[codes]
