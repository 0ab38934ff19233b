"""Rows under a table that are not data: totals, averages and remarks."""

import re

import numpy as np

from gnies_core.data.reading.sheet import Sheet
from gnies_core.data.reading.spelling import Kind

_SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum(me)?|gesamt|(geo\w* ?)?mean|average|avg|mittelwert|moyenne|median"
    r"|s\.?d|st(an)?d(ard)?\.? ?(dev\w*|err\w*)?|stdev\w*|s\.?e\.?m?|%? ?cv ?%?|var(iance)?"
    r"|min(imum)?|max(imum)?|count|n)\W*",
    re.IGNORECASE,
)
_LONGEST_FOOTER = 300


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
