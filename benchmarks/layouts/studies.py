"""Studies whose design is known, each as one tidy table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.layouts import vocabularies as words


@dataclass
class Study:
    kind: str
    table: pd.DataFrame
    factors: list[str]
    variables: list[str] = field(default_factory=list)
    covariates: list[str] = field(default_factory=list)
    replicate: str | None = None
    are_repeats: bool = False  # the rows of one replicate are to be averaged
    cage: str | None = None
    vocabulary: str = ""

    @property
    def describing(self) -> list[str]:
        return [name for name in self.table if name not in self.variables]


def pick(random: np.random.Generator, options: Sequence[Any]) -> Any:
    return options[int(random.integers(len(options)))]


def draw_study(random: np.random.Generator) -> Study:
    study = pick(random, _DESIGNS)(random)
    if study.kind in ("one factor", "two factors", "dose and time", "observational"):
        _describe_animals(random, study)
    _measure(random, study)
    if random.random() < 0.15:
        remarks = np.where(random.random(len(study.table)) < 0.06, "repeated next morning", "")
        study.table[pick(random, words.REMARK)] = remarks
    if random.random() < 0.3:
        study.table = study.table.iloc[random.permutation(len(study.table))]
    study.table = study.table.reset_index(drop=True)
    return study


def _column(random: np.random.Generator, vocabulary: tuple[list, list]) -> dict[str, list]:
    return {pick(random, vocabulary[0]): pick(random, vocabulary[1])}


def _treatment(random: np.random.Generator) -> dict[str, list]:
    ((name, levels),) = _column(random, words.TREATMENT).items()
    return {name: list(range(1, len(levels) + 1)) if random.random() < 0.12 else levels}


def _crossed(kind: str, columns: dict[str, list], each: int) -> Study:
    rows = [row for row in product(*columns.values()) for _ in range(each)]
    return Study(kind, pd.DataFrame(rows, columns=list(columns)), list(columns))


def _one_factor(random: np.random.Generator) -> Study:
    study = _crossed("one factor", _treatment(random), pick(random, [6, 8, 12, 20, 40]))
    lost = random.choice(len(study.table), random.integers(3), replace=False)
    study.table = study.table.drop(index=lost).reset_index(drop=True)
    return study


def _two_factors(random: np.random.Generator) -> Study:
    columns = _column(random, words.BACKGROUND) | _treatment(random)
    return _crossed("two factors", columns, pick(random, [4, 6, 8, 12]))


def _dose_and_time(random: np.random.Generator) -> Study:
    columns = _column(random, words.DOSE) | _column(random, words.TIME)
    return _crossed("dose and time", columns, pick(random, [3, 4, 6]))


def _combinations(random: np.random.Generator) -> Study:
    drugs = random.choice(words.DRUGS, random.integers(3, 8), replace=False).tolist()
    on, off = pick(random, [(1, 0), (1, 0), ("+", "-"), (10, 0)])
    given = [set(some) for size in range(3) for some in combinations(drugs, size)]
    each = pick(random, [1, 3]) if len(drugs) > 4 else 4
    rows = [[on if drug in some else off for drug in drugs] for some in given for _ in range(each)]
    return Study("a column for each drug", pd.DataFrame(rows, columns=drugs), drugs)


def _screen(random: np.random.Generator) -> Study:
    name = pick(random, ["condition", "Perturbation", "KO", "guide"])
    labels = [pick(random, ["WT", "control"])] * 6 + [
        f"KO_{g}" for g in words.VARIABLES["genes"][1]
    ]
    return Study("screen", pd.DataFrame({name: labels}), [name])


def _labels(random: np.random.Generator, codes: np.ndarray) -> list[Any]:
    tags = random.choice(np.arange(1000, 9999), codes.max() + 1, replace=False)
    spell = pick(random, [lambda k: f"M{k + 1:02}", lambda k: k + 1, lambda k: int(tags[k])])
    return [spell(k) for k in codes.tolist()]


def _nested(random: np.random.Generator, kind: str, animals: int, each: int) -> Study:
    study = _crossed(kind, _treatment(random), animals * each)
    study.replicate = pick(random, words.ANIMAL)
    study.table.insert(0, study.replicate, _labels(random, np.arange(len(study.table)) // each))
    return study


def _cells(random: np.random.Generator) -> Study:
    return _nested(random, "cells of animals", pick(random, [3, 4, 5]), 30)


def _repeats(random: np.random.Generator) -> Study:
    each = pick(random, [2, 3])
    study = _nested(random, "technical repeats", pick(random, [6, 7, 8, 9]), each)
    if random.random() < 0.7:
        study.table[pick(random, words.REPEAT)] = np.arange(len(study.table)) % each + 1
    study.are_repeats = True
    return study


def _paired(random: np.random.Generator) -> Study:
    people = int(random.integers(8, 16))
    study = _crossed("paired", _treatment(random), people)
    study.replicate = pick(random, words.PERSON)
    study.table.insert(0, study.replicate, _labels(random, np.arange(len(study.table)) % people))
    return study


def _followed(random: np.random.Generator) -> Study:
    ((time, times),) = _column(random, words.TIME).items()
    study = _nested(random, "followed over time", pick(random, [5, 6, 7, 8]), len(times))
    study.table[time] = times * (len(study.table) // len(times))
    study.factors.append(time)
    return study


def _visits(random: np.random.Generator) -> Study:
    name, codes = pick(random, words.PERSON), np.arange(14 * 6) // 6
    return Study("visits", pd.DataFrame({name: _labels(random, codes)}), [], replicate=name)


def _observational(random: np.random.Generator) -> Study:
    return Study("observational", pd.DataFrame(index=range(random.integers(40, 200))), [])


_DESIGNS: list[Callable[[np.random.Generator], Study]] = [
    *[_one_factor] * 4,
    *[_two_factors] * 3,
    *(_dose_and_time, _combinations, _screen, _cells, _repeats),
    *(_paired, _followed, _visits, _observational),
]


def _describe_animals(random: np.random.Generator, study: Study) -> None:
    table, rows = study.table, len(study.table)
    for vocabulary, chance in ((words.SEX, 0.4), (words.BATCH, 0.25)):
        if rows >= 16 and random.random() < chance:
            ((name, levels),) = _column(random, vocabulary).items()
            table[name] = [levels[k % len(levels)] for k in random.permutation(rows)]
            study.covariates.append(name)
    if rows >= 24 and random.random() < 0.2:
        table[name := pick(random, words.AGE)] = random.integers(18, 70, rows)
        study.covariates.append(name)
    if study.kind == "two factors" and random.random() < 0.3:
        size = rows // len(table[study.factors].drop_duplicates()) // 2
        table[name := pick(random, words.CAGE)] = np.arange(rows) // size + 1
        study.cage = name
    if random.random() < 0.6:
        name = pick(random, words.ANIMAL + words.ROW_NAME)
        table.insert(0, name, _labels(random, np.arange(rows)))


def _measure(random: np.random.Generator, study: Study) -> None:
    """A chain of variables, two of which each column of the design shifts."""
    table, study.vocabulary = study.table, pick(random, list(words.VARIABLES))
    if study.are_repeats and study.vocabulary == "questionnaire":
        study.vocabulary = "analytes"
    kind, known = words.VARIABLES[study.vocabulary]
    width = int(random.integers(6 if kind == "ratings" else 3, 11))
    names = random.choice([n for n in known if n not in table], width, replace=False).tolist()
    values = random.normal(size=(len(table), width))
    if not study.are_repeats:
        values = _chained(values)
    if study.replicate:
        codes = pd.factorize(table[study.replicate])[0]
        offsets = _chained(random.normal(size=(codes.max() + 1, width)))[codes]
        values = offsets + values * (0.2 if study.are_repeats else 1)
    for name in study.factors + study.covariates:
        codes = pd.factorize(table[name])[0]
        shifts = random.normal(size=(codes.max() + 1, 2))
        values[:, random.choice(width, 2, replace=False)] += shifts[codes]
    for name, column in zip(names, values.T, strict=True):
        table[name] = _as_measured(random, column, kind)
    if kind == "amounts" and not study.are_repeats and random.random() < 0.2:
        names.append(pick(random, words.SCORES))
        table[names[-1]] = random.poisson(np.exp(1 + 0.25 * values[:, 0]))
    study.variables = names


def _chained(noise: np.ndarray) -> np.ndarray:
    for j in range(1, noise.shape[1]):
        noise[:, j] = 0.8 * noise[:, j] + 0.6 * (-1) ** j * noise[:, j - 1]
    return noise


def _as_measured(random: np.random.Generator, values: np.ndarray, kind: str) -> np.ndarray:
    if kind == "ratings":
        return np.clip(np.round(4 + 1.3 * values / values.std()), 1, 7).astype(int)
    if kind == "counts":
        return random.poisson(np.exp(random.uniform(2.5, 7) + 0.4 * values))
    return np.round(10 ** random.uniform(0.3, 3.5) * np.exp(0.3 * values), random.integers(1, 4))
