"""Whether the data are ready, and what stands in the way, each with its fix."""

import streamlit as st

from gnies_core.data.defects import Defect
from gnies_core.data.limits import MAX_VARIABLES
from gnies_core.reading.design.fixes import fixes_for
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.remarks import Question, Undecided
from gnies_ui.frame import state
from gnies_ui.frame.parts import widgets
from gnies_ui.present import text
from gnies_ui.views.data import draft, variable_picker
from gnies_ui.views.data.outcome import Outcome
from gnies_ui.views.data.understood import show_understood

_MOST_DEFECTS_SHOWN = 4
_ONLY_THE_SEARCH = (
    "You can see what the treatments changed, but the paper's method cannot take these data."
)
_ONLY_RESPONSES = (
    "You can see what the treatments changed in all {:,} variables. For a graph, choose at most "
    "{:,} of them below."
)
_ONE_LINE = 150  # characters of a question and its answers


def show_status(edited: draft.Draft, outcome: Outcome) -> None:
    proposal = outcome.proposal
    if isinstance(outcome.error, Undecided) and outcome.error.question.answers:
        _ask(
            outcome.error.question._replace(text=str(outcome.error)), "undecided", ":material/help:"
        )
    elif proposal and outcome.error and variable_picker.is_needed(outcome):
        variable_picker.show_picker(outcome, proposal)
    elif outcome.error:
        widgets.problem(outcome.error)
    elif proposal and edited.choices == edited.published:
        show_understood(proposal)
    if proposal and outcome.defects:
        _show_defects(outcome, proposal)
    if edited.choices != edited.published and edited.over is not None:
        _offer_return(edited)
    for position, question in enumerate(outcome.questions):
        icon = ":material/help:" if question.answers else ":orange[:material/warning:]"
        _ask(question, f"question {position}", icon, is_guess=True)


def _offer_return(edited: draft.Draft) -> None:
    label = "Discard these files" if edited.published is None else "Undo the change"
    with st.container(horizontal=True, vertical_alignment="center"):
        title = text.markdown(state.workspace().title)
        st.caption(f"Your earlier data and results ({title}) are kept meanwhile.", width="content")
        st.button(label, on_click=draft.discard, type="tertiary", icon=":material/undo:")


def _ask(question: Question, key: str, icon: str, is_guess: bool = False) -> None:
    is_short = len(question.text) + sum(map(len, question.answers)) < _ONE_LINE
    with st.container(border=True, gap="xsmall", horizontal=is_short, vertical_alignment="center"):
        st.markdown(f"{icon} {text.markdown(question.text)}", width="stretch")
        if not question.answers:
            return
        with st.container(horizontal=True, width="content" if is_short else "stretch"):
            for position, (label, changes) in enumerate(question.answers.items()):
                confirms = is_guess and position == 0
                st.button(
                    text.markdown(label),
                    f"{key} {label}",
                    on_click=draft.confirm if confirms else draft.choose,
                    kwargs=changes,
                    icon=":material/check:" if confirms else None,
                )


def _show_defects(outcome: Outcome, proposal: Proposal) -> None:
    defects = outcome.defects
    variables = tuple(dict.fromkeys(name for defect in defects for name in defect.variables))
    if len(defects) > 1:
        for changes in fixes_for(proposal, Defect("", variables)).values():
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(
                    f"**{len(defects)} problems may stand in the way of a graph.** Fix each, or "
                    "choose variables and conditions further down.",
                    width="stretch",
                )
                label = f"Fix all: leave out {text.count(len(variables), 'variable')}"
                st.button(label, on_click=draft.choose, kwargs=changes)
    for position, defect in enumerate(defects[:_MOST_DEFECTS_SHOWN]):
        answers = outcome.other_readings if defect.lacks_rows else {}
        is_narrow = len(proposal.conditions) > 1 and (defect.lacks_rows or defect.conditions)
        answers = answers | fixes_for(proposal, defect)
        if is_narrow and not answers and not defect.too_wide:
            continue  # a screen with one row for each treatment is as it should be
        question = Question(
            f"{_ONLY_THE_SEARCH} {defect.message}" if is_narrow else defect.message,
            answers,
        )
        icon = ":orange[:material/warning:]" if is_narrow else ":red[:material/error:]"
        if defect.too_wide and outcome.dataset and len(proposal.chosen) > MAX_VARIABLES:
            told = _ONLY_RESPONSES.format(len(proposal.chosen), MAX_VARIABLES)
            question, icon = Question(told, {}), ":material/info:"
        _ask(question, f"defect {position}", icon)
    if variable_picker.is_needed(outcome):
        variable_picker.show_picker(outcome, proposal)
