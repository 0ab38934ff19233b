"""Rows and files that check the assay and are no samples: blanks, standards and control tubes."""

import re
from dataclasses import replace

import numpy as np

from gnies_core.reading.formats.cells import distinct
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.formats.table import Context, Table
from gnies_core.reading.methods import EXCLUDED
from gnies_core.reading.tables import names
from gnies_core.reading.tables.instruments.profiles import FLOW, MASS
from gnies_core.wording import count, listing

LEAVE_OUT = {"Leave them out": {"blanks": "clear"}}
KEEP = {"They are samples": {"blanks": "none"}}


def _among_words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?:^| )(?:{pattern})s? ?\d*(?: |$)")


# No treatment is called so.
CONTROL_TUBE = _among_words(
    r"\w*fmo|fmo\w+|fm[12x]|unst|unstain(?:ed)?|no stain|stained control"
    "|single (?:stain(?:ed)?|colou?r)"
    "|compensation|comp (?:beads?|control|ctrl)|(?:calibration|setup|rainbow) beads?"
    "|ntc|nrt|no template|no rt|minus rt|qc|qc pool|pooled qc|leerwert"
    "|(?:solvent|reagent|extraction|process|method|plate) blank"
)
# Beside such tubes, so are a few rows with these words; but a whole group can be "isotype".
_BESIDE_TUBES = [_among_words(word) for word in ("iso(?:type)?", "beads?", "us", "only", "dead")]
_SINGLE_STAIN = _among_words("comp|single")
# These may also be a diet, a vehicle or a gene, so the values must agree.
_BLANK = _among_words(
    "blank|blanc|blanco|blk|background|bkg|bkgd|bg|water|h2o|buffer|pbs|empty|unassigned|solvent"
    "|(?:medi(?:um|a)|beads?|secondary|cells?) only|no cells?|neg|neg(?:ative)? (?:control|ctrl)"
)
_STANDARD = _among_words("standard|std|calibrator|cal|calibration")
_SUGGESTIVE = _among_words("blank|blk|background|std|calibrator|pool|pooled|isotype control")
# What an instrument writes in a column that gives the kind of each well.
_KIND_OF_WELL = re.compile(r"task|content|(?:sample|well) (?:type|role)|type|role")
_NO_SAMPLE = re.compile(r"(?:nac|nrc|pos|.* control|control)(?: .*)?")
_LABEL_COLUMNS, _MOST_LABELS, _MOST_ROWS = 8, 2000, 20_000
_NEXT_TO_NOTHING = 0.2  # of the samples' lower quartile
_DILUTED = 30  # a dilution series spans at least this factor


def without_control_rows(table: Table, context: Context) -> Table:
    """A name that only such rows bear is enough. Any other name, or none, needs the values."""
    choices, vocabulary = context.choices, context.vocabulary
    if choices.blanks == "none" or choices.exclusions is False or len(table.rows) > _MOST_ROWS:
        return table
    kinds = vocabulary.kinds(table.cells[table.rows[:: len(table.rows) // 200 + 1]])
    is_text = (kinds == Kind.TEXT).sum(axis=0) > (kinds == Kind.NUMBER).sum(axis=0)
    worded = np.flatnonzero((kinds == Kind.TEXT).any(axis=0)).tolist()
    if not (texts := [j for j in worded if is_text[j] or _is_key(table.headers[j])]):
        return table
    values = _measurements(table, ~is_text)
    found, suspected = dict[str, np.ndarray](), dict[str, np.ndarray]()
    for j in texts[:_LABEL_COLUMNS]:
        levels, codes = distinct(table.column(j))
        header = names.plain(table.headers[j])
        if len(levels) <= _MOST_LABELS and not _is_about_something_else(header):
            labels = vocabulary.texts(levels)
            sure, unsure = _judge(labels, codes, header, values, table)
            found |= {labels[k]: codes == k for k in sure}
            suspected |= {labels[k]: codes == k for k in unsure}
    asked_for = set(choices.conditions or ())
    found = {own: rows for own, rows in found.items() if not asked_for & {own, names.stem(own)}}
    gone = np.any([*found.values(), np.zeros(len(table.rows), bool)], axis=0)
    suspected = {label: rows for label, rows in suspected.items() if (rows & ~gone).any()}
    if choices.blanks == "suspected":
        found, suspected = found | suspected, {}
        gone = np.any([gone, *found.values()], axis=0)
    if gone.all():
        return table
    _tell(list(found), int(gone.sum()), list(suspected), context)
    return replace(table, rows=table.rows[~gone])


def _tell(found: list[str], rows: int, suspected: list[str], context: Context) -> None:
    settled = context.choices.blanks
    if found:
        context.remarks.ask(
            f"{EXCLUDED}{count(rows, 'row')} as blanks, standards or control tubes: "
            f"{listing(found, 4)}.",
            LEAVE_OUT | KEEP,
            settled,
        )
    if suspected:
        context.remarks.ask(
            f"The rows of {listing(suspected, 4)} were kept as samples, though they may be "
            "blanks, standards or control tubes.",
            {"They are samples": {"blanks": "clear"}, "Leave them out": {"blanks": "suspected"}},
            settled,
        )


def _is_key(header: str) -> bool:
    return bool(names.SAMPLE_KEY.search(names.plain(header)))


def _is_about_something_else(header: str) -> bool:
    """BLK is also a gene, and "QC" can be a verdict on a sample."""
    is_variable = names.VARIABLE.fullmatch(header) and header not in ("name", "compound")
    return bool(is_variable or names.MARKING.search(header) or re.search("note|comment", header))


def _measurements(table: Table, numeric: np.ndarray) -> np.ndarray:
    """The first columns that vary enough to be no codes, and that count no rows."""
    values = table.cells[table.rows][:, np.flatnonzero(numeric)[:100]]
    steps = np.diff(np.sort(values, axis=0), axis=0)
    is_counter = (np.diff(values, axis=0) >= 0).all(axis=0)
    return values[:, ((steps > 0).sum(axis=0) >= min(10, len(values) / 2)) & ~is_counter]


def _judge(
    labels: list[str], codes: np.ndarray, header: str, values: np.ndarray, table: Table
) -> tuple[list[int], list[int]]:
    """The labels of rows that are no samples, and of those that may be none."""
    plain = np.array([names.plain(label) for label in labels])

    def matching(pattern: re.Pattern[str]) -> np.ndarray:
        return np.array([bool(pattern.search(name)) for name in plain])

    sure, blanks, standards = matching(CONTROL_TUBE), matching(_BLANK), matching(_STANDARD)
    sizes = np.bincount(codes)
    if sure.any():
        sure |= matching(_SINGLE_STAIN) & (sizes == 1)
        for own in map(matching, _BESIDE_TUBES):
            sure |= own & (sizes[own].sum() < 3)
    if set(table.instruments) - {FLOW, MASS}:  # an assay's own words for its wells
        sure |= standards | (blanks & matching(_SUGGESTIVE)) | matching(_among_words("unassigned"))
        sure |= blanks & matching(_among_words("water|h2o")) & (header in ("sample", "sample name"))
    if _KIND_OF_WELL.fullmatch(header) and matching(_among_words("sample|unknown|unkn")).any():
        sure |= blanks | standards | np.array([bool(_NO_SAMPLE.fullmatch(own)) for own in plain])
    others = values[~(sure | blanks | standards)[codes]]
    is_low = _are_next_to_nothing(values, others)
    low = np.bincount(codes, is_low) * 2 > sizes
    # A buffer or a negative control that is a whole group is the experiment's own control.
    is_minor = sizes[blanks].sum() * 4 <= len(codes)
    sure |= blanks & low & (is_minor | matching(_SUGGESTIVE))
    if _is_dilution_series(values[standards[codes]], others):
        sure |= standards
    unsure = matching(_SUGGESTIVE) | (standards & (sizes[standards].sum() * 4 <= len(codes)))
    if values.shape[1] > 2 and 0 < is_low.mean() < 0.15 and _stand_apart(values, is_low):
        unsure |= low & (sizes < 4) & ~np.array(list(map(names.is_control, labels)))
    if sure.all():  # the name of the whole run
        return [], []
    return np.flatnonzero(sure).tolist(), np.flatnonzero(unsure & ~sure & ~unsure.all()).tolist()


def _are_next_to_nothing(values: np.ndarray, samples: np.ndarray) -> np.ndarray:
    """For each row: is nearly every reading far below those of most samples?"""
    samples = np.where(np.isnan(samples), np.inf, samples)
    if len(samples) < 4 or not values.shape[1]:
        return np.zeros(len(values), bool)
    low = np.sort(samples, axis=0)[len(samples) // 4]
    usable = np.isfinite(low) & (low > 0)
    values = np.abs(values[:, usable])
    known, small = ~np.isnan(values), values < _NEXT_TO_NOTHING * low[usable]
    is_telling = usable.mean() > 0.5
    return is_telling & known.any(axis=1) & (small.sum(axis=1) >= 0.75 * known.sum(axis=1))


def _stand_apart(values: np.ndarray, rows: np.ndarray) -> bool:
    """They are not merely the lower end of a wide range."""
    totals = np.nansum(np.abs(values) / (np.nanmean(np.abs(values), axis=0) + 1e-300), axis=1)
    return bool(totals[rows].max() * 5 < np.quantile(totals[~rows], 0.05))


def _is_dilution_series(values: np.ndarray, samples: np.ndarray) -> bool:
    """Every reading rises or falls from row to row, or spans far more than among the samples."""
    if len(values) < 4 or len(samples) < 3 or not values.shape[1]:
        return False
    steps = np.diff(values, axis=0)
    in_order = np.maximum((steps > 0).mean(axis=0), (steps < 0).mean(axis=0)) == 1
    with np.errstate(all="ignore"):
        own, usual = (
            np.fmax.reduce(rows) / np.fmin.reduce(np.where(rows > 0, rows, np.nan))
            for rows in (values, samples)
        )
    return bool((in_order | (own > np.fmax(_DILUTED, 3 * usual))).mean() > 0.7)
