"""The notes on reading that a paper's methods must state."""

from gnies_core.data.dataset import Dataset
from gnies_core.data.transforms import describe

COMPENSATED = "Compensation was applied"
EXCLUDED = "Excluded "
GATED = "A gate kept "
FILLED = "Gaps were filled"
DROPPED = "Dropped "
GAPPY = "Variables with gaps were left out"
DERIVED = "Left out the derived column "
REPLICATES = "The replicates are "

_STEPS = (COMPENSATED, EXCLUDED, GATED, FILLED, GAPPY, DROPPED, DERIVED, REPLICATES)


def preparation(dataset: Dataset) -> list[str]:
    """What was done to the measurements, in the order in which it was done."""
    noted = [note for step in _STEPS for note in dataset.notes if _is_about(step, note)]
    return noted + [describe(done, dataset) for done in dataset.transforms]


def _is_about(step: str, note: str) -> bool:
    """A note that holds for only some of the files begins by naming them."""
    return note.startswith(step) or (note.startswith("In '") and f": {step}" in note)
