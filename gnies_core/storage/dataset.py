"""All of a data set but its measurements, as JSON and back."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from gnies_core.data.dataset import Dataset, Transform
from gnies_core.data.limits import MAX_BYTES, MAX_CELLS, MAX_DATA_CONDITIONS
from gnies_core.data.replicates import Samples
from gnies_core.data.transforms import TRANSFORMS
from gnies_core.storage.entry import Entry
from gnies_core.wording import quote

if TYPE_CHECKING:
    import pandas as pd

Json = dict[str, Any]

# By the name in the file: how to read one value, and the column's type in pandas.
_COLUMN_TYPES: dict[str, tuple[Callable[[Entry], Any], str]] = {
    "text": (Entry.text, "str"),
    "number": (Entry.number, "float64"),
    "whole": (Entry.integer, "int64"),
    "flag": (Entry.flag, "bool"),
}
# The only record of a transform in files of release 0.1.0, whose wording can no longer change.
_OLD_NOTE = re.compile(
    r"Each value was replaced by (?:its natural logarithm|arcsinh\(value / ([0-9.e+-]+)\)), "
    r"in (.*)\.",
    re.DOTALL,
)


def encode_dataset(dataset: Dataset) -> Json:
    design, position = dataset.design, {name: j for j, name in enumerate(dataset.variables)}
    return {
        "variables": list(dataset.variables),
        "conditions": list(dataset.conditions),
        "notes": list(dataset.notes),
        "replicates": [_encode_labels(labels) for labels in dataset.replicates or []] or None,
        "technical_repeats": dataset.technical_repeats,
        "design": None if design is None else [_encode_column(design[name]) for name in design],
        "covariates": list(dataset.covariates),
        "transforms": [
            {
                "kind": kind,
                "cofactor": None if cofactor is None else float(cofactor),
                "variables": [position[name] for name in names if name in position],
            }
            for kind, cofactor, names in dataset.transforms
        ],
        "condition_column": dataset.condition_column,
        "replicate_column": dataset.replicate_column,
        "row_noun": dataset.row_noun,
        "housing": dataset.housing,
        "left_out": list(dataset.left_out),
    }


def decode_dataset(data: Entry, read_sample: Callable[[int], np.ndarray]) -> Dataset:
    variables = _distinct_names(data["variables"], MAX_CELLS)
    conditions = _distinct_names(data["conditions"], MAX_DATA_CONDITIONS)
    samples = [read_sample(e) for e in range(len(conditions))]
    if any(sample.shape[1] != len(variables) for sample in samples):
        raise ValueError("its measurements do not have one column per variable")
    sizes, notes = list(map(len, samples)), data["notes"].texts()
    design = data.get("design").optional(lambda entry: _design(entry, sum(sizes)))
    columns = [] if design is None else list(design)
    covariates = data.get("covariates").optional(
        lambda names: names.each(lambda name: name.one_of(columns))
    )
    transforms = data.get("transforms").optional(
        lambda entry: entry.each(lambda done: _transform(done, variables))
    )
    return Dataset(
        variables,
        conditions,
        samples,
        notes,
        replicates=data.get("replicates").optional(
            lambda entry: list(map(_labels, entry.items(len(sizes)), sizes))
        ),
        technical_repeats=data.get("technical_repeats").optional(Entry.flag),
        design=design,
        covariates=tuple(covariates or ()),
        transforms=tuple(_noted_transforms(notes, variables) if transforms is None else transforms),
        condition_column=data.get("condition_column", "condition").text(),
        replicate_column=data.get("replicate_column").optional(Entry.text),
        row_noun=data.get("row_noun", "row").text(),
        housing=data.get("housing", "").text(),
        left_out=tuple(data.get("left_out", []).texts()),
    )


def _distinct_names(entry: Entry, most: int) -> list[str]:
    names = entry.texts()
    if not 0 < len(set(names)) == len(names) <= most:
        entry.refuse(f"a list of 1 to {most} distinct names")
    return names


def _transform(entry: Entry, variables: list[str]) -> Transform:
    kind = entry["kind"].one_of(TRANSFORMS)
    names = entry["variables"].each(lambda j: variables[j.whole(below=len(variables))])
    return Transform(kind, None if kind == "log" else entry["cofactor"].positive(), tuple(names))


def _noted_transforms(notes: list[str], variables: list[str]) -> list[Transform]:
    return [
        Transform(
            "arcsinh" if cofactor else "log",
            Entry(float(cofactor), "the cofactor in data.notes").positive() if cofactor else None,
            tuple(name for name in variables if where == "all variables" or quote(name) in where),
        )
        for noted in filter(None, map(_OLD_NOTE.fullmatch, notes))
        for cofactor, where in [noted.groups()]
    ]


def _encode_runs(codes: np.ndarray) -> Json:
    """Equal labels mostly stand together, so a million cells take a few numbers."""
    starts = np.flatnonzero(np.diff(codes, prepend=-1))
    return {"runs": codes[starts].tolist(), "lengths": np.diff(starts, append=len(codes)).tolist()}


def _codes(entry: Entry, labels: int, rows: int) -> np.ndarray:
    runs = entry["runs"].each(lambda run: run.whole(below=labels))
    lengths = entry["lengths"].each(Entry.whole, len(runs))
    if sum(lengths) != rows:
        entry.refuse("one label for each row")
    return np.repeat(np.array(runs, np.intp), lengths)


def _encode_labels(labels: np.ndarray) -> Json:
    samples = Samples.of(np.asarray(labels, str))
    return {"labels": samples.labels.tolist(), **_encode_runs(samples.of_row)}


def _labels(entry: Entry, rows: int) -> np.ndarray:
    labels = entry["labels"].texts()
    if 4 * rows * max(map(len, labels), default=0) > 5 * MAX_BYTES:
        entry.refuse("one short label for each row")
    return np.array(labels, str)[_codes(entry, len(labels), rows)]


def _encode_column(column: "pd.Series") -> Json:
    codes, levels = column.factorize()
    kind = {"f": "number", "i": "whole", "u": "whole", "b": "flag"}.get(column.dtype.kind, "text")
    labels = list(map(str, levels)) if kind == "text" else levels.tolist()
    if kind == "number":
        labels = [label if np.isfinite(label) else None for label in labels]
    if (codes < 0).any():
        codes, labels = np.where(codes < 0, len(labels), codes), [*labels, None]
    return {"name": str(column.name), "type": kind, "labels": labels, **_encode_runs(codes)}


def _design(entry: Entry, rows: int) -> "pd.DataFrame":
    import pandas as pd

    if rows * len(entry.items()) > MAX_CELLS:
        entry.refuse("small enough for the memory")
    columns = {column["name"].text(): _column(column, rows) for column in entry.items()}
    if not 0 < len(columns) == len(entry.items()):
        entry.refuse("a list of columns with distinct names")
    return pd.DataFrame(columns)


def _column(entry: Entry, rows: int) -> Any:
    import pandas as pd

    read, dtype = _COLUMN_TYPES[entry["type"].one_of(_COLUMN_TYPES)]
    labels = entry["labels"].each(lambda label: label.optional(read))
    if None in labels:  # which plain whole numbers and flags cannot hold
        dtype = {"int64": "Int64", "bool": "boolean"}.get(dtype, dtype)
    return pd.array(labels, dtype).take(_codes(entry, len(labels), rows))
