"""Can I believe it? One judgement, from the self-test and the checks of the model that is shown."""

from typing import TYPE_CHECKING, Literal, NamedTuple

from gnies_core.support.result import Support
from gnies_core.wording import count, join

if TYPE_CHECKING:
    from gnies_core.analysis.checks import SupportReview
    from gnies_core.support.self_test import SelfTest

Grade = Literal["passed", "untested", "doubtful"]
Outcome = Literal["predicted", "inconclusive", "missed", "impossible"]

LIMITS = (
    "No test can prove a single arrow. In particular, something that you did not measure can look "
    "like a link. Confirm an arrow that matters by changing its cause in an experiment."
)
_MOST = 0.5  # of what the hidden treatments did
_PROBLEMS = {
    "saturation": "values at a detection limit",
    "groups": "hidden groups among the rows",
    "outliers": "outliers",
    "drift": "drift along the rows",
    "linearity": "curves that the model misses",
    "dependence": "correlations that the graph does not explain",
}
_OLDER = (
    "An older release computed these probabilities. Compute them again to see whether the model "
    "fits."
)


class Judgement(NamedTuple):
    grade: Grade
    sentence: str
    reasons: list[str]  # on the self-test, then on the checks

    @property
    def warns(self) -> bool:
        return self.grade == "doubtful"


def judge(support: Support, review: "SupportReview") -> Judgement:
    """The warnings of ``support`` count against it, but are not repeated among the reasons."""
    if review.self_test is None:
        return Judgement("untested", _OLDER, [])
    reasons = [self_test_sentence(review.self_test), _checks_sentence(review)]
    return Judgement(*_conclusion(support, review, outcome_of(review.self_test)), reasons)


def outcome_of(test: "SelfTest") -> Outcome:
    if test.skill is None or test.low is None or test.high is None:
        return "impossible"
    if test.skill >= _MOST and test.low > 0:
        return "predicted"
    return "missed" if test.high < _MOST else "inconclusive"


def _conclusion(support: Support, review: "SupportReview", outcome: Outcome) -> tuple[Grade, str]:
    found = join((_PROBLEMS[check.key] for check in review.warnings), limit=2)
    caution = "Read this result with care:"
    if any(link.firm_direction for link in support.links):
        caution = "Treat the arrows as hypotheses:"
    if outcome == "missed":
        return "doubtful", f"{caution} the model was poor at predicting treatments it had not seen."
    if found:
        return "doubtful", f"{caution} the checks found {found}."
    if support.warnings:
        return (
            "doubtful",
            "The checks found no problem, but the graph comes with a warning.",
        )
    if outcome == "predicted":
        return (
            "passed",
            "The model predicted treatments that it had not seen, and passed the checks.",
        )
    if 2 * len(_not_made(review)) > len(review.checks):
        return "untested", "There are too few rows to tell whether the model fits."
    return "untested", "The model passed the checks, but these data cannot confirm its predictions."


def self_test_sentence(test: "SelfTest") -> str:
    if test.skill is None or test.low is None:
        return f"The model's predictions could not be tested. {test.reason}"
    treatments = test.predictions["treatment"].nunique()
    opening = (
        f"The results of {count(treatments, 'treatment')} were hidden from the model, and it was "
        f"told only how far {'each' if treatments > 1 else 'that treatment'} had moved its direct "
        "targets."
    )
    low = f"{test.low:.0%}" if test.low > 0 else "none"
    found = (
        f"It then predicted {test.skill:.0%} of the change in the other variables "
        f"(95% interval {low} to {test.high:.0%})."
    )
    if round(test.skill, 2) <= 0:
        found = "It then predicted the other variables no better than by assuming no change."
    unsure = " That is too uncertain to count as a pass or a failure."
    return f"{opening} {found}" + unsure * (outcome_of(test) == "inconclusive")


def _checks_sentence(review: "SupportReview") -> str:
    skipped = _not_made(review)
    made = count(len(review.checks) - len(skipped), "check")
    found = join(_PROBLEMS[check.key] for check in review.warnings) or "no problem"
    rest = f" These data did not allow a check for {join(skipped)}." if skipped else ""
    if len(skipped) == len(review.checks):
        return "There are too few rows for any of the checks."
    return f"The {made} of the model's assumptions found {found}.{rest}"


def _not_made(review: "SupportReview") -> list[str]:
    return [check.title.lower() for check in review.checks.values() if check.status == "untested"]
