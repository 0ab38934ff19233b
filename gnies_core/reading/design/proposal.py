"""What a pool offers, given the choices so far: conditions, variables and missing values."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gnies_core.data.limits import MAX_VARIABLES, MIN_ROWS
from gnies_core.reading.choices import WITHOUT_NUMBER, Choices
from gnies_core.reading.design.column_pool import Column, Pool
from gnies_core.reading.design.columns.derived import find_derived
from gnies_core.reading.design.columns.evidence import REPLICATE_LABELS, Evidence, weigh
from gnies_core.reading.design.columns.partitions import determines
from gnies_core.reading.design.columns.roles import MEASURED, Part
from gnies_core.reading.design.columns.values import MOST_LEVELS
from gnies_core.reading.design.conditions import Groups, group_rows, kept_labels
from gnies_core.reading.design.factors.covariates import describing, find_covariates
from gnies_core.reading.design.factors.doubts import ask_about_doubts, ask_about_names_alone
from gnies_core.reading.design.factors.guess import Crossing, find_factors
from gnies_core.reading.design.gating import Gating, apply_gates
from gnies_core.reading.design.joining import joined
from gnies_core.reading.design.replicates.labels import Replicates, find_replicates
from gnies_core.reading.design.replicates.likeness import Rows
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.methods import DERIVED, GAPPY
from gnies_core.reading.remarks import Remarks
from gnies_core.reading.tables import names
from gnies_core.reading.tables.samples.sheets import typed_sheet
from gnies_core.wording import listing, named, quote

SPARSE = ("mostly empty or unreadable", "hardly any numbers in")

_COMPUTED = "computed from other columns"


@dataclass(eq=False)
class Proposal:
    pool: Pool
    choices: Choices
    defining: tuple[str, ...]  # the columns that define the condition, chosen or guessed
    groups: Groups
    kept: list[str]  # of the groups' labels
    offered: list[Column]  # can be variables
    chosen: list[Column]
    skipped: dict[Column, str]  # why some columns are no variables by default
    gaps: dict[Column, np.ndarray]  # for each offered column, its unusable cells in each group
    remarks: Remarks
    gating: Gating
    evidence: Evidence
    factors: tuple[str, ...]  # named as in ``defining``
    covariates: tuple[str, ...] = ()
    housing: str | None = None
    replicates: Replicates = field(default_factory=Replicates)

    @property
    def unused(self) -> list[Column]:
        """The columns that play no part."""
        labels = (*self.factors, *self.covariates, *self.replicates.defining, self.housing or "")
        named = {name.removesuffix(WITHOUT_NUMBER) for name in labels}
        used = {*self.chosen, *self.groups.columns}
        return [c for c in self.pool.columns if c not in used and c.name not in named]

    @property
    def variable_names(self) -> dict[str, str]:
        """The final name of each chosen column."""
        renamed = dict(self.choices.variable_names)
        return {column.name: renamed.get(column.name, column.name) for column in self.chosen}

    @property
    def condition_names(self) -> dict[str, str]:
        """The final name of each kept group."""
        renamed = dict(self.choices.condition_names)
        return {label: renamed.get(label, label) for label in self.kept}

    @property
    def is_kept(self) -> np.ndarray:
        return np.isin(self.groups.labels, self.kept)

    @property
    def rows(self) -> int:
        """In the kept conditions and inside the gates, before any is dropped for its gaps."""
        return int(self.gating.counts[-1][self.is_kept].sum())

    @property
    def conditions(self) -> list[str]:
        return list(dict.fromkeys(self.condition_names.values()))

    @cached_property
    def condition_of_row(self) -> np.ndarray:
        """Its position in ``conditions``; -1 for a row that is left out or outside the gates."""
        final, places = self.condition_names, {name: e for e, name in enumerate(self.conditions)}
        of_group = [places[final[label]] if label in final else -1 for label in self.groups.labels]
        return np.where(self.gating.inside, np.array(of_group)[self.groups.codes], -1)

    def gappy_columns(self) -> list[Column]:
        is_kept = self.is_kept
        return [c for c in self.chosen if c in self.gaps and self.gaps[c][is_kept].any()]

    def failed_rows(self) -> np.ndarray:
        """Those without any number. No rule saves them, so no variable is blamed for them."""
        failed = np.full(len(self.groups.codes), len(self.gappy_columns()) == len(self.chosen))
        for column in self.chosen if failed.any() else ():
            failed &= np.isnan(self.pool.cells(column))
        return failed

    def costly_columns(self) -> dict[Column, None]:
        """The chosen columns, in order, whose gaps cost rows."""
        sound = (self.condition_of_row >= 0) & ~self.failed_rows()
        return {c: None for c in self.gappy_columns() if np.isnan(self.pool.cells(c))[sound].any()}


def propose(pool: Pool, choices: Choices) -> Proposal:
    if choices.samples:
        pool = joined(pool, typed_sheet(choices.samples, pool.vocabulary), is_typed=True)
    remarks = pool.remarks.copy()
    evidence = weigh(pool, choices)
    crossing, groups = _conditions(evidence, choices, remarks)
    kept = kept_labels(groups, choices, remarks)
    gating = apply_gates(pool, groups, kept, choices, remarks)
    kept = _with_rows(kept, groups, gating.counts[-1], remarks)
    rest = [column for column in pool.columns if column not in groups.columns]
    gaps = {c: _gaps(pool, c, groups, gating.inside) for c in rest if c.counts[Kind.NUMBER]}
    reasons = evidence.reasons_to_skip(crossing.factors)
    measured = {column: gaps[column] for column in rest if not reasons[column] and column in gaps}
    sparse = _sparse_columns(measured, evidence, groups.labels, gating.counts[-1], kept)
    if len(measured) - len(sparse) > MAX_VARIABLES and choices.gaps != "drop":
        sparse = {}  # no graph is drawn of so many, so their gaps cost no rows
    reasons |= {c: why for c, why in sparse.items() if c not in pool.find(choices.measured or ())}
    skipped = {column: reason for column in rest if (reason := reasons[column])}
    unwanted = set(pool.find(choices.leave_out or ()))
    chosen = [column for column in rest if column not in skipped]
    if choices.variables is not None:
        chosen = pool.find([*choices.variables, *(choices.measured or ())])
    chosen = [column for column in chosen if column not in unwanted]
    proposal = Proposal(
        *(pool, choices, crossing.defining, groups, kept, list(gaps), chosen, skipped, gaps),
        *(remarks, gating, evidence, crossing.factors),
    )
    _leave_out_derived(proposal)
    if choices.gaps == "leave_out" and (gappy := proposal.costly_columns()):
        remarks.note(f"{GAPPY}: {listing((column.name for column in gappy), 20)}.")
        proposal.chosen = [column for column in proposal.chosen if column not in gappy]
    _describe_rows(proposal, crossing, chosen)
    return proposal


def _conditions(evidence: Evidence, choices: Choices, remarks: Remarks) -> tuple[Crossing, Groups]:
    """Conditions that the user names by the levels of one factor are not crossed with others."""
    pool, is_design = evidence.pool, choices.condition is None
    crossing = find_factors(evidence, choices, remarks)
    wanted = {*(choices.conditions or ()), *dict(choices.condition_names)}
    if wanted and is_design and len(crossing.defining) > 1:
        for name in crossing.defining:
            if wanted <= set(evidence.partitions.labels(name)[0]):
                crossing = crossing._replace(defining=(name,))
                break
    return crossing, group_rows(pool, crossing.defining, is_design, remarks)


def _leave_out_derived(proposal: Proposal) -> None:
    """A ratio is tied to its two parts by arithmetic, which would pass for causal arrows."""
    pool, choices, remarks = proposal.pool, proposal.choices, proposal.remarks
    wanted = pool.find([*(choices.variables or ()), *(choices.measured or ())])
    columns = proposal.chosen if pool.from_files else []
    for column, formula in find_derived(pool, columns, proposal.condition_of_row >= 0):
        if column in wanted:
            remarks.warn(
                f"{quote(column.name)} is derived: it is {formula}. Links among these three "
                "come from the arithmetic, so it is better to leave one of them out."
            )
        else:
            remarks.note(
                f"{DERIVED}{quote(column.name)}: it is calculated as {formula}, and that "
                "calculation would look like a causal link."
            )
            proposal.skipped[column] = _COMPUTED
            proposal.chosen = [own for own in proposal.chosen if own is not column]


def _describe_rows(proposal: Proposal, crossing: Crossing, variables: list[Column]) -> None:
    """Find the replicates and the covariates, and account for every other column."""
    evidence, choices, remarks = proposal.evidence, proposal.choices, proposal.remarks
    conditions, pool = proposal.condition_of_row, proposal.pool
    uncrossed = [name for name in crossing.factors if name not in crossing.defining]
    others = [*uncrossed, *describing(evidence, crossing, choices)] if pool.from_files else []
    terms = {name: evidence.terms(name) for name in others if _is_a_term(name, proposal)}
    arms = tuple(name for name in crossing.defining if not names.TIME.search(names.plain(name)))
    arms *= len(arms) < len(crossing.defining)
    rows = Rows(pool, conditions, proposal.conditions, variables, terms, arms)
    batches = [name for name in evidence.named(Part.BATCH) if name not in crossing.factors]
    proposal.replicates = find_replicates(rows, batches, choices, remarks)
    labels = proposal.replicates.defining
    proposal.covariates, proposal.housing = find_covariates(
        evidence, crossing, conditions, labels, choices, remarks
    )
    proposal.skipped |= {c: REPLICATE_LABELS for c in proposal.skipped if c.name in labels}
    unused = proposal.unused
    naming = [c for c in unused if evidence.roles.get(c, MEASURED).part is Part.LABEL]
    free = {*unused, *proposal.chosen}
    unsure = {c: role for c, role in evidence.roles.items() if not role.sure and c in free}
    ask_about_doubts(unsure, crossing, proposal.covariates, choices, remarks)
    ask_about_names_alone(evidence.roles, crossing, labels, choices, remarks)
    untold = {
        *unused,
        *(column for column, why in proposal.skipped.items() if why == REPLICATE_LABELS),
    }
    reasons = proposal.skipped | dict.fromkeys(naming, "names or numbers of the samples")
    _note_left_out([c for c in pool.columns if c in untold], reasons, remarks)


def _is_a_term(name: str, proposal: Proposal) -> bool:
    """Many labels, or labels that keep to one condition each, may be the replicates instead."""
    if proposal.evidence.is_amount(name):
        return True
    codes, conditions = proposal.evidence.partitions.of([name]), proposal.condition_of_row
    is_nested = conditions.max() > 0 and determines(
        codes[conditions >= 0], conditions[conditions >= 0]
    )
    return bool(codes.max() < MOST_LEVELS and not is_nested)


def _with_rows(kept: list[str], groups: Groups, sizes: np.ndarray, remarks: Remarks) -> list[str]:
    emptied = {groups.labels[e] for e in np.flatnonzero(sizes == 0)}
    if lost := [label for label in kept if label in emptied]:
        remarks.warn(
            f"Left out the {named('condition', lost)}: no row is left by the gates and exclusions."
        )
    return [label for label in kept if label not in emptied]


def _gaps(pool: Pool, column: Column, groups: Groups, inside: np.ndarray) -> np.ndarray:
    if column.counts[Kind.NUMBER] == len(groups.codes):
        return np.zeros(len(groups.labels), np.int64)
    return groups.tally(inside & np.isnan(pool.cells(column)))


def _sparse_columns(
    gaps: dict[Column, np.ndarray],
    evidence: Evidence,
    labels: list[str],
    sizes: np.ndarray,
    kept: list[str],
) -> dict[Column, str]:
    """Columns that would take most rows, or a whole condition, with them.

    They are compared with the columns that are plainly measured, since codes have no gaps.
    """
    used = np.flatnonzero(np.isin(labels, kept))
    if not gaps or not len(used):
        return {}
    numbers = (sizes - np.array(list(gaps.values())))[:, used]
    if (numbers == sizes[used]).all():
        return {}
    standard = [sizes - own for column, own in gaps.items() if evidence.is_plainly_measured(column)]
    best = (np.array(standard)[:, used] if len(standard) > 1 else numbers).max(axis=0)
    lost = (numbers * 2 < best) & (numbers < np.maximum(MIN_ROWS, best / 10)) & (best >= MIN_ROWS)
    reasons = {}
    for column, own, lacking in zip(gaps, numbers, lost, strict=True):
        if None in column.positions:
            continue  # a file without the column is a question for the user
        if own.sum() * 2 < best.sum():
            reasons[column] = SPARSE[0]
        elif lacking.any():
            where = listing([labels[e] for e in used[lacking]], 3)
            reasons[column] = f"{SPARSE[1]} {where}"
    return reasons


def _note_left_out(columns: list[Column], reasons: dict[Column, str], remarks: Remarks) -> None:
    by_reason: dict[str, list[str]] = {}
    for column in columns:
        by_reason.setdefault(reasons.get(column, "not chosen"), []).append(column.name)
    by_reason.pop(_COMPUTED, None)
    for reason, own in by_reason.items():
        remarks.note(f"Left out the {named('column', own, 20)}: {reason}.")
