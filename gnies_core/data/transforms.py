"""Transforms that bring skewed measurements closer to the Gaussian model."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset, Transform
from gnies_core.errors import DataError
from gnies_core.wording import count, listing

TRANSFORMS = ("log", "arcsinh")

_SKEWED = 1.5
_MOST = 2 / 3  # if a transform helps this share of the variables, the rest keep them company
_ROWS_TO_JUDGE = 2000  # of each condition


class Suggestion(NamedTuple):
    transform: str
    cofactor: float | None
    variables: list[str]
    sentence: str


def transform(
    dataset: Dataset,
    kind: str,
    cofactor: float | None = None,
    variables: Sequence[str] | None = None,
) -> Dataset:
    """Replace x by log x or arcsinh(x / cofactor), in the given variables or in all."""
    chosen = [
        j for j, name in enumerate(dataset.variables) if variables is None or name in variables
    ]
    if kind == "log":
        _require_positive(dataset, chosen)
    elif cofactor is None:
        cofactor = default_cofactor(dataset)
    samples = [sample.copy() for sample in dataset.samples]
    for sample in samples:
        for j in chosen:
            sample[:, j] = _apply(sample[:, j], kind, cofactor)
    names = tuple(dataset.variables[j] for j in chosen)
    done = Transform(kind, None if kind == "log" else cofactor, names)
    return replace(
        dataset,
        samples=samples,
        notes=[*dataset.notes, describe(done, dataset)],
        transforms=(*dataset.transforms, done),
    )


def describe(done: Transform, dataset: Dataset) -> str:
    kind, cofactor, names = done
    formula = "its natural logarithm" if kind == "log" else f"arcsinh(value / {cofactor:g})"
    in_all = set(names) >= set(dataset.variables)
    where = "all variables" if in_all else listing(names, len(names)) or "none"
    return f"Each value was replaced by {formula}, in {where}."


def transforms_of(dataset: Dataset) -> dict[str, str]:
    """``"log"`` or ``"arcsinh"`` for each variable that is no longer as measured."""
    kinds = {name: done.kind for done in dataset.transforms for name in done.variables}
    return {name: kinds[name] for name in dataset.variables if name in kinds}


def carried_over(transforms: Iterable[Transform], kept: Mapping[str, str]) -> tuple[Transform, ...]:
    """``kept`` gives the new name of each variable that stays."""
    renamed = [
        done._replace(variables=tuple(kept[name] for name in done.variables if name in kept))
        for done in transforms
    ]
    return tuple(done for done in renamed if done.variables)


def suggest_transform(dataset: Dataset) -> Suggestion | None:
    """A transform, where a quarter of the variables have long right tails that it shortens."""
    samples = _thinned(dataset)
    before = _skewness(samples)
    noise = np.sqrt(6 / sum(map(len, samples)))
    done = transforms_of(dataset)
    raw = np.array([name not in done for name in dataset.variables])
    skewed = raw & (before > max(_SKEWED, 4 * noise))
    if skewed.sum() < len(skewed) / 4:
        return None
    positive = np.all([sample.min(axis=0) > 0 for sample in dataset.samples if len(sample)], axis=0)
    kind, cofactor = (
        ("log", None) if positive[skewed].all() else ("arcsinh", default_cofactor(dataset))
    )
    with np.errstate(all="ignore"):
        after = np.abs(_skewness([_apply(sample, kind, cofactor) for sample in samples]))
    possible = raw & (positive | (kind != "log"))
    helped = (after < before) & (before > 0.5) & possible
    if not (helped & (after < 0.75 * before))[skewed].any():
        return None
    sentence = (
        f"Long tails of high values, as in {skewed.sum()} of {count(len(skewed), 'variable')}, "
        f"can dominate the graph. The {kind} transform brings the typical skew from "
        f"{np.median(before[helped]):.1f} to {np.median(after[helped]):.1f} (0 is symmetric)."
    )
    chosen = np.flatnonzero(possible if helped.mean() >= _MOST else helped)
    return Suggestion(kind, cofactor, [dataset.variables[j] for j in chosen], sentence)


def default_cofactor(dataset: Dataset) -> float:
    """The size of the noise around zero, inside which arcsinh stays linear; one digit of it."""
    values = np.concatenate(_thinned(dataset)).ravel()
    negative, positive = -values[values < 0], values[values > 0]
    if len(negative) > len(values) / 100:
        return float(f"{3 * np.median(negative):.0e}")
    return float(f"{np.quantile(positive, 0.1):.0e}") if len(positive) else 1.0


def merits(samples: list[np.ndarray], by: str) -> np.ndarray:
    """Each variable's ``"spread"``, or its ``"response"``: change between conditions."""
    samples = [sample for sample in samples if len(sample)]
    sizes = np.array([len(sample) for sample in samples])
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        means = np.array([np.nanmean(sample, axis=0) for sample in samples])
        variances = np.array([np.nanvar(sample, axis=0) for sample in samples])
        within = np.average(variances, axis=0, weights=sizes)
        total = within + np.average((means - sizes @ means / sizes.sum()) ** 2, 0, sizes)
        # The likelihood ratio of one Gaussian per condition against one for all.
        merit = total if by == "spread" else sizes @ np.log(total / variances)
    merit[~np.isfinite(merit) | ~(variances > 0).all(axis=0)] = -np.inf  # these cannot be fitted
    return merit


def _apply(values: np.ndarray, kind: str, cofactor: float | None) -> np.ndarray:
    return np.log(values) if kind == "log" else np.arcsinh(values / (cofactor or 1))


def _require_positive(dataset: Dataset, chosen: list[int]) -> None:
    lowest = np.min([sample.min(axis=0, initial=np.inf) for sample in dataset.samples], axis=0)
    if faulty := [dataset.variables[j] for j in chosen if lowest[j] <= 0]:
        raise DataError(
            f"The logarithm needs values above zero, and there are others in {listing(faulty)}. "
            "Use arcsinh, which takes any value."
        )


def _thinned(dataset: Dataset) -> list[np.ndarray]:
    most = min(_ROWS_TO_JUDGE, 20 * _ROWS_TO_JUDGE // len(dataset.samples))
    return [sample[:: len(sample) // most + 1] for sample in dataset.samples if len(sample)]


def _skewness(samples: list[np.ndarray]) -> np.ndarray:
    """Of each variable within conditions, so that a shift between them does not count."""
    total = np.zeros(samples[0].shape[1])
    with np.errstate(all="ignore"):
        for sample in samples:
            scores = (sample - sample.mean(axis=0)) / sample.std(axis=0)
            total += np.nan_to_num((scores * scores * scores).sum(axis=0), posinf=0, neginf=0)
    return total / sum(map(len, samples))
