"""What was made of the files, in a few lines that can each be changed on the spot."""

from collections import Counter

import streamlit as st

from gnies_core.data.dataset import Dataset
from gnies_core.data.overview import Line, overview
from gnies_core.data.transforms import transforms_of
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.methods import FILLED, GATED
from gnies_ui.frame import navigation, state
from gnies_ui.present import text
from gnies_ui.views.data import column_parts

_CONTROLS = {
    "rows": column_parts.ask_replicates,
    "factors": column_parts.ask_factors,
    "covariates": column_parts.ask_covariates,
    "variables": column_parts.ask_variables,
    "left out": column_parts.offer_unused,
}
_ORDER = list(_CONTROLS)


def show_understood(proposal: Proposal) -> None:
    dataset = state.require_data()
    lines = overview(dataset, state.workspace().control)
    if proposal.pool.from_files and not any(line.topic == "covariates" for line in lines):
        lines.append(Line("covariates", "Adjusted for", "nothing"))
    with st.container(border=True, gap=None, key="understood"):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            facts = " · ".join(_facts(dataset, proposal))
            st.markdown(f":green[:material/check_circle:] **Ready:** {facts}", width="stretch")
            if st.button("Show the results", type="primary", icon=":material/arrow_forward:"):
                navigation.go_to_results()
        for line in sorted(lines, key=lambda line: _ORDER.index(line.topic)):
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                st.markdown(f"**{line.label}:** {text.markdown(line.text)}", width="content")
                if column_parts.can_change(line.topic, proposal):
                    popover = st.popover("Edit", type="tertiary", key=f"change {line.topic}")
                    with popover.container(width=440):
                        _CONTROLS[line.topic](proposal, "understood")


def _facts(dataset: Dataset, proposal: Proposal) -> list[str]:
    rows = sum(map(len, dataset.samples))
    facts = [
        text.count(len(dataset.variables), "variable"),
        text.count(len(dataset.conditions), "condition"),
        text.count(rows, "row"),
    ]
    if gates := sum(note.startswith(GATED) for note in dataset.notes):
        facts.append(text.count(gates, "gate"))
    for kind, number in Counter(transforms_of(dataset).values()).items():
        facts.append(f"{kind} transform" + f" of {number}" * (number < len(dataset.variables)))
    if any(note.startswith(FILLED) for note in dataset.notes):
        facts.append(":orange[gaps filled]")
    if dropped := proposal.rows - rows:
        facts.append(f":orange[{text.count(dropped, 'row')} dropped for missing values]")
    return facts
