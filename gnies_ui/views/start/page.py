"""The Start page."""

import streamlit as st

from gnies_core.examples.catalogue import EXAMPLES
from gnies_ui.frame import navigation, state
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.present import text
from gnies_ui.views.start.earlier_work import offer_earlier_work, offer_keeping

_LEADING = "bench"


def offer_example(name: str) -> None:
    example = EXAMPLES[name]
    if example_row(example.title, example.description, example.credit, name == _LEADING):
        state.load_example(name)
        navigation.go_to_results()


def example_row(
    title: str, description: str, credit: str | None = None, suggested: bool = False
) -> bool:
    key = f"example {title}"
    with st.container(key=key, horizontal=True, vertical_alignment="center", wrap=False):
        clicked = st.button(title, type="primary" if suggested else "secondary", width=170)
        st.caption(description, help=credit)
    return clicked


@st.dialog("Light tunnel", width="medium")
def choose_tunnel() -> None:
    from gnies_ui.views.start.tunnel_example import tunnel_example

    tunnel_example()


def _go_to_data(source: str) -> None:
    state.workspace().extras["data_source"] = source
    navigation.go("data")


def show() -> None:
    widgets.heading(
        "GnIES Explorer",
        "Find out what your treatments changed, what drives what, what would happen if you "
        "changed something else, and how far you can believe it.",
    )
    offer_earlier_work()
    scientists, teachers = st.columns([5, 7])
    with scientists.container(border=True):
        st.header(":material/explore: Try an example", anchor=False)
        offer_example(_LEADING)
    with scientists.container(border=True, height="stretch"):
        _offer_own_files()
    with teachers.container(border=True, height="stretch"):
        _offer_the_paper()

    picture, terms = st.columns([3, 4], vertical_alignment="center")
    picture.image(theme.ASSETS / "idea.svg", alt="Tables from three conditions become one graph.")
    for term in ("firm", "condition", "target"):
        terms.markdown(text.DEFINITIONS[term].replace(term, f"**{term}**", 1))


def _offer_own_files() -> None:
    st.header(":material/upload_file: Use my files", anchor=False)
    st.markdown(
        "Bring Excel, CSV, Prism or FCS files, just as they were saved. You need the same "
        "variables measured in a control and under one or more treatments."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Choose files"):
            _go_to_data("files")
        navigation.link("keep", "Reopen a saved analysis")
    with st.container(gap=None):
        offer_keeping()


def _offer_the_paper() -> None:
    st.header(":material/school: Teach the paper's method", anchor=False)
    with st.container(gap="xsmall"):
        for name, example in EXAMPLES.items():
            if example.on_start and name != _LEADING:
                offer_example(name)
        if example_row("Light tunnel…", "A physical device whose true graph is known."):
            choose_tunnel()
        if example_row("Simulate…", "Make data from a graph of your own, and try to recover it."):
            _go_to_data("simulate")
