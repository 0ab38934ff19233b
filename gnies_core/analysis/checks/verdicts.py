"""From many statistical tests to one verdict in plain words."""

import re
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from gnies_core.analysis.checks.residuals import Residuals
from gnies_core.wording import named

LEVEL = 0.005  # the chance that one check finds anything significant in data that fit
ALONE = -1  # stands for the second variable of a test that has none

Status = Literal["warning", "note", "ok", "untested"]


class Finding(NamedTuple):
    variable: int
    other: int  # a cause or partner of the variable, or ALONE
    condition: int  # where it is strongest
    sentence: str


class Check(NamedTuple):
    """A note is something true of the data that does not put this graph in doubt."""

    key: str
    title: str
    status: Status
    verdict: str
    next_step: str
    findings: tuple[Finding, ...]  # strongest first
    closest: Finding | None  # what to plot: the first finding, or else the nearest miss
    residuals: Residuals


class Tests(NamedTuple):
    """Columns are variables or pairs. Rows are conditions, then possibly all of them together.

    A test that could not be made has the p-value NaN.
    """

    variables: np.ndarray
    others: np.ndarray
    sizes: np.ndarray
    p_values: np.ndarray

    @classmethod
    def per_variable(cls, sizes: np.ndarray, p_values: np.ndarray) -> "Tests":
        width = sizes.shape[1]
        return cls(np.arange(width), np.full(width, ALONE), sizes, p_values)


class Topic(NamedTuple):
    """The fixed wording of a check."""

    key: str
    title: str
    fine: str
    problem: str
    remedy: str
    untested: str = "There are too few rows for this check."


Describe = Callable[[int, int, str], str]  # (row of the tests, their column, "in condition 'a'")


def judge(
    topic: Topic, residuals: Residuals, tests: Tests, least_size: float, describe: Describe
) -> Check:
    """Warn of what is both significant, after allowing for the number of tests, and large."""
    made = np.isfinite(tests.p_values)
    if not made.any():
        return conclude(topic, residuals, "untested")
    sizes = np.where(made, tests.sizes, -np.inf)
    flagged = (tests.p_values < LEVEL / made.sum()) & (sizes >= least_size)
    conditions = residuals.dataset.conditions

    def finding(column: int, rows: np.ndarray) -> Finding:
        own = [row for row in rows if row < len(conditions)]
        row = max(own or rows, key=lambda r: sizes[r, column])
        shown = row if own else tests.sizes[:-1, column].argmax()
        sentence = describe(row, column, _where([conditions[e] for e in own], conditions))
        return Finding(
            int(tests.variables[column]), int(tests.others[column]), int(shown), _tidy(sentence)
        )

    if not flagged.any():
        row, column = np.unravel_index(sizes.argmax(), sizes.shape)
        miss = finding(int(column), np.array([row]))._replace(sentence="")
        return conclude(topic, residuals, "ok")._replace(closest=miss)
    strongest_first = np.argsort(-np.where(flagged, sizes, -np.inf).max(axis=0), kind="stable")
    columns = strongest_first[: flagged.any(axis=0).sum()]
    findings = [finding(column, np.flatnonzero(flagged[:, column])) for column in columns]
    return conclude(topic, residuals, "warning", findings)


def conclude(
    topic: Topic, residuals: Residuals, status: Status, findings: Sequence[Finding] = ()
) -> Check:
    if not findings:
        verdict = topic.fine if status == "ok" else topic.untested
        step = "There is nothing to do." if status == "ok" else "Do not count this as a pass."
        return Check(topic.key, topic.title, status, verdict, step, (), None, residuals)
    more = f" There {_more(len(findings) - 1)}." if len(findings) > 1 else ""
    verdict = f"{findings[0].sentence}{more} {topic.problem}"
    return Check(
        topic.key, topic.title, status, verdict, topic.remedy, (*findings,), findings[0], residuals
    )


def _tidy(sentence: str) -> str:
    """Closes the gap where a single condition is not named."""
    return re.sub(r" (?=[ :,]|\.(?: |$))", "", sentence)


def _more(number: int) -> str:
    return "is 1 more such case" if number == 1 else f"are {number:,} more such cases"


def _where(flagged: Sequence[str], conditions: Sequence[str]) -> str:
    if len(conditions) == 1:
        return ""
    if not flagged:
        return "across the conditions"
    if len(flagged) == len(conditions):
        return "in every condition"
    if len(flagged) > 3:
        return f"in {len(flagged)} of {len(conditions)} conditions"
    return f"in {named('condition', flagged)}"
