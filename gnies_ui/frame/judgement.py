"""Whether the current probabilities can be believed: their checks and self-test, as a job."""

from typing import TYPE_CHECKING

from gnies_core.monitor import Monitor
from gnies_core.support.result import Support
from gnies_ui.frame import jobs, state
from gnies_ui.present.verdict.judgement import Judgement, judge

if TYPE_CHECKING:
    from gnies_core.analysis.checks import SupportReview

_TESTING = "Testing the model"


def current_support_review(support: Support, wait: bool = True) -> "SupportReview | None":
    """None while it runs, having drawn its progress."""
    dataset, knowledge = state.require_data(), state.workspace().settings.knowledge

    def review(monitor: Monitor) -> "SupportReview":
        from gnies_core.analysis.checks import review_support

        return review_support(dataset, support, knowledge, monitor)

    key = ("support review", dataset, support)
    return (jobs.background if wait else jobs.quietly)(key, review, _TESTING)


def current_judgement(support: Support) -> Judgement | None:
    review = current_support_review(support, wait=False)
    return None if review is None else judge(support, review)
