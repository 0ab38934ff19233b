"""Missing values: where they are, and the rules, each with the rows that it keeps."""

import pandas as pd
import streamlit as st

from gnies_core.reading.choices import GAP_RULES
from gnies_core.reading.design.proposal import Proposal
from gnies_ui.frame.parts import widgets
from gnies_ui.frame.parts.binding import bound
from gnies_ui.views.data import draft
from gnies_ui.views.data.outcome import Outcome


def show_gaps(outcome: Outcome) -> None:
    proposal, kept = outcome.proposal, outcome.rows_kept
    if proposal is None or not kept:
        st.caption("Gaps appear here once the variables and conditions are settled.")
        return
    chosen = outcome.gap_rule
    if not proposal.gappy_columns() and chosen == "drop":
        st.caption("No value is missing in the chosen variables.")
        return
    asked, listed = st.columns(2, gap="medium")
    options = [rule for rule in GAP_RULES if rule in kept or rule == chosen]
    rows = {rule: kept.get(rule, kept["drop"]) for rule in options}
    asked.radio(
        "What to do about missing values",
        options,
        format_func=GAP_RULES.__getitem__,
        captions=[f"Keeps {rows[rule]:,} of {proposal.rows:,} rows" for rule in options],
        help="A filled value counts as measured, so fill only a few. Half the limit is usual for "
        "readings such as <0.01; half the smallest value, for proteins and metabolites.",
        **bound("gaps", chosen, lambda rule: draft.choose(gaps=rule)),
    )
    with listed:
        _list_gaps(proposal)


def _list_gaps(proposal: Proposal) -> None:
    labels = proposal.groups.labels
    rows = [
        (column.name, labels[e], int(gaps))
        for column in proposal.gappy_columns()
        for e, gaps in enumerate(proposal.gaps[column] * proposal.is_kept)
        if gaps
    ]
    if rows:
        frame = pd.DataFrame(rows, columns=["Variable", "Condition", "Missing or unreadable"])
        widgets.table(frame, "missing values")
