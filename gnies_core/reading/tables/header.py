"""Which row names the columns, and the names."""

import re
from collections import Counter

import numpy as np

from gnies_core.errors import DataError
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.tables.instruments.profiles import CODES_ROW, NAMES_ROW, OLINK_ID
from gnies_core.reading.tables.names import plain
from gnies_core.reading.tables.sheet import Sheet
from gnies_core.wording import listing

UNIT = re.compile(
    r"[\[({].*[\])}]|\d+ ?nm|m?volts?|amps?|percent|celsius|grams?|seconds|minutes|hours"
    r"|[%‰°-].{0,3}|.*[^\W\d]/[^\W\d].*|.{0,4}[²³]|units?|a\.? ?u\.?|arb.*"
    r"|r[fl]u|mfi|od"
    r"|[kmµμunpfcd]?(?:g|l|m|s|v|w|hz|pa|mol|da|bar|rad)|counts?|cells|events|sec|min|hr?s?|days?"
    r"|years?|deg.*|pp[mb]|cp[ms]|rpm|bpm|mmhg|i?u|ct|ratio|fold|text|eur|usd|pcs|[kmµμun]a",
    re.IGNORECASE,
)
_ACCESSION = re.compile(r"[A-Z]\d[A-Z\d]{3}\d")


def find_header(sheet: Sheet, above: np.ndarray, data: np.ndarray) -> int | None:
    """Among the rows ``above`` some ``data`` rows, the last that names most of their columns."""
    occupied = (sheet.kinds[data] != Kind.EMPTY).mean(axis=0) > 0.3
    least = max(min(2, occupied.sum()), occupied.sum() / 2)
    candidates = [
        row
        for row in above[sheet.is_label[above]].tolist()
        if sheet.filled[row] >= least and _names_in(sheet, row, occupied) >= min(least, 2) - 1
    ]
    if not candidates:
        return None
    labels = {row: plain(sheet.first_word(row)) for row in candidates}
    if any(map(CODES_ROW.fullmatch, labels.values())):
        for row in (row for row, label in labels.items() if NAMES_ROW.fullmatch(label)):
            return row
    row = candidates.pop()
    if _are_codes(sheet, row, OLINK_ID):
        named = (own for own in reversed(candidates) if not _are_codes(sheet, own, _ACCESSION))
        return next((own for own in named if _names_in(sheet, own, sheet.measured) > 1), row)
    while candidates and _describes(sheet, row, candidates[-1], occupied):
        row = candidates.pop()
    return row


def _are_codes(sheet: Sheet, row: int, code: re.Pattern[str]) -> bool:
    words = [word for word in sheet.words(row, sheet.measured) if word]
    return sum(bool(code.fullmatch(word)) for word in words) * 2 > len(words)


def _names_in(sheet: Sheet, row: int, columns: np.ndarray) -> int:
    return len(set(sheet.words(row, columns)) - {""})


def _describes(sheet: Sheet, lower: int, upper: int, occupied: np.ndarray) -> bool:
    """Whether the lower row only adds units or the like to names in the upper one."""
    surplus = _names_in(sheet, upper, occupied) - _names_in(sheet, lower, occupied)
    if sheet.filled[upper + 1 : lower].any():
        return False
    if is_units(sheet, lower):
        return surplus >= -1 and _names_in(sheet, upper, sheet.measured) * 2 > sheet.measured.sum()
    return surplus > 0 and lower == upper + 1


def is_units(sheet: Sheet, row: int) -> bool:
    words = [word for word in sheet.words(row, sheet.measured) if word]
    return sum(bool(UNIT.fullmatch(word)) for word in words) > 0.6 * len(words)


def numbers_are_names(sheet: Sheet, row: int, data: np.ndarray) -> bool:
    """Whether a first row with numbers is a header: wavelengths, years, or 0, 1, 2."""
    numbered = sheet.kinds[row] == Kind.NUMBER
    values, below = sheet.cells[row, numbered], sheet.cells[data][:, numbered]
    if sheet.texts[row] or _labels_a_column_of_repeats(sheet, row, data):
        return True
    steps = np.diff(values)
    if len(values) < 2 or not ((steps > 0).all() or (steps < 0).all()):
        return False
    whole = (values % 1 == 0).all() and (below % 1 > 0).mean() > 0.7
    even = np.allclose(steps, steps[0])
    return bool((whole and (even or len(values) > 3)) or (even and len(values) > 4))


def _labels_a_column_of_repeats(sheet: Sheet, row: int, data: np.ndarray) -> bool:
    for j in np.flatnonzero(sheet.kinds[row] >= Kind.TEXT):
        column = sheet.cells[row:, j].view(np.int64)
        repeats = len(np.unique(column[1 : len(data) + 1])) * 3 <= len(data)
        if repeats and (column == column[0]).sum() == 1:
            return True
    return False


def column_names(sheet: Sheet, header: int, body: np.ndarray) -> list[str]:
    names = _aligned(sheet, header, body)
    names[0] = re.sub(r"^# +(?=\S)(?!of\b)", "", names[0])  # numpy writes its header as a comment
    around = map(sheet.first_word, range(max(0, header - 3), min(header + 4, body[0])))
    if NAMES_ROW.fullmatch(plain(names[0])) and any(CODES_ROW.fullmatch(plain(w)) for w in around):
        return ["sample", *names[1:]]  # the first cell labels the row, not its column
    if header > 0 and sheet.filled[header - 1] >= 2 and not sheet.numbers[header - 1]:
        names = _with_groups(names, sheet.words(header - 1), sheet.measured)
    if completes_header(sheet, header, body):
        names = _with_second_row(names, sheet.words(header + 1))
    return names


def completes_header(sheet: Sheet, header: int, body: np.ndarray) -> bool:
    names = sheet.words(header)
    is_words = header + 1 < body[0] and not sheet.numbers[header + 1]
    return is_words and _with_second_row(names, sheet.words(header + 1)) != names


def _with_groups(names: list[str], above: list[str], measured: np.ndarray) -> list[str]:
    """Repeated names are told apart by the group names above them, which span columns."""
    times, group, full = Counter(names), "", []
    repeats = any(name and number > 1 for name, number in times.items())
    for j, (name, upper) in enumerate(zip(names, above, strict=True)):
        group = upper or group
        full.append(f"{group} {name}".strip() if name and times[name] > 1 else name)
        if not name and (repeats or (measured[j] and not above[0])):  # merged over both rows
            full[-1] = upper
    return full


def _with_second_row(names: list[str], below: list[str]) -> list[str]:
    """A name that spans several columns is completed by the words under it."""
    full, start = list(names), None
    for j, (name, lower) in enumerate(zip(names, below, strict=True)):
        if name or not lower:
            start = j if name and lower else None
        elif start is None:
            full[j] = "" if UNIT.fullmatch(lower) else lower
        else:
            full[start], full[j] = (f"{names[start]} {below[k]}" for k in (start, j))
    return full


def _aligned(sheet: Sheet, header: int, body: np.ndarray) -> list[str]:
    """In text, a line with more fields than the header may have its values in wrong columns."""
    names, fields = sheet.words(header), sheet.grid.fields
    if fields is None:
        return names
    width, usual = int(fields[header]), int(np.median(fields[body]))
    if sheet.grid.spaced and width > fields[body].max():
        if width == usual + 1 and names[0] in ("#", "%"):
            return [*names[1:], ""]
        raise DataError(
            f"The header has {width} words for {usual} columns, and spaces separate the columns. "
            "Remove the spaces inside names, or save the file with tabs or commas."
        )
    if usual == width + 1 and _starts_with_row_names(sheet, body, width):
        sheet.remarks.note(
            "The header is one field short, as R writes it, so the first column holds row names."
        )
        names, width = ["", *names[:-1]], width + 1
    overflowing = body[(sheet.kinds[body, width:] == Kind.NUMBER).any(axis=1)]
    if len(overflowing):
        row = overflowing[0]
        raise DataError(
            f"Row {row + 1} has {fields[row]} fields but the header has {width}, so its values "
            f"({listing(filter(None, sheet.words(row)), 4)}) may be in the wrong columns. Look for "
            "a separator inside a number or name, or add the missing column names."
        )
    return names


def _starts_with_row_names(sheet: Sheet, body: np.ndarray, width: int) -> bool:
    first = sheet.cells[body, 0]
    is_unique = len(np.unique(first.view(np.int64))) == len(first)
    return is_unique and not (first % 1 > 0).any() and bool(sheet.kinds[body, width].any())
