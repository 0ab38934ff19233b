"""The address bar holds the whole state of the Lessons page, so any view can be handed out."""

import streamlit as st

from gnies_ui import state

_LAST = "lesson address"


def read() -> dict[str, str]:
    """Coming back from another page, which empties the address, resumes the last lesson."""
    extras = state.workspace().extras
    query = st.query_params.to_dict()
    if "lesson" not in query:
        query = extras.get(_LAST, {})
        st.query_params.from_dict(query)
    extras[_LAST] = query
    return query


def write(lesson: str, parameters: dict[str, str]) -> None:
    st.query_params.from_dict({"lesson": lesson} | parameters)
