"""Numbers in place of gaps, by a rule that the user chose."""

import re

import numpy as np

from gnies_core.reading.design.column_pool import Column
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.formats.cells import distinct
from gnies_core.reading.formats.spelling import parse_number
from gnies_core.reading.tables.instruments.profiles import PROFILES
from gnies_core.reading.tables.names import ASSAY_VALUE, plain

FILLS = {
    "half_limit": "with half the detection limit, where a value was below it (with half the "
    "variable's smallest value, where no limit was given)",
    "half_minimum": "with half the variable's smallest value",
    "median": "with the median of the variable in the same condition",
}

_BELOW = re.compile(
    r"[<≤]=? ?(?P<limit>.*)|oor ?<|b(?:dl|ql|lq|loq|ld)|l?lo[dq]|under(?:flow)?|n[./]?d\.?"
    r"|not detected|no peak|n/f",
    re.IGNORECASE,
)
_ABOVE = re.compile(
    r"[>≥].*|oor ?>|ovrflw|over(?:flow)?|#?sat\w*|ulo[dq]|\+?inf\w*|undet.*|no c[tq]", re.I
)


def filled(proposal: Proposal, column: Column, rule: str) -> np.ndarray:
    """The column down the pool. Gaps that the rule cannot fill stay."""
    cells, conditions = proposal.pool.cells(column).copy(), proposal.condition_of_row
    gaps, known = np.isnan(cells), ~np.isnan(cells) & (conditions >= 0)
    if not known.any():
        return cells
    levels, codes = distinct(cells[gaps])
    words = proposal.pool.vocabulary.texts(levels)
    if rule == "median":
        # A reading outside the range is known not to be typical.
        plain = np.array([not (_BELOW.fullmatch(w) or _ABOVE.fullmatch(w)) for w in words], bool)
        gaps[gaps] = plain[codes]
        for e in np.unique(conditions[gaps]):
            if (own := cells[known & (conditions == e)]).size:
                cells[gaps & (conditions == e)] = np.median(own)
        return cells
    if _is_logarithmic(proposal, column):
        return cells
    values = cells[known]
    least = values[values > 0].min() if values.min() >= 0 < values.max() else np.nan
    fills = np.array([_low_value(word, least, rule) for word in words])
    cells[gaps] = np.where(np.isnan(fills), levels, fills)[codes]
    return cells


def _is_logarithmic(proposal: Proposal, column: Column) -> bool:
    """Half the smallest Ct would make an undetected gene the most abundant."""
    profiles = (PROFILES[name] for name in proposal.pool.tables[0].instruments)
    is_named = any(map(ASSAY_VALUE.fullmatch, plain(column.header).split()))
    return is_named or any(profile.is_logarithmic for profile in profiles)


def _low_value(word: str, least: float, rule: str) -> float:
    """``least`` is NaN on a scale with negative values, where halving means nothing."""
    if rule == "half_minimum":
        return np.nan if _ABOVE.fullmatch(word) else least / 2
    if not (below := _BELOW.fullmatch(word)):
        return np.nan
    read = (parse_number(below["limit"] or "", comma) for comma in (False, True))
    limits = [limit for limit in read if limit is not None]
    if not limits or np.isnan(least):
        return least / 2
    # <1,250 can be read in two ways; the limit lies near the smallest value.
    limit = min(limits, key=lambda limit: abs(np.log(max(limit, 1e-300) / least)))
    return limit / 2 if limit > 0 else np.nan
