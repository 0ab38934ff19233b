"""The tab Summary, for each view."""

import streamlit as st

from gnies_core.data.replicates import replication_of
from gnies_core.search.result import Result
from gnies_core.support.result import Support, firm_graph
from gnies_ui.frame import navigation, state
from gnies_ui.frame.parts import widgets
from gnies_ui.present import text
from gnies_ui.present.results import sentences, tables
from gnies_ui.present.verdict import claims
from gnies_ui.present.verdict.drawings import MOST_LOADINGS
from gnies_ui.present.verdict.summary import Verdict
from gnies_ui.views.graph.advice import show_advice

_FIRST_LINKS = 2
_ICONS = {
    "targets": ":orange[:material/target:]",
    "support": ":primary[:material/balance:]",
    "strongest edge": ":primary[:material/trending_flat:]",
    "line": ":primary[:material/horizontal_rule:]",
    "hidden": ":violet[:material/visibility_off:]",
    "truth": ":primary[:material/rule:]",
    "remedy": ":material/lightbulb:",
}
_NUMBER = st.column_config.NumberColumn


def of_support(support: Support, verdict: Verdict) -> None:
    work, firm, hedged = state.workspace(), claims.firm_links(support), verdict.hedged
    named = firm if len(firm) <= _FIRST_LINKS + 1 else firm[:_FIRST_LINKS]
    lines = [
        ("strongest edge" if link.firm_direction else "line", claims.link_sentence(link, hedged))
        for link in named
    ]
    lines.append(("targets", claims.hits_sentence(support)))
    if hidden := claims.factor_sentence(support):
        some = f" Only its {MOST_LOADINGS} strongest lines are drawn."
        some *= len(support.variables) > MOST_LOADINGS
        lines.append(("hidden", hidden + some))
    if work.truth is not None:
        against = sentences.overlay_sentence("Firm links", firm_graph(support), work.truth)
        lines.append(("truth", against))
    _show_lines([*lines, *(("remedy", remedy) for remedy in verdict.remedies)])
    with st.container(horizontal=True):
        more = len(firm) - len(named)
        navigation.link("evidence", f"{more} more firm links" if more else "Evidence for each link")
        navigation.link("experiment", "Plan an experiment")
    st.caption(f"{text.DEFINITIONS['target']} **Click a link or a variable** for its evidence.")
    if work.irreplaceable and state.require_data().replicates is None:
        st.caption(
            "Each row is taken as independent. If several come from one animal, donor or dish, "
            "name that column on the Data page, or this verdict is too sure."
        )
    design = replication_of(state.require_data()).sentence
    if design and design not in verdict.warnings:
        st.caption(design)
    if notes := [note for note in support.notes if note not in (design, *verdict.warnings)]:
        with st.expander("How the probabilities were found"):
            st.markdown(text.bullets(notes))


def of_result(result: Result, support: Support | None) -> None:
    truth, lines = state.workspace().truth, sentences.findings(result, support)
    if truth is not None:
        lines["truth"] = sentences.truth_sentence(result, truth)
    st.markdown(f"**{text.markdown(lines.pop('edges'))}**")
    in_the_verdict = sentences.shortage(result)
    notes = [note for note in result.notes if note != in_the_verdict]
    _show_lines(list(lines.items()))
    st.caption(f"{text.DEFINITIONS['target']} **Click an edge or a variable** for its evidence.")
    with st.container(gap="xsmall"):
        show_advice(result)
    navigation.link("evidence", "Evidence, bootstrap and λ path")
    if notes:
        with st.expander(f"{text.count(len(notes), 'caveat')} about this graph"):
            st.markdown(text.bullets(notes))
    if result.edges:
        # Only when open: a table makes the browser load a large script before the graph shows.
        with (box := st.expander("Its coefficients", key="coefficients", on_change="rerun")):
            if box.open:
                _show_edges(result)


def _show_lines(lines: list[tuple[str, str]]) -> None:
    with st.container(gap="xsmall"):
        for topic, line in lines:
            with st.container(horizontal=True, wrap=False, gap="xsmall"):
                st.markdown(_ICONS[topic], width="content")
                st.markdown(text.markdown(line), width="stretch")


def _show_edges(result: Result) -> None:
    columns = {
        "Edge": st.column_config.TextColumn("", width=32),
        "Strength": _NUMBER(format="%.2f", help="In standard deviations of both variables."),
        "Coefficient": _NUMBER(format="%.3g", help="In their units, after any transform."),
    }
    widgets.table(tables.edge_table(result), "edges", column_config=columns, row_height=29)
