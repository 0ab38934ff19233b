"""Keeping rows by a rectangle, a range or a category, with the counts that result."""

import numpy as np
import pandas as pd
import streamlit as st

from gnies_core.data.gates import AMONG, BETWEEN, Gate
from gnies_core.reading.choices import FILE_OR_SHEET
from gnies_core.reading.design.gating import categories
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.formats.spelling import Kind
from gnies_core.reading.methods import GATED
from gnies_ui.frame.parts import widgets
from gnies_ui.present import text
from gnies_ui.views.data import draft
from gnies_ui.views.data.rows.gate_plot import draw_rectangle

_MOST_CATEGORIES = 500


def show_gates(edited: draft.Draft, proposal: Proposal | None) -> None:
    if proposal is None:
        st.caption("Gates can be set once the conditions are settled.")
        _list_gates(edited.choices.gates)
        return
    adding, listed = st.columns([3, 2], gap="medium")
    with adding:
        ways = {"Rectangle": _ask_rectangle, "Range": _ask_range, "Category": _ask_category}
        way = st.segmented_control(
            "Keep only the rows in a", list(ways), default="Rectangle", required=True, key="gate by"
        )
        ways[way or "Rectangle"](proposal)
    with listed:
        earlier = [note for note in proposal.pool.remarks.notes if note.startswith(GATED)]
        for note in earlier:
            st.markdown(f"**Saved with the data:** {text.markdown(note)}")
        _list_gates(proposal.choices.gates)
        if proposal.choices.gates:
            _count_rows(proposal)
        elif not earlier:
            st.caption("No gate is set. A gate keeps, say, only the live single cells.")
        st.caption("A gate on a variable of the graph can make its causes seem linked.")


def _add(proposal: Proposal, *gates: Gate) -> None:
    draft.choose(gates=(*proposal.choices.gates, *gates))


def _numeric(proposal: Proposal) -> list[str]:
    """Scatter first, since most gates begin there; then the variables."""
    scatter = [c for c in proposal.offered if c.reading == "light scatter"]
    scatter.sort(key=lambda column: not column.name.upper().endswith("A"))
    return list(dict.fromkeys(c.name for c in [*scatter, *proposal.chosen, *proposal.offered]))


def _ask_rectangle(proposal: Proposal) -> None:
    if len(columns := _numeric(proposal)) < 2:
        st.caption("A rectangle needs two columns of numbers.")
        return
    axes = st.container(horizontal=True, vertical_alignment="bottom")
    # Above the plot, so that it is in sight; of fixed height, so that the plot does not jump.
    action = st.container(height=44, border=False, vertical_alignment="center")
    if gates := draw_rectangle(proposal, columns, axes):
        label = f"Keep the {text.count(_inside(proposal, gates), 'row')} in this rectangle"
        action.button(label, on_click=_add, args=(proposal, *gates), type="primary")
    else:
        action.caption("Drag over the plot to draw a rectangle.")


def _inside(proposal: Proposal, gates: list[Gate]) -> int:
    pool, inside = proposal.pool, proposal.condition_of_row >= 0
    for gate in gates:
        inside &= gate.admits(pool.cells(pool.find([gate.column])[0]))
    return int(inside.sum())


def _ask_range(proposal: Proposal) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Column", _numeric(proposal), key="range column")
        low, high = (
            st.number_input(
                end, value=None, format="%g", placeholder="no limit", key=f"range {end}"
            )
            for end in ("From", "To")
        )
    ends = tuple(sorted(end for end in (low, high) if end is not None))
    rule = BETWEEN if len(ends) == 2 else ">=" if high is None else "<="
    gate = Gate(str(name), rule, ends)
    st.button("Add the gate", on_click=_add, args=(proposal, gate), disabled=not (name and ends))


def _ask_category(proposal: Proposal) -> None:
    pool, variables = proposal.pool, set(proposal.chosen)
    others = [c for c in pool.columns if c not in variables and not c.in_matrix]
    others.sort(key=lambda column: not column.counts[Kind.TEXT])
    columns = [c.name for c in others] + [FILE_OR_SHEET] * (len(pool.tables) > 1)
    if not (name := st.selectbox("Column", columns, key="category column")):
        return
    words = categories(pool, name)[0]
    if len(words) > _MOST_CATEGORIES:
        st.caption(f"This column has {len(words):,} different values. Use a range instead.")
        return
    kept = st.multiselect(
        "Keep", words, format_func=lambda word: word or "(blank)", key=f"categories {name}"
    )
    gate = Gate(name, AMONG, tuple(kept))
    st.button("Add the gate", on_click=_add, args=(proposal, gate), disabled=not kept)


def _list_gates(gates: tuple[Gate, ...]) -> None:
    for k, gate in enumerate(gates):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.markdown(f"**Gate {k + 1}:** {text.markdown(gate.phrase)}", width="stretch")
            rest = {"gates": gates[:k] + gates[k + 1 :]}
            st.button("Remove", f"gate {k}", on_click=draft.choose, kwargs=rest, type="tertiary")


def _count_rows(proposal: Proposal) -> None:
    steps = ["Rows", *(f"After gate {k}" for k in range(1, len(proposal.gating.counts)))]
    frame = pd.DataFrame(np.transpose(proposal.gating.counts), columns=steps)
    frame.insert(0, "Condition", proposal.groups.labels)
    widgets.table(frame[proposal.is_kept | (frame[steps[-1]] == 0)], "rows after each gate")
