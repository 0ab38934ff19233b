"""Keeping the address bar and the workspace in step."""

import streamlit as st

from gnies_core.errors import DataError
from gnies_ui import links, session, state
from gnies_ui.workspaces import Workspace


def synchronise(page_owns_address: bool) -> None:
    """A new tab follows its address; from then on, the address follows the work."""
    query = st.query_params.to_dict()
    if session.WORKSPACE not in st.session_state:
        _arrive({} if page_owns_address else query)
    work = session.attach(session.workspace())
    if not page_owns_address and query != (link := _link(work)):
        st.query_params.from_dict(link)


def _link(work: Workspace) -> dict[str, str]:
    if not work.source or work.dataset is None:
        return {}
    return work.source | links.spell_settings(work.settings, work.dataset)


def _arrive(query: dict[str, str]) -> None:
    """Go back to the work that has this address. A link never overwrites other work."""
    earlier = session.workspaces()
    wanted = query if links.names_data(query) else {}
    same = [work for work in earlier if _link(work) == wanted and (work.dataset or work.uploads)]
    if same or not wanted:
        session.attach(next(iter(same or earlier), None))
        return
    session.attach()
    try:
        _follow(query)
    except DataError as error:
        session.notify(f"This link could not be followed in full. {error}")


def _follow(query: dict[str, str]) -> None:
    if links.EXAMPLE in query:
        state.load_example(query[links.EXAMPLE])
    else:
        state.load_scenario(links.read_scenario(query))
    work = session.workspace()
    work.settings = links.read_settings(query, state.require_data())
