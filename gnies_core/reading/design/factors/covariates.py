"""The columns that describe the rows without being changed on purpose: sex, age, batch, cage."""

from typing import Any, NamedTuple

import numpy as np

from gnies_core.data.nouns import counted_labels, noun_in
from gnies_core.reading.choices import FILE_OR_SHEET, Choices
from gnies_core.reading.design.columns.evidence import Evidence
from gnies_core.reading.design.columns.partitions import crossed, determines
from gnies_core.reading.design.columns.roles import CODES, Part
from gnies_core.reading.design.columns.values import MOST_LEVELS
from gnies_core.reading.design.factors.guess import Crossing
from gnies_core.reading.remarks import Remarks
from gnies_core.wording import count, listing, quote

_DESCRIBING = (Part.TREATMENT, Part.SETTING, Part.COVARIATE, Part.SWITCH, Part.GROUPS)
_AFFORDABLE = 1 / 3  # of the rows beyond one a condition: the rest must measure the noise
_MOST_ASKED = 4


class Adjustment(NamedTuple):
    covariates: tuple[str, ...] = ()
    housing: str | None = None  # the column of cages, if they are no replicates or covariates


def describing(evidence: Evidence, crossing: Crossing, choices: Choices) -> list[str]:
    """What would be adjusted for, but for batches: those may turn out to be the replicates."""
    if choices.covariates is not None:
        return list(map(evidence.partitions.spelt, choices.covariates))
    parts = _DESCRIBING[2:] if choices.factors == () else _DESCRIBING
    used = {*crossing.factors, *map(evidence.partitions.spelt, crossing.defining)}
    return [
        name
        for name in evidence.named(*parts)
        if name not in used and evidence.roles[evidence.column(name)].reason != CODES
    ]


def find_covariates(
    evidence: Evidence,
    crossing: Crossing,
    conditions: np.ndarray,
    replicates: tuple[str, ...],
    choices: Choices,
    remarks: Remarks,
) -> Adjustment:
    """``conditions`` is -1 for a row that is not used."""
    partitions, used = evidence.partitions, conditions >= 0
    if not evidence.pool.from_files or not used.any():
        return Adjustment()
    files = [FILE_OR_SHEET] * (partitions.levels(FILE_OR_SHEET) > 1)
    batches = [n for n in [*evidence.named(Part.BATCH), *files] if n not in replicates[-1:]]
    batches = [n for n in batches if n not in (*crossing.defining, *crossing.factors)]
    candidates = describing(evidence, crossing, choices)
    candidates += batches if choices.covariates is None else []
    cells = crossed(conditions[used], partitions.of(crossing.factors)[used])
    spare, kept, costly, housing = (used.sum() - cells.max() - 1) * _AFFORDABLE, [], [], None
    for name in candidates:
        codes = partitions.of([name])[used]
        levels, is_slope = len(np.unique(codes)), evidence.is_amount(name)
        if choices.covariates is not None:
            kept.append(name)
        if levels < 2 or not _adds_something(name, codes, cells, evidence, crossing, remarks):
            continue
        if not is_slope and cells.max() and determines(codes, conditions[used]):
            if name in batches and name != FILE_OR_SHEET and levels < len(codes):
                housing = housing or (name if noun_in(name) else None)
                _note_nested(name, levels, not replicates and choices.replicate is None, remarks)
            elif name != FILE_OR_SHEET and name not in kept:
                costly.append(name)
        elif name not in kept:
            terms = 1 if is_slope else levels - 1
            if any(partitions.settle([own], name) for own in kept if not evidence.is_amount(own)):
                continue
            (kept if terms <= min(spare, MOST_LEVELS * 2) else costly).append(name)
            spare -= terms * (name in kept)
    if kept:
        remarks.note(f"The analysis adjusts for {listing(kept, 20)}.")
    if choices.covariates is None:
        _ask_about_unknown(evidence, crossing, kept, choices, remarks)
        _ask_about_unused([n for n in costly if n not in replicates], kept, choices, remarks)
    return Adjustment(tuple(kept), housing if not replicates else None)


def _adds_something(
    name: str,
    codes: np.ndarray,
    cells: np.ndarray,
    evidence: Evidence,
    crossing: Crossing,
    remarks: Remarks,
) -> bool:
    """It does not if it follows the conditions. Sex or a batch that does so is worth a warning."""
    if not determines(cells, codes):
        return True
    role = None if name == FILE_OR_SHEET else evidence.roles.get(evidence.column(name))
    if role and role.part in (Part.COVARIATE, Part.BATCH):
        partitions, factors = evidence.partitions, crossing.factors or crossing.defining
        alone = [factor for factor in factors if partitions.settle([factor], name)][:1]
        others = [factor for factor in alone or factors if factor != FILE_OR_SHEET]
        twin = quote(others[0]) if len(others) == 1 else "the treatments"
        remarks.warn(
            f"{quote(name)} cannot be told apart from {twin}, because each condition has only one "
            f"value of it. What seems to be an effect of {twin} may be due to {quote(name)}."
        )
    return False


def _note_nested(name: str, levels: int, was_tested: bool, remarks: Remarks) -> None:
    finding = (
        f"All rows in each of the {counted_labels(levels, name)} had the same treatment, so a "
        "difference between them could pass for an effect of the treatment."
    )
    outcome = " The data show no general difference of that kind, so each row counts on its own."
    remarks.note(finding + outcome * was_tested)


def _ask_about_unknown(
    evidence: Evidence, crossing: Crossing, kept: list[str], choices: Choices, remarks: Remarks
) -> None:
    """Adjusting for an outcome, such as survival, would hide effects and invent links."""
    for name in evidence.named(*_DESCRIBING, sure=False)[:_MOST_ASKED]:
        if name in kept and name not in crossing.offered:
            rest = [own for own in kept if own != name]
            measured = {"I measured it": {"measured": [*(choices.measured or ()), name]}}
            remarks.ask(
                f"{quote(name)} divides the rows into "
                f"{count(evidence.partitions.levels(name), 'group')}, and was adjusted for. "
                "Leave it out if it is a result of the treatment.",
                {
                    "Adjust for it": {"covariates": kept},
                    "I changed it": {"factors": [*crossing.factors, name]},
                    "Leave it out": {"covariates": rest, **_leaving_out([name], choices)},
                }
                | ({} if evidence.is_text(name) else measured),
            )


def _ask_about_unused(
    unused: list[str], kept: list[str], choices: Choices, remarks: Remarks
) -> None:
    if unused:
        answers: dict[str, dict[str, Any]] = {"Go on without": {"covariates": kept}}
        for name in unused[:_MOST_ASKED]:
            answers[f"Adjust for {quote(name)}"] = {"covariates": [*kept, name]}
            if choices.replicate is None and len(unused) == 1:
                answers[f"{quote(name)} is the replicate"] = {"replicate": [name]}
        remarks.ask(
            f"The results are not adjusted for {listing(unused)}, because there are too many "
            "groups for so few rows. Differences between those groups can look like links.",
            answers,
        )


def _leaving_out(columns: list[str], choices: Choices) -> dict[str, list[str]]:
    return {"leave_out": [*(choices.leave_out or ()), *columns]}
