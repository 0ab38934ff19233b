"""From a proposal to the data set."""

from collections import Counter
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.defects import find_defects
from gnies_core.data.independence import independent_rows
from gnies_core.data.replicates import ONE_FILE_EACH
from gnies_core.data.scales import suggest_transform
from gnies_core.data.transforms import carried_over, transform
from gnies_core.errors import DataError
from gnies_core.reading.choices import FILE_OR_SHEET, Choices
from gnies_core.reading.design.column_pool import Column
from gnies_core.reading.design.description import description
from gnies_core.reading.design.gaps.complete_rows import Complete, complete_rows
from gnies_core.reading.design.guard import require_variables
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.design.requirements import require_usable, require_within_limits
from gnies_core.reading.remarks import Question, Remarks
from gnies_core.reading.tables.instruments.profiles import FLOW, MASS
from gnies_core.wording import count, join, listing, named, quote

_MORE_THAN_ANIMALS = 500  # rows


class Reading(NamedTuple):
    dataset: Dataset
    questions: list[Question]  # guesses that the user should confirm; each is also a note


def assemble(proposal: Proposal) -> Reading:
    """The chosen rows and columns, under their final names, before any transform."""
    remarks = proposal.remarks.copy()
    require_variables(proposal)
    require_within_limits(proposal)
    require_usable(proposal)
    variables = list(proposal.variable_names.values())
    if repeated := [name for name, times in Counter(variables).items() if times > 1]:
        raise DataError(f"Two variables are called {listing(sorted(repeated))}. Rename one.")
    _note_renamed("variable", proposal.variable_names, remarks)
    _note_renamed("condition", proposal.condition_names, remarks)
    _note_single_samples(proposal, remarks)
    complete = complete_rows(proposal, remarks)
    samples = gather_samples(proposal, proposal.chosen, complete)
    if empty := [name for name, sample in samples.items() if not len(sample)]:
        remarks.warn(f"Left out the {named('condition', empty)}: no row is complete.")
    samples = {name: sample for name, sample in samples.items() if len(sample)}
    for sample in samples.values() if proposal.gappy_columns() else ():
        sample[np.isnan(sample)] = np.nan  # without the text that the cell held
    _note_twins(samples, remarks)
    replicates = _replicates(proposal, complete.rows)
    dataset = Dataset(variables, list(samples), list(samples.values()), remarks.notes, replicates)
    transforms = carried_over(proposal.pool.transforms, proposal.variable_names)
    of_row = np.where(complete.rows, proposal.condition_of_row, -1)
    rows = np.argsort(of_row, kind="stable")[np.count_nonzero(of_row < 0) :]
    described = replace(dataset, transforms=transforms, **description(proposal, rows))
    return Reading(described, remarks.questions)


def prepare(dataset: Dataset, choices: Choices) -> Dataset:
    """With the chosen transform."""
    if choices.transform is None:
        return dataset
    renamed = dict(choices.variable_names)
    chosen = choices.transformed and [renamed.get(name, name) for name in choices.transformed]
    return transform(dataset, choices.transform, choices.cofactor, chosen)


def with_advice(dataset: Dataset, choices: Choices) -> Dataset:
    """With notes on what a fit would refuse, and on a transform that would help."""
    notes = [defect.message for defect in find_defects(dataset)]
    if choices.variables and choices.replicate is None and not notes:
        dataset = _yielding_to_named_variables(dataset)
    if choices.transform is None and (suggestion := suggest_transform(dataset)):
        notes.append(f"{suggestion.sentence} No transform was applied.")
    return replace(dataset, notes=dataset.notes + notes)


def _yielding_to_named_variables(dataset: Dataset) -> Dataset:
    """A guess at the replicates must not refuse a variable that was asked for by name."""
    if dataset.replicates is None:
        return dataset
    try:
        independent_rows(dataset).checked_statistics()
    except DataError as error:
        cause = str(error).partition(". ")[0]
        note = (
            "The replicates were not used after all, so links and targets look surer than they "
            f"are. Once they are allowed for, the variables that you named cannot be used. "
            f"{cause}."
        )
        return replace(dataset, replicates=None, notes=[*dataset.notes, note])
    return dataset


def gather_samples(
    proposal: Proposal, columns: list[Column], complete: Complete | None = None
) -> dict[str, np.ndarray]:
    """The complete rows of each condition; or else all its rows, with NaN for a gap."""
    pool, conditions = proposal.pool, proposal.conditions
    of_row = np.where(complete.rows if complete else True, proposal.condition_of_row, -1)
    sizes = np.bincount(of_row + 1, minlength=len(conditions) + 1)[1:]
    samples, filled = [np.empty((size, len(columns))) for size in sizes], [0] * len(sizes)
    for t, (table, own) in enumerate(zip(pool.tables, pool.by_table(of_row), strict=True)):
        positions = [column.positions[t] or 0 for column in columns]
        absent = [column.positions[t] is None for column in columns]
        for e in np.unique(own[own >= 0]):
            for rows in table.row_blocks(table.rows[own == e]):
                block = samples[e][filled[e] : filled[e] + len(rows)]
                block[:] = table.block(rows, positions)
                block[:, absent] = np.nan
                filled[e] += len(rows)
    for j, column in enumerate(columns):
        cells = complete.filled.get(column, column.joined) if complete else column.joined
        if cells is not None:
            for e, sample in enumerate(samples):
                sample[:, j] = cells[of_row == e]
    return dict(zip(conditions, samples, strict=True))


def _replicates(proposal: Proposal, complete: np.ndarray) -> list[np.ndarray] | None:
    """For the conditions that keep any row."""
    labels, codes = proposal.replicates.labels, proposal.replicates.codes
    if labels is None or codes is None:
        return None
    of_row, words = np.where(complete, proposal.condition_of_row, -1), np.array(labels)
    return [words[codes[of_row == e]] for e in np.unique(of_row[of_row >= 0])]


def _note_single_samples(proposal: Proposal, remarks: Remarks) -> None:
    """A file of cells or readings is one sample, however many rows it has."""
    pool, sizes = proposal.pool, proposal.gating.counts[0]
    by_file = (
        pool.from_files and proposal.defining == (FILE_OR_SHEET,) and len(proposal.conditions) > 1
    )
    are_cells = {FLOW, MASS} & set(pool.tables[0].instruments)
    is_large = np.median(sizes) >= _MORE_THAN_ANIMALS
    if by_file and (are_cells or is_large) and proposal.replicates.labels is None:
        remarks.note(ONE_FILE_EACH)


def _note_renamed(noun: str, final: dict[str, str], remarks: Remarks) -> None:
    if pairs := [f"{quote(old)} to {quote(new)}" for old, new in final.items() if new != old]:
        merged = len(set(final.values())) < len(final)
        remarks.note(f"Renamed {'or merged ' * merged}{count(len(pairs), noun)}: {join(pairs)}.")


def _note_twins(samples: dict[str, np.ndarray], remarks: Remarks) -> None:
    alike: dict[bytes, list[str]] = {}
    for name, sample in samples.items():
        if len(sample) > 1:  # single rows are often equal, as when all are 0 at the start
            alike.setdefault(sample[:3].tobytes(), []).append(name)
    for names in alike.values():
        for first, second in combinations(names[:5], 2):
            if np.array_equal(samples[first], samples[second]):
                remarks.note(f"{listing([first, second])} hold the same numbers. Is one a copy?")
