"""Transforms that bring skewed measurements closer to the Gaussian model."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from gnies_core.data.dataset import Dataset, Transform
from gnies_core.errors import DataError
from gnies_core.wording import listing

TRANSFORMS = ("log", "arcsinh")

_ROWS_TO_JUDGE = 2000  # of each condition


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


def default_cofactor(dataset: Dataset) -> float:
    """One for all variables, to one digit."""
    most = min(_ROWS_TO_JUDGE, 20 * _ROWS_TO_JUDGE // len(dataset.samples))
    some = [sample[:: len(sample) // most + 1] for sample in dataset.samples]
    return float(f"{cofactor_for(np.concatenate(some).ravel()):.0e}")


def cofactor_for(values: np.ndarray) -> float:
    """The size of the noise around zero, inside which arcsinh stays linear."""
    negative, positive = -values[values < 0], values[values > 0]
    if len(negative) > len(values) / 100:
        return 3 * float(np.median(negative))
    return float(np.quantile(positive, 0.1)) if len(positive) else 1.0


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
    lowest = np.min([np.fmin.reduce(rows, initial=np.inf) for rows in dataset.samples], axis=0)
    if faulty := [dataset.variables[j] for j in chosen if lowest[j] <= 0]:
        raise DataError(
            f"The logarithm needs values above zero, and there are others in {listing(faulty)}. "
            "Use arcsinh, which takes any value."
        )
