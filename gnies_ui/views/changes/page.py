"""The frame of the page, and its summary."""

import numpy as np
import streamlit as st

from gnies_core.changes.table import Changes
from gnies_core.support.result import Support
from gnies_ui.frame import choices, navigation, state
from gnies_ui.frame.parts import widgets
from gnies_ui.frame.parts.evidence_table import show_evidence
from gnies_ui.frame.parts.figures import show_chart
from gnies_ui.frame.parts.understood import show_understood
from gnies_ui.present import text
from gnies_ui.present.responses import plots, sentences, tables
from gnies_ui.present.verdict.claims import sentences_beyond_means
from gnies_ui.views.changes import one_treatment

_SUMMARY, _ONE, _TABLE = _TABS = ("Summary", "Sizes and routes", "All numbers")
_MOST_BEYOND_MEANS, _MOST_ROWS = 3, 5000


def show() -> None:
    with st.container(gap="xxsmall"):
        st.title(navigation.title("changes"), anchor=False)
        show_understood(in_one_paragraph=True)
    if (changes := state.current_changes()) is None:
        return
    if not changes.terms.terms:
        sentence = "All rows are from one condition, so there is no treatment to compare."
        widgets.next_step(sentence, "graph", "data")
        return
    bar = st.container(horizontal=True, vertical_alignment="center")
    with (toolbar := bar.container(horizontal=True, width="content")):
        tab = choices.tabs("changes", _TABS)
    with bar:
        support = _support_if_possible()
    if tab == _SUMMARY:
        _show_summary(changes, support)
    elif tab == _ONE:
        one_treatment.show(changes, support, toolbar)
    else:
        _show_table(changes, support)


def _support_if_possible() -> Support | None:
    """The responses need no graph, so its refusal is no error here."""
    slot = st.empty()
    with slot.container():
        support = state.current_support()
    if refusal := state.support_refusal():
        slot.caption(
            "These data give no graph, so the route of each change is unknown.",
            help=text.markdown(refusal),
        )
    return support


def _show_summary(changes: Changes, support: Support | None) -> None:
    said, plot = st.columns([10, 11], gap="medium")
    with said:
        lines = sentences.summary(changes, one_treatment.routes_of(support))
        lines += sentences_beyond_means(support)[:_MOST_BEYOND_MEANS] if support else []
        widgets.cautions(sentences.cautions(changes))
        st.markdown(text.bullets(lines))
        st.caption("Only firm changes are named: those with a probability of 80% or more.")
    with plot:
        _show_plot(changes)


def _show_plot(changes: Changes) -> None:
    """At first, of the clearest change that a treatment made."""
    names = changes.dataset.variables
    given = np.array([term.kind != "covariate" for term in changes.terms.terms])
    clearness = np.nan_to_num(abs(changes.estimates.t) * changes.probability) * given[:, None]
    factors = list(dict.fromkeys(term.factor for term in changes.terms.terms))
    with st.container(horizontal=True):
        first = names[int(clearness.max(axis=0).argmax())]
        variable, factor = choices.pick("Plot", names, first), None
        if len(factors) > 1:
            likeliest = changes.terms.terms[clearness[:, names.index(variable)].argmax()]
            factor = choices.pick("against", factors, likeliest.factor)
    show_chart(plots.variable_plot(changes, variable, factor), variable)


def _show_table(changes: Changes, support: Support | None) -> None:
    many = changes.probability.size > _MOST_ROWS
    table = tables.response_table(changes, one_treatment.routes_of(support), firm_only=many)
    show_evidence(table, "responses", most_rows=15)
    if many:
        st.caption(f"Of {changes.probability.size:,} comparisons, only the firm ones are listed.")
