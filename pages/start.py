import streamlit as st

from gnies_core.data.examples import EXAMPLES
from gnies_ui import navigation, session, state, text, widgets


def offer_earlier_work() -> None:
    current = state.workspace()
    for work in session.workspaces():
        if work is not current and work.irreplaceable:
            label = f"Back to {text.markdown(work.title)}"
            if st.button(label, f"back {work.id}", icon=":material/history:"):
                session.attach(work)
                navigation.go("graph")


def offer_examples() -> None:
    st.subheader("Try an example", anchor=False)
    for name, example in EXAMPLES.items():
        with st.container(gap="xxsmall"):
            kind = "primary" if example.scenario is None else "secondary"
            if st.button(example.title, f"example {name}", help=example.credit, type=kind):
                state.load_example(name)
                navigation.go("graph")
            st.caption(example.description)
    if st.button("Light tunnel…"):
        choose_tunnel()
    st.caption("A real physical device whose true graph is known.")


@st.dialog("Light tunnel", width="medium")
def choose_tunnel() -> None:
    from gnies_ui.tunnel_example import tunnel_example

    tunnel_example()


def offer_data_page(title: str, sentence: str, button: str, source: str) -> None:
    st.subheader(title, anchor=False)
    st.markdown(sentence)
    if st.button(button):
        state.workspace().extras["data_source"] = source
        navigation.go("data")


widgets.heading(
    "GnIES Explorer",
    "Find out which variable drives which, and what each treatment hit, "
    "from measurements taken under several conditions.",
)
offer_earlier_work()
examples, own = st.columns(2)
with examples.container(border=True, height="stretch"):
    offer_examples()
with own.container(border=True):
    offer_data_page(
        "Use my files",
        "Excel, CSV or FCS, just as they were saved: one file per condition, or one table. "
        + text.DEFINITIONS["condition"],
        "Choose files",
        "files",
    )
    navigation.link("keep", "Reopen a saved analysis")
with own.container(border=True, height="stretch"):
    offer_data_page(
        "Simulate",
        "Make data from a known graph, and see how much of it the search finds.",
        "Set up a simulation",
        "simulate",
    )
