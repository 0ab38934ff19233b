"""Does the model fit the data? Verdicts in plain words, each with a next step."""

from gnies_core.analysis.checks.review import Review, run_checks
from gnies_core.analysis.checks.support_review import SupportReview, review_support
from gnies_core.analysis.checks.verdicts import Check, Finding

__all__ = ["Check", "Finding", "Review", "SupportReview", "review_support", "run_checks"]
