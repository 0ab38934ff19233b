"""The choices that get past data which cannot be fitted."""

from dataclasses import replace
from typing import Any

from gnies_core.data.dataset import Dataset
from gnies_core.data.defects import Defect, find_defects
from gnies_core.data.independence import independent_rows
from gnies_core.errors import DataError
from gnies_core.reading.choices import WITHOUT_NUMBER
from gnies_core.reading.design.columns.roles import Part
from gnies_core.reading.design.proposal import Proposal, propose
from gnies_core.reading.design.to_dataset import assemble
from gnies_core.wording import listing, quote

Answers = dict[str, dict[str, Any]]

_MOST_READINGS, _MOST_TRIED = 3, 6
_MOST_CELLS_TRIED = 1 << 20  # each other reading is tried out


def defects_of(dataset: Dataset) -> list[Defect]:
    """Also those that only show once repeats are averaged, or donors' offsets are removed."""
    if (defects := find_defects(dataset)) or dataset.replicates is None:
        return defects
    rows = independent_rows(dataset)
    try:
        rows.checked_statistics()
    except DataError as error:
        found = find_defects(rows.dataset)
        told = [d._replace(message=f"{rows.replication.sentence} {d.message}") for d in found]
        return told or [Defect(str(error), lacks_rows=True)]
    return []


def fixes_for(proposal: Proposal, defect: Defect) -> Answers:
    """Each leaves enough for a graph."""
    answers: Answers = {}
    final = proposal.variable_names
    unwanted = [original for original, name in final.items() if name in defect.variables]
    if unwanted and len(final) - len(unwanted) > 1:
        leave_out = [*(proposal.choices.leave_out or ()), *unwanted]
        answers[_leave_out(defect.variables, "variables")] = {"leave_out": leave_out}
    kept = [
        label for label, name in proposal.condition_names.items() if name not in defect.conditions
    ]
    if defect.conditions and kept:
        answers[_leave_out(defect.conditions, "conditions")] = {"conditions": kept}
    if not answers and proposal.replicates.labels is not None:
        answers["Take the rows as independent"] = {"replicate": []}
    return answers


def other_readings(proposal: Proposal) -> Answers:
    """Other ways to read the design that leave enough rows, with every variable and row kept."""
    pool, found = proposal.pool, {}
    if not pool.from_files or proposal.rows * len(pool.columns) > _MOST_CELLS_TRIED:
        return {}
    for label, changes in list(_rivals(proposal).items())[:_MOST_TRIED]:
        try:
            reset: dict[str, Any] = (
                {"conditions": None, "condition_names": ()} if "condition" in changes else {}
            )
            dataset = assemble(propose(pool, replace(proposal.choices, **changes, **reset))).dataset
        except DataError:
            continue
        if not any(defect.lacks_rows for defect in defects_of(dataset)):
            found[label] = changes
    return dict(list(found.items())[:_MOST_READINGS])


def _rivals(proposal: Proposal) -> Answers:
    rivals: Answers = {}
    if proposal.replicates.labels is not None:
        unit = listing(proposal.replicates.defining)
        rivals[f"Rows with the same {unit} are not technical repeats"] = {
            "technical_repeats": False
        }
        rivals["Take the rows as independent"] = {"replicate": []}
    others = proposal.evidence.named(Part.TREATMENT, Part.SETTING, Part.GROUPS, Part.SAMPLE_NAMES)
    for name in dict.fromkeys([*proposal.factors, *others]):
        if (name,) != proposal.defining and len(proposal.factors) <= _MOST_READINGS:
            only = " alone" * (name in proposal.defining)
            column = quote(name.removesuffix(WITHOUT_NUMBER))
            without = ", without its numbers" * name.endswith(WITHOUT_NUMBER)
            rivals[f"Take the conditions from {column}{only}{without}"] = {"condition": [name]}
    if len(proposal.conditions) == proposal.rows and len(proposal.factors) == 1:
        rivals["All rows are one condition"] = {"condition": []}
    return rivals


def _leave_out(names: tuple[str, ...], noun: str) -> str:
    return f"Leave out {listing(names) if len(names) < 3 else f'these {len(names)} {noun}'}"
