"""Files and folders on disk as the app would get them in an upload, for saving."""

import io
import os
import zipfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from gnies_core.reading.formats.sources import blaming, gather
from gnies_core.reading.remarks import Remarks


def original_files(paths: Sequence[str | os.PathLike[str]]) -> tuple[tuple[str, bytes], ...]:
    """A folder becomes a zip of its data files. Names hold only what the reader uses."""
    places = list(map(Path, paths))
    stems = Counter(path.stem for path in places)
    files = []
    for path in places:
        name = path.name or path.resolve().name
        if stems[path.stem] > 1 and path.parent.name:  # then the folder names the condition
            name = f"{path.parent.name}/{name}"
        name = name.encode(errors="surrogateescape").decode(errors="replace")
        with blaming(name):
            files.append(
                (f"{name}.zip", _zipped(path)) if path.is_dir() else (name, path.read_bytes())
            )
    return tuple(files)


def _zipped(folder: Path) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for source in gather(folder, Remarks()):
            name = "/".join(source.path.parts[len(folder.parts) :])
            with source.open() as stream:
                archive.writestr(zipfile.ZipInfo(name), stream.read())
    return content.getvalue()
