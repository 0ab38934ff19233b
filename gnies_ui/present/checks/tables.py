"""The checks as tables."""

import numpy as np
import pandas as pd

from gnies_core.analysis.checks import Review, SupportReview

STATUS_WORDS = {"warning": "Warning", "note": "Note", "ok": "Passed", "untested": "Not checked"}


def verdict_table(review: Review | SupportReview) -> pd.DataFrame:
    """A row for each finding, or for the check where it has none."""
    rows = [
        (check.title, STATUS_WORDS[check.status], sentence, check.next_step)
        for check in review.checks.values()
        for sentence in [finding.sentence for finding in check.findings] or [check.verdict]
    ]
    return pd.DataFrame(rows, columns=["Check", "Verdict", "Finding", "Next step"])


def interval_table(review: Review) -> pd.DataFrame:
    """The clearest changes first."""
    dataset, (estimates, low, high) = review.residuals.dataset, review.ratios
    conditions, variables = np.indices(estimates.shape).reshape(2, -1)
    table = pd.DataFrame(
        {
            "Variable": np.array(dataset.variables, object)[variables],
            "Condition": np.array(dataset.conditions, object)[conditions],
            "Ratio": estimates.ravel(),
            "95% from": low.ravel(),
            "95% to": high.ravel(),
        }
    )
    order = np.argsort(np.minimum(1 / low, high).ravel(), kind="stable")
    return table.iloc[order[conditions[order] != review.residuals.control]].reset_index(drop=True)
