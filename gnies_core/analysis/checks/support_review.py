"""The checks of the model behind the probabilities, and its self-test."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gnies_core.analysis.checks.dependence import check_unlinked_pairs
from gnies_core.analysis.checks.distribution import check_groups, check_outliers, check_saturation
from gnies_core.analysis.checks.residuals import Residuals
from gnies_core.analysis.checks.trends import check_drift, check_linearity
from gnies_core.analysis.checks.verdicts import Check
from gnies_core.data.dataset import Dataset
from gnies_core.data.design import design_terms
from gnies_core.data.independence import independent_rows
from gnies_core.data.limits import MIN_ROWS
from gnies_core.data.replicates import averaged, replication_of, samples_of
from gnies_core.data.scales import rescaled, scaling_of
from gnies_core.data.subsets import take_rows
from gnies_core.monitor import Monitor
from gnies_core.search.knowledge import Knowledge
from gnies_core.support.residuals import residuals_of
from gnies_core.support.result import LIKELY, Support
from gnies_core.support.self_test import SelfTest, self_test
from gnies_core.wording import quote

_ROWS_APART = 20  # smaller conditions say too little alone, and are checked as one
_DECISIVE_SHARE = 0.5  # of the noise; `assess` has left out the wildest rows, and bears long tails
_TELLING_CURVE = 0.1  # of the noise; small counts bend by half of that, and mislead no arrow


@dataclass(frozen=True, eq=False)
class SupportResiduals(Residuals):
    """Values and residuals are in SD, on the scales that `assess` chose."""

    support: Support
    noise: list[np.ndarray]
    pooled: Dataset | None = None  # the data, where all their conditions stand here as one

    @property
    def dag(self) -> np.ndarray:
        return self.support.arrow_probability > LIKELY

    def of_rows(self, condition: int, rows: np.ndarray | slice) -> np.ndarray:
        return self.noise[condition][rows]

    def untransformed(self, variables: Iterable[int]) -> list[str]:
        return []

    def name_row(self, condition: int, row: int) -> str:
        if self.pooled is None:
            return super().name_row(condition, row)
        starts, number = _starts(self.pooled), self.row_numbers(0)[row]
        e = int(np.searchsorted(starts, number, "right")) - 1
        return f"row {number - starts[e] + 1:,} of {quote(self.pooled.conditions[e])}"


class SupportReview(NamedTuple):
    """It is empty for probabilities that an older release saved."""

    checks: dict[str, Check]  # by key, in the order in which to act on them
    residuals: SupportResiduals | None
    self_test: SelfTest | None

    @property
    def warnings(self) -> list[Check]:
        return [check for check in self.checks.values() if check.status == "warning"]


def review_support(
    dataset: Dataset,
    support: Support,
    knowledge: Knowledge | None = None,
    monitor: Monitor | None = None,
) -> SupportReview:
    """``dataset`` and ``knowledge`` are those that `assess` was given."""
    if support.method == 1:
        return SupportReview({}, None, None)
    monitor = monitor or Monitor()
    monitor.report(0.0, "Looking at what the model leaves unexplained")
    residuals = support_residuals(dataset, support)
    checks = check_support(residuals)
    test = self_test(
        dataset, support.control, support.seed, knowledge, monitor=monitor.part(0.1, 1)
    )
    return SupportReview(checks, residuals, test)


def check_support(residuals: SupportResiduals) -> dict[str, Check]:
    support = residuals.support
    assert support.effects is not None
    checks = (
        check_saturation(residuals),
        check_groups(residuals),
        check_outliers(residuals, _DECISIVE_SHARE),
        check_drift(residuals),
        check_linearity(residuals, _TELLING_CURVE),
        check_unlinked_pairs(residuals, support.link_probability >= LIKELY, support.effects),
    )
    return {check.key: check for check in checks}


def support_residuals(dataset: Dataset, support: Support) -> SupportResiduals:
    """Values and residuals pass together through the averaging and pairing of replicates."""
    scales, size = scaling_of(dataset).scales, len(dataset.variables)
    both = [
        np.hstack([rescaled(rows, scales) / support.units, noise])
        for rows, noise in zip(dataset.samples, _noise_of(dataset, support), strict=True)
    ]
    used = [np.flatnonzero(np.isfinite(rows).all(axis=1)) for rows in both]
    repeats = replication_of(dataset).kind == "repeats"
    wide = replace(
        dataset, variables=dataset.variables * 2, samples=both, technical_repeats=repeats
    )
    rows = independent_rows(take_rows(wide, used))
    origins = (
        [own[kept] for own, kept in zip(used, rows.origins, strict=True)] if rows.origins else used
    )
    values = [part[:, :size] for part in rows.dataset.samples]
    noise = [_centred(part[:, size:]) for part in rows.dataset.samples]
    rows = rows._replace(
        dataset=Dataset(dataset.variables, dataset.conditions, values), origins=origins
    )
    residuals = SupportResiduals(dataset, rows, support.control, support, noise)
    sizes = list(map(len, values))
    apart = len(sizes) == 1 or (np.median(sizes) >= _ROWS_APART and min(sizes) >= MIN_ROWS)
    return residuals if apart else _as_one_condition(residuals)


def _noise_of(dataset: Dataset, support: Support) -> list[np.ndarray]:
    """Each technical repeat gets the residual of its sample's average."""
    if replication_of(dataset).kind != "repeats":
        return residuals_of(support, dataset)
    pairs = zip(samples_of(dataset), residuals_of(support, averaged(dataset)), strict=True)
    return [noise[group.first_rows.argsort().argsort()[group.of_row]] for group, noise in pairs]


def _centred(noise: np.ndarray) -> np.ndarray:
    return noise - noise.mean(axis=0) if len(noise) >= MIN_ROWS else noise


def _as_one_condition(apart: SupportResiduals) -> SupportResiduals:
    measured, rows = apart.measured, apart.rows
    whole, scaled = (
        Dataset(each.variables, ["all conditions"], [np.vstack(each.samples)])
        for each in (measured, apart.dataset)
    )
    origins = np.concatenate(
        [start + apart.row_numbers(e) for e, start in enumerate(_starts(measured))]
    )
    size = rows.sizes.sum() - sum(len(noise) >= MIN_ROWS for noise in apart.noise) + 1
    if min(map(len, apart.noise)) < MIN_ROWS:  # then the terms of the design were fitted instead
        shared = (design_terms(measured).cells != 0).sum(axis=0) > 1
        size = max(size - shared.sum(), 1)
    rows = rows._replace(dataset=scaled, sizes=np.array([size]), origins=[origins])
    return SupportResiduals(whole, rows, 0, apart.support, [np.vstack(apart.noise)], measured)


def _starts(dataset: Dataset) -> np.ndarray:
    return np.cumsum([0, *map(len, dataset.samples)])[:-1]
