"""Taking out the light that spills from one channel into another."""

import re

import numpy as np

from gnies_core.reading.formats.fcs.keywords import Description
from gnies_core.reading.formats.spelling import parse_number
from gnies_core.reading.formats.table import Context
from gnies_core.reading.methods import COMPENSATED

_ROWS_PER_BLOCK = 1 << 14
_MATRIX_KEYS = ("spillover", "spill", "comp")
_COULTER = re.compile(r"dfc\d+to\d+")
_NO_FLUORESCENCE = re.compile(r"(?:fsc?|ssc?|time|hdr|event)(?![a-z])", re.IGNORECASE)
_NOT_APPLIED = "No compensation was applied"
_ON_THE_INSTRUMENT = (
    _NOT_APPLIED + " here: the file's {} keywords record the compensation that was set on the "
    "instrument, so the values were taken as compensated already."
)


def compensate(cells: np.ndarray, file: Description, context: Context) -> None:
    """With the file's own matrix, unless the user declines. One note says what happened."""
    remarks, wanted = context.remarks, context.choices.compensate
    names = [channel.name for channel in file.channels]
    stored = next(filter(None, map(file.keywords.get, _MATRIX_KEYS)), None)
    if any(name.startswith(("Comp-", "FJComp-")) for name in names):
        return remarks.note(f"{_NOT_APPLIED}: the channels are compensated already.")
    if not stored:
        if any(_COULTER.fullmatch(k) and parse_number(v, False) for k, v in file.keywords.items()):
            return remarks.note(_ON_THE_INSTRUMENT.format("$DFCiTOj"))
        remarks.note(f"{_NOT_APPLIED}: the file has no spillover matrix.")
        return remarks.note(
            "If the data were not compensated before, spillover can look like a link."
        )
    try:
        listed, matrix = _matrix(stored)
        # By FCS 3.0, $COMP holds percentages that were subtracted. Programs put spillover there.
        if matrix.any() and not matrix.diagonal().any():
            return remarks.note(_ON_THE_INSTRUMENT.format("$COMP"))
        if not (matrix - np.diag(matrix.diagonal())).any():
            return remarks.note(f"{_NOT_APPLIED}: the file's spillover matrix changes nothing.")
        channels = _positions(listed, len(matrix), names)
        unmixing = _unmixing(matrix, is_named=bool(listed))
    except (ValueError, IndexError):
        return remarks.note(f"{_NOT_APPLIED}: the spillover matrix is not usable.")
    if wanted is False:
        return remarks.note(f"{_NOT_APPLIED}, by your choice.")
    for start in range(0, len(cells), _ROWS_PER_BLOCK):
        block = cells[start : start + _ROWS_PER_BLOCK]
        block[:, channels] = block[:, channels] @ unmixing
    return remarks.ask(
        f"{COMPENSATED}, with the spillover matrix in the file.",
        {"Compensate": {"compensate": True}, "Leave it as stored": {"compensate": False}},
        settled=wanted,
    )


def _matrix(stored: str) -> tuple[list[str], np.ndarray]:
    """The keyword lists the size, then the channels (but not in $COMP), then the matrix."""
    size, *rest = (part.strip() for part in stored.strip(", ").split(","))
    first = len(rest) - int(size) ** 2
    matrix = np.array(rest[first:], float).reshape(int(size), int(size))
    if first not in (0, int(size)) or not np.isfinite(matrix).all():
        raise ValueError(stored)
    return rest[:first], matrix


def _positions(listed: list[str], size: int, names: list[str]) -> list[int]:
    if listed:  # by name, or by number
        return [names.index(name if name in names else names[int(name) - 1]) for name in listed]
    colours = [j for j, name in enumerate(names) if not _NO_FLUORESCENCE.match(name)]
    if size not in (len(names), len(colours)):
        raise ValueError(size)
    return colours if size == len(colours) else list(range(size))


def _unmixing(matrix: np.ndarray, is_named: bool) -> np.ndarray:
    if np.allclose(matrix.diagonal(), 100):
        matrix = matrix / 100
    is_inverted = not is_named and matrix.sum() < matrix.trace()  # no light spills negatively
    return matrix if is_inverted else np.linalg.inv(matrix)
