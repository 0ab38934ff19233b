"""Rows in and under a table that are not data: totals, averages and remarks."""

import re
from itertools import pairwise

import numpy as np

from gnies_core.reading.formats.cells import distinct
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.tables.sheet import Sheet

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
_LIMIT = re.compile(
    r"([lu]?l?o[dq]|mdl|(lower |upper )?(detection limit|limit of \w+))( ?[(\[].*)?", re.IGNORECASE
)
_LONGEST_FOOTER = 300
_LABEL_COLUMNS = 4
_MOST_STATISTICS = 5  # rows after an average
_MOST_RUNS = 400
_BY_CHANCE = 1e-4  # at most, that a sample is taken for an unlabelled average


def without_summaries(sheet: Sheet, body: np.ndarray) -> np.ndarray:
    """Without the comments, detection limits and averages that stand among the rows."""
    aside = np.zeros(len(body), bool)
    kinds = sheet.kinds[body]
    worded = (kinds == Kind.TEXT) | ((kinds == Kind.FLAG) & ~sheet.measured)
    worded[:, 0] |= np.logical_and.accumulate(kinds[:, 0] == Kind.FLAG)  # LOD, above sample numbers
    for j in np.flatnonzero(worded.any(axis=0))[:_LABEL_COLUMNS]:
        levels, codes = distinct(np.where(worded[:, j], sheet.cells[body, j], np.nan))
        words = sheet.vocabulary.texts(levels)
        comments = np.array([word.startswith("#") for word in words])[codes]
        limits = np.array([bool(_LIMIT.fullmatch(word)) for word in words])[codes]
        aside |= limits & (j <= np.argmax(sheet.kinds[body[0]] > 0))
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
    return body[:end]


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


def without_statistics(sheet: Sheet, body: np.ndarray) -> np.ndarray:
    """Without an unlabelled mean, sum or spread that ends a run of rows, and what follows it."""
    edges = [0, *(np.flatnonzero(np.diff(body) > 1)[-_MOST_RUNS:] + 1).tolist(), len(body)]
    kept = np.ones(len(body), bool)
    for k, (start, end) in enumerate(pairwise(edges)):
        for first in range(max(start, end - _MOST_STATISTICS), end):
            origins = {start if first > start else edges[max(0, k - 1)]}
            origins |= {0} if end == len(body) else set()
            if any(_summarises(sheet, body[first], body[origin:first]) for origin in origins):
                kept[first:end] = False
                break
    if not kept.all():
        sheet.remarks.note("Rows that hold the mean, sum or spread of those above were skipped.")
    return body[kept]


def _summarises(sheet: Sheet, row: int, above: np.ndarray) -> bool:
    """To as many decimals as the row shows, in every column, and not by chance."""
    columns = np.flatnonzero(sheet.measured & (sheet.kinds[row] == Kind.NUMBER))
    if len(above) < 3 or len(columns) < 2:
        return False
    shown = sheet.cells[row, columns]
    with np.errstate(all="ignore"):
        step = next((10.0**-d for d in range(9) if (shown.round(d) == shown).all()), 0)
        chances = np.ones(4)
        for j, value in zip(columns, shown, strict=True):
            values = sheet.cells[above, j]
            if len(values := values[~np.isnan(values)]) < 2 or not (spread := values.std(ddof=1)):
                continue
            statistics = np.array(
                [values.mean(), values.sum(), spread, spread / len(values) ** 0.5]
            )
            is_ordinary = abs(value - values.mean()) < 4 * spread
            chances *= min(1, step / spread) if is_ordinary else min(0.009, step / spread)
            chances[~np.isclose(value, statistics, 1e-7, 0.501 * step)] = np.nan
            if np.isnan(chances).all():
                return False
    return bool((chances < _BY_CHANCE).any())
