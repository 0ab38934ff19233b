"""The controls that give columns their parts. ``place`` tells apart two copies on one page."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from gnies_core.data.limits import MAX_VARIABLES
from gnies_core.data.replicates import replication_of
from gnies_core.reading.choices import FILE_OR_SHEET
from gnies_core.reading.design.column_pool import Pool
from gnies_core.reading.design.proposal import Proposal
from gnies_ui.frame import state
from gnies_ui.frame.parts.binding import bound
from gnies_ui.present import text
from gnies_ui.views.data import draft

_PAIRING = {True: "the same animal or donor", False: "different ones"}
_REPEATS = {True: "technical repeats, to be averaged", False: "separate cells, animals or visits"}
_MOST_UNUSED = 12


def can_change(topic: str, proposal: Proposal) -> bool:
    """An example, or an analysis saved without its files, has no other columns to offer."""
    pool = proposal.pool
    if pool.source is None or topic == "variables":
        return True
    if topic == "left out":
        return bool(proposal.unused)
    return pool.replicates is not None if topic == "rows" else pool.source.design is not None


def ask_factors(proposal: Proposal, place: str) -> None:
    factors = list(proposal.factors or proposal.defining)
    if not proposal.pool.from_files:
        factors = [name for name in _design_in_use() if name not in state.require_data().covariates]
    ask_factors_among(proposal.pool, factors, place)


def ask_factors_among(pool: Pool, factors: list[str], place: str) -> None:
    def choose(chosen: list[str]) -> None:
        if pool.from_files:
            draft.choose(factors=chosen or None, condition=None if chosen else ())
        else:
            draft.choose(factors=chosen)

    _ask_columns(
        "What you changed is in",
        pool,
        factors,
        choose,
        f"factors {place}",
        placeholder="Nothing: all rows are one condition",
        help="The columns that say how each row was treated, such as drug, genotype, dose or "
        "time. Each combination of them is a condition.",
    )


def ask_covariates(proposal: Proposal, place: str) -> None:
    from_files = proposal.pool.from_files
    _ask_columns(
        "Adjust for",
        proposal.pool,
        list(proposal.covariates if from_files else state.require_data().covariates),
        lambda chosen: draft.choose(covariates=chosen),
        f"covariates {place}",
        placeholder="Nothing",
        help="Facts about a row that you did not set, such as sex, age or batch. Two variables "
        "that both follow one of them would otherwise seem linked. Do not adjust for something "
        "that the treatment may have changed.",
    )


def ask_replicates(proposal: Proposal, place: str) -> None:
    pool, found = proposal.pool, proposal.replicates
    if not pool.from_files:
        if pool.replicates:
            st.toggle(
                "Allow for the animals, donors or batches",
                **bound(
                    f"saved replicates {place}",
                    found.labels is not None,
                    lambda used: draft.choose(replicate=None if used else ()),
                ),
            )
        return
    _ask_columns(
        "The animal, donor or batch is given by",
        pool,
        list(found.defining),
        lambda chosen: draft.choose(replicate=chosen, technical_repeats=None),
        f"replicate {place}",
        placeholder="Nothing: the rows are independent",
        help="Rows with the same label are not independent: cells of one mouse, one donor under "
        "several treatments, or repeated measurements of one sample.",
    )
    if found.paired is not None:
        _ask_either(
            "One label in several conditions means", _PAIRING, "paired", found.paired, place
        )
    dataset = state.workspace().dataset
    kind = replication_of(dataset).kind if dataset and found.labels else None
    if kind in ("cells", "repeats"):
        label = "Rows with one label in one condition are"
        _ask_either(label, _REPEATS, "technical_repeats", kind == "repeats", place)


def ask_variables(proposal: Proposal, place: str) -> None:
    chosen = [column.name for column in proposal.chosen]
    offered = list(dict.fromkeys([*(column.name for column in proposal.offered), *chosen]))
    st.multiselect(
        f"Variables ({len(chosen):,} of {len(offered):,})",
        offered,
        format_func=shown_as(dict(proposal.choices.variable_names)),
        placeholder="Choose the variables",
        wrap=True,
        **bound(
            f"variables {place}",
            chosen if len(chosen) <= MAX_VARIABLES else [],
            lambda names: draft.choose(variables=names, leave_out=None),
        ),
    )


def offer_unused(proposal: Proposal, place: str) -> None:
    """Why each column was left out, and a way to bring it back."""
    unused, chosen = proposal.unused, [column.name for column in proposal.chosen]
    for column in unused[:_MOST_UNUSED]:
        reason = proposal.skipped.get(column, "not chosen")
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.markdown(
                f"{text.markdown(column.name)}: :gray[{text.markdown(reason)}]", width="stretch"
            )
            is_numeric = column.is_numeric and column in proposal.gaps
            part = "variables" if is_numeric else "covariates"
            st.button(
                "Use as a variable" if is_numeric else "Adjust for it",
                f"use {column.name} {place}",
                on_click=draft.choose,
                kwargs={part: [*(chosen if is_numeric else proposal.covariates), column.name]},
            )
    if len(unused) > _MOST_UNUSED:
        st.caption("The others are listed under “How your files were read”.")


def shown_as(renamed: dict[str, str]) -> Callable[[str], str]:
    return lambda name: f"{renamed[name]} (was {name})" if name in renamed else name


def _design_in_use() -> list[str]:
    design = state.require_data().design
    return [] if design is None else list(map(str, design))


def _ask_columns(
    label: str,
    pool: Pool,
    chosen: list[str],
    choose: Callable[[list[str]], None],
    key: str,
    **words: Any,
) -> None:
    if pool.source is None:
        columns = [column.name for column in pool.columns if not column.in_matrix]
        columns = [FILE_OR_SHEET] * (len(pool.tables) > 1) + columns
    else:
        columns = [] if pool.source.design is None else list(map(str, pool.source.design))
    options = list(dict.fromkeys([*chosen, *columns]))
    st.multiselect(label, options, select_all=False, **words, **bound(key, chosen, choose))


def _ask_either(label: str, options: dict[bool, str], choice: str, now: bool, place: str) -> None:
    st.radio(
        label,
        list(options),
        format_func=options.__getitem__,
        **bound(f"{choice} {place}", now, lambda answer: draft.choose(**{choice: answer})),
    )
