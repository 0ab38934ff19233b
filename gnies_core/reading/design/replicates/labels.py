"""The animal, donor or batch of every row, and whether one label in two conditions is one donor."""

import re
from itertools import chain
from typing import NamedTuple

import numpy as np

from gnies_core.data.nouns import counted_labels, noun_in
from gnies_core.reading.choices import FILE_OR_SHEET, WITHOUT_NUMBER, Choices
from gnies_core.reading.design.conditions import NO_LABEL, levels_of
from gnies_core.reading.design.replicates.guess import guess_replicate
from gnies_core.reading.design.replicates.likeness import (
    Rows,
    are_alike,
    has_samples,
    labels_matter,
    runs_of_repeats,
    sample_codes,
    stand_out,
    thinned,
)
from gnies_core.reading.design.replicates.repeats import are_technical
from gnies_core.reading.formats.cells import distinct
from gnies_core.reading.formats.spelling import Kind, fold
from gnies_core.reading.methods import REPLICATES
from gnies_core.reading.remarks import Remarks
from gnies_core.reading.tables import names
from gnies_core.wording import count, listing, named, quote

_COUNTED = re.compile(r"(?:.*\D)?0*[01]|(?:.*[\W_])?a", re.IGNORECASE)  # how a count begins
_RESTARTS = (
    ", because the numbering starts again in each condition and rows with the same number are "
    "not alike"
)
_MOST_COLUMNS_TESTED, _MOST_NAMES_TESTED = 40, 3000


class Replicates(NamedTuple):
    defining: tuple[str, ...] = ()  # the columns, chosen or guessed
    labels: list[str] | None = None  # None if the rows are independent
    codes: np.ndarray | None = None  # for each row of the pool
    paired: bool | None = None  # None if no label stands in several conditions
    technical: bool | None = None  # as `Dataset.technical_repeats`


def find_replicates(
    rows: Rows, batches: list[str], choices: Choices, remarks: Remarks
) -> Replicates:
    """``batches`` name the columns that are otherwise adjusted for, such as the plate or cage."""
    found = _find(rows, batches, choices, remarks)
    if found.codes is None or not found.defining:
        return found
    technical = are_technical(rows, found.defining[-1], found.codes, choices, remarks)
    return found._replace(technical=technical)


def _find(rows: Rows, batches: list[str], choices: Choices, remarks: Remarks) -> Replicates:
    pool, used = rows.pool, rows.conditions >= 0
    if choices.replicate == () or not used.any():
        return Replicates()
    if not pool.from_files:
        return Replicates((), *pool.replicates) if pool.replicates else Replicates()
    if choices.replicate is not None:
        return _settle(rows, choices.replicate, choices, remarks)
    lone, doubts = None, Remarks()
    units = ((name,) for name in batches if _is_the_unit(rows, name))
    for defining in chain(guess_replicate(pool, set(rows.variables), rows.conditions), units):
        found = _settle(rows, _within_arms(rows, defining), choices, own := Remarks())
        assert found.codes is not None
        labels = len(np.unique(found.codes[used]))
        samples = len(np.unique(sample_codes(found.codes, rows.conditions)[used]))
        if labels == used.sum():  # every row is its own sample
            if found.paired is not None and not doubts.notes:
                doubts.extend(own, without=REPLICATES)
        elif samples > len(np.unique(rows.conditions[used])):
            remarks.extend(own)
            return found
        elif labels > 1 and not lone and defining[-1] not in batches:
            lone = found, own
    if not lone and (found := _by_likeness(rows, batches, choices, remarks)).labels:
        return found
    remarks.extend(lone[1] if lone else doubts)
    return lone[0] if lone else Replicates()


def _within_arms(rows: Rows, defining: tuple[str, ...]) -> tuple[str, ...]:
    """Mouse 1 of each group may be followed over time, but it is not mouse 1 of another group."""
    if not rows.arms or not names.ANIMAL.fullmatch(names.plain(defining[-1])):
        return defining
    finer = tuple(dict.fromkeys([*rows.arms, *defining]))
    (labels, codes), (_, own) = (_labels(rows, some, Remarks()) for some in (defining, finer))
    restarts = any(map(_COUNTED.fullmatch, labels)) and len(set(own)) > len(set(codes))
    return finer if restarts else defining


def _is_the_unit(rows: Rows, batch: str) -> bool:
    """Treatments are judged between batches if a batch's rows of one condition act as one.

    Otherwise it is enough to adjust for the batch, and each mouse of a cage counts.
    """
    codes, used = _labels(rows, (batch,), Remarks())[1], rows.conditions >= 0
    samples = len(np.unique(sample_codes(codes, rows.conditions)[used]))
    is_nested, name = samples == len(np.unique(codes[used])), names.plain(batch)
    if names.BATCH.fullmatch(name) and not names.HOUSING.fullmatch(name) and is_nested:
        return True
    return samples == used.sum() or stand_out(thinned(rows), codes)


def _by_likeness(rows: Rows, batches: list[str], choices: Choices, remarks: Remarks) -> Replicates:
    """Where no name gives the column away, the values may."""
    pool, few = rows.pool, thinned(rows)
    for column in pool.columns[:_MOST_COLUMNS_TESTED] if rows.variables else ():
        if column.counts[Kind.TEXT] <= column.counts[Kind.NUMBER] or column.reading:
            continue
        if column.name in batches or column.name in rows.adjusted:
            continue
        levels, codes = distinct(pool.cells(column))
        if len(levels) == len(codes) <= _MOST_NAMES_TESTED:  # such as m3_a, m3_b, m4_a
            defining = (column.name + WITHOUT_NUMBER,)
            codes = _labels(rows, defining, Remarks())[1]
            sizes = set(np.bincount(codes).tolist()) - {0}
            are_doubled = sizes in ({2}, {3})  # duplicates or triplicates, by their names alone
            if has_samples(rows, codes) and (are_doubled or stand_out(rows, codes)):
                return _settle(rows, defining, choices, remarks)
        elif are_alike(few, codes):
            remarks.ask(
                f"Rows with the same {quote(column.name)} are alike, but were taken as "
                "independent. If this column names an animal, donor or batch, say so: otherwise "
                "differences between them will look like links.",
                {
                    "They are independent": {"replicate": []},
                    f"{quote(column.name)} is the replicate": {"replicate": [column.name]},
                },
            )
            break
    return Replicates()


def _settle(
    rows: Rows, defining: tuple[str, ...], choices: Choices, remarks: Remarks
) -> Replicates:
    labels, codes = _labels(rows, defining, remarks)
    used, name = rows.conditions >= 0, names.plain(defining[-1].removesuffix(" (sample sheet)"))
    if choices.replicate is None and (runs := runs_of_repeats(rows, name, codes)) is not None:
        remarks.ask(
            f"{REPLICATES}the runs of {quote(defining[-1])}: each was taken as one sample, "
            "measured several times, since its rows are alike.",
            {"That is right": {"paired": False}, "The rows are independent": {"replicate": []}},
            settled=choices.paired,
        )
        return Replicates(defining, [f"sample {k + 1}" for k in range(runs.max() + 1)], runs)
    sample_of = distinct(sample_codes(codes, rows.conditions))[1]
    first, paired = np.unique(sample_of, return_index=True)[1], None
    if len(np.unique(sample_of[used])) > len(np.unique(codes[used])):
        paired = _are_paired(rows, defining, name, labels, codes, choices, remarks)
    if paired is False:
        places = [*rows.names, ""]
        labels = [f"{places[rows.conditions[k]]}: {labels[codes[k]]}" for k in first]
        codes = sample_of
    number = len(np.unique(codes[used]))
    source = (
        "the files or sheets"
        if defining == (FILE_OR_SHEET,)
        else f"in the {named('column', defining)}"
    )
    units = counted_labels(number, defining[-1] if noun_in(defining[-1]) else None)
    finding = f"{REPLICATES}{source}: {units}."
    is_plain = names.DONOR.search(name) or names.ANIMAL.search(name) or FILE_OR_SHEET in defining
    is_only_offset = len(rows.names) == 1 and bool(names.BATCH.fullmatch(name))
    is_plain = is_plain or name == "id" or is_only_offset
    answers: dict[str, dict] = {
        "That is right": {"replicate": defining},
        "The rows are independent": {"replicate": []},
    }
    remarks.ask(finding, answers, settled=choices.replicate or is_plain or None)
    return Replicates(defining, labels, codes, paired)


def _labels(
    rows: Rows, defining: tuple[str, ...], remarks: Remarks
) -> tuple[list[str], np.ndarray]:
    """``D1`` and ``d1`` are one donor. Rows without a label belong to none of the others."""
    parts = []
    for name in defining:
        levels, own, column = levels_of(rows.pool, name, remarks, _without_repeats)
        is_bare = len(defining) > 1 and column and column.is_numeric
        parts.append(([f"{name} {level}" for level in levels] if is_bare else levels, own))
    words, codes = parts[-1]
    is_blank = np.array([word.casefold() in NO_LABEL for word in words])[codes]
    for levels, own in reversed(parts[:-1]):
        pairs, codes = distinct(codes * len(levels) + own)
        words = [f"{levels[pair % len(levels)]}, {words[pair // len(levels)]}" for pair in pairs]
    places: dict[str, int] = {}
    codes = np.array([places.setdefault(fold(word), k) for k, word in enumerate(words)])[codes]
    if (blank := np.flatnonzero(is_blank & (rows.conditions >= 0))).size:
        sizes = np.bincount(distinct(sample_codes(codes, rows.conditions)[~is_blank])[1])
        alone = not sizes.size or np.median(sizes) < 2
        own = np.arange(len(blank)) if alone else distinct(rows.conditions[blank])[1]
        codes[blank] = len(words) + own
        words = [*words, *(f"(no label {k + 1})" for k in range(own.max() + 1))]
        how = "each counts as its own sample" if alone else "they count as one in each condition"
        remarks.note(f"{listing(defining)} is empty in {count(len(blank), 'row')}; {how}.")
    return words, codes


def _without_repeats(labels: list[str]) -> list[str]:
    return list(map(names.without_repeat, labels))


def _are_paired(
    rows: Rows,
    defining: tuple[str, ...],
    name: str,
    labels: list[str],
    codes: np.ndarray,
    choices: Choices,
    remarks: Remarks,
) -> bool:
    """Mice are often counted from 1 in every group; donors and plates seldom are."""
    paired, is_sure, why = choices.paired, True, ""
    if paired is None:
        is_counted = any(map(_COUNTED.fullmatch, labels)) and FILE_OR_SHEET not in defining
        is_well = name.startswith("well")
        is_sure = not (is_counted or is_well) or labels_matter(rows, codes, name)
        used = rows.conditions >= 0
        first = np.unique(sample_codes(codes, rows.conditions)[used], return_index=True)[1]
        restarts = len(defining) > 1 or np.bincount(codes[used][first]).max() == len(rows.names)
        is_followed = bool(rows.arms) and not restarts
        is_shared = bool(names.DONOR.search(name) or names.BATCH.fullmatch(name))
        paired = is_sure or is_followed or is_shared
        is_sure |= is_followed and not is_well
        why = "" if paired else _RESTARTS
    same, other = {"The same": {"paired": True}}, {"Different ones": {"paired": False}}
    noun = noun_in(defining[-1]) or "sample"
    taken = f"the same {noun}" if paired else "different animals or samples"
    remarks.ask(
        f"Equal labels of {listing(defining)} in different conditions were taken as {taken}{why}.",
        same | other if paired else other | same,
        settled=is_sure or None,
    )
    return paired
