"""Questions about the columns whose name and values disagree."""

from typing import Any

from gnies_core.reading.choices import Choices
from gnies_core.reading.design.column_pool import Column
from gnies_core.reading.design.columns.roles import (
    ABOUT_SAMPLES,
    CODES,
    IDENTIFIERS,
    NAMED_AS_LABELS,
    Part,
    Role,
)
from gnies_core.reading.design.factors.guess import Crossing
from gnies_core.reading.remarks import Remarks
from gnies_core.wording import listing, quote

_MOST_ASKED = 4


def ask_about_doubts(
    unsure: dict[Column, Role],
    crossing: Crossing,
    covariates: tuple[str, ...],
    choices: Choices,
    remarks: Remarks,
) -> None:
    """``unsure`` holds the columns that are not part of the design. Few get a question each."""
    asked = {c: role for c, role in unsure.items() if c.name not in crossing.offered}
    unused = {column: role for column, role in asked.items() if not role.may_be_measured}
    for reason in (CODES, NAMED_AS_LABELS) if choices.variables is None else ():
        for some in _in_portions([c.name for c, role in asked.items() if role.reason == reason]):
            has, it = ("has", "it") if len(some) == 1 else ("have", "them")
            answers = _answers(some, crossing, covariates, choices)
            if reason == NAMED_AS_LABELS:
                answers["It names the animal, donor or batch"] = {"replicate": some}
            remarks.ask(
                f"{listing(some)} {has} {reason}. The analysis takes {it} as measured.", answers
            )
    unused = {column: role for column, role in unused.items() if role.part is Part.NONE}
    if choices.covariates is not None and choices.variables is not None:
        return
    for reason in dict.fromkeys(role.reason for role in unused.values()):
        columns = [column for column, role in unused.items() if role.reason == reason]
        is_settled = choices.covariates if reason == ABOUT_SAMPLES else choices.variables
        if is_settled is None or not columns[0].is_numeric:
            _ask_about_unused(columns, reason, crossing, covariates, choices, remarks)


def ask_about_names_alone(
    roles: dict[Column, Role],
    crossing: Crossing,
    replicate: tuple[str, ...],
    choices: Choices,
    remarks: Remarks,
) -> None:
    """About numbers that became the replicates or a treatment only because of their name."""
    for column, role in roles.items():
        if role.sure or not column.is_numeric:
            continue
        if role.part is Part.NONE and column.name in replicate:
            taken, as_it_is = "the names of animals, donors or samples", {"replicate": replicate}
        elif role.part is Part.TREATMENT and column.name in crossing.factors:
            if choices.condition is not None:
                continue
            taken, as_it_is = "the codes of treatments", {"factors": crossing.factors}
        else:
            continue
        remarks.ask(
            f"The numbers in {quote(column.name)} were taken as {taken}, but they follow no "
            "pattern and could be measurements.",
            {
                "That is right": as_it_is,
                "I measured them": {"measured": [*(choices.measured or ()), column.name]},
            },
        )


def _ask_about_unused(
    columns: list[Column],
    reason: str,
    crossing: Crossing,
    covariates: tuple[str, ...],
    choices: Choices,
    remarks: Remarks,
) -> None:
    for some in _in_portions([column.name for column in columns]):
        measured, *others, unused = _answers(some, crossing, covariates, choices).items()
        if reason == IDENTIFIERS and len(some) == 1:
            others = [("It names the animal, donor or batch", {"replicate": some})]
        holds = "It seems" if len(some) == 1 else "They seem"
        remarks.ask(
            f"{listing(some)} {'was' if len(some) == 1 else 'were'} left out. {holds} to hold "
            f"{reason}, but that is not certain.",
            dict([unused, *[measured] * columns[0].is_numeric, *others]),
        )


def _in_portions(columns: list[str]) -> list[list[str]]:
    return [[name] for name in columns] if len(columns) < _MOST_ASKED else [columns]


def _answers(
    some: list[str], crossing: Crossing, covariates: tuple[str, ...], choices: Choices
) -> dict[str, dict[str, Any]]:
    it = quote(some[0]) if len(some) == 1 else "them"
    return {
        f"I measured {it}": {"measured": [*(choices.measured or ()), *some]},
        f"I changed {it}": {"factors": [*crossing.factors, *some]},
        f"Adjust for {it}": {"covariates": [*covariates, *some]},
        f"Leave {it} out": {"leave_out": [*(choices.leave_out or ()), *some]},
    }
