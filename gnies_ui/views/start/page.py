"""The Start page."""

import streamlit as st

from gnies_core.examples.catalogue import EXAMPLES
from gnies_ui.frame import navigation, state
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.present import text
from gnies_ui.views.start.earlier_work import offer_earlier_work, offer_keeping


def offer_examples() -> None:
    st.header(":material/explore: Try an example", anchor=False)
    for name, example in EXAMPLES.items():
        if example_row(example.title, example.description, example.credit, name == "sachs"):
            state.load_example(name)
            navigation.go_to_results()
    if example_row("Light tunnel…", "A physical device whose true graph is known."):
        choose_tunnel()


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


def open_data_page(button: str, source: str) -> None:
    if st.button(button):
        state.workspace().extras["data_source"] = source
        navigation.go("data")


def show() -> None:
    widgets.heading(
        "GnIES Explorer",
        "See what your data support: which variables are linked, which way the links run, "
        "what each treatment hit, and how sure you can be of each.",
    )
    offer_earlier_work()
    examples, own = st.columns([4, 3])
    with examples.container(border=True, height="stretch"):
        offer_examples()
    with own.container(border=True):
        st.header(":material/upload_file: Use my files", anchor=False)
        st.markdown(
            "Excel, CSV or FCS, just as they were saved. One file per condition, or one table."
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            open_data_page("Choose files", "files")
            navigation.link("keep", "Reopen a saved analysis")
        with st.container(gap=None):
            offer_keeping()
    with own.container(border=True, height="stretch"):
        st.header(":material/casino: Simulate", anchor=False)
        st.markdown("Make data from a known graph, and see how much of it can be found.")
        open_data_page("Set up a simulation", "simulate")

    picture, terms = st.columns([3, 4], vertical_alignment="center")
    picture.image(theme.ASSETS / "idea.svg", alt="Tables from three conditions become one graph.")
    terms.markdown(
        "Every claim comes with a probability, and is **firm** from 80%. An arrow is a firm "
        "direction. A plain line is a firm link whose direction the data leave open."
    )
    for term in ("condition", "target"):
        terms.markdown(text.DEFINITIONS[term].replace(term, f"**{term}**", 1))
