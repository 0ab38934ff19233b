"""The choices that get past data which cannot be fitted."""

from typing import Any

from gnies_core.data.dataset import Dataset
from gnies_core.data.defects import Defect, find_defects
from gnies_core.data.independence import independent_rows
from gnies_core.data.transforms import merits
from gnies_core.errors import DataError
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.design.to_dataset import gather_samples
from gnies_core.wording import listing

RANKINGS = {"response": "Change most between conditions", "spread": "Vary most"}

Answers = dict[str, dict[str, Any]]

_ADVISED = 15
_CELLS_PER_BLOCK = 1 << 22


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
        return told or [Defect(str(error))]
    return []


def cures(proposal: Proposal, defect: Defect) -> Answers:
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


def _leave_out(names: tuple[str, ...], noun: str) -> str:
    return f"Leave out {listing(names) if len(names) < 3 else f'these {len(names)} {noun}'}"


def advised_number(proposal: Proposal) -> int:
    return max(2, min(_ADVISED, proposal.rows // 3))


def rankings_for(proposal: Proposal) -> list[str]:
    return list(RANKINGS)[len(set(proposal.condition_names.values())) == 1 :]


def ranked_columns(proposal: Proposal, by: str) -> list[str]:
    """All the measurements, the best first. Gaps that would cost rows put a variable last."""
    columns = [column for column in proposal.offered if column not in proposal.skipped]
    step, merit = _CELLS_PER_BLOCK // max(1, proposal.rows) + 1, []
    for start in range(0, len(columns), step):  # all genes of all cells would not fit in memory
        samples = gather_samples(proposal, columns[start : start + step])
        merit += merits(list(samples.values()), by).tolist()
    is_kept, drops = proposal.is_kept, proposal.choices.gaps in (None, "drop")
    gappy = [drops and bool(proposal.gaps[column][is_kept].any()) for column in columns]
    order = sorted(range(len(columns)), key=lambda j: (gappy[j], -merit[j]))
    return [columns[j].name for j in order]
