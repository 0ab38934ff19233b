"""The design of the rows that enter the data set, and the words for it."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gnies_core.data.nouns import counted_labels, noun_in
from gnies_core.reading.choices import FILE_OR_SHEET, WITHOUT_NUMBER
from gnies_core.reading.design.column_pool import Column
from gnies_core.reading.design.columns.partitions import determines
from gnies_core.reading.design.columns.roles import Part, is_stated_setting, name_of
from gnies_core.reading.design.columns.values import ON
from gnies_core.reading.design.conditions import BLANK, NO_LABEL
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.formats.spelling import fold
from gnies_core.reading.tables import names
from gnies_core.reading.tables.instruments.profiles import FLOW, MASS

if TYPE_CHECKING:
    import pandas as pd


def description(proposal: Proposal, rows: np.ndarray) -> dict[str, Any]:
    """The fields of a `Dataset` beside its numbers. ``rows`` are the pool's, in its order."""
    if not proposal.pool.from_files:
        return _carried_over(proposal, rows)
    design, covariates = _design(proposal, rows)
    replicates = proposal.replicates
    return {
        "design": design,
        "covariates": covariates,
        "condition_column": _condition_column(proposal),
        "replicate_column": _title(replicates.defining[-1], "file") if replicates.labels else None,
        "technical_repeats": replicates.technical,
        "row_noun": _row_noun(proposal, rows),
        "housing": _housing(proposal, rows),
        "left_out": tuple(c.name for c in proposal.unused if not _is_bookkeeping(proposal, c)),
    }


def _housing(proposal: Proposal, rows: np.ndarray) -> str:
    if proposal.housing is None:
        return ""
    codes = proposal.evidence.partitions.of([proposal.housing])[rows]
    return counted_labels(len(np.unique(codes)), proposal.housing)


def _is_bookkeeping(proposal: Proposal, column: Column) -> bool:
    """Nobody would look for the animals' names among the variables."""
    role = proposal.evidence.roles.get(column)
    is_label = role is not None and role.part in (Part.LABEL, Part.SAMPLE_NAMES)
    return is_label or is_stated_setting(proposal.pool, column)


def _title(name: str, of_files: str = "condition") -> str:
    return of_files if name == FILE_OR_SHEET else name.removesuffix(WITHOUT_NUMBER)


def _condition_column(proposal: Proposal) -> str:
    if len(proposal.defining) != 1 or WITHOUT_NUMBER in proposal.defining[0]:
        return "condition"
    return _title(proposal.evidence.partitions.spelt(proposal.defining[0]))


def _design(proposal: Proposal, rows: np.ndarray) -> "tuple[pd.DataFrame | None, tuple[str, ...]]":
    """None where the names of the conditions say everything."""
    evidence, factors = proposal.evidence, proposal.factors
    conditions = proposal.condition_of_row[rows]
    is_amounts = len(factors) == 1 and evidence.is_amount(factors[0])
    is_plain = len(factors) < 2 and set(factors) <= set(_defining(proposal))
    is_plain &= not is_amounts or _is_plain_switch(proposal)
    if _merges_levels(proposal, rows):
        factors, is_plain = tuple(n for n in factors if n not in _defining(proposal)), False
        is_named = True
    else:
        is_named = is_plain
    columns: dict[str, Any] = {}
    if is_named and len(proposal.conditions) > 1:
        columns[_condition_column(proposal)] = np.array(proposal.conditions, object)[conditions]
    for name in () if is_plain else factors:
        columns[_heading(proposal, name, "condition", columns)] = _entries(proposal, name, rows)
    covariates = []
    for name in proposal.covariates:
        covariates.append(_heading(proposal, name, "file", columns))
        columns[covariates[-1]] = _entries(proposal, name, rows)
    if len(columns) <= is_named and not covariates:
        return None, ()
    import pandas as pd

    return pd.DataFrame(columns), tuple(covariates)


def _defining(proposal: Proposal) -> list[str]:
    return list(map(proposal.evidence.partitions.spelt, proposal.defining))


def _is_plain_switch(proposal: Proposal) -> bool:
    return proposal.evidence.partitions.levels(proposal.factors[0]) <= 2


def _merges_levels(proposal: Proposal, rows: np.ndarray) -> bool:
    """The user made one condition of several that differ in more than their spelling."""
    if len(proposal.conditions) == len(proposal.kept):
        return False
    spellings = [fold(label) for label in proposal.groups.labels]
    codes = np.unique(spellings, return_inverse=True)[1][proposal.groups.codes[rows]]
    return not determines(proposal.condition_of_row[rows], codes)


def _heading(proposal: Proposal, name: str, of_files: str, taken: dict[str, Any]) -> str:
    heading = "group" if WITHOUT_NUMBER in name else _title(name, of_files)
    if name != FILE_OR_SHEET and is_stated_setting(proposal.pool, proposal.evidence.column(name)):
        heading = "time" if name.upper().startswith("DA:") else name[3:].partition(":")[0]
    is_free = heading not in taken and heading not in proposal.variable_names.values()
    return heading if is_free else f"{name} (design)"


def _entries(proposal: Proposal, name: str, rows: np.ndarray) -> np.ndarray:
    evidence = proposal.evidence
    labels, codes = evidence.partitions.labels(name)
    is_label = name in proposal.factors
    missing = [own.casefold() in NO_LABEL and not (is_label and own == "NA") for own in labels]
    if name != FILE_OR_SHEET and WITHOUT_NUMBER not in name:
        column = evidence.column(name)
        if evidence.is_amount(name):
            numbers = np.array([_number(label) for label in labels])
            is_blank_off = is_stated_setting(proposal.pool, column)
            return (np.nan_to_num(numbers) if is_blank_off else numbers)[codes[rows]]
        if evidence.values[column].is_switch and {"+", BLANK} & set(labels):
            return np.array([float(label.casefold() in ON) for label in labels])[codes[rows]]
    if len(proposal.conditions) < len(proposal.kept):  # the spellings that the user merged
        first: dict[str, str] = {}
        labels = [first.setdefault(fold(label), label) for label in labels]
    texts = [None if gap else label for label, gap in zip(labels, missing, strict=True)]
    return np.array(texts, object)[codes[rows]]


def _number(label: str) -> float:
    try:
        return float(label)
    except ValueError:
        return np.nan


def _row_noun(proposal: Proposal, rows: np.ndarray) -> str:
    """From a column that names every row: where each has another ``Mouse ID``, they are mice."""
    evidence = proposal.evidence
    if {FLOW, MASS} & set(proposal.pool.tables[0].instruments):
        return "cell"
    for column, role in evidence.roles.items():
        noun = role.part in (Part.LABEL, Part.SAMPLE_NAMES) and noun_in(column.name)
        if noun and proposal.replicates.technical is not False and proposal.replicates.labels:
            continue
        if (
            noun
            and names.is_unit(name_of(column))
            and column.name not in proposal.replicates.defining
        ):
            pairs = evidence.partitions.of([column.name])[rows] * len(proposal.conditions)
            if len(np.unique(pairs + proposal.condition_of_row[rows])) == len(rows):
                return noun
    return "row"


def _carried_over(proposal: Proposal, rows: np.ndarray) -> dict[str, Any]:
    """From an example or a saved analysis, whose design columns may change their parts."""
    source, choices = proposal.pool.source, proposal.choices
    assert source is not None
    kept = ("condition_column", "replicate_column", "technical_repeats", "row_noun")
    fields = {name: getattr(source, name) for name in kept}
    unused = [*source.left_out, *(column.name for column in proposal.unused)]
    if source.design is not None:
        columns = list(map(str, source.design))
        covariates = source.covariates if choices.covariates is None else choices.covariates
        factors = [name for name in columns if name not in source.covariates]
        factors = factors if choices.factors is None else list(choices.factors)
        if len(proposal.conditions) < len(proposal.kept):
            factors = []
        covariates = tuple(name for name in columns if name in covariates and name not in factors)
        used = [name for name in columns if name in (*factors, *covariates)]
        unused += [name for name in columns if name not in used]
        design = source.design[used].take(rows).reset_index(drop=True) if used else None
        fields |= {"design": design, "covariates": covariates}
    is_whole = len(rows) == sum(map(len, source.samples))
    return fields | {"housing": source.housing * is_whole, "left_out": tuple(unused)}
