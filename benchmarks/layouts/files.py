"""The ways in which people save a study. Each gives None for a study that it cannot hold."""

import io
from collections.abc import Callable

import numpy as np
import pandas as pd

from benchmarks.layouts.studies import Study, pick
from gnies_core.reading import Upload

Files = list[Upload] | None


def _csv(name: str, table: pd.DataFrame, **style: object) -> Upload:
    return Upload(name, table.to_csv(**({"index": False} | style)).encode())


def _workbook(sheets: dict[str, pd.DataFrame], title: str = "") -> Upload:
    stream = io.BytesIO()
    with pd.ExcelWriter(stream, engine="openpyxl") as writer:
        for name, table in sheets.items():
            table.to_excel(writer, sheet_name=name, index=False, startrow=2 * bool(title))
            if title:
                writer.sheets[name]["A1"] = title
    return Upload("study.xlsx", stream.getvalue())


def _plain(random: np.random.Generator, study: Study) -> Files:
    return [_csv("study.csv", study.table)]


def _design_last(random: np.random.Generator, study: Study) -> Files:
    return [_csv("study.txt", study.table[study.variables + study.describing], sep="\t")]


def _european(random: np.random.Generator, study: Study) -> Files:
    return [_csv("study.csv", study.table, sep=";", decimal=",")]


def _with_index(random: np.random.Generator, study: Study) -> Files:
    return [_csv("study.csv", study.table, index=True)]


def _titled(random: np.random.Generator, study: Study) -> Files:
    return [_workbook({"Results": study.table}, "Study 14, second cohort")]


def _merged_cells(random: np.random.Generator, study: Study) -> Files:
    if not _by_first_factor(study):
        return None
    table = pd.concat(_by_first_factor(study, drop=False).values())
    first = table[study.factors[0]]
    table[study.factors[0]] = first.where(first != first.shift(), "")
    return [_workbook({"Sheet1": table})]


def _by_first_factor(study: Study, drop: bool = True) -> dict[str, pd.DataFrame]:
    if not study.factors or study.kind in ("screen", "a column for each drug"):
        return {}
    groups = study.table.groupby(study.factors[0], sort=False)
    tables = {name: own.drop(columns=study.factors[: int(drop)]) for name, own in groups}
    return tables if all(isinstance(name, str) for name in tables) else {}


def _file_each(random: np.random.Generator, study: Study) -> Files:
    return [_csv(f"{name}.csv", own) for name, own in _by_first_factor(study).items()] or None


def _sheet_each(random: np.random.Generator, study: Study) -> Files:
    return [_workbook(sheets)] if (sheets := _by_first_factor(study)) else None


def _keyed(random: np.random.Generator, study: Study) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The measurements and the sample sheet, each led by the samples' names."""
    key = pick(random, [n for n in ("Sample name", "sample_id") if n not in study.table])
    names = pd.DataFrame({key: [f"S{k + 1:03}" for k in range(len(study.table))]})
    return names.join(study.table[study.variables]), names.join(study.table[study.describing])


def _sample_sheet(random: np.random.Generator, study: Study) -> Files:
    data, sheet = _keyed(random, study)
    shuffled = sheet.iloc[random.permutation(len(sheet))]
    return [_csv("data.csv", data), _csv("samples.csv", shuffled)] if study.factors else None


def _samples_in_columns(random: np.random.Generator, study: Study) -> Files:
    data, sheet = _keyed(random, study)
    lying = data.set_index(data.columns[0]).T.rename_axis(pick(random, ["gene", "feature", "name"]))
    files = [_csv("matrix.csv", lying, index=True), _csv("metadata.csv", sheet)]
    return files if study.factors else None


def _long(random: np.random.Generator, study: Study) -> Files:
    data, sheet = _keyed(random, study)
    name, value = pick(random, [("Analyte", "Value"), ("variable", "value"), ("Marker", "Result")])
    table = sheet.join(data[study.variables]).melt(list(sheet), None, name, value)
    return [_csv("study.csv", table)]


# One row a sample, one column a variable, and nothing else to find out.
PLAIN = ("plain", "design last", "semicolons", "with an index")
LAYOUTS: dict[str, Callable[[np.random.Generator, Study], Files]] = {
    "plain": _plain,
    "design last": _design_last,
    "semicolons": _european,
    "with an index": _with_index,
    "titled workbook": _titled,
    "merged cells": _merged_cells,
    "a file each": _file_each,
    "a sheet each": _sheet_each,
    "sample sheet": _sample_sheet,
    "samples in columns": _samples_in_columns,
    "long": _long,
}
