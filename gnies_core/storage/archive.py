"""The saved file: a zip of a JSON document, a NumPy array per condition and the original files."""

import io
import json
import lzma
import math
import os
import zipfile
import zlib
from functools import partial
from pathlib import Path
from tokenize import TokenError
from typing import IO, BinaryIO

import numpy as np

from gnies_core import __version__
from gnies_core.data.limits import MAX_BYTES
from gnies_core.disk.atomic import replacing
from gnies_core.errors import DataError
from gnies_core.storage.analysis import Analysis
from gnies_core.storage.entry import Entry

SUFFIX = ".gnies"
Location = str | os.PathLike[str]

FORMAT = 3  # the newest that this release reads

_DOCUMENT = "analysis.json"
_SAMPLE = "samples/{}.npy"
_FILE = "files/{}"  # numbered, so that no name of the user's becomes a path
_FIRST_NAME_AT = 30  # the length of a zip member's fixed header
_MAX_DOCUMENT_BYTES = 1 << 28
_MAX_UNPACKED_BYTES = 5 * MAX_BYTES  # a digit and a comma of text become eight bytes
# What zipfile and its decompressors raise on broken bytes.
_UNREADABLE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)


def save_analysis(analysis: Analysis, path: Location) -> None:
    """Write an analysis. If that fails, a file that was already at ``path`` stays as it was."""
    with replacing(path) as file:
        _write(analysis, file)


def to_bytes(analysis: Analysis) -> bytes:
    file = io.BytesIO()
    _write(analysis, file)
    return file.getvalue()


def open_analysis(source: Location | bytes) -> Analysis:
    """Read a saved analysis from a path or from the file's bytes. Nothing is fitted again.

    Raises:
        DataError: The file is missing, is not an analysis, is damaged or has a newer format.
    """
    if isinstance(source, bytes):
        return _read(io.BytesIO(source), "This file")
    try:
        with Path(source).open("rb") as file:
            return _read(file, f"'{source}'")
    except OSError as error:
        reason = error.strerror or error
        raise DataError(f"'{source}' could not be opened: {reason}. Check the path.") from None


def is_analysis(path: Location) -> bool:
    """Whether a file is meant to be a saved analysis, even a damaged one."""
    if Path(path).suffix.lower() == SUFFIX:
        return True
    try:
        if not Path(path).is_file():
            return False
        with Path(path).open("rb") as file:
            return _starts_like_analysis(file)
    except OSError:
        return False


def _starts_like_analysis(file: BinaryIO) -> bool:
    file.seek(0)
    start = file.read(_FIRST_NAME_AT + len(_DOCUMENT))
    return start.startswith(b"PK") and start.endswith(_DOCUMENT.encode())


def _write(analysis: Analysis, file: BinaryIO) -> None:
    """ZipInfo's date is fixed, so the same analysis always gives the same bytes."""
    from gnies_core.storage.encoding import encode  # loads the compiled search

    analysis = analysis.within()
    content = encode(analysis)
    document = json.dumps(content, separators=(",", ":"), allow_nan=False, default=np.generic.item)
    if len(document) > _MAX_DOCUMENT_BYTES:  # never write what would not open
        raise DataError("This analysis is too large to save. Use fewer bootstrap runs.")
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_DOCUMENT), document, zipfile.ZIP_DEFLATED)
        for e, sample in enumerate(analysis.dataset.samples):
            member = zipfile.ZipInfo(_SAMPLE.format(e))
            member.file_size = sample.nbytes  # lets zipfile decide whether it needs ZIP64
            with archive.open(member, "w") as stream:
                rows = np.ascontiguousarray(sample, "<f8")
                np.lib.format.write_array(stream, rows, version=(1, 0), allow_pickle=False)
        for k, (_, original) in enumerate(analysis.files):
            archive.writestr(zipfile.ZipInfo(_FILE.format(k)), original, zipfile.ZIP_DEFLATED, 1)


class _NewerFormat(Exception):
    pass


def _read(file: BinaryIO, name: str) -> Analysis:
    from gnies_core.storage.decoding import decode  # loads the compiled search

    recognised = _starts_like_analysis(file)
    try:
        with zipfile.ZipFile(file) as archive:
            recognised = recognised or _DOCUMENT in archive.namelist()
            return decode(_document(archive), partial(_sample, archive), partial(_file, archive))
    except _NewerFormat as newer:
        raise DataError(
            f"{name} was saved in format {newer} by a newer GnIES Explorer. This is version "
            f"{__version__}, which reads formats up to {FORMAT}. Update GnIES Explorer to open it."
        ) from None
    except _UNREADABLE:
        fault = "it is cut short or its bytes have changed"
    except (ValueError, OverflowError) as error:
        fault = str(error).rstrip(".")
    if not recognised:
        raise DataError(
            f"{name} is not a saved analysis, or is damaged. Choose a {SUFFIX} file that the page "
            "'Save and share' or the command 'gnies-explorer fit --save' wrote."
        )
    raise DataError(f"{name} is damaged: {fault}. Use another copy, or save the analysis again.")


def _document(archive: zipfile.ZipFile) -> Entry:
    member = _member(archive, _DOCUMENT)
    unpacked = sum(info.file_size for info in archive.infolist())
    if member.file_size > _MAX_DOCUMENT_BYTES or unpacked > _MAX_UNPACKED_BYTES:
        raise ValueError("it unpacks to more than any analysis can hold")
    try:
        document = Entry(json.loads(archive.read(member)))
    except ValueError:
        raise ValueError(f"{_DOCUMENT} is not valid JSON") from None
    number = document["format"].whole()
    if number > FORMAT:
        raise _NewerFormat(number)
    return document if number > 0 else document["format"].refuse("a known format")


def _sample(archive: zipfile.ZipFile, condition: int) -> np.ndarray:
    member = _member(archive, _SAMPLE.format(condition))
    with archive.open(member) as stream:
        if not _holds_table(stream, member.file_size):
            raise ValueError(f"{member.filename} is not a table of numbers")
        stream.seek(0)
        return np.ascontiguousarray(np.lib.format.read_array(stream, allow_pickle=False))


def _file(archive: zipfile.ZipFile, number: int) -> bytes:
    member = _member(archive, _FILE.format(number))
    if member.file_size > MAX_BYTES:
        raise ValueError(f"{member.filename} is larger than any file that can be read")
    return archive.read(member)


def _holds_table(stream: IO[bytes], size: int) -> bool:
    """Checked before reading, since NumPy reserves whatever memory the header asks for."""
    try:
        np.lib.format.read_magic(stream)
        shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
    except (ValueError, SyntaxError, TypeError, TokenError):
        return False
    return dtype == "<f8" and len(shape) == 2 and 8 * math.prod(shape) == size - stream.tell()


def _member(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    try:
        return archive.getinfo(name)
    except KeyError:
        raise ValueError(f"{name} is missing") from None
