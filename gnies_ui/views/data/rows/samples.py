"""Which animal or donor the rows come from, and the table that stands in for a sample sheet."""

import numpy as np
import pandas as pd
import streamlit as st

from gnies_core.data.replicates import ONE_FILE_EACH, replication_of
from gnies_core.reading.choices import FILE_OR_SHEET
from gnies_core.reading.design.gating import categories
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.tables import names
from gnies_ui.views.data import column_parts, draft
from gnies_ui.views.data.outcome import Outcome

_CONDITION, _REPLICATE, _EXCLUDE = "Condition (typed)", "Replicate (typed)", "Exclude"
_MOST_SAMPLES = 1000
_INDEPENDENT = (
    "Every row counts as an independent sample. If several rows come from one animal, donor or "
    "well, say so with Edit beside “Data” above. "
    "Otherwise differences between them pass for causal links."
)


def show_samples(edited: draft.Draft, outcome: Outcome) -> None:
    proposal = outcome.proposal
    if proposal is None:
        st.caption("The samples appear here once the conditions are settled.")
        return
    asked, listed = st.columns([2, 3], gap="medium") if edited.files else (st.container(), None)
    with asked:
        if outcome.error:  # otherwise it is among the lines on what was understood
            column_parts.ask_replicates(proposal, "tab")
        if dataset := outcome.dataset:
            alone = ONE_FILE_EACH if ONE_FILE_EACH in dataset.notes else _INDEPENDENT
            st.markdown(f":material/info: {replication_of(dataset).sentence or alone}")
    if listed and (key := _sample_column(proposal)):
        with listed:
            _ask_table(proposal, key)


def _sample_column(proposal: Proposal) -> str | None:
    """What the table lists: the files, or else the column that tells most samples apart."""
    pool = proposal.pool
    if proposal.choices.samples:
        return proposal.choices.samples[0][0]
    if len(pool.tables) > 1:
        return FILE_OR_SHEET
    naming = [
        column
        for column in pool.columns
        if column.joined is None
        and not column.in_matrix
        and (
            column.counts[Kind.TEXT] > column.counts[Kind.NUMBER]
            or (column in proposal.skipped and names.SAMPLE_KEY.search(names.plain(column.header)))
        )
    ]
    step = len(proposal.groups.codes) // (20 * _MOST_SAMPLES) + 1
    sizes = {c.name: len(np.unique(pool.cells(c)[::step].view(np.int64))) for c in naming[:10]}
    return max(
        (n for n in sizes if 1 < sizes[n] <= _MOST_SAMPLES), key=sizes.__getitem__, default=None
    )


def _ask_table(proposal: Proposal, key: str) -> None:
    frame = _as_it_stands(proposal, key)
    with st.form("samples", border=False):
        st.markdown("**No sample sheet? Fill in this table, or paste into it.**")
        typed = st.data_editor(
            frame,
            hide_index=True,
            disabled=["Sample"],
            height=min(38 + 35 * len(frame), 283),
            column_config={
                "Replicate": st.column_config.TextColumn(
                    "Animal or donor", help="The same label in two conditions is the same donor."
                )
            },
            key=f"samples {hash((frame.to_csv(), key))}",
        )
        with st.container(horizontal=True):
            if st.form_submit_button("Use this table", type="primary"):
                _adopt(typed, key)
                st.rerun()
            if proposal.choices.samples:
                st.form_submit_button("Forget it", on_click=_forget, type="tertiary")


def _as_it_stands(proposal: Proposal, key: str) -> pd.DataFrame:
    """A cell stays empty where a sample's rows differ in it."""
    headers = ["Sample", "Condition", "Replicate", "Exclude"]
    if typed := proposal.choices.samples:
        rows = [(*row, "", "")[:4] for row in typed[1:]]
        return pd.DataFrame([(*row[:3], bool(row[3])) for row in rows], columns=headers)
    samples, sample_of = categories(proposal.pool, key)
    renamed = dict(proposal.choices.condition_names)
    labels, codes = proposal.replicates.labels, proposal.replicates.codes
    conditions = [renamed.get(label, label) for label in proposal.groups.labels]
    columns = [
        samples,
        _shared(conditions, proposal.groups.codes, sample_of),
        [""] * len(samples)
        if labels is None or codes is None
        else _shared(labels, codes, sample_of),
        [False] * len(samples),
    ]
    return pd.DataFrame(dict(zip(headers, columns, strict=True)))


def _shared(labels: list[str], codes: np.ndarray, sample_of: np.ndarray) -> list[str]:
    some = np.zeros(sample_of.max() + 1, np.int64)
    some[sample_of] = codes
    differs = np.bincount(sample_of, codes != some[sample_of]) > 0
    return ["" if mixed else labels[code] for code, mixed in zip(some, differs, strict=True)]


def _adopt(typed: pd.DataFrame, key: str) -> None:
    """A column that was left empty decides nothing."""
    rows = [
        [sample, condition.strip(), replicate.strip(), "yes" * bool(excluded)]
        for sample, condition, replicate, excluded in typed.fillna("").itertuples(index=False)
    ]
    has_conditions, has_replicates = (any(row[j] for row in rows) for j in (1, 2))
    draft.choose(
        samples=[[key, _CONDITION, _REPLICATE, _EXCLUDE], *rows],
        condition=[_CONDITION] if has_conditions else None,
        factors=None,
        conditions=None,
        replicate=[_REPLICATE] if has_replicates else None,
        paired=has_replicates or None,
    )


def _forget() -> None:
    draft.choose(samples=(), condition=None, replicate=None, paired=None)
