"""Codes with labels: the names of groups, or the steps of a rating that is a measurement."""

import re
from collections import Counter
from typing import Any

import numpy as np

from gnies_core.data.gates import AMONG, NOT_AMONG
from gnies_core.errors import DataError
from gnies_core.reading.formats.cells import Vocabulary, distinct
from gnies_core.reading.formats.labels import cells_of_levels
from gnies_core.reading.formats.spelling import Kind, fold, tidy
from gnies_core.reading.formats.table import Context, Table
from gnies_core.wording import listing

Labels = dict[Any, str]

_NO_ANSWER = re.compile(
    r"(?:do(?:n.?t| not) know|dk|refus\w*|no answer|not (?:applicable|answered|asked|recorded)"
    r"|missing|unknown|n/?a|keine angabe|wei(?:ß|ss) nicht)(?:\W.*)?",
    re.IGNORECASE,
)
_DEGREE = re.compile(
    r"\b(?:(?:dis)?agree|(?:dis|un)?satisfied|(?:un)?likely|never|rarely|seldom|sometimes|often"
    r"|always|none|not at all|slight|mild|moderate|severe|worst|very|extreme|somewhat|strong|poor"
    r"|fair|good|excellent|low|medium|high|little|much|neutral|absent|marked|(?:grade|stage) \w+"
    r"|nie|selten|oft|immer|sehr|jamais|souvent|toujours|nunca|siempre)(?:ly)?\b|^\d+ ?%?$",
    re.IGNORECASE,
)
_ASSIGNED = re.compile(
    r"(?:\b|_)(?:group|grp|arm|treat|trt|cond|dos[ae]|drug|diet|control|placebo|vehicle|sham|time"
    r"|visit|day|week|gruppe|bedingung)",
    re.IGNORECASE,
)
_FEWEST_STEPS = 3
_MANY_STEPS = 5  # from here on, labels of any wording may be a rating


def apply_value_labels(
    table: Table, labels: list[Labels], are_ordinal: list[bool], context: Context
) -> None:
    """In place: groups get their labels, ratings keep their codes, and "no answer" is a gap."""
    vocabulary, chosen = context.vocabulary, context.choices.ratings
    names = [header.rpartition(" :: ")[2] for header in table.headers]
    if unknown := set(chosen or ()) - set(names):
        raise DataError(f"There is no column {listing(unknown)}. Choose among {listing(names)}.")
    grouping = {*(context.choices.condition or ()), *(context.choices.factors or ())}
    grouping |= {gate.column for gate in context.choices.gates if gate.rule in (AMONG, NOT_AMONG)}
    wordings = Counter(tuple(map(fold, own.values())) for own in labels)
    ratings, groups, doubtful, unanswered = [], [], [], []
    for j in (j for j, own in enumerate(labels) if own):
        steps = {code: word for code, word in labels[j].items() if not _NO_ANSWER.fullmatch(word)}
        is_scale = _are_steps(steps) and not _ASSIGNED.search(" ".join([names[j], *steps.values()]))
        is_graded = (
            are_ordinal[j]
            or wordings[tuple(map(fold, labels[j].values()))] > 1  # as a questionnaire's items
            or sum(bool(_DEGREE.search(word)) for word in steps.values()) * 2 >= len(steps)
        )
        is_scale &= names[j] not in grouping
        is_rating = is_scale and is_graded if chosen is None else names[j] in chosen
        if not is_rating and _replace_codes(table.cells[:, j], labels[j], vocabulary):
            groups.append(names[j])
            doubtful += [names[j]] * (is_scale and len(steps) >= _MANY_STEPS)
            continue
        if is_rating:
            ratings.append(names[j])
            table.stated[table.headers[j]] = "scale"
        for code in labels[j].keys() - steps.keys():
            if (gaps := table.cells[:, j] == code).any():
                table.cells[gaps, j] = vocabulary.word(tidy(labels[j][code]), Kind.MISSING)
                unanswered.append(tidy(labels[j][code]))
    _tell(ratings, groups, doubtful, context)
    if unanswered:
        context.remarks.note(f"Codes labelled {listing(sorted(set(unanswered)))} count as missing.")


def _tell(ratings: list[str], groups: list[str], doubtful: list[str], context: Context) -> None:
    remarks, chosen = context.remarks, context.choices.ratings
    if groups:
        remarks.note(f"Codes were replaced by their labels in {listing(groups)}.")
    if ratings:
        remarks.ask(
            f"The labels of {listing(ratings, 4)} read like the steps of a rating, so the codes "
            "were kept as measurements.",
            {"They are ratings": {"ratings": ratings}, "They name groups": {"ratings": []}},
            settled=chosen,
        )
    if doubtful and chosen is None:
        remarks.ask(
            f"The labels of {listing(doubtful, 4)} were taken to name groups, not the steps of a "
            "rating.",
            {
                "They name groups": {"ratings": ratings},
                "They are ratings": {"ratings": ratings + doubtful},
            },
        )


def _are_steps(labels: Labels) -> bool:
    if len(labels) < _FEWEST_STEPS or any(isinstance(code, str) for code in labels):
        return False
    return len(set(np.diff(sorted(labels)).tolist())) == 1


def _replace_codes(cells: np.ndarray, labels: Labels, vocabulary: Vocabulary) -> bool:
    """In place, if every code has a label."""
    known = {vocabulary.text(vocabulary.cell(str(code))): word for code, word in labels.items()}
    levels, codes = distinct(cells)
    are_gaps = vocabulary.kinds(levels) == Kind.EMPTY
    if not known.keys() >= set(vocabulary.texts(levels[~are_gaps])):
        return False
    words = [known.get(code, "") for code in vocabulary.texts(levels)]
    cells[:] = cells_of_levels(words, vocabulary, are_labels=True)[codes]
    return True
