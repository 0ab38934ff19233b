"""Which search the tab Steps plays: the current one, or another on the same data."""

from dataclasses import replace

import streamlit as st

from gnies_core.search.result import Result
from gnies_core.wording import join
from gnies_ui.frame import state
from gnies_ui.frame.parts.player import show_steps
from gnies_ui.frame.parts.positions import stable_positions
from gnies_ui.present.results.phrases import number

_HEIGHT = 420
_CAPTION_HEIGHT = 35
_SAME_SCORE = 0.01


def show() -> None:
    own = state.workspace().settings.approach
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    approaches = list(dict.fromkeys(["joint" if own == "exact" else own, "greedy"]))
    approach = approaches[0]
    if len(approaches) > 1:
        approach = toolbar.segmented_control(
            "Search to play",
            approaches,
            default=approach,
            required=True,
            format_func=lambda name: f"{name.capitalize()} search",
            label_visibility="collapsed",
        )
    result, remarks = _playable(approach)
    if own not in (approach, "rank"):
        remarks.insert(0, _against_the_answer(result))
    if remarks:
        st.caption(" ".join(remarks))
    height = _HEIGHT - _CAPTION_HEIGHT * bool(remarks)
    show_steps(result, "steps", stable_positions(result), height, toolbar)


def _playable(approach: str) -> tuple[Result, list[str]]:
    """The fit by this search, and what had to be left out for it."""
    settings, remarks = replace(state.workspace().settings, approach=approach), []
    if approach != "joint" and (rules := settings.knowledge.edge_rules):
        remarks.append(f"This search cannot use your {join(rules)}, so the replay leaves them out.")
        knowledge = replace(settings.knowledge, forbidden=(), required=(), tiers=())
        settings = replace(settings, knowledge=knowledge)
    return state.require_result(settings), remarks


def _against_the_answer(replayed: Result) -> str:
    own, answer = state.workspace().settings.approach, state.require_result()
    source = f"Your graph comes from the {own} search"
    source += ", which has no steps to watch." if own == "exact" else "."
    lead = replayed.score - answer.score
    if abs(lead) < _SAME_SCORE:
        return f"{source} This one ends at the same score."
    return f"{source} This one ends {number(abs(lead))} {'higher' if lead > 0 else 'lower'}."
