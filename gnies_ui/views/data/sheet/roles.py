"""The first cells of a table, each with the part that it plays."""

from typing import NamedTuple

import numpy as np

from gnies_core.reading.choices import WITHOUT_NUMBER
from gnies_core.reading.design.column_pool import Column
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.formats.table import Table
from gnies_ui.views.data.outcome import SHOWN, Outcome

HEADER, VARIABLE, CONDITION, REPLICATE = "header", "variable", "condition", "replicate"
COVARIATE, GAP, UNUSED = "adjusted for", "gap", "not used"

_MOST_ROWS = 1000  # a long preamble may stand above the header


class Excerpt(NamedTuple):
    words: list[list[str]]
    roles: np.ndarray  # of each cell
    column_roles: list[str]
    columns: list[Column | None]  # None where the analysis knows no such column
    is_sheet: bool  # its rows are the file's, so that one can be made the header


def unread_excerpt(words: list[list[str]]) -> Excerpt:
    width = len(words[0])
    return Excerpt(words, np.full((len(words), width), UNUSED), [""] * width, [None] * width, True)


def excerpt_of(table: Table, outcome: Outcome) -> Excerpt:
    contents, pool, proposal = outcome.opened.contents, outcome.opened.pool, outcome.proposal
    assert contents is not None
    width, is_sheet = min(SHOWN, len(table.headers)), table.is_sheet
    shown = table.rows[:SHOWN]
    if is_sheet:
        shown = np.arange(min(len(table.cells), table.rows[0] + SHOWN, _MOST_ROWS))
    cells = table.block(shown, list(range(width)))
    words = [contents.vocabulary.texts(_shortened(row)) for row in cells]
    used, known = table.rows, {}
    if pool:
        t = next(t for t, own in enumerate(pool.tables) if own is table)
        known = {column.positions[t]: column for column in pool.columns if column.joined is None}
        if proposal:
            used = used[pool.by_table(proposal.condition_of_row)[t] >= 0]
    columns = [known.get(j) for j in range(width)]
    column_roles = [_role_of(column, proposal) for column in columns]
    roles = np.where(np.isin(shown, used)[:, None], column_roles, UNUSED).astype(object)
    roles[(roles == VARIABLE) & np.isnan(cells)] = GAP
    if not is_sheet:
        words, roles = [table.headers[:width], *words], np.vstack([[HEADER] * width, roles])
    else:
        roles[shown == table.header_row] = HEADER
    return Excerpt(words, roles, column_roles, columns, is_sheet)


def _shortened(cells: np.ndarray) -> np.ndarray:
    """Fractions to six digits, so that the columns stay narrow."""
    return np.array([float(f"{cell:.6g}") if cell % 1 > 0 else cell for cell in cells.tolist()])


def _role_of(column: Column | None, proposal: Proposal | None) -> str:
    if column is None or proposal is None:
        return UNUSED
    if {column.name, column.name + WITHOUT_NUMBER} & {*proposal.defining, *proposal.factors}:
        return CONDITION
    if column.name in proposal.covariates:
        return COVARIATE
    if column.name in proposal.replicates.defining:
        return REPLICATE
    return VARIABLE if column in proposal.chosen else UNUSED
