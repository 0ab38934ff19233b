"""The targets of the best-scoring graph, and their noise-variance ratios."""

import streamlit as st

from gnies_core.search.result import Result
from gnies_ui.frame import state
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.present import text
from gnies_ui.present.results import maps, sentences, tables

_FIRST_CHANGES = 3


def show(result: Result) -> None:
    st.markdown(text.markdown(sentences.targets_sentence(result)))
    if len(result.conditions) == 1:
        widgets.next_step("Add data from a second condition to look for targets.", "data")
        return
    if not result.targets:
        st.caption("So every noise-variance ratio is 1.")
        return
    control, shown = state.workspace().control, len(maps.mapped_variables(result))
    theme.show(maps.ratio_map(result, control), key="ratio map")
    st.caption(
        "Noise-variance ratios: how many times more (↑) or less (↓) variable than in the control, "
        f"{text.markdown(text.listing([result.conditions[control]]))}."
        + (" Only the targets are shown." if shown < len(result.variables) else ""),
        help=text.DEFINITIONS["noise"],
    )
    with st.expander("As a table"):
        widgets.table(tables.ratio_table(result, control), "noise ratios")
    if lines := sentences.change_sentences(result, control):
        st.markdown(f"**According to this graph:**\n{text.bullets(lines[:_FIRST_CHANGES])}")
        theme.show(maps.change_map(result, control), key="change map")
        with st.expander(f"All {text.count(len(lines), 'change')} as a table"):
            widgets.table(tables.change_table(result, control), "changes")
    if result.settings.model == "paper":
        st.caption(
            "The paper's model assumes that effects are the same in every condition. "
            "Choose the flexible model in the sidebar to see changed effects too."
        )
