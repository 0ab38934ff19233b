"""The tab My pathway: each edge of a network that the user loads, judged by the data."""

import streamlit as st

from gnies_core.support.result import Support
from gnies_ui.frame import state
from gnies_ui.frame.parts import reference_loader, widgets
from gnies_ui.frame.parts.graph_explorer import explore_graph
from gnies_ui.frame.parts.positions import in_place
from gnies_ui.present import text
from gnies_ui.present.verdict import pathway

_HEIGHT, _MOST_LINES = 510, 10
_ICONS = {
    pathway.SUPPORTED: ":green[:material/check_circle:]",
    pathway.CONTRADICTED: ":red[:material/cancel:]",
    pathway.UNTESTABLE: ":gray[:material/help:]",
}


def show(support: Support) -> None:
    work, loaded = state.workspace(), reference_loader.loaded()
    if work.truth is None:
        st.markdown(
            "Load the pathway that you expect, from a paper or a database. Each of its arrows is "
            "then marked as supported, contradicted or not testable with these data."
        )
        reference_loader.offer("pathway")
        return
    unmeasured = loaded.unmeasured if loaded else []
    judged = pathway.judge_pathway(support, work.truth.dag, unmeasured, work.settings.knowledge)
    picture, panel = st.columns(2)
    with picture:
        drawing = pathway.pathway_drawing(support.variables, work.truth.dag, judged)
        explore_graph(in_place(drawing), "pathway", _HEIGHT)
    with panel:
        noun = "your pathway" if loaded else f"the {work.truth.label}"
        said = pathway.pathway_sentence(judged, noun), pathway.news_sentence(support, judged)
        st.markdown(text.markdown(" ".join(said)))
        lines = pathway.grouped_sentences(judged)[:_MOST_LINES]
        widgets.icon_lines((_ICONS[verdict], sentence) for verdict, sentence in lines)
        with st.expander("Every arrow, as a table"):
            widgets.table(pathway.pathway_table(judged), "pathway")
        reference_loader.offer_another("pathway")
