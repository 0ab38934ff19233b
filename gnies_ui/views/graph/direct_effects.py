"""The tab Direct effects: where each treatment and covariate entered the system."""

import streamlit as st

from gnies_core.support.result import Support
from gnies_ui.frame import navigation
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.present import text
from gnies_ui.present.results import maps
from gnies_ui.present.verdict import claims
from gnies_ui.present.verdict.drawings import FAINTEST
from gnies_ui.present.verdict.sources import Source, source_table

_MOST_SENTENCES = 3


def show(support: Support, sources: list[Source]) -> None:
    st.markdown(text.markdown(claims.hits_sentence(support)))
    if not (likely := [source for source in sources if source.probability.max() >= FAINTEST]):
        return
    theme.show(maps.source_map(likely, support.variables), key="source map")
    st.caption(
        "Each cell has the probability that its column acts on the variable directly, and not "
        "only by way of other variables. Cells under 10% are left empty."
    )
    st.markdown(text.bullets(claims.sentences_beyond_means(support)[:_MOST_SENTENCES]))
    navigation.link("changes", "See the size of every change")
    with st.expander("As a table"):
        widgets.table(source_table(sources, support.variables), "direct effects")
