"""Whether the data are ready, and what stands in the way, each with its fix."""

from collections import Counter

import streamlit as st

from gnies_core.data.defects import Defect
from gnies_core.data.replicates import replication_of
from gnies_core.data.transforms import transforms_of
from gnies_core.reading.design.cures import cures
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.methods import FILLED, GATED
from gnies_core.reading.remarks import Question, Undecided
from gnies_ui.frame import navigation, state
from gnies_ui.frame.parts import widgets
from gnies_ui.present import text
from gnies_ui.views.data import draft, variable_picker
from gnies_ui.views.data.outcome import Outcome

_MOST_DEFECTS_SHOWN = 4
_ONE_LINE = 150  # characters of a question and its answers


def show_status(edited: draft.Draft, outcome: Outcome) -> None:
    proposal = outcome.proposal
    if isinstance(outcome.error, Undecided) and outcome.error.question.answers:
        _ask(
            outcome.error.question._replace(text=str(outcome.error)), "undecided", ":material/help:"
        )
    elif proposal and variable_picker.is_needed(outcome):
        variable_picker.show_picker(outcome, proposal)
    elif outcome.error:
        widgets.problem(outcome.error)
    elif proposal and outcome.defects:
        _show_defects(outcome.defects, proposal)
    else:
        _show_ready(outcome)
    if edited.choices != edited.published and edited.over is not None:
        _offer_return(edited)
    for position, question in enumerate(outcome.questions):
        icon = ":material/help:" if question.answers else ":orange[:material/warning:]"
        _ask(question, f"question {position}", icon, is_guess=True)


def _show_ready(outcome: Outcome) -> None:
    dataset, proposal = state.require_data(), outcome.proposal
    rows = sum(map(len, dataset.samples))
    facts = [
        text.count(len(dataset.variables), "variable"),
        text.count(len(dataset.conditions), "condition"),
        text.count(rows, "row"),
    ]
    if dataset.replicates is not None:
        facts.append(text.count(replication_of(dataset).donors, "replicate"))
    if gates := sum(note.startswith(GATED) for note in dataset.notes):
        facts.append(text.count(gates, "gate"))
    for kind, number in Counter(transforms_of(dataset).values()).items():
        facts.append(f"{kind} transform" + f" of {number}" * (number < len(dataset.variables)))
    if any(note.startswith(FILLED) for note in dataset.notes):
        facts.append(":orange[gaps filled]")
    if proposal and (dropped := proposal.rows - rows):
        facts.append(f":orange[{text.count(dropped, 'row')} dropped for missing values]")
    used = {*proposal.variable_names, *proposal.replicates.defining} if proposal else set()
    if proposal and (unused := [c.name for c in proposal.skipped if c.name not in used]):
        facts.append(f":gray[not used: {text.markdown(text.listing(unused, 2))}]")
    with st.container(border=True, horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(
            f":green[:material/check_circle:] **Ready:** {' · '.join(facts)}", width="stretch"
        )
        if st.button("Show the graph", type="primary", icon=":material/arrow_forward:"):
            navigation.go_to_results()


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


def _show_defects(defects: list[Defect], proposal: Proposal) -> None:
    variables = tuple(dict.fromkeys(name for defect in defects for name in defect.variables))
    if len(defects) > 1:
        for changes in cures(proposal, Defect("", variables)).values():
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(
                    f"**{len(defects)} problems stand in the way of a graph.** Fix each, or choose "
                    "variables and conditions further down.",
                    width="stretch",
                )
                label = f"Fix all: leave out {text.count(len(variables), 'variable')}"
                st.button(label, on_click=draft.choose, kwargs=changes, type="primary")
    for position, defect in enumerate(defects[:_MOST_DEFECTS_SHOWN]):
        question = Question(defect.message, cures(proposal, defect))
        _ask(question, f"defect {position}", ":red[:material/error:]")
