"""Choosing a few variables among hundreds or thousands."""

import re

import streamlit as st

from gnies_core.data.limits import MAX_VARIABLES
from gnies_core.errors import DataError
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.design.ranking import RANKINGS, advised_number, ranked_columns, rankings_for
from gnies_core.reading.design.requirements import TooManyVariables
from gnies_ui.frame import browser_tab
from gnies_ui.views.data import draft
from gnies_ui.views.data.outcome import Outcome


def is_needed(outcome: Outcome) -> bool:
    too_wide = any(defect.too_wide for defect in outcome.defects)
    return too_wide or isinstance(outcome.error, TooManyVariables)


def show_picker(outcome: Outcome, proposal: Proposal) -> None:
    with st.container(border=True, gap="xsmall"):
        if outcome.dataset is None:
            st.markdown(
                f":red[:material/error:] There are {len(proposal.chosen):,} variables, and an "
                f"analysis takes at most {MAX_VARIABLES}. Choose the ones that matter: a graph is "
                "most reliable with far fewer variables than rows."
            )
        pick_variables(proposal)


def pick_variables(proposal: Proposal) -> None:
    by_rank, by_name = st.columns(2, gap="medium")
    with by_rank.form("rank", border=False):
        rankings = rankings_for(proposal)
        st.selectbox(
            "Keep the variables that",
            rankings,
            format_func=RANKINGS.__getitem__,
            help="Among many variables some change by chance, and once picked for it they look "
            "like targets. Names that you chose beforehand are safer.",
            key="ranking",
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            advised = advised_number(proposal)
            st.number_input("How many", 2, MAX_VARIABLES, advised, key="how many")
            st.form_submit_button(
                "Keep these", on_click=_choose_by_rank, args=(proposal,), type="primary"
            )
    with by_name.form("names", border=False):
        st.text_area("Or paste names, one a line or with commas", height=80, key="pasted names")
        st.form_submit_button("Keep the named ones", on_click=_choose_by_name, args=(proposal,))


def _choose_by_rank(proposal: Proposal) -> None:
    ranked = ranked_columns(proposal, st.session_state["ranking"])
    draft.choose(variables=ranked[: st.session_state["how many"]])


def _choose_by_name(proposal: Proposal) -> None:
    pasted = st.session_state["pasted names"]
    names = [name for name in map(str.strip, re.split(r"[\n\t,;]", pasted)) if name]
    try:
        if names:
            draft.choose(variables=[column.name for column in proposal.pool.find(names)])
    except DataError as error:
        browser_tab.notify(str(error))
