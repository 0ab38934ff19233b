"""The role of each column, from its name and its values together.

A name suggests a role and the values must bear it out. Where they disagree, or values look like
codes under a name that says nothing, the role is not sure, and the user is asked.
"""

import re
from collections import Counter
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gnies_core.data.limits import MAX_DATA_CONDITIONS, MAX_VARIABLES, MIN_ROWS
from gnies_core.reading.design.column_pool import Column, Pool
from gnies_core.reading.design.columns.values import MOST_CODES, MOST_LEVELS, Values
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.tables import names
from gnies_core.reading.tables.instruments.plates import are_wells
from gnies_core.reading.tables.instruments.profiles import PROFILES

TEXT, DATES, EMPTY = "text", "dates or times", "no numbers"
IDENTIFIERS, DESIGN = "IDs or counters", "labels that describe the samples"
AXIS = "steps of the recording, not measurements"
ABOUT_SAMPLES = "facts about the samples or cells"
CODES = "only a few different numbers, which look like codes"
NAMED_AS_LABELS = "a name that labels have, but numbers that look measured"
GROUP_CODES = "the codes of groups"

_INDEX_READ_BACK = ("X", "...1", "V1")  # what R calls an unnamed first column
# Rows that are no features: totals, HTSeq's counters, and the notes of a GEO series matrix.
_ABOUT_ALL_FEATURES = re.compile(r"(?i:(?:grand )?totals?|sum|mean|average|median)|__.+|!Sample_.+")
_ODD_NAMES = 0.15  # of the samples
_FEWEST_ITEMS = 3  # that share one scale in a questionnaire


class Part(Enum):
    MEASUREMENT = auto()
    TREATMENT = auto()  # a drug, genotype or group
    SETTING = auto()  # a dose, time or temperature
    SWITCH = auto()  # given or not, like one column for each drug
    GROUPS = auto()  # labels of groups whose meaning is unknown
    SAMPLE_NAMES = auto()  # that hold their group, like ctrl_1
    COVARIATE = auto()
    BATCH = auto()  # also a cage, a litter or a date
    LABEL = auto()  # of an animal, donor, sample or repeat
    NONE = auto()


class Role(NamedTuple):
    part: Part
    reason: str = ""  # what the column holds, where that is not plainly a measurement
    sure: bool = True

    @property
    def may_be_measured(self) -> bool:
        """Numbers that only look like codes stay variables, unless the design needs them."""
        return self.part is Part.MEASUREMENT or self.reason == CODES


MEASURED = Role(Part.MEASUREMENT)
_MAYBE_CODES = Role(Part.MEASUREMENT, CODES, sure=False)


class Company(NamedTuple):
    """What the table's other columns of numbers are like."""

    levels: float  # how many different values the richest has; of only two, the poorer
    fractions: bool  # whether any of the rich ones has fractions, as a table of counts has not
    sparse: bool  # whether several are mostly zeros, so that 0 and 1 may be counts too
    scales: Counter[float]  # how many columns of a few whole numbers end at each number
    switches: set[Column]  # those of zeros and one other number that stand side by side


def judge_columns(values: dict[Column, Values], pool: Pool) -> dict[Column, Role]:
    if not pool.from_files:
        return dict.fromkeys(pool.columns, MEASURED)
    company = _company([own for c, own in values.items() if c.is_numeric and not c.in_matrix])
    return {column: _role(own, company) for column, own in values.items()}


def name_of(column: Column) -> str:
    return "" if column.unnamed else names.plain(column.name.removesuffix(" (sample sheet)"))


def is_stated_setting(pool: Pool, column: Column) -> bool:
    """The format says so, as MIDAS does of its TR: and DA: columns."""
    patterns = filter(None, (PROFILES[name].switches for name in pool.tables[0].instruments))
    return any(re.fullmatch(pattern, names.plain(column.header)) for pattern in patterns)


def _company(numeric: list[Values]) -> Company:
    if not 1 < len(numeric) <= MAX_VARIABLES + MOST_LEVELS:
        return Company(0, False, False, Counter(), set())
    sizes = sorted(own.sampled_levels for own in numeric if not own.counts_rows) or [0]
    levels = sizes[-1 if len(sizes) > 2 else 0]
    rich = [own for own in numeric if own.sampled_levels * 2 >= levels]
    scales = Counter(
        own.sample.max()
        for own in numeric
        if 3 < own.sampled_levels <= 11 and not (own.sample % 1).any() and not own.is_laid_out
    )
    pairs = [pair for pair in pairwise(numeric) if pair[0].is_switch and pair[1].is_switch]
    switches = {own.column for pair in pairs for own in pair}
    fractions = any((own.sample % 1).any() for own in rich)
    return Company(levels, fractions, sum(own.is_sparse for own in numeric) > 2, scales, switches)


def _role(values: Values, company: Company) -> Role:
    pool, column = values.pool, values.column
    if column.in_matrix:
        return MEASURED
    if not column.counts[Kind.NUMBER :].any():
        return Role(Part.NONE, EMPTY)
    if column.reading:
        is_setting = is_stated_setting(pool, column) and column.is_numeric
        return Role(Part.SETTING if is_setting else Part.NONE, column.reading)
    name, stated = name_of(column), pool.tables[0].stated.get(column.header)
    if stated == "replicate":
        return Role(Part.LABEL, IDENTIFIERS)
    if not column.is_numeric:
        return _of_text(name, values)
    if stated:
        return MEASURED if stated == "scale" else Role(Part.SETTING, DESIGN)
    if pool.tables[0].was_transposed and _ABOUT_ALL_FEATURES.fullmatch(column.header):
        return Role(Part.NONE, ABOUT_SAMPLES)
    role = _of_named_numbers(name, values, company) or _of_other_numbers(values, company)
    if role.part is Part.MEASUREMENT and (column.joined is not None or _has_matrix(pool)):
        is_size = names.BODY_SIZE.search(name) and len(values.levels) > 1
        return Role(Part.COVARIATE if is_size else Part.NONE, ABOUT_SAMPLES, bool(is_size))
    return role


def _has_matrix(pool: Pool) -> bool:
    return pool.tables[0].matrix is not None


def _of_text(name: str, values: Values) -> Role:
    counts, levels = values.column.counts, len(values.levels)
    are_dates = counts[Kind.DATE] > counts[Kind.TEXT]
    reason = DATES if are_dates else TEXT
    if _names_a_treatment(name) and levels > 1 and not (are_dates and " " in name):
        return Role(Part.TREATMENT, reason)
    if are_dates:
        part = Part.SETTING if names.SETTING.search(name) else Part.BATCH
        return Role(part if values.forms_groups and levels <= MOST_LEVELS else Part.NONE, DATES)
    is_unit = names.is_unit(name)
    if (is_unit or not values.forms_groups) and _hold_groups(name, values.labels):
        return Role(Part.SAMPLE_NAMES, TEXT, _has_control(names.stems(values.labels)))
    if is_unit or names.REPLICATE.fullmatch(name):
        return Role(Part.LABEL, TEXT)
    if names.BATCH.fullmatch(name):
        return Role(Part.BATCH, TEXT)
    if levels > MAX_DATA_CONDITIONS:
        return Role(Part.NONE, TEXT)
    if values.is_switch and ("+" in values.labels or levels == 1):
        return Role(Part.SWITCH, TEXT)
    if values.repeats and (names.COVARIATE.search(name) or names.are_sexes(values.labels)):
        return Role(Part.COVARIATE, TEXT)
    if not values.forms_groups:  # but a screen has its controls, and one row for each knock-out
        is_screen = _has_control(values.labels, values.sizes) and not names.MARKING.search(name)
        return Role(Part.GROUPS, TEXT) if is_screen else Role(Part.NONE, TEXT)
    if _has_control(values.labels, values.sizes):
        return Role(Part.TREATMENT, TEXT)
    if names.SETTING.search(name) or names.MATERIAL.search(name):
        return Role(Part.SETTING, TEXT)
    if names.MARKING.search(name):
        return Role(Part.NONE, TEXT, sure=False)
    if names.REPEAT.search(name):
        return Role(Part.BATCH, TEXT)
    return Role(Part.SWITCH if values.is_switch else Part.GROUPS, TEXT, sure=False)


def _names_a_treatment(name: str) -> bool:
    """``Age group`` and ``Treatment batch`` name something else."""
    others = (names.COVARIATE, names.REPEAT)
    return bool(names.CONDITION.search(name)) and not any(kind.search(name) for kind in others)


def _has_control(labels: list[str], sizes: np.ndarray | None = None) -> bool:
    controls = [k for k, label in enumerate(labels) if names.is_control(label)]
    is_common = sizes is None or any(sizes[k] >= MIN_ROWS for k in controls)
    return 0 < len(controls) < len(labels) and is_common


def _hold_groups(name: str, labels: list[str]) -> bool:
    found = names.stems(labels)
    odd = [label for label, own in zip(labels, found, strict=True) if own == label]  # such as "QC"
    stems = Counter(own for label, own in zip(labels, found, strict=True) if own != label)
    is_place = names.REPEAT.search(name) or name in ("pos", "position", "location")
    if is_place or (are_wells(labels) and {"A", "B", "C", "D"} <= set(stems)):
        return False
    fewest = 2 if stems and min(stems.values()) > 1 and min(map(len, stems)) > 1 else MIN_ROWS
    are_groups = sum(size > 1 for size in stems.values()) > 1 and len(stems) * fewest <= len(labels)
    return are_groups and len(odd) <= _ODD_NAMES * len(labels) and not set(stems) & set(labels)


def _of_named_numbers(name: str, values: Values, company: Company) -> Role | None:
    """None where the name suggests nothing, or the values plainly speak against it."""
    if values.are_dates or (names.DATE.search(name) and values.could_be_dates):
        return Role(Part.BATCH if values.is_few and values.forms_groups else Part.NONE, DATES)
    if names.AXIS.fullmatch(name) and values.is_monotone:
        return Role(Part.NONE, AXIS)
    if names.AGE.fullmatch(name):
        return Role(Part.COVARIATE, ABOUT_SAMPLES)
    if (names.is_unit(name) or names.BATCH.fullmatch(name)) and values.is_whole:
        return _as_labels(name, values, company)
    if role := _as_design(name, values, company):
        return role
    if values.counts_rows:  # but so do the depths of a drill core, or the days of a diary
        is_id = names.IDENTIFIER.fullmatch(name) or names.IDENTIFIER_IF_WHOLE.fullmatch(name)
        if len(values.pool.tables) == 1 and values.repeats and not is_id:
            return Role(Part.NONE, GROUP_CODES, sure=False)
        return Role(Part.NONE, IDENTIFIERS, sure=not names.QUANTITY.search(name))
    if names.CLOCK.fullmatch(name) or names.CLOCK_IF_ORDERED.search(name):
        if values.is_few and values.forms_groups and (values.rises or values.is_laid_out):
            return Role(Part.BATCH, DATES)
        if values.rises or (names.CLOCK.fullmatch(name) and len(values.head) <= MOST_CODES):
            return Role(Part.NONE, DATES)
        if names.CLOCK.fullmatch(name):
            return Role(Part.NONE, DATES, sure=False)
    return _as_identifier(name, values, company)


def _as_labels(name: str, values: Values, company: Company) -> Role:
    """``Tank`` is also a gene. Numbers in no order and no pattern are names only at the front,
    or where they never repeat and the measurements have fractions."""
    is_unit, before = names.is_unit(name), values.pool.columns[:2]
    leads = before[0] is values.column or (before[0].unnamed and before[-1] is values.column)
    are_unique = len(values.levels) == len(values.codes)
    stands_apart = leads or company.fractions
    is_told = values.column.joined is not None or names.IDENTIFIER.fullmatch(name)
    if values.are_labels or is_told or (is_unit and are_unique and stands_apart):
        return Role(Part.LABEL if is_unit else Part.BATCH, IDENTIFIERS)
    if is_unit and (are_unique or leads):
        return Role(Part.NONE, IDENTIFIERS, sure=False)
    return Role(Part.MEASUREMENT, NAMED_AS_LABELS, sure=False) if values.repeats else MEASURED


def _as_design(name: str, values: Values, company: Company) -> Role | None:
    parts = [
        (Part.TREATMENT, _names_a_treatment(name)),
        (Part.COVARIATE, names.COVARIATE.search(name)),
        (Part.LABEL, names.REPLICATE.fullmatch(name) or names.REPLICATE_WORD.search(name)),
        (Part.BATCH, names.REPEAT.search(name)),
        (Part.SETTING, names.SETTING.search(name) or names.MATERIAL.search(name)),
        (Part.GROUPS, names.DESIGN.search(name)),
        (Part.NONE, names.MARKING.search(name)),
    ]
    part = next((part for part, fits in parts if fits), None)
    if part is None:
        return None
    is_bare = len(names.without_unit(name).split()) == 1
    is_coded = is_bare and values.is_whole and len(values.levels) * 10 <= len(values.codes)
    if part is Part.SETTING and not is_bare and not values.is_whole and not values.is_even:
        return None
    if not values.is_few and (not is_coded or names.QUANTITY.search(name)):
        return None
    if len(values.levels) == 1:
        return Role(part, DESIGN)
    is_vague = part in (Part.GROUPS, Part.NONE)
    if values.is_laid_out or values.are_settings:
        return Role(part, DESIGN, not is_vague)
    if names.QUANTITY.search(name) or (not is_bare and _are_scores(values, company)):
        return None
    is_uneven = part is Part.SETTING and not values.is_even
    is_uneven &= values.are_codes or len(values.levels) > MOST_CODES
    is_plain = (is_bare and not is_uneven) or len(values.levels) <= 3 or values.is_sorted
    return Role(part, DESIGN if is_plain or is_bare else CODES, is_plain and not is_vague)


def _as_identifier(name: str, values: Values, company: Company) -> Role | None:
    column, first = values.column, values.pool.columns[:3]
    if column is first[0] and column.header in _INDEX_READ_BACK:
        is_index = len(values.head) > MOST_CODES and (np.diff(values.head) > 0).all()
        return Role(Part.NONE, IDENTIFIERS) if is_index else None
    if column is first[0] and column.unnamed and not all(other.unnamed for other in first):
        return Role(Part.NONE, IDENTIFIERS) if values.is_whole or values.rises else None
    if names.IDENTIFIER.fullmatch(name):
        return Role(Part.NONE, IDENTIFIERS, values.is_whole or values.rises)
    is_key = (name.endswith("id") and len(name) > 3) or (
        column is first[0] and values.rises and len(values.head) > 20
    )
    stands_apart = column in first or (company.fractions and column.header.endswith("ID"))
    if is_key and values.is_whole and len(values.levels) == len(values.codes):
        return Role(Part.NONE, IDENTIFIERS, sure=name.endswith("id") and stands_apart)
    if not names.IDENTIFIER_IF_WHOLE.fullmatch(name) or not values.is_whole:
        return None
    if len(values.levels) in (1, len(values.codes)) or values.rises or values.is_laid_out:
        return Role(Part.NONE, IDENTIFIERS)
    return None if _are_scores(values, company) else Role(Part.NONE, IDENTIFIERS, sure=False)


def _of_other_numbers(values: Values, company: Company) -> Role:
    """By the values alone, and only beside columns that are plainly measured."""
    if not company.levels:
        return MEASURED
    if values.sampled_levels >= company.levels or not values.is_few:
        is_odd = (company.fractions and values.are_tags) or values.counts_groups
        return Role(Part.NONE, IDENTIFIERS, sure=False) if is_odd else MEASURED
    if len(values.levels) < 2 or not values.are_round or not _varies_in_every_table(values):
        return MEASURED
    is_usual = company.sparse or values.sampled_levels * 2 > company.levels
    if is_usual and not values.is_laid_out and not (values.is_switch and values.is_even):
        return MEASURED
    if values.is_switch and (
        company.fractions or values.is_even or values.column in company.switches
    ):
        return Role(Part.SWITCH, CODES, sure=False)
    if values.is_laid_out and values.are_settings:
        return Role(Part.SETTING, DESIGN)
    if values.is_laid_out or values.are_settings:
        return Role(Part.GROUPS, GROUP_CODES if values.is_laid_out else CODES, sure=False)
    if company.fractions and values.are_tags:
        return Role(Part.NONE, IDENTIFIERS, sure=False)
    is_a_count = not company.fractions and values.numbers.min() == 0
    if is_a_count or _are_scores(values, company) or not values.are_codes:
        return MEASURED
    if values.is_sorted:
        return Role(Part.GROUPS, CODES, sure=False)
    return Role(Part.NONE, GROUP_CODES, sure=False) if values.is_even else _MAYBE_CODES


def _are_scores(values: Values, company: Company) -> bool:
    return values.are_counts or _is_an_item(values, company)


def _is_an_item(values: Values, company: Company) -> bool:
    alike = sum(company.scales[values.numbers.max() + step] for step in (-1, 0, 1))
    return len(values.levels) > 2 and alike >= _FEWEST_ITEMS


def _varies_in_every_table(values: Values) -> bool:
    """A setting that only differs between files says no more than their names."""
    pool, column = values.pool, values.column
    if len(pool.tables) == 1 or column.joined is not None:
        return True
    return all(len(np.unique(own)) > 1 for own in pool.by_table(pool.cells(column)))
