"""Whether what was read is the study, at once or after the reader's own questions."""

from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from benchmarks.layouts.files import LAYOUTS
from benchmarks.layouts.studies import Study, draw_study, pick
from gnies_core import DataError, Dataset
from gnies_core.data.replicates import replication_of
from gnies_core.reading import Choices, Upload, read
from gnies_core.reading.remarks import Question, Undecided

RIGHT, ASKED, IN_VAIN, REFUSED, WRONG = VERDICTS = (
    "right",
    "right after an answer",
    "asked, but no answer helps",
    "refused",
    "silently wrong",
)
_MOST_ANSWERS, _MOST_READINGS = 3, 40


class Case(NamedTuple):
    study: Study
    layout: str
    files: list[Upload]


class Judgement(NamedTuple):
    verdict: str
    questions: list[str]  # on the first reading
    fault: str  # of the first reading


def draw_case(seed: int) -> Case:
    random = np.random.default_rng(seed)
    while (study := draw_study(random)).table.duplicated(study.variables).any():
        pass  # rows are recognised by their values
    while not (files := LAYOUTS[layout := pick(random, list(LAYOUTS))](random, study)):
        pass
    return Case(study, layout, files)


def judge(case: Case) -> Judgement:
    """A user who knows the study may give up to three answers."""
    fault, questions, was_read = _attempt(case, Choices())
    asked = [question.text for question in questions]
    if not fault:
        return Judgement(RIGHT, asked, "")
    waiting, seen = [(Choices(), questions, 1)], {Choices()}
    for choices, own, depth in waiting:
        for changes in (changes for question in own for changes in question.answers.values()):
            if (answered := replace(choices, **changes)) in seen or len(seen) > _MOST_READINGS:
                continue
            seen.add(answered)
            left, further, _ = _attempt(case, answered)
            if not left:
                return Judgement(ASKED, asked, fault)
            waiting += [(answered, further, depth + 1)] * (depth < _MOST_ANSWERS)
    return Judgement(IN_VAIN if questions else WRONG if was_read else REFUSED, asked, fault)


def _attempt(case: Case, choices: Choices) -> tuple[str, list[Question], bool]:
    try:
        dataset, questions = read(case.files, choices)
    except DataError as error:
        questions = [error.question] if isinstance(error, Undecided) else []
        return str(error), [question for question in questions if question.answers], False
    return fault_of(dataset, case.study), [q for q in questions if q.answers], True


def fault_of(dataset: Dataset, study: Study) -> str:
    """Empty if the variables, rows, factors, covariates and replicates are the study's."""
    if set(dataset.variables) != set(study.variables):
        return f"variables: {sorted(set(dataset.variables) ^ set(study.variables))}"
    places: dict[tuple, int] = defaultdict(lambda: -1)
    places |= {
        tuple(row): k for k, row in enumerate(study.table[dataset.variables].to_numpy(float))
    }
    rows = [places[tuple(row)] for row in np.vstack(dataset.samples)]
    if sorted(rows) != list(range(len(study.table))):
        return "rows"
    table = study.table.iloc[rows]
    labels = np.concatenate(dataset.replicates) if dataset.replicates else np.arange(len(rows))
    return _design_fault(dataset, study, table, labels) or _replicate_fault(
        dataset, study, table, labels
    )


def _design_fault(dataset: Dataset, study: Study, table: pd.DataFrame, labels: np.ndarray) -> str:
    design = pd.DataFrame() if dataset.design is None else dataset.design
    factors = [design[name] for name in design if name not in dataset.covariates]
    if not factors and len(dataset.conditions) > 1:
        factors = [np.repeat(dataset.conditions, list(map(len, dataset.samples)))]
    if len(factors) != len(study.factors):
        return f"{len(factors)} factors for {study.factors}"
    for name in study.factors:
        if not any(_are_alike(table[name], found) for found in factors):
            return f"factor: {name}"
    adjusted = [design[name] for name in dataset.covariates]
    for name in study.covariates:  # a batch is allowed for as a replicate, too
        if not any(_are_alike(table[name], found) for found in [*adjusted, labels]):
            return f"covariate: {name}"
    for name, found in zip(dataset.covariates, adjusted, strict=True):
        if not any(_are_alike(table[own], found) for own in study.covariates):
            return f"adjusted for {name}"
    return ""


def _replicate_fault(
    dataset: Dataset, study: Study, table: pd.DataFrame, labels: np.ndarray
) -> str:
    kind = replication_of(dataset).kind
    allowed = [study.replicate] if study.replicate else [*study.covariates, study.cage]
    is_allowed = any(_are_alike(table[name], labels) for name in filter(None, allowed))
    if (study.replicate or kind != "independent") and not is_allowed:
        return f"replicates: {dataset.replicate_column} for {study.replicate}"
    return f"rows taken as {kind}" if (kind == "repeats") != study.are_repeats else ""


def _are_alike(first: Any, second: Any) -> bool:
    """They divide the rows in the same way."""
    return np.array_equal(*(pd.factorize(np.asarray(own, object))[0] for own in (first, second)))


def plain_reading(study: Study) -> Dataset:
    """The baseline, given the tidy table: numbers are variables, and text makes the design."""
    table = study.table
    variables = list(table.select_dtypes("number"))
    few = [name for name in table if name not in variables and 1 < table[name].nunique() <= 8]
    factors = [name for name in few if name in few[:2]]
    samples = [table[variables].to_numpy(float)]
    return Dataset(
        variables, ["all"], samples, design=table[few], covariates=tuple(few[len(factors) :])
    )
