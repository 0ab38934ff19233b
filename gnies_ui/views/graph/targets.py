"""The tab Targets: which treatment hit what, for each view."""

import streamlit as st

from gnies_core.support.result import Support
from gnies_ui.frame.parts import theme
from gnies_ui.frame.parts.evidence_table import show_evidence
from gnies_ui.present import text
from gnies_ui.present.results import maps
from gnies_ui.present.verdict import claims
from gnies_ui.present.verdict.evidence import hit_table

_FIRST_CHANGES = 3


def show(support: Support) -> None:
    st.markdown(text.markdown(claims.hits_sentence(support)))
    if len(support.conditions) == 1:
        return
    if hits := claims.firm_hits(support):
        st.markdown(text.bullets(map(claims.hit_sentence, hits[:_FIRST_CHANGES])))
    theme.show(maps.hit_map(support), key="hit map")
    st.caption(
        "The probability that the treatment changed the variable directly, compared with "
        f"{text.markdown(support.conditions[support.control])}. Cells under 10% are empty. "
        "SD is the standard deviation within a condition."
    )
    if len(table := hit_table(support)):
        with st.expander("Every hit, and what it did"):
            show_evidence(table, "hits")
