"""The answers to the scientist's questions, gathered for the command line and for files."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from gnies_core.changes.table import Changes
from gnies_core.data.dataset import Dataset
from gnies_core.data.defects import find_defects
from gnies_core.data.scales import suggest_transform
from gnies_core.storage import Analysis
from gnies_core.support.result import Route
from gnies_ui.present.verdict.summary import Verdict, verdict_of

if TYPE_CHECKING:
    from gnies_core.analysis.checks import SupportReview


class Prediction(NamedTuple):
    changes: dict[str, float]
    blocked: list[str]
    table: pd.DataFrame


class Answers(NamedTuple):
    """Where `assess` refuses the data, there are only ``changes`` and the ``refusal``."""

    changes: Changes
    refusal: str = ""
    routes: list[Route] | None = None
    review: "SupportReview | None" = None
    verdict: Verdict | None = None
    prediction: Prediction | None = None


def answers_to(
    analysis: Analysis,
    changes: Changes,
    review: "SupportReview | None",
    refusal: str = "",
    what_if: Sequence[tuple[str, float | None]] = (),
) -> Answers:
    """``what_if`` holds variables, each with its change in SD or with None for a block."""
    if (support := analysis.support) is None:
        return Answers(changes, refusal)
    verdict = verdict_of(support, review, analysis.dataset, analysis.settings.knowledge)
    answers = Answers(changes, "", support.routes or None, review, verdict)
    if not what_if:
        return answers
    steps = {name: step for name, step in what_if if step is not None}
    blocked = list(dict.fromkeys(name for name, step in what_if if step is None))
    return answers._replace(
        prediction=Prediction(steps, blocked, support.predict(dict(steps.items()), blocked))
    )


def without_search_advice(notes: Iterable[str], dataset: Dataset) -> list[str]:
    """The reader also notes what the paper's search would refuse, and the scale that it needs."""
    advice = [defect.message for defect in find_defects(dataset)]
    advice += [found.sentence for found in [suggest_transform(dataset)] if found]
    return [note for note in notes if not note.startswith(tuple(advice))]
