"""Which of the tables in the files belong to the analysis."""

import re
from collections import Counter
from dataclasses import replace

from gnies_core.data.limits import MIN_ROWS
from gnies_core.errors import DataError
from gnies_core.reading.choices import FILE_OR_SHEET, Choices
from gnies_core.reading.formats.table import Table
from gnies_core.reading.methods import EXCLUDED
from gnies_core.reading.remarks import Remarks, Undecided
from gnies_core.reading.tables.families import families_of
from gnies_core.reading.tables.instruments.plates import AS_A_LIST, are_wells
from gnies_core.reading.tables.instruments.profiles import PROFILES
from gnies_core.reading.tables.loading import Contents
from gnies_core.reading.tables.names import (
    CONDITION,
    NO_CONDITION,
    VERSION,
    is_control,
    loose,
    plain,
)
from gnies_core.reading.tables.parts import Part
from gnies_core.reading.tables.samples.control_rows import CONTROL_TUBE, KEEP, LEAVE_OUT
from gnies_core.wording import listing, quote

_MOST_ANSWERS = 24
# How journals have the sheets of a paper's source data named: Fig4e, ED Fig. 2, Table S1, 3b.
_PART_OF_A_PAPER = re.compile(
    r"(?:.*[\W_]|ed|ext|s|supp?l?)?(?:fig(?:ure)?|table|panel|abb)[\W_]*(?:ev|s)?\d+.*"
    r"|panel[\W_]*[a-z]|(?:ed|ev|s|f)?\d{1,2}[-. ]?(?![dhmx])[a-z](?:[-,+&][a-z])*",
    re.IGNORECASE,
)


def select_tables(contents: Contents, choices: Choices, remarks: Remarks) -> list[Table]:
    """The tables with the same kind of header; read-me sheets and sample lists stay out."""
    if choices.tables is not None:
        return _chosen(contents.tables, choices.tables, remarks)
    parts = [part for part in contents.parts if not part.hidden] or contents.parts
    if hidden := [part.name for part in contents.parts if part.hidden and part not in parts]:
        remarks.note(f"Hidden sheets were left out: {listing(hidden)}.")
    parts = _best_versions(_without_summaries(parts, remarks), remarks)
    parts = _without_control_tubes(parts, choices, remarks)
    main, *others = families = families_of([table for part in parts for table in part.tables])
    are_named = {table.name for table in main} & set(choices.conditions or ())
    if not are_named and FILE_OR_SHEET not in (choices.condition or ()):
        _require_one_experiment(parts, families)
    main = _one_version(main, remarks)
    used = {table.name for table in main}
    for part in parts:
        _require_single_table(part, used, families, remarks)
    _require_every_file_used(parts, used, families)
    if others:
        left_out = listing(table.name for family in others for table in family)
        finding = f"Left out {left_out}, whose columns differ from those of {quote(main[0].name)}."
        if any(_could_be_data(table) for family in others for table in family):
            remarks.ask(finding, _one_family_each(families))
        else:
            remarks.note(finding)
    return main


def _require_one_experiment(parts: list[Part], families: list[list[Table]]) -> None:
    """The sheets of a workbook may be its conditions, or unrelated results. That is asked first."""
    sheets = [part for part in parts if part.sheet and any(map(_could_be_data, part.tables))]
    if len(sheets) < 2 or len({id(part.source) for part in parts}) > 1:
        return
    main = families[0]
    of_figures = sum(bool(_PART_OF_A_PAPER.fullmatch(part.sheet)) for part in sheets) > 1
    is_alone = {id(table) for part in sheets for table in part.tables} <= set(map(id, main))
    if of_figures or (not is_alone and (main[0].doubt or _differ_in_columns(main))):
        answers = {
            f"Use {quote(part.name)}": {"tables": [table.name for table in part.tables]}
            for part in sheets[:_MOST_ANSWERS]
        }
        if len(main) > 1 and not _differ_in_columns(main):
            together = [table.name for table in main]
            answers[f"Use {listing(together, 2)} as conditions"] = {"tables": together}
        raise Undecided(
            f"The sheets ({listing((part.name for part in sheets), 6)}) seem to hold different "
            "experiments.",
            "Choose the sheet to analyse.",
            answers,
        )


def _differ_in_columns(family: list[Table]) -> bool:
    """Each has a column that another lacks. One with a column to spare does not count."""
    columns = [set(map(loose, table.headers)) - {""} for table in family]
    return len(set.intersection(*columns)) < min(map(len, columns))


def _without_control_tubes(parts: list[Part], choices: Choices, remarks: Remarks) -> list[Part]:
    """A folder from a cytometer also holds the tubes that served to set it up."""
    tubes = [part for part in parts if CONTROL_TUBE.search(plain(part.name.rpartition("/")[2]))]
    tubes = [part for part in tubes if part.name not in (choices.conditions or ())]
    if not 0 < len(tubes) < len(parts) or choices.blanks == "none" or choices.exclusions is False:
        return parts
    told = listing((part.name for part in tubes), 4)
    remarks.ask(f"{EXCLUDED}{told} as control tubes.", LEAVE_OUT | KEEP, choices.blanks)
    return [part for part in parts if part not in tubes]


def _without_summaries(parts: list[Part], remarks: Remarks) -> list[Part]:
    """Beside the conditions' sheets, "Summary" or "All" would count the same samples twice."""
    summaries = [p for p in parts if NO_CONDITION.fullmatch(plain(p.sheet)) and p.sheet != "ALL"]
    rest = [part for part in parts if part not in summaries]
    if not summaries or sum(map(_could_be_data, (part.tables[0] for part in rest))) < 2:
        return parts
    if len({id(part.source) for part in rest}) < len({id(part.source) for part in parts}):
        return parts
    without, whole = ([t.name for part in some for t in part.tables] for some in (rest, parts))
    remarks.ask(
        f"Left out {listing(part.name for part in summaries)}, which by its name repeats the "
        "other sheets.",
        {"Leave it out": {"tables": without}, "It is a condition": {"tables": whole}},
    )
    return rest


def _best_versions(parts: list[Part], remarks: Remarks) -> list[Part]:
    """Where an instrument writes several tables about the same samples, its profile picks one."""
    versions: dict[str, list[Table]] = {}
    for part in parts:
        for table in part.tables:
            known = [title for name in table.instruments for title in PROFILES[name].versions]
            for title in known:
                fits = title in (plain(table.title), plain(part.sheet))
                versions.setdefault(title, []).extend([table] * fits)
    if not (found := [tables for tables in versions.values() if tables]):
        return parts
    best = [table.name for table in found[0]]
    remarks.ask(
        f"Of the tables that the instrument wrote, only {listing(best, 2)} was used.",
        _one_family_each(found),
        settled=len(found) == 1 or None,
    )
    sources = {id(p.source) for p in parts if any(table.name in best for table in p.tables)}
    narrowed = [
        replace(part, tables=[table for table in part.tables if table.name in best])
        if id(part.source) in sources
        else part
        for part in parts
    ]
    return [part for part in narrowed if part.tables]


def _one_version(tables: list[Table], remarks: Remarks) -> list[Table]:
    """Sheets such as "Raw" and "Normalised" hold the same samples."""
    names = [table.name for table in tables]
    if len(names) < 2 or not all(VERSION.fullmatch(plain(name)) for name in names):
        return tables
    remarks.ask(
        f"{listing(names)} seem to be versions of the same data, so only the first was used.",
        _one_family_each([[table] for table in tables]) | {"Use them all": {"tables": names}},
    )
    return tables[:1]


def _could_be_data(table: Table) -> bool:
    return len(table.rows) >= MIN_ROWS and len(table.headers) > 1


def _chosen(tables: list[Table], names: tuple[str, ...], remarks: Remarks) -> list[Table]:
    known = [table.name for table in tables]
    if unknown := [name for name in names if name not in known]:
        raise DataError(f"There is no table {listing(unknown)}. Choose among {listing(known)}.")
    if not names:
        raise DataError(f"No table is chosen. Choose among {listing(known)}.")
    if others := [name for name in known if name not in names]:
        remarks.note(f"Tables left out by your choice: {listing(others)}.")
    return [table for table in tables if table.name in names]


def _one_family_each(families: list[list[Table]]) -> dict[str, dict]:
    names = [[table.name for table in family] for family in families[:_MOST_ANSWERS]]
    return {f"Use {listing(family, 2)}": {"tables": family} for family in names}


def _require_single_table(
    part: Part, used: set[str], families: list[list[Table]], remarks: Remarks
) -> None:
    """Stacked tables may be conditions, or other measurements of the same samples."""
    stacked = [table for table in part.tables if table.name in used and not table.is_condition]
    if len(stacked) < 2 or any(CONDITION.search(plain(name)) for name in stacked[0].headers):
        return
    answers = {"Each table is a condition": {"tables": [table.name for table in families[0]]}}
    answers |= _one_family_each([[table] for table in families[0]])
    titles = [table.title for table in stacked]
    finding = (
        f"{quote(part.name)} holds {len(titles)} tables, one below the other ({listing(titles)})."
    )
    if any(map(is_control, titles)):
        remarks.ask(f"{finding} Each was taken as a condition.", answers)
        return
    if are_wells(stacked[0].headers):
        finding += " Their columns are the wells of a plate, not variables."
        raise Undecided(finding, AS_A_LIST, answers)
    raise Undecided(
        f"{finding} The tables could be different conditions, or different measurements of the "
        "same samples.",
        "Give each condition its own sheet or file, with one column for each measurement, or "
        "choose the tables on the app's Data page.",
        answers,
    )


def _require_every_file_used(
    parts: list[Part], used: set[str], families: list[list[Table]]
) -> None:
    named = [part for part in parts if not part.source.bundled]
    tables_used = Counter(
        id(part.source) for part in named for table in part.tables if table.name in used
    )
    for part in named:
        if not tables_used[id(part.source)]:
            stranger, main = part.tables[0], families[0][0]
            raise Undecided(
                f"The columns of {quote(stranger.name)} ({_some_headers(stranger)}) do not match "
                f"those of {quote(main.name)} ({_some_headers(main)}).",
                "Give every file the same column names, or leave one out.",
                _one_family_each(families),
            )


def _some_headers(table: Table) -> str:
    return listing(filter(None, table.headers), 6) or "no names"
