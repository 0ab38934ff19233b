"""Rows that lack a number, and the account of them."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from gnies_core.data.limits import MAX_VARIABLES
from gnies_core.reading.choices import GAP_RULES
from gnies_core.reading.design.column_pool import Column
from gnies_core.reading.design.description import description
from gnies_core.reading.design.gaps.filling import FILLS, filled
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.formats.cells import distinct
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.methods import DROPPED, FILLED
from gnies_core.reading.remarks import Remarks, Undecided
from gnies_core.wording import count, join, listing, quote

_MOST_COLUMNS_TOLD = 30
_AFFORDABLE = 0.9  # where a condition keeps less of its rows, the rules are offered


class Complete(NamedTuple):
    rows: np.ndarray  # for each row of the pool: is it used?
    filled: dict[Column, np.ndarray]  # the columns that a rule changed


def complete_rows(proposal: Proposal, remarks: Remarks) -> Complete:
    is_kept, wanted = proposal.is_kept, proposal.condition_of_row >= 0
    gappy = sorted(proposal.gappy_columns(), key=lambda c: -proposal.gaps[c][is_kept].sum())
    rule = gap_rule(proposal)
    complete = _completed(proposal, rule)
    if (dropped := wanted & ~complete.rows).any():
        _note_dropped(proposal, dropped, int(wanted.sum()), remarks)
    _note_columns(proposal, gappy, rule, remarks)
    _note_filled(proposal, complete, remarks)
    if rule == "keep" and proposal.choices.gaps is None:
        if len(proposal.chosen) <= MAX_VARIABLES:
            _ask_about_losses(proposal, gappy, rule, _completed(proposal, "drop").rows, remarks)
    elif dropped.any():
        _ask_about_losses(proposal, gappy, rule, complete.rows, remarks)
    return complete


def gap_rule(proposal: Proposal) -> str:
    """The chosen one. Otherwise gaps stay, for the responses, wherever no graph is lost by that.

    That is so in data too wide for a graph, and in data with a design and enough complete rows.
    """
    if proposal.choices.gaps is not None or not proposal.gappy_columns():
        return proposal.choices.gaps or "drop"
    if len(proposal.chosen) > MAX_VARIABLES:
        return "keep"
    whole, used = (np.flatnonzero(_completed(proposal, rule).rows) for rule in ("drop", "keep"))
    conditions = len(np.unique(proposal.condition_of_row[whole]))
    if not len(whole) < len(used) <= 2 * len(whole) or conditions < len(proposal.conditions):
        return "drop"
    return "drop" if description(proposal, used)["design"] is None else "keep"


def rows_kept(proposal: Proposal) -> dict[str, int]:
    """By dropping rows, and by each other rule that keeps more."""
    kept = {name: int(_completed(proposal, name).rows.sum()) for name in ("drop", *FILLS, "keep")}
    if len(proposal.chosen) - len(proposal.costly_columns()) > 1:
        kept["leave_out"] = int(((proposal.condition_of_row >= 0) & ~proposal.failed_rows()).sum())
    return {n: kept[n] for n in GAP_RULES if n == "drop" or kept.get(n, 0) > kept["drop"]}


def _completed(proposal: Proposal, rule: str | None) -> Complete:
    complete = Complete((proposal.condition_of_row >= 0) & ~proposal.failed_rows(), {})
    for column in proposal.gappy_columns() if rule != "keep" else ():
        if rule in FILLS:
            complete.filled[column] = filled(proposal, column, rule)
        cells = complete.filled[column] if complete.filled else proposal.pool.cells(column)
        complete.rows[np.isnan(cells)] = False
    return complete


def _note_filled(proposal: Proposal, complete: Complete, remarks: Remarks) -> None:
    numbers = {
        c.name: np.isnan(proposal.pool.cells(c))[complete.rows].sum() for c in complete.filled
    }
    if told := join((f"{n:,} in {quote(name)}" for name, n in numbers.items() if n), 12):
        remarks.note(
            f"{FILLED} {FILLS[str(proposal.choices.gaps)]}: {told}. Filled values count as "
            "measured, so claims about these variables are less sure than they seem."
        )


def _per_group(proposal: Proposal, numbers: np.ndarray) -> str:
    labels = proposal.groups.labels
    return join((f"{numbers[e]:,} in {quote(labels[e])}" for e in np.flatnonzero(numbers)), 12)


def _note_dropped(proposal: Proposal, dropped: np.ndarray, total: int, remarks: Remarks) -> None:
    where = _per_group(proposal, np.bincount(proposal.groups.codes[dropped]))
    remarks.note(
        f"{DROPPED}{dropped.sum():,} of {count(total, 'row')} for missing values: {where}."
    )


def _note_columns(proposal: Proposal, gappy: list[Column], rule: str, remarks: Remarks) -> None:
    """Columns that lack as many values in each condition share a sentence."""
    is_kept = proposal.is_kept
    alike: dict[bytes, list[Column]] = {}
    for column in gappy:
        alike.setdefault((proposal.gaps[column] * is_kept).tobytes(), []).append(column)
    groups = list(alike.values())
    if len(proposal.chosen) > MAX_VARIABLES and len(groups) > _MOST_COLUMNS_TOLD:
        remarks.note(f"Values are missing in {listing(column.name for column in gappy)}.")
        return
    for columns in groups[:_MOST_COLUMNS_TOLD]:
        gaps, names = proposal.gaps[columns[0]] * is_kept, [column.name for column in columns]
        lack = f"{listing(names, _MOST_COLUMNS_TOLD)} {'each lack' if names[1:] else 'lacks'}"
        remarks.note(f"{lack} {count(gaps.sum(), 'value')}: {_per_group(proposal, gaps)}.")
        for column in columns[:_MOST_COLUMNS_TOLD]:
            _note_odd_entries(proposal, column, rule, remarks)
    if others := [column.name for columns in groups[_MOST_COLUMNS_TOLD:] for column in columns]:
        remarks.note(f"There are fewer gaps in {listing(others)}.")


def _note_odd_entries(proposal: Proposal, column: Column, rule: str, remarks: Remarks) -> None:
    pool = proposal.pool
    cells = pool.cells(column)
    odd = (
        (proposal.condition_of_row >= 0)
        & np.isnan(cells)
        & (pool.vocabulary.kinds(cells) > Kind.MISSING)
    )
    if odd.any():
        values, codes = distinct(cells[odd])
        times = Counter(dict(zip(pool.vocabulary.texts(values), np.bincount(codes), strict=True)))
        told = join((f"{quote(word)} ({n:,}×)" for word, n in times.most_common()), 4)
        remarks.note(
            f"{quote(column.name)} has entries that are not plain numbers: {told}, first in "
            f"{_place(proposal, int(np.argmax(odd)))}."
            + " No value was guessed; these rows were dropped."
            * (rule not in (*FILLS, "keep"))
        )


def _place(proposal: Proposal, position: int) -> str:
    for table in proposal.pool.tables:
        if position < len(table.rows):
            break
        position -= len(table.rows)
    if table.was_long or table.was_transposed:
        return quote(table.name)
    return f"row {table.rows[position] + 1} of {quote(table.name)}"


def _ask_about_losses(
    proposal: Proposal, gappy: list[Column], taken: str, complete: np.ndarray, remarks: Remarks
) -> None:
    """``gappy`` has the column with the most gaps first."""
    sizes, left = proposal.gating.counts[-1], proposal.groups.tally(complete)
    is_costly = (left < _AFFORDABLE * sizes)[proposal.is_kept].any()
    if complete.any() and (not is_costly or proposal.choices.gaps is not None):
        return
    total, costly = proposal.rows, proposal.costly_columns()
    answers: dict[str, dict[str, Any]] = {}
    for rule, rows in sorted(rows_kept(proposal).items(), key=lambda pair: pair[0] != taken):
        action = GAP_RULES[rule]
        if rule == "leave_out":
            action = f"Leave out {listing((column.name for column in costly), 3)}"
        answers |= {f"{action} (keeps {rows:,} of {total:,})": {"gaps": rule}} if rows else {}
    worst, rows = _worst(proposal, gappy)
    if 0 < len(worst) < min(len(costly), len(proposal.chosen) - 1):
        leave_out = [*(proposal.choices.leave_out or ()), *worst]
        answers[f"Leave out {listing(worst, 3)} (keeps {rows:,} of {total:,})"] = {
            "leave_out": leave_out
        }
    where = listing((column.name for column in gappy), 4)
    if not complete.any():
        raise Undecided(
            f"No row has a number for every variable. Most gaps are in {where}.",
            "Choose variables that were measured together, or a way to fill the gaps.",
            answers,
        )
    if len(answers) > 1:
        lost = f"{total - complete.sum():,} of {count(total, 'row')}"
        use = " for a graph. The responses use every value" * (taken == "keep")
        remarks.ask(f"Values are missing in {where}, so {lost} cannot be used{use}.", answers)


def _worst(proposal: Proposal, gappy: list[Column]) -> tuple[list[str], int]:
    """The columns without which half of the rows would be complete, and those rows."""
    complete = proposal.condition_of_row >= 0
    for k in reversed(range(len(gappy))):
        fewer = complete & ~np.isnan(proposal.pool.cells(gappy[k]))
        if fewer.sum() * 2 < proposal.rows:
            return [column.name for column in gappy[: k + 1]], int(complete.sum())
        complete = fewer
    return [], int(complete.sum())
