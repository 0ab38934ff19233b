"""The tab Summary."""

import streamlit as st

from gnies_core.data.replicates import replication_of
from gnies_core.support.result import Support, firm_graph
from gnies_ui.frame import state
from gnies_ui.frame.parts import widgets
from gnies_ui.present import text
from gnies_ui.present.results import sentences
from gnies_ui.present.verdict import claims
from gnies_ui.present.verdict.drawings import MOST_LOADINGS
from gnies_ui.present.verdict.summary import Verdict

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


def show(support: Support, verdict: Verdict) -> None:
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
    lines += [("remedy", remedy) for remedy in verdict.remedies]
    widgets.icon_lines((_ICONS[topic], line) for topic, line in lines)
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
