"""How the files were read: every decision, and the means to overrule it."""

import json
from typing import Any

import streamlit as st

from gnies_core.reading.choices import DECIMAL_MARKS, SEPARATORS, Choices
from gnies_core.reading.formats.encoding import ENCODINGS
from gnies_ui.frame.parts.binding import bound
from gnies_ui.present import text
from gnies_ui.views.data import draft
from gnies_ui.views.data.outcome import Outcome

_AUTOMATIC = "automatic"
_OVERRIDES: dict[str, tuple[str, dict[Any, str]]] = {
    "encoding": ("Text encoding", ENCODINGS),
    "separator": ("Columns separated by", SEPARATORS),
    "decimal": ("Decimal mark", DECIMAL_MARKS),
    "transposed": ("Variables are in", {False: "columns", True: "rows"}),
    "reshape": ("Long tables and blocks", {True: "rearranged", False: "kept as they are"}),
    "missing_codes": ("-999 and the like", {True: "mean missing", False: "are measurements"}),
    "compensate": ("FCS compensation", {False: "not applied", True: "applied"}),
    "sample_sheet": ("A sample sheet is", {True: "joined", False: "not looked for"}),
    "exclusions": ("Omit columns and blanks", {True: "leave rows out", False: "are ignored"}),
}


def show_account(edited: draft.Draft, outcome: Outcome) -> None:
    told, overruled = st.columns([3, 2], gap="medium") if edited.files else (st.container(), None)
    with told:
        notes = _notes(outcome)
        st.markdown(
            "\n".join(f"- {text.markdown(note)}" for note in notes)
            or "Nothing was changed or left out."
        )
    if overruled:
        with overruled.container(border=True):
            _show_overrides(edited.choices, outcome)


def _notes(outcome: Outcome) -> list[str]:
    if dataset := outcome.dataset or outcome.untransformed:
        return dataset.notes
    source = outcome.proposal or outcome.opened.pool
    return source.remarks.notes if source else ["The files have not been read yet; see above."]


def _show_overrides(choices: Choices, outcome: Outcome) -> None:
    st.markdown("**Read them differently**")
    sides = st.columns(2)
    for position, (field, (label, options)) in enumerate(_OVERRIDES.items()):
        with sides[position % 2]:
            _ask_override(field, label, options, getattr(choices, field))
    sides[1].number_input(
        "Header row",
        min_value=0,
        value=None,
        placeholder=_AUTOMATIC,
        help="The row with the column names. 0 means that there is none.",
        **bound("header row", choices.header_row, lambda row: draft.choose(header_row=row)),
    )
    _ask_tables(outcome)
    with st.container(horizontal=True):
        st.button(
            "Reset all",
            on_click=draft.choose,
            kwargs=vars(Choices()),
            type="tertiary",
            icon=":material/undo:",
        )
        st.download_button(
            "Download choices",
            lambda: json.dumps(choices.to_json(), indent=1, ensure_ascii=False),
            "reading.json",
            "application/json",
            help="To read files the same way on the command line, with --read reading.json.",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )


def _ask_override(field: str, label: str, options: dict[Any, str], value: Any) -> None:
    values = {_AUTOMATIC: None} | {shown: option for option, shown in options.items()}
    st.selectbox(
        label,
        list(values),
        **bound(
            f"override {field}",
            options.get(value, _AUTOMATIC),
            lambda shown: draft.choose(**{field: values[shown]}),
        ),
    )


def _ask_tables(outcome: Outcome) -> None:
    contents, pool = outcome.opened.contents, outcome.opened.pool
    if contents and len(contents.tables) > 1:
        st.multiselect(
            "Files, sheets and tables to use",
            [table.name for table in contents.tables],
            **bound(
                "tables",
                [table.name for table in pool.tables] if pool else [],
                lambda names: draft.choose(tables=names),
            ),
        )
