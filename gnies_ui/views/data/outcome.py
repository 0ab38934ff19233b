"""How far the files and choices lead. Failures are kept, so the page can offer the way out."""

from contextlib import suppress
from dataclasses import dataclass, field

from gnies_core.data.dataset import Dataset
from gnies_core.data.defects import Defect
from gnies_core.data.scales import Suggestion, suggest_transform
from gnies_core.errors import DataError
from gnies_core.monitor import Monitor
from gnies_core.reading import Choices, Upload
from gnies_core.reading.design.column_pool import Pool, pool_dataset
from gnies_core.reading.design.fixes import Answers, defects_of, other_readings
from gnies_core.reading.design.gaps.complete_rows import gap_rule, rows_kept
from gnies_core.reading.design.joining import pool_tables
from gnies_core.reading.design.proposal import Proposal, propose
from gnies_core.reading.design.requirements import is_too_wide
from gnies_core.reading.design.to_dataset import assemble, prepare
from gnies_core.reading.remarks import OverLimit, Question, is_about_the_layout
from gnies_core.reading.tables.loading import Contents, load
from gnies_core.reading.tables.parts import first_cells

SHOWN = 60  # rows and columns of a sheet


@dataclass(eq=False)
class Opened:
    contents: Contents | None = None
    pool: Pool | None = None
    error: DataError | None = None
    first_cells: list[list[str]] = field(default_factory=list)  # if no table was found


@dataclass(eq=False)
class Outcome:
    opened: Opened
    error: DataError | None = None
    proposal: Proposal | None = None
    untransformed: Dataset | None = None
    dataset: Dataset | None = None
    questions: list[Question] = field(default_factory=list)
    defects: list[Defect] = field(default_factory=list)
    other_readings: Answers = field(default_factory=dict)  # of the design, if rows are too few
    suggestion: Suggestion | None = None
    rows_kept: dict[str, int] = field(default_factory=dict)  # by each rule for gaps
    gap_rule: str = "drop"  # chosen or by default


def open_material(material: list[Upload] | Dataset, choices: Choices, monitor: Monitor) -> Opened:
    """The slow step, which only the choices of format affect."""
    if isinstance(material, Dataset):
        return Opened(pool=pool_dataset(material))
    opened = Opened()
    try:
        opened.contents = load(material, choices, monitor)
        opened.pool = pool_tables(opened.contents, choices)
    except DataError as error:
        opened.error = _without_frames(error)
    if opened.contents is None and not isinstance(opened.error, OverLimit):
        with suppress(DataError):
            opened.first_cells = first_cells(material, choices, SHOWN, SHOWN)
    return opened


def apply_choices(opened: Opened, choices: Choices) -> Outcome:
    outcome = Outcome(opened, opened.error)
    if opened.pool is None:
        return outcome
    try:
        outcome.proposal = propose(opened.pool, choices)
        outcome.questions = outcome.proposal.remarks.questions
        if outcome.proposal.chosen and not is_too_wide(outcome.proposal):
            outcome.gap_rule = gap_rule(outcome.proposal)
            outcome.rows_kept = rows_kept(outcome.proposal)
        outcome.untransformed, outcome.questions = assemble(outcome.proposal)
        outcome.suggestion = suggest_transform(outcome.untransformed)
        outcome.dataset = prepare(outcome.untransformed, choices)
        outcome.defects = defects_of(outcome.dataset)
        if any(defect.lacks_rows for defect in outcome.defects):
            outcome.other_readings = other_readings(outcome.proposal)
    except DataError as error:
        outcome.error = _without_frames(error)
        if is_about_the_layout(error):
            outcome.questions = opened.pool.remarks.questions
    return outcome


def _without_frames(error: DataError) -> DataError:
    """A traceback would keep half-read files in memory."""
    error.__cause__ = error.__context__ = None
    return error.with_traceback(None)
