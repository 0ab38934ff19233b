"""The coloured sheet, and the buttons that give the selected row or columns their part."""

from string import ascii_uppercase
from typing import Any

import pandas as pd
import streamlit as st

from gnies_core.reading.design.proposal import Proposal
from gnies_ui.present import palette
from gnies_ui.views.data import draft
from gnies_ui.views.data.outcome import Outcome
from gnies_ui.views.data.sheet import roles
from gnies_ui.views.data.sheet.roles import Excerpt

# role: its colour in the sheet, and the nearest of Markdown's
_COLOURS = {
    roles.HEADER: (palette.GREY, "gray"),
    roles.VARIABLE: (palette.BLUE, "blue"),
    roles.CONDITION: (palette.ORANGE, "orange"),
    roles.COVARIATE: (palette.PURPLE, "violet"),
    roles.REPLICATE: (palette.GREEN, "green"),
    roles.GAP: (palette.VERMILLION, "red"),
}
_STYLES = {role: f"background-color: {colour}40" for role, (colour, _) in _COLOURS.items()}
_STYLES[roles.UNUSED] = f"color: {palette.GREY}"


def show_sheet(edited: draft.Draft, outcome: Outcome) -> None:
    opened, table = outcome.opened, None
    source = opened.pool or opened.contents
    tables = source.tables if source else []
    if not tables and not opened.first_cells:
        st.caption("This file has no sheet to show.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "Tick a row, or click the heads of columns (with Shift for several). "
            "Then say what they are:",
            width="stretch",
        )
        if tables:
            table = tables[_ask_table([table.name for table in tables])]
    excerpt = (
        roles.excerpt_of(table, outcome) if table else roles.unread_excerpt(opened.first_cells)
    )
    buttons = st.container(horizontal=True)
    row, positions = _show_cells(excerpt, f"sheet {hash((edited.choices, table and table.name))}")
    names = [column.name for j in positions if (column := excerpt.columns[j])]
    is_transposed = table.was_transposed if table else bool(edited.choices.transposed)
    with buttons:
        _button("Header row", row is not None and excerpt.is_sheet and {"header_row": row + 1})
        for label, changes in _parts_for(names, outcome.proposal).items():
            _button(label, changes)
        if not table or not (table.voltages or table.matrix is not None):
            _button("Swap rows and columns", {"transposed": not is_transposed, "header_row": None})
    legend = " ".join(f":{colour}-badge[{role}]" for role, (_, colour) in _COLOURS.items())
    swapped = ", after swapping rows and columns" * is_transposed
    st.markdown(f"{legend} :small[:gray[Only the first cells are shown{swapped}.]]")


def _ask_table(names: list[str]) -> int:
    if len(names) == 1:
        return 0
    return names.index(st.selectbox("Table", names, label_visibility="collapsed", width=280))


def _show_cells(excerpt: Excerpt, key: str) -> tuple[int | None, list[int]]:
    """The selected row, and the selected columns."""
    heads = [f"{_letters(j)} · {role}".strip(" ·") for j, role in enumerate(excerpt.column_roles)]
    frame = pd.DataFrame(excerpt.words, range(1, len(excerpt.words) + 1), heads)
    styles = pd.DataFrame(excerpt.roles, frame.index, heads).map(_STYLES.__getitem__)
    selection = st.dataframe(
        frame.style.apply(lambda _: styles, axis=None),
        height=300,
        row_height=26,
        key=key,
        on_select="rerun",
        selection_mode=["single-row", "multi-column"],
    )["selection"]
    columns = [heads.index(head) for head in selection["columns"] if head in heads]
    return next(iter(selection["rows"]), None), sorted(columns)


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + ascii_uppercase[column % 26]


def _parts_for(names: list[str], proposal: Proposal | None) -> dict[str, dict[str, Any]]:
    """For each part, the choices that give it to the named columns and take their other parts."""
    labels = ("Variables", "The only variables", "Condition", "Adjust for", "Replicate", "Not used")
    if not names or proposal is None:
        return {label: {} for label in labels}
    now = {
        "variables": [column.name for column in proposal.chosen],
        "factors": list(proposal.factors),
        "covariates": list(proposal.covariates),
        "replicate": list(proposal.replicates.defining),
    }
    freed: dict[str, Any] = {
        part: [name for name in own if name not in names]
        for part, own in now.items()
        if set(own) & set(names)
    }
    if set(proposal.defining) & set(names):
        rest = [name for name in proposal.defining if name not in names]
        freed |= {"factors": rest or None, "condition": None if rest else []}
    variables = list(dict.fromkeys([*now["variables"], *names]))
    given: list[dict[str, Any]] = [
        {"variables": variables, "leave_out": None},
        {"variables": names, "leave_out": None},
        {"factors": names, "condition": None},
        {"covariates": list(dict.fromkeys([*now["covariates"], *names]))},
        {"replicate": names},
        {},
    ]
    return {label: freed | own for label, own in zip(labels, given, strict=True)}


def _button(label: str, changes: Any) -> None:
    st.button(
        label, f"sheet {label}", on_click=draft.choose, kwargs=changes or {}, disabled=not changes
    )
