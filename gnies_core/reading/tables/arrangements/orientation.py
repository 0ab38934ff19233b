"""Whether the columns of a table are its variables or its samples, by values and names together."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from gnies_core.reading.formats.cells import Vocabulary, distinct
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.formats.table import Context, Table
from gnies_core.reading.tables import names
from gnies_core.reading.tables.arrangements.value_patterns import (
    Pattern,
    pattern_of,
    unlike_the_rest,
)
from gnies_core.reading.tables.instruments.plates import refuse_time_course
from gnies_core.reading.tables.instruments.profiles import CODES_ROW
from gnies_core.reading.tables.samples import naming
from gnies_core.reading.tables.samples.sheets import is_essential
from gnies_core.wording import listing, quote

ROWS_TO_JUDGE = 200
IN_ROWS = {"Each row is a variable": {"transposed": True}}
IN_COLUMNS = {"Each column is a variable": {"transposed": False}}

_COLUMNS_TO_JUDGE = 100  # at each edge
_SEVERAL, _MANY = 6, 12  # columns
# Shares of the variation between rows. Variables reach them only if they are both closely
# correlated and on one scale.
_SIMILAR, _NEARLY_EQUAL = 0.6, 0.8
_ONE_SCALE, _OWN_SCALES = 0.1, 0.5  # shares between columns


class Weight(IntEnum):
    """Of the signs that the columns are samples. They add up."""

    NONE = 0
    HINT = 1  # does nothing alone
    DOUBT = 2  # nothing is fitted until the user has answered
    CLEAR = 3  # the table is transposed, and the user is asked to confirm it


class Verdict(NamedTuple):
    weight: int = Weight.NONE
    finding: str = ""  # for the user; with less than doubt, it is still worth a question
    annotations: tuple[int, ...] = ()  # columns whose values are unlike those of the samples


def weigh(
    headers: list[str],
    body: np.ndarray,
    vocabulary: Vocabulary,
    known: int = Weight.NONE,
    has_titles: bool = False,
) -> Verdict:
    """``body`` holds the first rows, with any names first.

    ``known`` adds the caller's signs. ``has_titles`` says that titles stand over runs of columns.
    """
    kinds = vocabulary.kinds(body)
    body, kinds = body[kinds.any(axis=1)], kinds[kinds.any(axis=1)]
    if (kinds == Kind.NUMBER).any(axis=1).sum() < 2:
        return Verdict()
    left = int(np.argmax(kinds.any(axis=0)))
    corner, labels = names.plain(headers[left]), vocabulary.texts(body[:, left])
    is_text = (kinds >= Kind.TEXT).sum(axis=0) > (kinds == Kind.NUMBER).sum(axis=0)
    are_different = are_all_different(body[:, left])
    has_names = are_different and kinds[:, left].tolist().count(Kind.TEXT) >= 0.9 * len(body) - 1
    is_key = corner.endswith(" id") and not names.SAMPLE.fullmatch(corner)
    has_ids = (
        are_different
        and (not corner or is_key or is_annotation(corner))
        and _are_whole(body[:, left])
    )
    numeric = [
        j
        for j in np.flatnonzero(~is_text & (kinds == Kind.NUMBER).any(axis=0)).tolist()
        if not (j == left and has_ids) and not is_annotation(headers[j])
    ]
    judged = sorted({*numeric[:_COLUMNS_TO_JUDGE], *numeric[-_COLUMNS_TO_JUDGE:]})
    odd = _annotations(headers, body, judged)
    samples = [headers[j] for j in numeric if j not in odd]
    if len(samples) < 2 or any(map(CODES_ROW.fullmatch, map(names.plain, labels))):
        return Verdict()
    if has_names and _has_row_of_groups(labels, body[:, numeric], vocabulary):
        return Verdict(Weight.CLEAR, annotations=odd)
    pattern = pattern_of(body[:, [j for j in judged if j not in odd]])
    has_own_scales = pattern.between_columns > max(_OWN_SCALES, pattern.between_rows)

    is_most = len(samples) >= 0.7 * len(numeric)
    by_values = _by_values(pattern, len(samples) * is_most, has_names, has_ids)
    # Under titles, few rows with names of their own are measurements, and not numbered animals.
    are_few_and_named = len(body) < len(samples) and len(set(names.stems(labels))) * 2 > len(body)
    if has_titles and has_names and are_few_and_named and not has_own_scales:
        known = Weight.CLEAR
    by_headers = _by_headers(samples, has_names and not has_own_scales)
    features = _column_of_features(headers, body, np.flatnonzero(is_text), vocabulary)
    by_labels = Weight.DOUBT * (features is not None)
    if has_names and names.VARIABLES_BELOW.fullmatch(corner) and is_text.sum() == 1:
        by_labels = Weight.CLEAR if len(samples) >= _SEVERAL else by_labels
    weight = known + has_titles + by_values + by_headers + by_labels

    some = listing(samples, 3)
    finding = f"The columns ({some}) look like samples, not like variables."
    if features is not None and by_values + by_headers < Weight.DOUBT:
        finding = (
            f"Going by {quote(headers[features] or labels[0])}, each row is a gene, a protein or "
            f"the like, so the columns ({some}) may be samples and not variables."
        )
    against = _weight_against(headers, body, vocabulary)
    if against or naming.name_the_columns(labels, samples):
        is_outweighed = by_values == Weight.CLEAR and against == Weight.DOUBT
        if is_outweighed or naming.named_as_samples(samples):
            return Verdict(Weight.DOUBT, finding, odd)
        return Verdict(Weight.NONE, finding * (by_values == Weight.CLEAR), odd)
    is_contradicted = has_own_scales and not (by_labels and by_headers)
    is_weak = (len(samples) < _SEVERAL or is_contradicted) and known < Weight.CLEAR
    if is_weak or not (has_names or has_ids):
        weight = min(weight, Weight.DOUBT)
    is_worth_asking = weight >= Weight.DOUBT or (has_names and pattern.between_rows > _NEARLY_EQUAL)
    return Verdict(weight, finding * is_worth_asking, odd)


def _by_values(pattern: Pattern, columns: int, has_names: bool, has_ids: bool) -> int:
    rows, is_labelled = pattern.between_rows, has_names or has_ids
    like_abundances = pattern.has_wide_range and pattern.between_columns < _ONE_SCALE
    if columns and rows > _NEARLY_EQUAL and has_names and like_abundances:
        return Weight.CLEAR
    doubts = (
        rows > _NEARLY_EQUAL and (has_names or columns >= _MANY),
        is_labelled and like_abundances and rows > _OWN_SCALES,
        is_labelled and pattern.rows_are_scaled,
        is_labelled
        and pattern.are_sparse_counts
        and rows > max(_ONE_SCALE, 2.5 * pattern.between_columns),
    )
    if columns >= _SEVERAL and any(doubts):
        return Weight.DOUBT
    return Weight.HINT if rows > _SIMILAR else Weight.NONE


def _by_headers(headers: list[str], has_names: bool) -> int:
    """``has_names``: the rows are named, and nothing in the values speaks against it."""
    if has_names and naming.named_as_replicates(headers):
        return Weight.CLEAR
    if naming.named_as_samples(headers):
        return Weight.DOUBT
    if len(headers) >= _SEVERAL and naming.numbered_in_groups(headers):
        return Weight.DOUBT if has_names else Weight.HINT
    return Weight.NONE


def _annotations(headers: list[str], body: np.ndarray, columns: list[int]) -> tuple[int, ...]:
    """A failed sample is unlike the others too, but is named like them."""
    odd = np.array(columns, int)[unlike_the_rest(body[:, columns])].tolist()
    usual = {naming.shape(headers[j]) for j in columns if j not in odd}
    usual = usual - {"a"} if len(usual) <= 3 else set()  # any word has the shape "a"
    return tuple(j for j in odd if naming.shape(headers[j]) not in usual)


def _has_row_of_groups(labels: list[str], values: np.ndarray, vocabulary: Vocabulary) -> bool:
    for label, row in zip(map(names.plain, labels), values, strict=True):
        is_named = names.CONDITION.search(label) or label in ("label", "class")
        if not is_named and not np.isnan(row).all():
            continue
        row = row[vocabulary.kinds(row) > Kind.MISSING]
        levels = vocabulary.texts(distinct(row)[0])
        repeats = len(row) >= _SEVERAL and 1 < len(levels) <= len(row) / 3
        if repeats and (is_named or any(map(names.is_control, levels))):
            return True
    return False


def _column_of_features(
    headers: list[str], body: np.ndarray, texts: np.ndarray, vocabulary: Vocabulary
) -> int | None:
    """One with another gene, protein or database number in every row."""
    for j in texts[:_COLUMNS_TO_JUDGE].tolist():
        is_named = names.FEATURES.fullmatch(names.plain(headers[j]))
        if are_all_different(body[:, j]) and (
            is_named or naming.named_as_features(vocabulary.texts(body[:, j]))
        ):
            return j
    return None


def _weight_against(headers: list[str], body: np.ndarray, vocabulary: Vocabulary) -> int:
    """Of a column that gives each row its animal or treatment. "Group" may also class lipids."""
    is_text, weight = (vocabulary.kinds(body) == Kind.TEXT).mean(axis=0) > 0.5, Weight.NONE
    for j, name in enumerate(map(names.plain, headers[:_COLUMNS_TO_JUDGE])):
        if names.ANIMAL.fullmatch(name) or names.DONOR.fullmatch(name):
            return Weight.CLEAR
        if is_text[j] and not is_annotation(name):
            levels = vocabulary.texts(distinct(body[:, j])[0])
            repeats = len(levels) * 3 <= len(body)
            if (repeats or is_essential(name)) and any(map(names.is_control, levels)):
                return Weight.CLEAR
            if is_essential(name) and (repeats or name != "compound"):
                weight = Weight.DOUBT
    return weight


def is_annotation(header: str) -> bool:
    """By its name, a column about genes or proteins, and no sample."""
    name = names.plain(header)
    return bool(names.ANNOTATION.fullmatch(name) or names.VARIABLES_BELOW.fullmatch(name))


def are_all_different(cells: np.ndarray) -> bool:
    """But for a few."""
    return len(np.unique(cells.view(np.int64))) >= 0.9 * len(cells) - 1


def _are_whole(cells: np.ndarray) -> bool:
    return not (cells % 1 > 0).any()


def _is_symmetric(values: np.ndarray) -> bool:
    return values.shape[0] == values.shape[1] > 2 and np.allclose(values, values.T)


def question_columns(table: Table, context: Context) -> None:
    """Ask, or leave a doubt, where the columns of an upright table may not be variables."""
    if context.choices.transposed is not None or context.first_rows_only:
        return
    vocabulary, body = context.vocabulary, table.cells[table.rows[:ROWS_TO_JUDGE]]
    kinds = vocabulary.kinds(body)
    numeric = (kinds == Kind.NUMBER).any(axis=0)
    labels = (kinds >= Kind.TEXT).any(axis=0) & ~numeric
    if labels.any():
        first = int(labels.argmax())
        refuse_time_course(vocabulary.texts(body[:, first]), table.headers[first:])
    weight, finding, _ = weigh(table.headers, body, vocabulary)
    if weight >= Weight.DOUBT and finding:
        table.doubt = finding
        return
    headers = [header for header, own in zip(table.headers, numeric, strict=True) if own]
    if _is_symmetric(body[:, numeric]):
        finding = (
            "The table is symmetric, like one of distances or correlations, and not of samples."
        )
    elif naming.named_as_steps(headers):
        finding = (
            f"The columns ({listing(headers, 3)}) look like time points or steps of one "
            "measurement, and not like different variables."
        )
    elif controls := list(filter(naming.is_control_group, headers)):
        finding = (
            f"The column {quote(controls[0])} is named like a condition. If it is one, give "
            "each condition its own sheet, with a column for each measurement."
        )
    elif len(headers) > len(table.rows) and labels.sum() == 1 and first < numeric.argmax():
        finding = finding or "There are more columns than rows."
    if finding:
        guess = f"{finding} Each column was taken as a variable."
        context.remarks.ask(guess, IN_COLUMNS | IN_ROWS)
