"""Files of any supported format, as named tables."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from gnies_core.monitor import Monitor
from gnies_core.reading.choices import Choices
from gnies_core.reading.formats.cells import Vocabulary
from gnies_core.reading.formats.sources import Source, blaming, gather
from gnies_core.reading.formats.spelling import tidy
from gnies_core.reading.formats.stored.cell_ranger_folders import with_matrices_joined
from gnies_core.reading.formats.table import Context, Table
from gnies_core.reading.remarks import NoTable, Remarks, Undecided
from gnies_core.reading.tables.families import families_of
from gnies_core.reading.tables.instruments.plates import PlateLayout
from gnies_core.reading.tables.names import PANEL, made_unique, plain
from gnies_core.reading.tables.parts import Part, lay_out, read_parts, widen
from gnies_core.reading.tables.samples.sheets import (
    WITHOUT_SHEET,
    is_sheet_for,
    lists_columns,
    looks_like_sheet,
)
from gnies_core.wording import listing, named, quote


@dataclass(eq=False)
class Contents:
    parts: list[Part]  # only those with tables
    vocabulary: Vocabulary
    remarks: Remarks
    sample_sheets: list[Table] = field(default_factory=list)

    @property
    def tables(self) -> list[Table]:
        return [table for part in self.parts for table in part.tables]


def load(
    files: Any, choices: Choices, monitor: Monitor | None = None, first_rows_only: bool = False
) -> Contents:
    """With ``first_rows_only``, only the first rows of the formats that can be read in part."""
    contents = Contents([], Vocabulary(), Remarks())
    sources = with_matrices_joined(gather(files, contents.remarks), contents.remarks)
    parts = list[Part]()
    for position, source in enumerate(sources):
        context = Context(choices, contents.vocabulary, first_rows_only)
        if monitor is not None:
            context.report = _reporter(monitor, source, position, len(sources))
        with blaming(source.path.name):
            parts += read_parts(source, context)
    if example := contents.vocabulary.negative:
        contents.remarks.note(f"Numbers written like {quote(example)} were read as negative.")
    shared = Context(choices, contents.vocabulary, first_rows_only)
    if choices.sample_sheet is not False:
        lay_out(parts, shared)
    widen(parts, shared)
    if choices.sample_sheet is not False and not _take_out_sheets(parts, contents, choices):
        parts.clear()
        return load(files, replace(choices, transposed=True), monitor, first_rows_only)
    _take_out_other_lists(parts, contents.remarks, choices)
    failures = []
    for source in sources:
        with blaming(source.path.name):
            own = [part for part in parts if part.source is source]
            failures += _set_aside_failures(own, contents.remarks)
    contents.parts = [part for part in parts if part.tables]
    if not contents.parts:
        raise NoTable(failures[0] if failures else "The files hold no table. Export them again.")
    _name_tables(contents.parts)
    return contents


def _reporter(monitor: Monitor, source: Source, position: int, total: int) -> Any:
    return lambda share: monitor.report((position + share) / total, source.path.name)


def _take_out_sheets(parts: list[Part], contents: Contents, choices: Choices) -> bool:
    """False if a sample sheet shows that the other tables must be read again, transposed."""
    listed = [part for part in parts if len(parts) > 1 and part.as_list and not part.hidden]
    families = families_of([table for part in parts for table in part.tables]) if listed else []
    for part in sorted(listed, key=lambda part: sum(table.cells.size for table in part.tables)):
        sheet, own = part.as_list, set(map(id, part.tables))
        others = [family for family in families if not own & set(map(id, family))]
        has_kin = sum(map(len, others)) + len(own) < sum(map(len, families))
        if not sheet or not others or has_kin or sheet.name in (choices.tables or ()):
            continue
        main = others[0]
        if any(table.was_long for table in part.tables):
            continue  # results, which describe the wells of their raw curves too
        if is_sheet_for(sheet, main, contents.vocabulary):
            contents.sample_sheets.append(sheet)
            parts.remove(part)
            families = others
        elif choices.transposed is None and lists_columns(sheet, main, contents.vocabulary):
            return False
    return True


def _take_out_other_lists(parts: list[Part], remarks: Remarks, choices: Choices) -> None:
    """Beside measurements: a sample sheet that was not joined, or a list of the panel's markers."""
    strays = [part for part in parts if part.as_list and looks_like_sheet(part.as_list)]
    data = [part for part in parts if part.tables and part not in strays]
    for part in list(parts) if data else ():
        if not (sheet := part.as_list) or sheet.name in (choices.tables or ()) or part.hidden:
            continue
        if part in strays:
            finding = (
                f"{quote(sheet.name)} looks like a sample sheet, but too few of its entries match "
                f"the files ({listing((own.source.path.name for own in data), 2)}), or the "
                "names of the samples in them."
            )
            if choices.sample_sheet is False:
                remarks.note(f"The sample sheet {quote(sheet.name)} was not used, by your choice.")
            elif part.source.bundled or any(own.source is part.source for own in data):
                remarks.warn(f"{finding} It was not used.")
            else:
                raise Undecided(finding, "Give it a column with those names.", WITHOUT_SHEET)
            parts.remove(part)
        elif part.failure and any(PANEL.search(plain(header)) for header in sheet.headers):
            remarks.note(f"Skipped {quote(sheet.name)}, which lists the panel's markers.")
            parts.remove(part)


def _set_aside_failures(parts: list[Part], remarks: Remarks) -> list[str]:
    """A file that was asked for by name must hold a table. Other failures are noted."""
    failed = [part for part in parts if part.failure is not None]
    if failed and len(failed) == len(parts):
        telling = max(failed, key=lambda part: len(str(part.failure)))
        if not telling.source.bundled:
            raise NoTable(str(telling.failure))
        reason = f"{quote(telling.source.path.name)}: {telling.failure}"
        remarks.note(f"Skipped {reason}")
        return [reason]
    plates = [part for part in failed if isinstance(part.failure, PlateLayout)]
    if plates:
        remarks.note(
            f"Skipped the {named('sheet', [p.sheet for p in plates])}. {plates[0].failure}"
        )
    if others := [part.sheet for part in failed if part not in plates]:
        remarks.note(f"Skipped the {named('sheet', others)}, where no table of numbers was found.")
    return []


def _name_tables(parts: list[Part]) -> None:
    """By file, sheet and title, as far as each is needed to tell tables apart."""
    paths = list(dict.fromkeys(part.source.path for part in parts))
    stems = Counter(path.stem for path in paths)
    repeated = {stem for stem, times in stems.items() if times > 1}
    sheets = Counter(id(part.source) for part in parts if not part.hidden)
    folders = Counter((path.parent.name, path.stem) for path in paths)
    for part in parts:
        path, file = part.source.path, part.source.path.stem
        if folders[path.parent.name, file] > 1:
            file = path.name
        elif file in repeated:
            file = path.parent.name if repeated == {file} else f"{path.parent.name}/{file}"
        names = [file, part.sheet] if part.hidden or sheets[id(part.source)] > 1 else [file]
        part.name = tidy(" / ".join(names[-1:] if len(paths) == 1 else names))
        for table in part.tables:
            stacked = [part.name, table.title] if len(parts) > 1 else [table.title]
            table.name = " / ".join(stacked) if len(part.tables) > 1 else part.name
    tables = [table for part in parts for table in part.tables]
    for table, name in zip(tables, made_unique([table.name for table in tables]), strict=True):
        table.name = name


def remarks_on(contents: Contents, used: list[Table]) -> Remarks:
    """What was noticed in the parts that are used, each thing said once."""
    remarks, names = contents.remarks.copy(), {table.name for table in used}
    parts = [part for part in contents.parts if names & {table.name for table in part.tables}]
    places: dict[str, list[str]] = {}
    for part in parts:
        for note in part.remarks.notes:
            places.setdefault(note, []).append(part.name)
    questions = {asked.text: asked for part in parts for asked in part.remarks.questions}
    for note, where in places.items():
        told = note if len(where) == len(parts) else f"In {listing(where, 3)}: {note}"
        if note in questions:
            remarks.ask(told, questions[note].answers)
        else:
            remarks.note(told)
    return remarks
