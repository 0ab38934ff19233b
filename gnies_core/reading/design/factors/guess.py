"""Which columns say what was changed, and which of them are crossed into the conditions."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gnies_core.data.limits import MAX_CONDITIONS, MAX_DATA_CONDITIONS, MIN_ROWS
from gnies_core.reading.choices import FILE_OR_SHEET, WITHOUT_NUMBER, Choices
from gnies_core.reading.design.column_pool import Column, Pool
from gnies_core.reading.design.columns.evidence import Evidence
from gnies_core.reading.design.columns.roles import (
    NAMED_AS_LABELS,
    Part,
    is_stated_setting,
    name_of,
)
from gnies_core.reading.design.columns.values import MOST_LEVELS, Values
from gnies_core.reading.remarks import Remarks
from gnies_core.reading.tables import names
from gnies_core.wording import listing, quote

_MOST_RIVALS = 3
_MANY_SWITCHES = 3  # so many columns of 0 and 1, and no other condition, are the design
_FEWEST_TREATED = 0.1  # of the rows


class Crossing(NamedTuple):
    """By the names of columns; also `FILE_OR_SHEET`, or a column `WITHOUT_NUMBER`."""

    defining: tuple[str, ...]  # the conditions are their combinations
    factors: tuple[str, ...]
    offered: tuple[str, ...] = ()  # columns that a question already offers as the condition


def find_factors(evidence: Evidence, choices: Choices, remarks: Remarks) -> Crossing:
    pool, partitions = evidence.pool, evidence.partitions
    if not pool.from_files:
        return Crossing((FILE_OR_SHEET,) if choices.condition is None else choices.condition, ())
    chosen = tuple(map(partitions.spelt, choices.factors or ()))
    if choices.condition is not None:
        defining = tuple(map(partitions.spelt, choices.condition))
        if choices.factors is None:
            own = _behind(defining[0], evidence) if len(defining) == 1 else ()
            return Crossing(choices.condition, own or defining)
        lacking = [name for name in defining if chosen and not partitions.settle(chosen, name)]
        return Crossing(choices.condition, (*lacking, *chosen))
    if chosen:
        return _crossing_of(chosen, evidence)
    guess = _guess(evidence, remarks)
    return guess if choices.factors is None else Crossing(guess.defining[:1], (), guess.offered)


def _crossing_of(factors: tuple[str, ...], evidence: Evidence) -> Crossing:
    """A dose with dozens of values is a slope, and makes no conditions."""
    partitions = evidence.partitions
    stepped = [n for n in factors if evidence.is_text(n) or partitions.levels(n) <= MOST_LEVELS]
    for label in evidence.named(Part.TREATMENT):
        if len(stepped) > 1 and label not in factors and partitions.are_same(stepped, [label]):
            return Crossing((label,), factors)
    return Crossing(tuple(stepped), factors)


def _guess(evidence: Evidence, remarks: Remarks) -> Crossing:
    pool = evidence.pool
    if len(pool.tables) == 1:
        return _guess_among_columns(evidence, remarks)
    listed = {column: role for column, role in evidence.roles.items() if column.joined is not None}
    splitting = {
        column: role
        for column, role in evidence.roles.items()
        if role.part is not Part.MEASUREMENT and _splits(pool, column)
    }
    if _guess_among_columns(evidence._replace(roles=listed), Remarks()).defining:
        return _guess_among_columns(evidence._replace(roles=listed | splitting), remarks)
    return _guess_among_tables(evidence, evidence._replace(roles=splitting), remarks)


def _splits(pool: Pool, column: Column) -> bool:
    own = (
        np.unique(c.view(np.int64), return_counts=True) for c in pool.by_table(pool.cells(column))
    )
    return all(np.count_nonzero(sizes >= MIN_ROWS) > 1 for _, sizes in own)


def _guess_among_columns(evidence: Evidence, remarks: Remarks) -> Crossing:
    treatments = evidence.named(Part.TREATMENT)
    if treatments and (behind := _behind(treatments[0], evidence)):
        return Crossing((treatments[0],), behind)
    sure = [*treatments, *evidence.named(Part.SWITCH, Part.SETTING, sure=True)]
    stems = evidence.named(Part.SAMPLE_NAMES, sure=True)
    sure += [name for name in stems[:1] if not evidence.partitions.settle(sure, name)]
    switches = _possible_switches(evidence)
    if not treatments and len(switches) > 1:
        if not _are_a_screen(switches, evidence):
            _ask_about_switches(switches, sure, remarks)
        return _crossed([*switches, *sure], evidence, all_of=switches)
    if not treatments and len(given := evidence.named(Part.SWITCH, sure=True)) > 1:
        return _crossed(sure, evidence, all_of=given)
    guesses = _weaker_candidates(evidence, sure)
    for name in list(guesses) if sure else ():
        if _is_crossed_in_blocks(name, sure, evidence):
            sure.append(guesses.pop(guesses.index(name)))
    if treatments or (sure and not guesses):
        return _crossed(sure, evidence)
    if sure:
        _ask_about_one_more(guesses[0], sure, remarks)
        return _crossed([guesses[0], *sure], evidence)
    possible = evidence.named(Part.SETTING, Part.SWITCH, Part.MEASUREMENT, Part.NONE, sure=False)
    possible = [
        name for name in possible if evidence.roles[evidence.column(name)].reason != NAMED_AS_LABELS
    ]
    rivals = sorted(possible, key=evidence.partitions.levels)
    rivals = [name for name in [*guesses[1:], *rivals] if _could_be_conditions(name, evidence)]
    rivals = list(dict.fromkeys(name for name in rivals if name not in guesses[:1]))[:_MOST_RIVALS]
    is_plain = guesses and evidence.is_text(guesses[0]) and WITHOUT_NUMBER not in guesses[0]
    if is_plain:
        column = evidence.column(guesses[0])
        has_control = evidence.roles[column].sure and evidence.roles[column].part is Part.GROUPS
        is_plain = has_control or evidence.values[column].has_runs
    if rivals or (guesses and not is_plain):
        _ask_which(guesses[:1], rivals, remarks)
    return Crossing(tuple(guesses[:1]), tuple(guesses[:1]), tuple(rivals))


def _is_crossed_in_blocks(name: str, factors: list[str], evidence: Evidence) -> bool:
    """Labels that stand in blocks, with equally many rows in every combination, were planned."""
    partitions = evidence.partitions
    if WITHOUT_NUMBER in name or not evidence.is_text(name):
        return False
    sizes, others = np.bincount(partitions.of([*factors, name])), partitions.of(factors).max() + 1
    is_complete = len(sizes) == others * partitions.levels(name) and not np.ptp(sizes)
    return is_complete and sizes[0] >= MIN_ROWS and evidence.values[evidence.column(name)].has_runs


def _possible_switches(evidence: Evidence) -> list[str]:
    """None, if together they mark hardly any rows: so do readings that are nearly all zero."""
    switches = evidence.named(Part.SWITCH, sure=False)
    given = sum(evidence.values[evidence.column(name)].sizes.min() for name in switches)
    is_rare = given < _FEWEST_TREATED * evidence.partitions.rows
    return [name for name in switches if evidence.is_text(name) or not is_rare]


def _are_a_screen(switches: list[str], evidence: Evidence) -> bool:
    """Each drug is given about equally often, whereas symptoms and diagnoses come as they may."""
    given = [evidence.values[evidence.column(name)].sizes.min() for name in switches]
    is_even, is_common = min(given) >= 0.7 * max(given), 3 * sum(given) >= evidence.partitions.rows
    return len(switches) >= _MANY_SWITCHES and is_even and is_common


def _weaker_candidates(evidence: Evidence, sure: list[str]) -> list[str]:
    """Labels that may be conditions, though nothing says so. The likeliest first."""
    partitions = evidence.partitions
    groups = sorted(evidence.named(Part.GROUPS), key=lambda name: not evidence.is_text(name))
    switches = _possible_switches(evidence)
    planned = [name for name in switches if _is_planned(evidence.values[evidence.column(name)])]
    by_name = [
        name
        for name in evidence.named(Part.COVARIATE, Part.BATCH, Part.LABEL)
        if names.DESIGN.search(name_of(evidence.column(name))) and not sure
        if not evidence.is_amount(name) and _could_be_conditions(name, evidence)
    ]
    found = [*groups, *planned, *by_name, *evidence.named(Part.SAMPLE_NAMES)]
    return [
        name
        for name in found
        if not sure
        or not (partitions.settle(sure, name) or any(partitions.settle([name], s) for s in sure))
    ]


def _is_planned(values: Values) -> bool:
    return values.is_laid_out or values.is_sorted or not values.column.is_numeric


def _could_be_conditions(name: str, evidence: Evidence) -> bool:
    values = evidence.values[evidence.column(name)]
    is_few = evidence.partitions.levels(name) <= MAX_CONDITIONS
    return WITHOUT_NUMBER in name or (is_few and values.repeats and values.forms_groups)


def _behind(label: str, evidence: Evidence) -> tuple[str, ...]:
    """The factors whose combinations a column only spells out, as KO_drug does."""
    if label == FILE_OR_SHEET:
        return ()
    partitions, parts = evidence.partitions, (Part.TREATMENT, Part.SWITCH, Part.SETTING)
    others = [n for n in evidence.named(*parts) if n != label and partitions.settle([label], n)]
    others = partitions.without_copies(sorted(others, key=_position(evidence)))
    if stated := [n for n in others if is_stated_setting(evidence.pool, evidence.column(n))]:
        return tuple(stated)
    others = [name for name in others if not partitions.settle([name], label)]
    return tuple(others) if len(others) > 1 and partitions.are_same(others, [label]) else ()


def _position(evidence: Evidence) -> Callable[[str], int]:
    places = {column.name: k for k, column in enumerate(evidence.pool.columns)}
    return lambda name: places.get(name.removesuffix(WITHOUT_NUMBER), -1)


def _crossed(factors: list[str], evidence: Evidence, all_of: list[str] | None = None) -> Crossing:
    """A factor that would leave conditions of one or two rows stays in the design alone."""
    partitions = evidence.partitions
    if len(factors) > 1:
        repeating = [name for name in factors if partitions.levels(name) < partitions.rows]
        factors = partitions.without_copies(repeating or factors)
    for label in filter(evidence.is_text, factors[1:]):
        if behind := _behind(label, evidence):
            return Crossing((label,), behind)
    finer = [name for name in factors if evidence.is_text(name)]
    factors = [n for n in factors if not any(f != n and partitions.settle([f], n) for f in finer)]
    defining = [name for name in factors if name in (all_of or factors[:1])]
    for name in factors:
        before, after = (np.bincount(partitions.of(own)) for own in (defining, [*defining, name]))
        has_rows = after.min() >= min(MIN_ROWS, before.min())
        if name not in defining and has_rows and len(after) <= MAX_DATA_CONDITIONS:
            defining.append(name)
    position = _position(evidence)
    return Crossing(tuple(sorted(defining, key=position)), tuple(sorted(factors, key=position)))


def _guess_among_tables(evidence: Evidence, splitting: Evidence, remarks: Remarks) -> Crossing:
    partitions, tables = evidence.partitions, evidence.pool.tables
    within = [*splitting.named(Part.TREATMENT), *splitting.named(Part.SETTING, sure=True)]
    are_treatments = any(names.is_control(table.name) for table in tables)
    if splitting.named(Part.TREATMENT) and not are_treatments:
        finding = f"The tables were joined, since each has several values of {quote(within[0])}."
        remarks.ask(finding, _by_column_or_file(within[0]))
        return _crossed(within, splitting)
    joining = [
        name
        for name in evidence.named(Part.TREATMENT)
        if partitions.settle([FILE_OR_SHEET], name) and partitions.levels(name) < len(tables)
    ]
    rivals = [*joining, *splitting.named(Part.GROUPS)][:1]
    for name in rivals:
        answers = _by_column_or_file(name)
        remarks.ask(
            f"The conditions were taken from the files or sheets, not from {quote(name)}.",
            {"By file or sheet": answers.pop("By file or sheet"), **answers},
        )
    return _crossed([FILE_OR_SHEET, *within], splitting)._replace(offered=tuple(rivals))


def _by_column_or_file(name: str) -> dict[str, dict]:
    return {
        f"By {quote(name)}": {"condition": [name]},
        "By file or sheet": {"condition": [FILE_OR_SHEET]},
        "By both": {"condition": [FILE_OR_SHEET, name]},
    }


def _ask_which(best: list[str], others: list[str], remarks: Remarks) -> None:
    options = [best, *([other] for other in others), *([*best, o] for o in others if best), []]
    guess = (
        f"The conditions were guessed to be in {quote(best[0])}."
        if best
        else "No column clearly holds the conditions."
    )
    rivals = f" They could {'also ' * bool(best)}be in {listing(others)}." if others else ""
    answers = {
        f"By {listing(option)}" if option else "All rows are one condition": {"condition": option}
        for option in options
    }
    remarks.ask(guess + rivals, answers)


def _ask_about_one_more(name: str, sure: list[str], remarks: Remarks) -> None:
    remarks.ask(
        f"{quote(name)} was taken as something that you changed, beside {listing(sure)}.",
        {"That is right": {"factors": [name, *sure]}, "It was not": {"factors": sure}},
    )


def _ask_about_switches(switches: list[str], sure: list[str], remarks: Remarks) -> None:
    remarks.ask(
        f"{listing(switches)} have two values each, so they were taken as treatments that were "
        "either given or not.",
        {
            "That is right": {"factors": [*switches, *sure]},
            "Only adjust for them": {"covariates": switches},
        },
    )
