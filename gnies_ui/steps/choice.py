"""Which search the Steps page plays: the current one, or another on the same data."""

from dataclasses import replace

import streamlit as st

from gnies_core.data.wording import join
from gnies_core.search.result import Result
from gnies_ui import state

_NAMES = {"joint": "Joint search", "greedy": "Greedy search, as in the paper"}


def chosen_search() -> Result:
    settings = state.workspace().settings
    if settings.approach == "greedy":
        return _playable("greedy")
    own = "joint" if settings.approach == "exact" else settings.approach
    with st.container(horizontal=True, vertical_alignment="center"):
        approach = st.radio(
            "Search to play",
            [own, "greedy"],
            format_func=lambda name: _NAMES.get(name, "Rank search"),
            horizontal=True,
            label_visibility="collapsed",
        )
        if settings.approach == "exact":
            st.caption("Your graph comes from the exact search, which has no steps to watch.")
    return _playable(approach)


def _playable(approach: str) -> Result:
    settings = replace(state.workspace().settings, approach=approach)
    if approach != "joint" and (rules := settings.knowledge.edge_rules):
        st.caption(f"This search cannot use your {join(rules)}, so this replay leaves them out.")
        knowledge = replace(settings.knowledge, forbidden=(), required=(), tiers=())
        settings = replace(settings, knowledge=knowledge)
    return state.require_result(settings)
