"""Which variables and conditions take part, and what they are called."""

import streamlit as st

from gnies_core.data.limits import MAX_VARIABLES
from gnies_core.reading.design.proposal import Proposal
from gnies_ui.frame import state
from gnies_ui.frame.parts.binding import bound
from gnies_ui.views.data import column_parts, draft, variable_picker
from gnies_ui.views.data.column_parts import shown_as
from gnies_ui.views.data.outcome import Outcome

_MANY = 30  # variables: too many to pick by eye


def show_selection(edited: draft.Draft, outcome: Outcome) -> None:
    pool, proposal = outcome.opened.pool, outcome.proposal
    if pool is None:
        st.caption("Variables and conditions appear here once the files are read.")
        return
    variables, conditions = st.columns(2, gap="medium")
    with conditions:
        if proposal is None and edited.files:
            factors = edited.choices.factors or edited.choices.condition or ()
            column_parts.ask_factors_among(pool, list(factors), "tab")
        elif proposal and edited.files and outcome.error:
            column_parts.ask_factors(proposal, "tab")
        if proposal:
            _ask_conditions(proposal)
        if edited.choices == edited.published:
            _ask_control()
    if proposal:
        with variables:
            _ask_variables(proposal, offer_help=not variable_picker.is_needed(outcome))


def _ask_variables(proposal: Proposal, offer_help: bool) -> None:
    chosen = [column.name for column in proposal.chosen]
    renamed = dict(proposal.choices.variable_names)
    column_parts.ask_variables(proposal, "tab")
    with st.container(horizontal=True):
        with (
            st.popover("Rename a variable", type="tertiary", icon=":material/edit:"),
            st.form("variable name", True, border=False),
        ):
            old = st.selectbox("Variable", chosen[:MAX_VARIABLES], format_func=shown_as(renamed))
            _ask_new_name("variable_names", renamed, [old] if old else [])
        if offer_help and len(proposal.offered) > _MANY:
            with st.popover("Help me pick", type="tertiary", icon=":material/filter_list:"):
                variable_picker.pick_variables(proposal)


def _ask_conditions(proposal: Proposal) -> None:
    renamed, labels = dict(proposal.choices.condition_names), proposal.groups.labels
    st.multiselect(
        f"Conditions ({len(proposal.kept):,} of {len(labels):,})",
        labels,
        format_func=shown_as(renamed),
        placeholder="Choose the conditions",
        wrap=True,
        **bound("conditions", proposal.kept, lambda kept: draft.choose(conditions=kept)),
    )
    with (
        st.popover("Rename or merge conditions", type="tertiary", icon=":material/edit:"),
        st.form("condition name", True, border=False),
    ):
        old = st.multiselect(
            "One to rename, or several to merge", proposal.kept, format_func=shown_as(renamed)
        )
        _ask_new_name("condition_names", renamed, old)


def _ask_new_name(field: str, renamed: dict[str, str], old: list[str]) -> None:
    new = st.text_input("New name", placeholder="Empty restores the original", key=f"new {field}")
    if st.form_submit_button("Rename", key=f"rename {field}"):
        draft.choose(**{field: renamed | dict.fromkeys(old, new)})
        st.rerun()


def _ask_control() -> None:
    work, conditions = state.workspace(), state.require_data().conditions
    st.selectbox(
        "Control",
        conditions,
        help="The condition that the others are compared with.",
        **bound(
            "control",
            conditions[work.control],
            lambda name: setattr(work, "control", conditions.index(name)),
        ),
    )
