"""The panels that report a result: summary, edges, targets and changes."""

import streamlit as st

from gnies_core.search.result import Result
from gnies_ui import navigation, state, text, theme, widgets
from gnies_ui.network.drawing import Drawing
from gnies_ui.results import maps, sentences, tables

_FIRST_CHANGES = 4
_NUMBER = st.column_config.NumberColumn


def bullets(lines: list[str]) -> None:
    st.markdown("\n".join(f"- {text.markdown(line)}" for line in lines))


def summary_panel(result: Result, _: Drawing) -> None:
    work = state.workspace()
    lines = sentences.summary(result, work.control)
    if work.truth is not None:
        lines.append(sentences.truth_sentence(result, work.truth))
    bullets(lines)
    st.caption(f"{text.DEFINITIONS['target']} Click any edge or variable to see its evidence.")
    if result.notes:
        with st.expander(f"{text.count(len(result.notes), 'note')} on this fit"):
            bullets(result.notes)
    with st.container(horizontal=True):
        navigation.link("checks", "Does the model fit?")
        navigation.link("stability", "How stable is it?")


def edges_panel(result: Result, _: Drawing) -> None:
    columns = {
        "Edge": st.column_config.TextColumn("", width=32),
        "Standardised": _NUMBER(
            "Strength",
            format="%.2f",
            help="Standard deviations of the effect per standard deviation of the cause.",
        ),
        "Coefficient": _NUMBER(format="%.3g", help="The same, in the data's own units."),
        "Bootstrap frequency": _NUMBER("Bootstrap", format="percent"),
    }
    if not result.edges:
        st.markdown("There are no edges. Lower λ in the settings to admit weaker ones.")
        return
    table = tables.edge_table(result, state.current_bootstrap())
    widgets.table(table, "edges", column_config=columns)


def targets_panel(result: Result, _: Drawing) -> None:
    control = state.workspace().control
    st.markdown(text.markdown(sentences.targets_sentence(result)))
    if len(result.conditions) == 1:
        widgets.next_step("Add data from a second condition to look for targets.", "data")
        return
    theme.show(maps.ratio_map(result, control).update_layout(margin_t=0), key="ratio map")
    st.caption(
        "Noise is the part of a variable that its causes do not explain. Each cell compares its "
        f"variance with that under {text.markdown(result.conditions[control])}, the control."
    )
    with st.expander("As tables"):
        widgets.table(tables.target_table(result, control, state.current_bootstrap()), "targets")
        widgets.table(tables.ratio_table(result, control), "noise ratios")


def changes_panel(result: Result, _: Drawing) -> None:
    control = state.workspace().control
    lines = sentences.change_sentences(result, control)
    if not lines:
        st.markdown("No variable clearly differs from the control in any one condition.")
    else:
        bullets(lines[:_FIRST_CHANGES])
        theme.show(maps.change_map(result, control), key="change map")
        with st.expander(f"All {text.count(len(lines), 'change')} as a table"):
            widgets.table(tables.change_table(result, control), "changes")
    if result.settings.model == "paper":
        st.caption(
            "The paper's model assumes that effects are the same in every condition. "
            "Choose “Best answer” in the settings to see changed effects too."
        )
