"""The finished trials of a study, on disk, so that it resumes after an interruption."""

import json
from pathlib import Path

from gnies_core import __version__
from gnies_core.errors import DataError
from gnies_core.studies.trial import Row


class Journal:
    """A line of JSON that says what is being run, then one line for each finished trial."""

    def __init__(self, path: Path, study: str, seed: int) -> None:
        self._path = path
        self._header = {"study": study, "seed": seed, "version": __version__}

    def read(self) -> list[Row]:
        """The rows so far. A last line cut short by the interruption is taken off the file."""
        content = self._path.read_bytes() if self._path.exists() else b""
        whole = content[: content.rfind(b"\n") + 1]
        if not whole:
            self._path.write_text(json.dumps(self._header) + "\n", encoding="utf-8")
            return []
        rows = self._parse(whole)
        with self._path.open("r+b") as file:
            file.truncate(len(whole))
        return rows

    def add(self, rows: list[Row]) -> None:
        with self._path.open("a", encoding="utf-8") as file:
            file.write(json.dumps(rows) + "\n")

    def _parse(self, content: bytes) -> list[Row]:
        fix = "Choose another output folder, or delete that file to start again."
        try:
            header, *trials = map(json.loads, content.splitlines())
            rows = [dict(row) for trial in trials for row in trial]
        except (TypeError, ValueError):
            raise DataError(f"{self._path} is damaged. {fix}") from None
        if header != self._header:
            raise DataError(f"{self._path} is from another study, seed or version: {header}. {fix}")
        return rows
