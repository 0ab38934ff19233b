"""Paths, uploads, folders and zips, as a flat list of files within the size limit."""

import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from gnies_core.data.limits import MAX_BYTES
from gnies_core.errors import DataError, Stopped
from gnies_core.reading.formats.signatures import way_to_export
from gnies_core.reading.remarks import OverLimit, Remarks
from gnies_core.wording import listing, quote

SUFFIXES = (
    *("csv", "tsv", "txt", "tab", "dat", "fcs", "lmd", "parquet", "pq"),
    *("xlsx", "xlsm", "xlsb", "xls", "ods", "pzfx", "sav", "zsav", "dta", "h5ad", "h5", "mtx"),
)
_GZIP = b"\x1f\x8b"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


class Upload(NamedTuple):
    name: str
    content: bytes


class Source(NamedTuple):
    path: PurePosixPath
    size: int  # unpacked
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    bundled: bool = False  # found in a folder or zip, where unrelated files are to be expected
    companions: tuple["Source", ...] = ()  # of a matrix: the lists of its genes and of its cells

    def head(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Name the file in every error, and turn whatever a parser raises into a `DataError`."""
    try:
        yield
    except DataError as error:
        if not str(error).startswith(quote(name)):
            error.args = (f"{quote(name)}: {error}",)
        raise
    except (KeyboardInterrupt, SystemExit, Stopped):
        raise
    except MemoryError:
        raise OverLimit(
            f"{quote(name)} does not fit in this computer's memory. Export fewer rows or columns."
        ) from None
    except PermissionError:
        raise DataError(f"{quote(name)} is locked. Close it, or check its permissions.") from None
    except BaseException as error:  # a panic in a Rust parser is not an Exception
        raise DataError(f"{quote(name)} cannot be read. {_cause(error)}") from error


def _cause(error: BaseException) -> str:
    """Only a failed check of the file's own structure shows that it is damaged."""
    said = f"{type(error).__name__} {error}".lower()
    if "password" in said or "encrypted" in said:
        return "It is protected by a password. Save a copy without one."
    if isinstance(error, NotImplementedError) and "compression" in said:
        return "It is packed by a method that is not supported here. Unpack it first."
    if isinstance(error, zipfile.BadZipFile | gzip.BadGzipFile | zlib.error | EOFError):
        return "It is damaged or cut short. Copy or download it again."
    return (
        "It may be cut short, or use a feature that is not supported here. If it still opens in "
        f"the program that saved it, export the table as CSV. The error was {quote(error)}."
    )


def gather(files: Any, remarks: Remarks) -> list[Source]:
    single = isinstance(files, str | bytes | os.PathLike | Upload) or not isinstance(
        files, Iterable
    )
    sources = []
    for file in [files] if single else files:
        for source in _locate(file, remarks):
            with blaming(source.path.name):
                sources += _unzip(source, remarks)
            require_size(sum(found.size for found in sources))
    if not sources:
        raise DataError("No files were given. Choose at least one.")
    return sources


def require_size(size: int) -> None:
    if size > MAX_BYTES:
        raise OverLimit(
            f"The data unpack to {size / MAX_BYTES:.2f} GB or more, and the limit is 1 GB. "
            "Use fewer files, or export fewer rows or columns."
        )


def _locate(file: Any, remarks: Remarks) -> list[Source]:
    if isinstance(file, Upload):
        return [
            Source(PurePosixPath(file.name), len(file.content), lambda: io.BytesIO(file.content))
        ]
    if not isinstance(file, str | os.PathLike):
        raise DataError(f"Give a list of paths to files or folders; got {type(file).__name__}.")
    path = Path(file)
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises for names that are too long)
        inside = {child.relative_to(path).as_posix(): child for child in path.rglob("*")}
        names = [name for name, child in inside.items() if child.is_file()]
        chosen = _data_files(names, path.name, (*SUFFIXES, "zip", "gz"), remarks)
        return [_on_disk(inside[name])._replace(bundled=True) for name in chosen]
    if not os.path.isfile(path):  # noqa: PTH113
        raise DataError(f"There is no file or folder '{path}'. Check the name.")
    return [_on_disk(path)]


def _on_disk(path: Path) -> Source:
    # A name that is not valid Unicode could be neither shown nor saved.
    name = path.as_posix().encode(errors="surrogateescape").decode(errors="replace")
    return Source(PurePosixPath(name), path.stat().st_size, lambda: path.open("rb"))


def _unzip(source: Source, remarks: Remarks) -> list[Source]:
    if source.head(2) == _GZIP:
        return [_gunzip(source)]
    if source.head(4) not in (b"PK\x03\x04", b"PK\x05\x06") or way_to_export(source.path.name):
        return [source]
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        sizes = {item.filename: item.file_size for item in archive.infolist() if not item.is_dir()}
    if _WORKBOOK_PARTS & sizes.keys():
        return [source._replace(size=sum(sizes.values()))]
    folder = source.path.with_suffix("")
    members = [
        Source(folder / name.replace("\\", "/"), sizes[name], partial(_member, source, name), True)
        for name in _data_files(list(sizes), source.path.name, (*SUFFIXES, "gz"), remarks)
    ]
    for k, own in enumerate(members):
        if own.path.suffix.lower() == ".gz" and own.head(2) == _GZIP:
            require_size(sum(member.size for member in members))
            members[k] = _gunzip(own)
    return members


def _gunzip(source: Source) -> Source:
    """The size is counted, since gzip states it only modulo 4 GB."""
    size = 0
    with _inflated(source) as stream:
        while block := stream.read(1 << 22):
            require_size(size := size + len(block))
    path = source.path.with_suffix("") if source.path.suffix.lower() == ".gz" else source.path
    return source._replace(path=path, size=size, open=partial(_inflated, source))


@contextmanager
def _inflated(source: Source) -> Any:
    with source.open() as stream, gzip.open(stream) as inflated:
        yield inflated


@contextmanager
def _member(source: Source, name: str) -> Any:
    with source.open() as stream, zipfile.ZipFile(stream) as archive, archive.open(name) as member:
        yield member


def _data_files(
    names: list[str], bundle: str, suffixes: tuple[str, ...], remarks: Remarks
) -> list[str]:
    visible = sorted((name for name in names if not _is_clutter(name)), key=_natural_order)
    others = [name for name in visible if name.rpartition(".")[2].lower() not in suffixes]
    if len(others) == len(visible):
        found = f"only {listing(others, 3)}" if others else "no files"
        raise DataError(
            f"{quote(bundle)} holds {found}. Give CSV, Excel, FCS or Parquet files, and unpack "
            f"any archive inside it. {next(filter(None, map(way_to_export, others)), '')}".strip()
        )
    if others:
        remarks.note(f"Skipped {listing(others)} in {quote(bundle)}: only tables are read.")
    return [name for name in visible if name.rpartition(".")[2].lower() in suffixes]


def _is_clutter(name: str) -> bool:
    """What macOS, Office and version control leave beside the user's files."""
    return any(part.startswith((".", "~$", "__MACOSX")) for part in PurePosixPath(name).parts)


def _natural_order(name: str) -> list[Any]:
    parts = re.split(r"([0-9]{1,18})", name.casefold())
    return [int(part) if position % 2 else part for position, part in enumerate(parts)]
