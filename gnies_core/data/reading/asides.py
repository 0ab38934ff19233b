"""Rows in and under a table that are not data: totals, averages and remarks."""

import re

import numpy as np

from gnies_core.data.reading.cells import distinct
from gnies_core.data.reading.sheet import Sheet
from gnies_core.data.reading.spelling import Kind

_SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum(me)?|gesamt|(geo\w* ?)?mean|average|avg|mittelwert|moyenne|median"
    r"|s\.?d|st(an)?d(ard)?\.? ?(dev\w*|err\w*)?|stdev\w*|s\.?e\.?m?|%? ?cv ?%?|var(iance)?"
    r"|min(imum)?|max(imum)?|count|n)\W*",
    re.IGNORECASE,
)
_AVERAGE = re.compile(
    r"(?:.*[\W_])?(?:mean|average|avg|mittelwert|moyenne|subtotal)(?:[\W_].*)?", re.IGNORECASE
)
_SPREAD = re.compile(r"(?:.*[\W_])?(?:sd|sem|stdev|std|cv)(?:[\W_].*)?", re.IGNORECASE)
_LONGEST_FOOTER = 300
_LABEL_COLUMNS = 4
_MOST_STATISTICS = 5  # rows after an average


def without_summaries(sheet: Sheet, body: np.ndarray) -> np.ndarray:
    """Without the comments and the averages that stand among the rows."""
    aside = np.zeros(len(body), bool)
    worded = sheet.kinds[body] == Kind.TEXT
    for j in np.flatnonzero(worded.any(axis=0))[:_LABEL_COLUMNS]:
        levels, codes = distinct(np.where(worded[:, j], sheet.cells[body, j], np.nan))
        words = sheet.vocabulary.texts(levels)
        comments = np.array([word.startswith("#") for word in words])[codes]
        aside |= (comments & (sheet.filled[body] == 1)) | _averages(sheet, body, j, words, codes)
    return body[~aside] if sheet.is_data[body[~aside]].any() else body


def _averages(
    sheet: Sheet, body: np.ndarray, column: int, words: list[str], codes: np.ndarray
) -> np.ndarray:
    """Rows labelled as an average, and rows such as "SD" that follow one."""
    marked = np.array([bool(_AVERAGE.fullmatch(word)) for word in words])[codes]
    in_runs = (marked[1:] & (codes[1:] == codes[:-1])).any()
    if in_runs or not 0 < marked.sum() * 3.5 <= len(body):
        return np.zeros_like(marked)  # a condition can be called "average" too
    found, follows = marked.copy(), np.array(list(map(_is_statistic, words)))[codes]
    for _ in range(_MOST_STATISTICS):
        found[1:] |= found[:-1] & follows[1:]
    others = [words[code] for code in codes[~found]]
    is_grade = (  # among "poor" and "good", in a row that is otherwise complete
        all(others)
        and len(set(others)) * 3 <= len(others)
        and sheet.kinds[body[found], :column].any()
        and sheet.filled[body[found]].min() >= np.median(sheet.filled[body])
    )
    return found & (not is_grade or (found != marked).any())


def _is_statistic(word: str) -> bool:
    return bool(_SUMMARY.fullmatch(word) or _SPREAD.fullmatch(word))


def without_footer(sheet: Sheet, body: np.ndarray) -> np.ndarray:
    usual = np.median(sheet.filled[body[sheet.is_data[body]]])
    gaps = np.flatnonzero(np.diff(body) > 1)
    last_gap = body[gaps[-1]] if len(gaps) else body[-1]
    end = len(body)
    while end > max(1, len(body) - _LONGEST_FOOTER):
        row = body[end - 1]
        short = sheet.filled[row] * 2 <= usual or (row > last_gap and sheet.filled[row] < usual)
        if not _is_remark(sheet, row, body[: end - 1], short):
            break
        end -= 1
    return body[: end - 1] if _ends_with_total(sheet, body[:end]) else body[:end]


def _is_remark(sheet: Sheet, row: int, above: np.ndarray, short: bool) -> bool:
    """It begins with a text that is new to its column, and is no full row of measurements."""
    worded = np.flatnonzero(sheet.kinds[row] >= Kind.TEXT)
    if not len(worded):
        return False
    column = sheet.cells[:, worded[0]].view(np.int64)
    is_summary = _SUMMARY.fullmatch(sheet.vocabulary.text(sheet.cells[row, worded[0]]))
    if not (short or is_summary or sheet.is_label[row]):
        return False
    return (not sheet.numbers[row] and short) or not (column[above] == column[row]).any()


def _ends_with_total(sheet: Sheet, body: np.ndarray) -> bool:
    """Whether the last row, though unlabelled, is the sum or the mean of the rows above it."""
    columns = np.flatnonzero(sheet.measured & (sheet.kinds[body[-1]] == Kind.NUMBER))
    if len(body) < 6 or len(columns) < 2:
        return False
    for j in columns:
        values, last = sheet.cells[body[:-1], j], sheet.cells[body[-1], j]
        values = values[~np.isnan(values)]
        if not len(values) or values.min() == values.max():
            return False
        if not np.isclose(last, [values.sum(), values.sum() / len(values)], 1e-7, 0).any():
            return False
    return True
