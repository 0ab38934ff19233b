"""The condition of every row."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gnies_core.data.limits import MAX_DATA_CONDITIONS, MIN_ROWS
from gnies_core.errors import DataError
from gnies_core.reading.choices import FILE_OR_SHEET, WITHOUT_NUMBER, Choices
from gnies_core.reading.design.column_pool import Column, Pool
from gnies_core.reading.design.columns.values import ON
from gnies_core.reading.formats.cells import distinct
from gnies_core.reading.formats.spelling import fold, parse_number
from gnies_core.reading.remarks import OverLimit, Remarks, Undecided
from gnies_core.reading.tables import names
from gnies_core.reading.tables.conventions import filled_down
from gnies_core.reading.tables.names import made_unique, stems, without_donor
from gnies_core.wording import count, join, listing, named, quote

BLANK = "(blank)"
_MOST_LABELS = 5 * MAX_DATA_CONDITIONS  # more are not worth offering for merging
NO_LABEL = {BLANK, "na", "n/a", "#n/a", "nan", "<na>"}
_OFF = {BLANK, "0", "-", "–", "−", "no", "n", "false"}


class Groups(NamedTuple):
    """Conditions as the files have them, before any is left out, renamed or merged."""

    labels: list[str]
    codes: np.ndarray  # for each row of the pool, its position in ``labels``
    columns: list[Column]  # those that define them

    @property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.codes, minlength=len(self.labels))

    def tally(self, rows: np.ndarray) -> np.ndarray:
        """How many of the marked rows each group has."""
        return np.bincount(self.codes[rows], minlength=len(self.labels))


def group_rows(pool: Pool, defining: tuple[str, ...], is_design: bool, remarks: Remarks) -> Groups:
    """In the order of the rows; but crossed factors by their levels, so that the control leads."""
    rows = sum(len(table.rows) for table in pool.tables)
    codes, columns, parts = np.zeros(rows, np.int64), [], []
    is_design &= len(defining) > 1
    for name in defining:
        _require_everywhere(pool, name)
        levels, own, column = levels_of(pool, name, remarks)
        if is_design:
            order = [
                k for _, k in sorted((_precedence(level), k) for k, level in enumerate(levels))
            ]
            levels, own = [levels[k] for k in order], np.argsort(order)[own]
        pairs = codes * len(levels) + own
        found, codes = np.unique(pairs, return_inverse=True) if is_design else distinct(pairs)
        _require_few(len(found), defining)
        parts.append((levels, own, column))
        columns += [column] if column else []
    if not defining:
        labels = [pool.tables[0].name if len(pool.tables) == 1 else "all rows"]
    else:
        first = np.unique(codes, return_index=True)[1]
        entries = [[levels[k] for k in own[first]] for levels, own, _ in parts]
        labels = _labels(entries, [column for *_, column in parts], is_design)
    if pool.from_files:
        remarks.note(_origin(defining, len(labels)))
    return Groups(made_unique(labels), codes, columns)


def _precedence(level: str) -> tuple[bool, bool, float]:
    number = parse_number(level, False)
    is_control = names.is_control(level) or level.casefold() in _OFF
    return not is_control, number is None, number or 0


def _labels(entries: list[list[str]], columns: list[Column | None], is_design: bool) -> list[str]:
    """``KO, Dose 10``; or ``EGF + MEKi``, where each column is a treatment that is given or not."""
    if len(columns) == 1:
        return entries[0]
    given, others = [], []
    are_switches = [
        c is not None and is_design and _is_switch(e) for c, e in zip(columns, entries, strict=True)
    ]
    for column, own, is_switch in zip(columns, entries, are_switches, strict=True):
        if column and is_switch and sum(are_switches) > 1:
            given.append([column.name * (entry.casefold() not in _OFF) for entry in own])
        else:
            is_named = column and (column.is_numeric or is_switch)
            others.append([f"{column.name} {e}" for e in own] if column and is_named else own)
    if given:
        others.insert(
            0, [" + ".join(filter(None, on)) or "untreated" for on in zip(*given, strict=True)]
        )
    return [", ".join(parts) for parts in zip(*others, strict=True)]


def _is_switch(entries: list[str]) -> bool:
    on = {entry.casefold() for entry in entries} - _OFF
    return len(on) == 1 and on <= {"1", *ON}


def _origin(defining: tuple[str, ...], number: int) -> str:
    if not defining:
        return "All rows are one condition."
    if defining == (FILE_OR_SHEET,):
        return (
            f"Each file or sheet is a condition; there {'is' if number == 1 else 'are'} {number}."
        )
    noun = "value" if len(defining) == 1 else "combination"
    return f"The conditions are the {count(number, noun)} of the {named('column', defining)}."


def levels_of(
    pool: Pool, name: str, remarks: Remarks, without_number: Callable[..., list[str]] = stems
) -> tuple[list[str], np.ndarray, Column | None]:
    if name == FILE_OR_SHEET:
        return [table.name for table in pool.tables], pool.table_of_row, None
    (column,) = pool.find([name.removesuffix(WITHOUT_NUMBER)])
    cells = pool.cells(column)
    if column.joined is None and None not in column.positions:
        cells = filled_down(column.name, cells, pool.vocabulary, remarks)
    values, codes = distinct(cells)
    texts = [text or BLANK for text in pool.vocabulary.texts(values)]
    if name.endswith(WITHOUT_NUMBER):
        texts = without_number(texts)
    places = {text: k for k, text in enumerate(dict.fromkeys(texts))}
    return list(places), np.array([places[text] for text in texts])[codes], column


def _require_everywhere(pool: Pool, name: str) -> None:
    for column in pool.find([name.removesuffix(WITHOUT_NUMBER)] * (name != FILE_OR_SHEET)):
        places = zip(pool.tables, column.positions, strict=True)
        if lacking := [table.name for table, position in places if position is None]:
            raise Undecided(
                f"The condition column {quote(column.name)} is missing from {listing(lacking)}.",
                "Add it there, or take the conditions from the file names.",
                {"By file or sheet": {"condition": [FILE_OR_SHEET]}},
            )


def _require_few(number: int, defining: tuple[str, ...]) -> None:
    if number > _MOST_LABELS:
        raise too_many_conditions(
            number, f"Choose another condition column than {listing(defining)}."
        )


def too_many_conditions(number: int, fix: str) -> OverLimit:
    return OverLimit(
        f"There are at least {number:,} conditions, and the limit is {MAX_DATA_CONDITIONS:,}. {fix}"
    )


def kept_labels(groups: Groups, choices: Choices, remarks: Remarks) -> list[str]:
    if choices.conditions is None:
        kept = _labelled(groups, remarks)
    else:
        if unknown := [name for name in choices.conditions if name not in groups.labels]:
            raise DataError(
                f"There is no condition {listing(unknown)}. Choose among {listing(groups.labels)}."
            )
        kept = [label for label in groups.labels if label in choices.conditions]
        if others := [label for label in groups.labels if label not in choices.conditions]:
            remarks.note(f"Conditions left out by your choice: {listing(others)}.")
    _ask_about_spellings(
        kept, dict(zip(groups.labels, groups.sizes, strict=True)), choices, remarks
    )
    _ask_about_replicates(kept, choices, remarks)
    return kept


def _labelled(groups: Groups, remarks: Remarks) -> list[str]:
    """Rows without a condition stay out, unless NA is so common that it must be a name."""
    sizes = dict(zip(groups.labels, groups.sizes.tolist(), strict=True))
    usual = max(MIN_ROWS, np.median(groups.sizes) * 0.75)
    unlabelled = [
        label
        for label, size in sizes.items()
        if groups.columns
        and set(label.casefold().split(", ")) <= NO_LABEL
        and (BLANK in label or size < usual)
    ]
    if not unlabelled or len(unlabelled) == len(sizes):
        return groups.labels
    kept = [label for label in groups.labels if label not in unlabelled]
    rows = count(sum(sizes[label] for label in unlabelled), "row")
    remarks.ask(
        f"Left out {rows} whose condition is missing: {listing(unlabelled)}.",
        {
            "Leave them out": {"conditions": kept},
            "They are a condition": {"conditions": groups.labels},
        },
    )
    return kept


def _ask_about_spellings(
    labels: list[str], sizes: dict[str, int], choices: Choices, remarks: Remarks
) -> None:
    """Not merged unasked: "Ctrl" may be "ctrl", but the genotype "Aa" is not "aa"."""
    spellings = defaultdict(list)
    for label in sorted(labels, key=lambda label: -sizes[label]):
        spellings[fold(label).strip(".,;")].append(label)
    renamed = dict(choices.condition_names)
    alike = [group for group in spellings.values() if len(group) > 1 and not renamed.keys() & group]
    if alike and choices.conditions is None:
        merged = renamed | {label: group[0] for group in alike for label in group[1:]}
        remarks.ask(
            f"Nearly equal condition names were kept apart: {join(map(listing, alike), 3)}. "
            "Merge them if they are one.",
            {"Keep them apart": {"conditions": labels}, "Merge them": {"condition_names": merged}},
        )


def _ask_about_replicates(labels: list[str], choices: Choices, remarks: Remarks) -> None:
    """Not merged unasked: drug_1 and drug_10 may be doses."""
    merged = {label: without_donor(label) for label in labels}
    times = Counter(merged.values())
    undecided = choices.conditions is None and not choices.condition_names
    are_settings = any(", " in label for label in labels)  # such as "EGF, time 30"
    if undecided and len(times) > 1 and min(times.values()) > 1 and all(times) and not are_settings:
        remarks.ask(
            f"Numbered names such as {listing(labels[:2])} were kept as separate conditions.",
            {
                "Keep them apart": {"conditions": labels},
                f"Merge into {listing(times, 3)}": {"condition_names": merged},
            },
        )
