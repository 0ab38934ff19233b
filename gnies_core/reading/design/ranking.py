"""Which variables to keep, where there are too many."""

from gnies_core.data.transforms import merits
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.design.to_dataset import gather_samples

RANKINGS = {"response": "Change most between conditions", "spread": "Vary most"}

_ADVISED = 15
_CELLS_PER_BLOCK = 1 << 22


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
