"""What a proposal needs to give a data set, and the way on where it falls short."""

import numpy as np

from gnies_core.data.limits import MAX_DATA_CONDITIONS, MAX_VARIABLES, MAX_WIDE_VALUES
from gnies_core.errors import DataError
from gnies_core.reading.design.conditions import too_many_conditions
from gnies_core.reading.design.proposal import SPARSE, Proposal
from gnies_core.reading.remarks import OverLimit, Undecided
from gnies_core.wording import count, join, listing, named, quote

_MOST_ANSWERS = 4


class TooManyVariables(OverLimit):
    """Choosing fewer variables cures it."""


def is_too_wide(proposal: Proposal, most_values: int = MAX_WIDE_VALUES) -> bool:
    """More variables than a graph holds are of use only for the responses to some treatment."""
    width = len(proposal.chosen)
    has_responses = len(proposal.conditions) > 1 or bool(proposal.factors)
    return width > MAX_VARIABLES and (width * proposal.rows > most_values or not has_responses)


def require_within_limits(proposal: Proposal, most_values: int = MAX_WIDE_VALUES) -> None:
    if is_too_wide(proposal, most_values):
        raise TooManyVariables(
            f"There are {len(proposal.chosen):,} variables, and the limit is {MAX_VARIABLES}. "
            "Choose the ones to analyse; the app's Data page can rank them. The data have "
            f"{count(proposal.rows, 'row')} in {named('condition', proposal.conditions)}."
        )
    if len(names := set(proposal.condition_names.values())) > MAX_DATA_CONDITIONS:
        raise too_many_conditions(
            len(names), "Leave some out, merge them, or choose another condition column."
        )


def require_usable(proposal: Proposal) -> None:
    if not proposal.kept and proposal.choices.gates:
        raise Undecided("No row passes the gates.", "Widen them.", {"Remove them": {"gates": []}})
    if not proposal.kept:
        raise DataError("No condition is chosen. Choose at least one.")
    if both := [name for name in proposal.factors if name in proposal.covariates]:
        raise DataError(f"{listing(both)} cannot be both a factor and a covariate. Choose one.")
    _require_measured_together(proposal)
    if not proposal.chosen:
        reasons = " ".join(note for note in proposal.remarks.notes if note.startswith("Left out"))
        raise DataError(
            f"No column of measurements is left. {reasons} Choose the variables.".replace("  ", " ")
        )
    for column in proposal.chosen:
        if column in proposal.groups.columns:
            raise DataError(
                f"{quote(column.name)} cannot be both the condition and a variable. Choose one."
            )
        if column.name in (*proposal.factors, *proposal.covariates):
            raise DataError(
                f"{quote(column.name)} cannot be both in the design and a variable. Choose one."
            )
        if column.name in proposal.replicates.defining:
            raise DataError(
                f"{quote(column.name)} cannot be both the replicate and a variable. Choose one."
            )
        if column not in proposal.gaps:
            raise DataError(
                f"Column {quote(column.name)} holds no numbers. Leave it out of the variables."
            )
    _require_shared_columns(proposal)


def _require_measured_together(proposal: Proposal) -> None:
    """As when each group of a qPCR run has its own genes, and only the reference is shared."""
    sparse = [column for column, why in proposal.skipped.items() if why.startswith(SPARSE)]
    if len(proposal.chosen) > 1 or not sparse or proposal.choices.variables is not None:
        return
    shared = [column.name for column in proposal.chosen]
    answers = {}
    for e in np.flatnonzero(proposal.is_kept)[:_MOST_ANSWERS]:
        label, size = proposal.groups.labels[e], proposal.gating.counts[-1][e]
        if len(shared) + sum(proposal.gaps[column][e] * 2 <= size for column in sparse) > 1:
            answers[f"Use only {quote(label)}"] = {"conditions": [label]}
    found = f"Only {listing(shared)} is" if shared else "No variable is"
    raise Undecided(
        f"{found} measured in every condition ({listing(proposal.conditions, 4)}), and a graph "
        "needs at least two variables. Too many values are missing in "
        f"{listing(column.name for column in sparse)}.",
        "Measure the same variables in all conditions, or choose conditions that share some.",
        answers,
    )


def _require_shared_columns(proposal: Proposal) -> None:
    tables, lacking = proposal.pool.tables, {}
    is_kept = proposal.is_kept
    for t, codes in enumerate(proposal.pool.by_table(proposal.groups.codes)):
        absent = [column.name for column in proposal.chosen if column.positions[t] is None]
        if absent and is_kept[codes].any():
            lacking[tables[t].name] = absent
    if lacking:
        partial = {name for absent in lacking.values() for name in absent}
        shared = [column.name for column in proposal.chosen if column.name not in partial]
        whole = [table.name for table in tables if table.name not in lacking]
        answers = (
            {f"Use the {count(len(shared), 'shared column')}": {"variables": shared}}
            if shared
            else {}
        )
        answers |= {f"Leave out {listing(lacking, 2)}": {"tables": whole}} if whole else {}
        told = join(
            (f"{quote(name)} lacks {listing(absent, 4)}" for name, absent in lacking.items()), 3
        )
        raise Undecided(
            f"The columns do not match: {told}.",
            "Give them the same names everywhere, or choose only variables that all have.",
            answers,
        )
