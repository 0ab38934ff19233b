"""The design of an experiment as terms of a regression, all 0 at the reference."""

from dataclasses import dataclass
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from gnies_core.arguments import condition_position
from gnies_core.data.dataset import Dataset
from gnies_core.data.factors import NOT_GIVEN, Factor, factors_of
from gnies_core.data.labels import named_targets
from gnies_core.data.limits import MAX_CELLS
from gnies_core.errors import DataError
from gnies_core.wording import count, listing, quote

CROSS = " × "
_MOST_INTERACTIONS = 200
_SPARE_ROWS, _SPARE_SHARE = 4, 0.2  # that interactions must leave over, to measure the noise by
_NEGLIGIBLE = 1e-7
_WIDE_RANGE = 15  # the highest dose over the lowest, beyond which ratios matter


class Term(NamedTuple):
    factor: str
    level: str
    kind: Literal["factor", "covariate", "interaction"]
    reference: str = ""  # the level that it is compared with; empty for a slope
    value: float | None = None  # the dose or time of a level; for a slope, the step that is 1
    parts: tuple[int, ...] = ()  # the two terms whose product an interaction is


class Alias(NamedTuple):
    """A term that was left out, because the named factors already account for it."""

    term: Term
    factors: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Terms:
    """A *cell* is a distinct row of the design. With an intercept, the terms have full rank."""

    terms: list[Term]
    cells: np.ndarray  # cells × terms
    cell_of_row: np.ndarray
    factors: list[Factor]
    aliased: list[Alias]
    nested: list[Factor]  # covariates such as the cage, each level of which had one treatment

    @property
    def matrix(self) -> np.ndarray:
        """All rows × terms."""
        return self.cells[self.cell_of_row]

    @property
    def notes(self) -> list[str]:
        pairs = dict.fromkeys((alias.term.factor, alias.factors) for alias in self.aliased)
        return [
            f"{quote(name)} cannot be told apart from {listing(others)} in this design, so what "
            f"is shown for {listing(others)} may be due to {quote(name)}."
            for name, others in pairs
        ]


class Suggested(NamedTuple):
    hits: list[tuple[str, str]]
    blocks: list[tuple[str, str]]


def design_terms(dataset: Dataset, control: int | str = 0) -> Terms:
    """Factors, then covariates, then the two-way interactions that the design can estimate."""
    factors = factors_of(dataset, condition_position(control, dataset.conditions))
    first, cell_of_row = distinct_rows([f.codes for f in factors], sum(map(len, dataset.samples)))
    width = sum(2 if factor.continuous else len(factor.levels) for factor in factors)
    if len(first) * width > MAX_CELLS:
        raise DataError(
            f"The design has {count(len(first), 'distinct row')} and {count(width, 'level')}, "
            "which is too large. Leave out the covariate that has the most different values."
        )
    span, nested = _Span(len(first), checked=len(factors) > 1), []
    for factor in factors:
        terms, columns = _main_terms(factor, first)
        if factor.covariate and (outer := _nested_in(factor, factors, first)):
            nested.append(factor)
            span.aliased += [Alias(term, outer) for term in terms]
        else:
            span.extend(terms, columns)
    span = _with_interactions(span, cell_of_row)
    return Terms(span.terms, span.columns[:, 1:], cell_of_row, factors, span.aliased, nested)


def suggested_hits(dataset: Dataset, control: int | str = 0) -> Suggested:
    """The (label, variable) pairs that names such as ``KO_Stat1`` or ``MEKi`` suggest."""
    labels = []
    for factor in factors_of(dataset, condition_position(control, dataset.conditions)):
        if not factor.covariate:
            labels += factor.levels[1:] if factor.values is None else [factor.name]
    return Suggested(*named_targets(labels, dataset.variables))


def distinct_rows(codes: list[np.ndarray], rows: int) -> tuple[np.ndarray, np.ndarray]:
    """The first row of each combination of these codes, and the combination of each row."""
    combined = np.zeros(rows, np.int64)
    for column in codes:
        if combined.max(initial=0) >= 1 << 31:
            combined = np.unique(combined, return_inverse=True)[1]
        combined = combined * (column.max(initial=0) + 1) + column
    _, first, of_row = np.unique(combined, return_index=True, return_inverse=True)
    return first, of_row


def slope_of(factor: Factor) -> tuple[str, float, np.ndarray]:
    """For a continuous factor: the name and size of one step, and each level in such steps."""
    values = np.asarray(factor.values)
    if not factor.covariate and (logs := log_doses(values)) is not None:
        return "per 10-fold", 10.0, (logs - logs[factor.reference]) / np.log(10)
    numbers = values[factor.codes]
    step = float(f"{np.nanstd(numbers):.2g}")
    origin = np.nanmean(numbers) if factor.covariate else values[factor.reference]
    return f"per {step:g}", step, (values - origin) / step


def log_doses(values: np.ndarray) -> np.ndarray | None:
    """The logarithms of ascending doses, if they are a dilution series. 0 is one more dilution."""
    positive = values[values > 0]
    if (values < 0).any() or len(positive) < 2 or positive[-1] <= _WIDE_RANGE * positive[0]:
        return None
    if np.median(positive) > positive[-1] / 3 and len(positive) > 2:  # evenly spaced, as days are
        return None
    dilution = (positive[-1] / positive[0]) ** (1 / min(len(positive) - 1, 6))
    return np.log(np.where(values == 0, positive[0] / dilution, values))


class _Span:
    """Collects the columns that add something to those before them."""

    def __init__(self, cells: int, checked: bool) -> None:
        self.terms: list[Term] = []
        self.aliased: list[Alias] = []
        self.columns, self.checked = np.ones((cells, 1)), checked

    def extend(self, terms: list[Term], columns: np.ndarray) -> None:
        new = self.independent(columns) if self.checked else np.ones(len(terms), bool)
        self.terms += [term for term, keep in zip(terms, new, strict=True) if keep]
        self.columns = np.hstack([self.columns, columns[:, new]])
        for i in np.flatnonzero(~new):
            weights = np.linalg.lstsq(self.columns, columns[:, i])[0][1:]
            names = dict.fromkeys(self.terms[k].factor for k in np.flatnonzero(abs(weights) > 1e-6))
            self.aliased.append(Alias(terms[i], tuple(n for n in names if n != terms[i].factor)))

    def independent(self, columns: np.ndarray) -> np.ndarray:
        """From the last to the first: beside a column that names the drug, the lowest dose goes."""
        across = self.columns.T @ columns
        gram = columns.T @ columns
        least = _NEGLIGIBLE * gram.diagonal()
        gram = gram - across.T @ np.linalg.solve(self.columns.T @ self.columns, across)
        new = np.zeros(len(gram), bool)
        for i in reversed(range(len(gram))):
            if gram[i, i] > least[i]:
                new[i] = True
                gram[:i, :i] -= np.outer(gram[:i, i], gram[i, :i] / gram[i, i])
        return new


def _main_terms(factor: Factor, rows: np.ndarray) -> tuple[list[Term], np.ndarray]:
    kind: Literal["factor", "covariate"] = "covariate" if factor.covariate else "factor"
    codes, values = factor.codes[rows], factor.values
    if values is not None and factor.continuous:
        level, step, slopes = slope_of(factor)
        slope, gaps = slopes[codes], np.isnan(values[codes])
        terms = [Term(factor.name, level, kind, "", step)]
        terms += [Term(factor.name, NOT_GIVEN, kind, "given")] * bool(gaps.any())
        return terms, np.column_stack([np.nan_to_num(slope), gaps][: len(terms)])
    others = [i for i in range(len(factor.levels)) if i != factor.reference]
    doses = [None if values is None or np.isnan(values[i]) else float(values[i]) for i in others]
    terms = [
        Term(factor.name, factor.levels[i], kind, factor.levels[factor.reference], dose)
        for i, dose in zip(others, doses, strict=True)
    ]
    return terms, (codes[:, None] == others).astype(float)


def _nested_in(covariate: Factor, factors: list[Factor], rows: np.ndarray) -> tuple[str, ...]:
    """The factors that never vary within a level of the covariate."""
    if covariate.continuous:
        return ()
    codes = covariate.codes[rows]
    return tuple(
        factor.name
        for factor in factors
        if not factor.covariate
        and len(distinct_rows([codes, factor.codes[rows]], len(rows))[0]) == len(covariate.levels)
    )


def _with_interactions(span: _Span, cell_of_row: np.ndarray) -> _Span:
    """All of those that two rows or more can show, or none if they would use up the rows."""
    own = [k for k, term in enumerate(span.terms) if term.kind == "factor"]
    if len({span.terms[k].factor for k in own}) < 2:
        return span
    columns, terms = span.columns[:, 1:], span.terms
    held = (columns[:, own] != 0).astype(float)
    together = held.T @ (held * np.bincount(cell_of_row)[:, None])
    pairs = [
        (own[i], own[j])
        for i, j in combinations(range(len(own)), 2)
        if terms[own[i]].factor != terms[own[j]].factor and together[i, j] >= 2
    ]
    if not 0 < len(pairs) <= _MOST_INTERACTIONS:
        return span
    products = np.column_stack([columns[:, a] * columns[:, b] for a, b in pairs])
    new = span.independent(products)
    spare = len(cell_of_row) - span.columns.shape[1] - new.sum()
    if spare >= max(_SPARE_ROWS, _SPARE_SHARE * len(cell_of_row)):
        span.columns = np.hstack([span.columns, products[:, new]])
        for a, b in (pair for pair, keep in zip(pairs, new, strict=True) if keep):
            factor = terms[a].factor + CROSS + terms[b].factor
            level = terms[a].level + CROSS + terms[b].level
            terms.append(Term(factor, level, "interaction", parts=(a, b)))
    return span
