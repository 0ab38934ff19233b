from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from gnies_core.analysis.checks import Check, SupportReview
from gnies_ui.present.verdict.judgement import judge
from tests.supports import support_of

KEYS = ("saturation", "groups", "outliers", "drift", "linearity", "dependence")
GOOD = (0.8, 0.6, 0.9)


def judged(interval=(None,) * 3, concerns=None, **statuses):
    checks = {k: Check(k, k, statuses.get(k, "ok"), "", "", (), None, None) for k in KEYS}
    test = SimpleNamespace(
        **dict(zip(("skill", "low", "high"), interval, strict=True)),
        reason="",
        predictions=pd.DataFrame({"treatment": ["a", "a", "b"]}),
    )
    support = support_of(np.zeros((2, 2)), concerns=concerns or {})
    return judge(support, SupportReview(checks, None, test))


@pytest.mark.parametrize(
    ("interval", "grade"),
    [
        (GOOD, "passed"),
        ((0.8, -0.2, 0.9), "untested"),
        ((0.3, 0.1, 0.7), "untested"),
        ((None,) * 3, "untested"),
        ((0.1, 0.05, 0.2), "doubtful"),
        ((-3, -12, 0.3), "doubtful"),
    ],
)
def test_only_a_clear_success_passes_and_only_a_clear_failure_warns(interval, grade):
    assert judged(interval).grade == grade


def test_good_predictions_excuse_neither_a_check_nor_a_warning():
    drifting = judged(GOOD, drift="warning")
    assert drifting.warns and "drift along the rows" in drifting.sentence
    assert "80% of the change" in drifting.reasons[0] and "2 treatments" in drifting.reasons[0]
    assert judged(GOOD, {"few rows": "Too few rows."}).warns


def test_checks_that_could_not_be_made_are_no_pass():
    judgement = judged(**dict.fromkeys(KEYS[:4], "untested"))
    assert "too few rows" in judgement.sentence and "The 2 checks" in judgement.reasons[1]
