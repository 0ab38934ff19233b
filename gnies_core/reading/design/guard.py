"""Asking before any fit, where the "variables" look like samples or like instrument readings."""

import numpy as np

from gnies_core.reading.design.columns import roles
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.remarks import Undecided
from gnies_core.reading.tables import names
from gnies_core.reading.tables.arrangements.orientation import IN_COLUMNS, IN_ROWS
from gnies_core.reading.tables.instruments.plates import AS_A_LIST, are_wells
from gnies_core.reading.tables.instruments.profiles import FLOW, MASS, PROFILES, READINGS
from gnies_core.reading.tables.samples import naming
from gnies_core.wording import listing, quote

_COLUMNS_TO_JUDGE = 200
_OTHER_SCALE = 20  # no treatment multiplies the typical variable by this


def require_variables(proposal: Proposal) -> None:
    """Naming the variables, or the orientation, is an answer."""
    choices, first = proposal.choices, proposal.pool.tables[0]
    if not proposal.pool.from_files or choices.variables is not None or not proposal.chosen:
        return
    if first.was_transposed:
        _require_one_measure(proposal)
    is_known = first.matrix is not None or {FLOW, MASS} & set(first.instruments)
    if first.was_transposed or choices.transposed is not None or is_known:
        return
    for refusal in filter(None, (PROFILES[name].refusal for name in first.instruments)):
        raise Undecided(f"{quote(first.name)}: {refusal}", "", IN_COLUMNS)
    if not first.was_long:
        headers = [column.name for column in proposal.chosen]
        _require_no_readings(proposal, headers)
        _require_no_samples(proposal, headers)


def _require_no_readings(proposal: Proposal, headers: list[str]) -> None:
    is_recording = {roles.AXIS, roles.DATES} & set(proposal.skipped.values()) or any(
        names.AXIS.fullmatch(names.plain(column.header)) for column in proposal.skipped
    )
    if are_wells(headers, fewest=4 if is_recording else 12):
        raise Undecided(
            f"The columns are the wells of a plate ({listing(headers[-3:])}, …), not variables.",
            AS_A_LIST,
            {
                "Each row is a variable": {"transposed": True},
                "Use the wells as variables": {"transposed": False},
            },
        )
    found = sum(bool(READINGS.fullmatch(names.plain(header))) for header in headers)
    by_analyte = any(names.ANALYTE.fullmatch(names.plain(name)) for name in proposal.defining)
    is_guessed = proposal.choices.condition is None
    are_readings = found >= max(2, len(headers) * 0.6) or (found and by_analyte and is_guessed)
    if are_readings and proposal.choices.reshape is not False:
        raise Undecided(
            f"The columns ({listing(headers, 3)}) look like an instrument's figures about one "
            "reading, not like different variables.",
            "Export a table with a column that names the sample and one that names the gene or "
            "analyte, or with one column for each of them.",
            IN_COLUMNS,
        )


def _require_no_samples(proposal: Proposal, headers: list[str]) -> None:
    """A sample sheet, or a condition column that the user named, settles any doubt."""
    pool, has_labels = proposal.pool, roles.TEXT in proposal.skipped.values()
    is_answered = proposal.choices.condition or any(c.joined is not None for c in pool.columns)
    doubt = pool.tables[0].doubt
    if doubt and not is_answered and (has_labels or len(pool.tables) == 1):
        fix = "Say whether the variables are in the rows or in the columns."
        raise Undecided(doubt, fix, IN_ROWS | IN_COLUMNS)
    if not proposal.defining and naming.named_as_groups(headers):
        raise Undecided(
            f"The columns ({listing(headers, 3)}) look like conditions of one measurement, and a "
            "graph needs several measurements.",
            "Give each measurement a column and each sample a row, with its condition beside it.",
            IN_ROWS | IN_COLUMNS if has_labels else IN_COLUMNS,
        )


def _require_one_measure(proposal: Proposal) -> None:
    """Counts beside intensities, under names that no profile knows, would pass for conditions."""
    if proposal.choices.conditions is not None or len(proposal.pool.tables) > 1:
        return
    first = proposal.pool.tables[0]
    positions = [column.positions[0] or 0 for column in proposal.chosen[:_COLUMNS_TO_JUDGE]]
    values, codes, sizes = np.abs(first.block(first.rows, positions)), proposal.groups.codes, {}
    for e in np.flatnonzero(proposal.is_kept):
        if (own := values[codes == e][values[codes == e] > 0]).size:
            sizes[e] = np.median(own)
    small = [e for e in sizes if sizes[e] * _OTHER_SCALE < max(sizes.values())]
    if np.isin(codes, small).mean() < 0.25:
        return
    lesser = [proposal.groups.labels[e] for e in small]
    greater = [label for label in proposal.kept if label not in lesser]
    raise Undecided(
        f"The values of {listing(lesser, 3)} are far smaller than those of {listing(greater, 3)}. "
        "They may be another measure of the same samples, not other conditions.",
        "Say which to use.",
        {f"Use {listing(own, 2)}": {"conditions": own} for own in (greater, lesser)}
        | {"They are all conditions": {"conditions": proposal.kept}},
    )
