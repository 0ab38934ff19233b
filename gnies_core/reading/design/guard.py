"""Asking before any fit, where the "variables" look like samples or like instrument readings."""

import numpy as np

from gnies_core.reading.choices import FILE_OR_SHEET, WITHOUT_NUMBER
from gnies_core.reading.design import roles
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.formats.cells import distinct
from gnies_core.reading.remarks import Undecided
from gnies_core.reading.tables import names
from gnies_core.reading.tables.instruments.plates import AS_A_LIST, are_wells
from gnies_core.reading.tables.instruments.profiles import FLOW, MASS, PROFILES, READINGS
from gnies_core.reading.tables.samples import likeness
from gnies_core.wording import listing, quote

_AGREEING, _NEARLY_EQUAL = 0.6, 0.8
_SEVERAL, _MANY = 6, 12  # columns
_OTHER_SCALE = 20  # no treatment multiplies the typical variable by this
_AS_THEY_ARE = {"Use the columns as variables": {"transposed": False}}
_EITHER_WAY = {"Each row is a variable": {"transposed": True}, **_AS_THEY_ARE}
_WHICH_WAY = "Say whether the variables are in the rows or in the columns."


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
        raise Undecided(f"{listing([first.name])}: {refusal}", "", _AS_THEY_ARE)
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
            _AS_THEY_ARE,
        )


def _require_no_samples(proposal: Proposal, headers: list[str]) -> None:
    some, is_labelled = listing(headers, 3), _rows_are_samples(proposal)
    if likeness.named_as_samples(headers) or (not is_labelled and _are_alike(proposal, headers)):
        raise Undecided(
            f"The columns ({some}) look like samples, not like variables.", _WHICH_WAY, _EITHER_WAY
        )
    if not is_labelled and (features := _names_of_features(proposal)):
        raise Undecided(
            f"By {quote(features)}, each row is a gene, protein or the like, so the columns "
            f"({some}) may be samples, not variables.",
            _WHICH_WAY,
            _EITHER_WAY,
        )
    if not proposal.defining and likeness.named_as_groups(headers):
        raise Undecided(
            f"The columns ({some}) look like conditions of one measurement, and a graph needs "
            "several.",
            "Give each measurement a column and each sample a row, with its condition beside it.",
            _EITHER_WAY if roles.TEXT in proposal.skipped.values() else _AS_THEY_ARE,
        )


def _rows_are_samples(proposal: Proposal) -> bool:
    by_column = _condition_columns(proposal)
    plain = [names.plain(column.header) for column in proposal.skipped]
    return bool(
        any(names.CONDITION.search(names.plain(name)) for name in by_column)
        or (by_column and any(map(names.is_control, proposal.groups.labels)))
        or any(kind.search(name) for name in plain for kind in (names.ANIMAL, names.DONOR))
        or (by_column and proposal.choices.condition is not None)
    )


def _condition_columns(proposal: Proposal) -> list[str]:
    return [n for n in proposal.defining if n != FILE_OR_SHEET and WITHOUT_NUMBER not in n]


def _are_alike(proposal: Proposal, headers: list[str]) -> bool:
    has_control = any(map(names.is_control, proposal.groups.labels))
    if len(headers) < _SEVERAL or len(proposal.pool.tables) > 1 or has_control:
        return False
    agreement = likeness.agreement(_corner(proposal, likeness.ROWS_TO_JUDGE))
    is_named = proposal.skipped.get(proposal.pool.columns[0]) == roles.TEXT
    has_names = is_named and not _condition_columns(proposal)
    if likeness.numbered_in_groups(headers):
        return has_names or agreement > _AGREEING
    return agreement > _NEARLY_EQUAL and (has_names or len(headers) >= _MANY)


def _corner(proposal: Proposal, rows: int | None) -> np.ndarray:
    """The first values of the first table."""
    first = proposal.pool.tables[0]
    positions = [c.positions[0] or 0 for c in proposal.chosen[: likeness.ROWS_TO_JUDGE]]
    values = first.block(first.rows[:rows], positions)
    return np.where(np.isfinite(values), values, np.nan)


def _names_of_features(proposal: Proposal) -> str | None:
    """A column with another gene, protein or database number in every row."""
    first, vocabulary = proposal.pool.tables[0], proposal.pool.vocabulary
    for column in (c for c, why in proposal.skipped.items() if why == roles.TEXT):
        cells = proposal.pool.cells(column)[: min(len(first.rows), likeness.ROWS_TO_JUDGE)]
        is_named = names.FEATURES.fullmatch(names.plain(column.header))
        differ = len(distinct(cells)[0]) >= 0.9 * len(cells)
        if differ and (is_named or likeness.named_as_features(vocabulary.texts(cells))):
            return column.name
    return None


def _require_one_measure(proposal: Proposal) -> None:
    """Counts beside intensities, under names that no profile knows, would pass for conditions."""
    if proposal.choices.conditions is not None or len(proposal.pool.tables) > 1:
        return
    values, codes, sizes = np.abs(_corner(proposal, None)), proposal.groups.codes, {}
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
