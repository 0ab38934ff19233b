"""What the user can decide about reading files. ``None`` leaves a decision to the reader."""

import codecs
import math
from dataclasses import asdict, dataclass, fields
from typing import Any

from gnies_core.data.gates import Gate
from gnies_core.data.transforms import TRANSFORMS
from gnies_core.errors import DataError

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
DECIMAL_MARKS = {".": "point", ",": "comma"}
FILE_OR_SHEET = "(file or sheet)"  # stands for a table's name among the condition columns
WITHOUT_NUMBER = " (without its number)"  # after a column's name: ctrl_1 and ctrl_2 become ctrl
GAP_RULES = {
    "drop": "Drop the rows with gaps",
    "leave_out": "Leave out the variables with gaps",
    "half_limit": "Use half the limit for values below it",
    "half_minimum": "Fill gaps with half the smallest value",
    "median": "Fill gaps with the condition's median",
    "keep": "Keep the rows with their gaps",
}

Names = tuple[str, ...]
Renaming = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Choices:
    """Columns and conditions go by the names that they have before any renaming."""

    # How files become tables.
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None  # counted from 1; 0 means that there is none
    transposed: bool | None = None
    reshape: bool | None = None  # long tables, side-by-side blocks and labelled sections
    missing_codes: bool | None = None  # whether -999 and the like mean a missing value
    compensate: bool | None = None
    tables: Names | None = None  # which files, sheets or stacked tables to use
    # How tables become a data set.
    condition: Names | None = None  # the columns that define it; () means a single condition
    conditions: Names | None = None  # the ones to keep
    variables: Names | None = None
    condition_names: Renaming = ()  # conditions that get the same name are merged
    variable_names: Renaming = ()
    transform: str | None = None
    cofactor: float | None = None
    transformed: Names | None = None  # the variables to transform; by default all
    leave_out: Names | None = None  # columns that are no variables
    replicate: Names | None = None  # the columns that name the animal or donor; () means none
    paired: bool | None = None  # whether one label in several conditions is one donor
    samples: tuple[Names, ...] = ()  # a sample sheet typed by the user, with its header
    gates: tuple[Gate, ...] = ()
    gaps: str | None = None  # one of GAP_RULES
    # More on how files become tables.
    measure: str | None = None  # which of several values for each sample and variable
    sample_sheet: bool | None = None  # whether to look for one among the files
    exclusions: bool | None = None  # whether to act on Omit columns, and leave out blanks
    data_start: str | None = None  # of an FCS file that contradicts itself: header or text
    # The design.
    factors: Names | None = None  # the columns that say what was changed; () declines any
    covariates: Names | None = None  # the columns that are only adjusted for
    measured: Names | None = None  # variables, whatever their names and values suggest
    technical_repeats: bool | None = None  # whether the rows of one replicate are to be averaged
    # More on how files become tables.
    ratings: Names | None = None  # labelled columns of SPSS or Stata whose codes are measurements
    blanks: str | None = None  # which blanks and standards to leave out: clear, suspected or none

    def __post_init__(self) -> None:
        for name in _LISTS:
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _names(name, getattr(self, name)))
        for name in ("condition_names", "variable_names"):
            object.__setattr__(self, name, _renaming(name, getattr(self, name)))
        object.__setattr__(self, "gates", tuple(map(Gate.of, _items("gates", self.gates))))
        object.__setattr__(self, "samples", _sheet(self.samples))
        _require(isinstance(self.measure, str | None), "measure", "a name", self.measure)
        for name, allowed in _ALLOWED.items():
            value = getattr(self, name)
            _require(value in (None, *allowed), name, f"one of {tuple(allowed)}", value)
        row, cofactor = self.header_row, self.cofactor
        _require(row is None or (type(row) is int and row >= 0), "header_row", "0 or more", row)
        positive = isinstance(cofactor, int | float) and 0 < cofactor < math.inf
        _require(cofactor is None or positive, "cofactor", "a positive number", cofactor)
        known = self.encoding is None or _is_text_encoding(self.encoding)
        _require(known, "encoding", "a name such as 'utf-8' or 'cp1252'", self.encoding)

    @property
    def of_format(self) -> "Choices":
        """Only the choices that decide how files become tables."""
        return Choices(**{name: getattr(self, name) for name in _FORMAT})

    def to_json(self) -> dict[str, Any]:
        """The choices that were made, as plain dicts, lists, strings and numbers."""
        made = {key: value for key, value in asdict(self).items() if value != getattr(_NONE, key)}
        return {key: _plain(key, value) for key, value in made.items()}

    @classmethod
    def from_json(cls, stored: Any) -> "Choices":
        _require(isinstance(stored, dict), "The reading choices", "a JSON object", stored)
        known = [field.name for field in fields(cls)]
        for key in stored:
            _require(key in known, "A reading choice", f"one of {', '.join(known)}", key)
        return cls(**stored)


_LISTS = (
    *("tables", "condition", "conditions", "variables", "transformed", "leave_out", "replicate"),
    *("factors", "covariates", "measured", "ratings"),
)
_SWITCHES = ("transposed", "reshape", "missing_codes", "compensate", "sample_sheet", "exclusions")
_FORMAT = (
    *("encoding", "separator", "decimal", "header_row", "tables", "measure", "data_start"),
    *("ratings", "blanks"),
    *_SWITCHES,
)
_ALLOWED: dict[str, Any] = {
    "separator": SEPARATORS,
    "decimal": DECIMAL_MARKS,
    **dict.fromkeys((*_SWITCHES, "paired", "technical_repeats"), (True, False)),
    "gaps": GAP_RULES,
    "data_start": ("header", "text"),
    "blanks": ("clear", "suspected", "none"),
    "transform": TRANSFORMS,
}


def _require(holds: bool, name: str, expected: str, value: object) -> None:
    if not holds:
        raise DataError(f"{name} must be {expected}; got {value!r}.")


def _items(name: str, value: Any) -> list[Any]:
    items = [value] if isinstance(value, str | Gate) else value
    _require(hasattr(items, "__iter__"), name, "a name or a list of names", value)
    return list(items)


def _names(name: str, value: Any) -> Names:
    return tuple(dict.fromkeys(map(str, _items(name, value))))


def _sheet(value: Any) -> tuple[Names, ...]:
    rows = tuple(tuple(map(str, _items("samples", row))) for row in _items("samples", value))
    is_table = len(rows) > 1 and len(set(map(len, rows))) == 1 and len(rows[0]) > 1
    _require(not rows or is_table, "samples", "a header and rows of the same length", value)
    return rows


def _renaming(name: str, value: Any) -> Renaming:
    try:
        pairs = {str(old): str(new).strip() for old, new in dict(value).items()}
    except (TypeError, ValueError):
        raise DataError(f"{name} must map old names to new ones; got {value!r}.") from None
    return tuple((old, new) for old, new in pairs.items() if new and new != old)


def _is_text_encoding(name: Any) -> bool:
    try:
        codecs.lookup(name)
        "a".encode(name)  # refuses codecs such as "hex", which are not for text
    except (LookupError, TypeError, ValueError):
        return False
    return True


def _plain(key: str, value: Any) -> Any:
    if key.endswith("_names"):
        return dict(value)
    return [_plain(key, item) for item in value] if isinstance(value, tuple) else value


_NONE = Choices()
