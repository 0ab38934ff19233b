"""Loading a network that the user trusts. It then stands where a simulation has its true graph."""

from typing import NamedTuple

import streamlit as st

from gnies_core.data.truth import Truth
from gnies_core.errors import DataError
from gnies_core.reading.reference_network import read_reference, unmeasured_edges
from gnies_ui.frame import state
from gnies_ui.frame.parts import widgets
from gnies_ui.present import text

_UPLOAD, _REFUSAL, _LOADED = "reference file", "reference refusal", "loaded reference"


class Loaded(NamedTuple):
    truth: Truth
    notes: list[str]
    unmeasured: list[tuple[str, str]]  # the edges with an end that is no variable
    replaced: Truth | None  # the one that came with the data


def loaded() -> Loaded | None:
    work = state.workspace()
    found = work.extras.get(_LOADED)
    return found if found and found.truth is work.truth else None


def offer(noun: str) -> None:
    label = f"{noun.capitalize()} (CSV, text or Excel)"
    upload = st.file_uploader(label, key=_UPLOAD, on_change=_load)
    if upload is not None and (refusal := st.session_state.get(_REFUSAL)):
        widgets.problem(refusal)
    st.caption(
        "Write one arrow in each row, with the cause first and the effect second. A matrix works "
        "too: the variables' names on both sides, and 1 where the row causes the column."
    )


def offer_another(noun: str) -> None:
    with st.expander(f"Load {'another' if loaded() else 'your own'} {noun}"):
        offer(noun)
    if current := loaded():
        if current.notes:
            st.caption(text.markdown(" ".join(current.notes)))
        was = current.replaced
        back = f"Back to the {was.label}" if was else f"Remove the {noun}"
        st.button(text.markdown(back), on_click=setattr, args=(state.workspace(), "truth", was))


def _load() -> None:
    upload, work = st.session_state[_UPLOAD], state.workspace()
    st.session_state[_REFUSAL] = None
    if upload is None:
        return
    file = upload.name, upload.getvalue(), state.require_data().variables
    try:
        truth, notes = read_reference(*file)
    except DataError as error:
        st.session_state[_REFUSAL] = str(error)
        return
    replaced = earlier.replaced if (earlier := loaded()) else work.truth
    work.extras[_LOADED] = Loaded(truth, notes, unmeasured_edges(*file), replaced)
    work.truth = truth
