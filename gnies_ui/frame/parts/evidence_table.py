"""A table of probabilities and frequencies, with the meaning of each column in its help."""

from typing import Any

import pandas as pd
import streamlit as st

from gnies_ui.frame.parts import widgets
from gnies_ui.present.results.phrases import whole_percent
from gnies_ui.present.verdict.evidence import FREQUENCIES, MEANINGS, PROBABILITIES, STRENGTHS

_ROW_HEIGHT, _MARGIN, _LETTER = 29, 14, 6  # pixels


def show_evidence(table: pd.DataFrame, name: str, most_rows: int = 13) -> None:
    config = st.column_config
    columns: dict[str, Any] = {}
    shown = table.copy()
    for column in MEANINGS.keys() & set(table):
        meaning = MEANINGS[column]
        if column in PROBABILITIES:
            shown[column] = table[column].map(whole_percent) / 100
            columns[column] = config.ProgressColumn(
                help=meaning, format="percent", min_value=0, max_value=1, step=0.01, width=88
            )
        elif column in FREQUENCIES:
            columns[column] = config.NumberColumn(help=meaning, format="percent", step=0.01)
        elif column in STRENGTHS:
            shown[column] = table[column].round(2) + 0.0  # no "-0.00"
            columns[column] = config.NumberColumn(help=meaning, format="%.2f")
        else:
            longest = max([len(column), *table[column].str.len()])
            columns[column] = config.TextColumn(help=meaning, width=_MARGIN + _LETTER * longest)
    height = min(len(table) + 1, most_rows) * _ROW_HEIGHT + 8
    look = {"column_config": columns, "row_height": _ROW_HEIGHT, "height": height}
    widgets.table(shown, name, in_full=table, placeholder="", **look)
