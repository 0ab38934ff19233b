"""The frame of the page."""

import streamlit as st

from gnies_ui.frame import navigation, state
from gnies_ui.present import text
from gnies_ui.present.verdict import claims


def show() -> None:
    st.title(navigation.title("changes"), anchor=False)
    if (support := state.current_support()) is not None:
        st.markdown(text.markdown(claims.hits_sentence(support)))
        st.markdown(text.bullets(map(claims.hit_sentence, claims.firm_hits(support))))
