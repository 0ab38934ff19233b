"""The downloads. Their files are made on the click, so the page itself stays quick."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from gnies_core.analysis.advice import WIDE
from gnies_core.errors import DataError
from gnies_core.search.fit import fit_with
from gnies_core.storage import SUFFIX, Analysis, to_bytes
from gnies_ui.frame.browser_tab import workspace
from gnies_ui.frame.parts.binding import bound
from gnies_ui.frame.parts.evidence_table import show_evidence
from gnies_ui.frame.parts.positions import in_place
from gnies_ui.present import text
from gnies_ui.present.exports.contents import Contents
from gnies_ui.present.exports.files import graph_files
from gnies_ui.present.exports.snippet import to_python
from gnies_ui.present.exports.spreadsheets import workbook
from gnies_ui.present.exports.tables import analysis_tables
from gnies_ui.present.report import to_html
from gnies_ui.present.report.methods import methods_paragraph, references
from gnies_ui.present.results.sentences import shortage
from gnies_ui.present.text import file_stem
from gnies_ui.present.verdict.drawings import drawing_of
from gnies_ui.present.views import BEST_SCORING, SUPPORTED

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_WITH_FILES = "save with the original files"


def offer_analysis(analysis: Analysis) -> None:
    st.header("Save the analysis", anchor=False)
    st.markdown("One file with your data, settings and results, to reopen later or to pass on.")
    if analysis.files and not _wants_files(analysis):
        analysis = replace(analysis, files=())
    _download(
        "Save analysis",
        lambda: to_bytes(_with_quick_fit(analysis)),
        file_stem(analysis.title) + SUFFIX,
        "application/octet-stream",
        type="primary",
        icon=":material/save:",
    )


def _wants_files(analysis: Analysis) -> bool:
    if not analysis.within().files:
        st.caption("Your original files are too large to include. Keep them, to regroup the rows.")
        return False
    chosen = workspace().page_state
    wanted = st.checkbox(
        "Include my original files, so that the rows can be regrouped or regated",
        **bound(
            _WITH_FILES, chosen.get(_WITH_FILES, True), partial(chosen.__setitem__, _WITH_FILES)
        ),
    )
    if wanted:
        st.caption("They hold every column, also any names or notes that the analysis left out.")
    return wanted


def _with_quick_fit(analysis: Analysis) -> Analysis:
    """Programs that open a saved analysis count on the paper's result, whichever view saved it."""
    if analysis.result is None and len(analysis.dataset.variables) <= WIDE:
        with suppress(DataError):
            return replace(analysis, result=fit_with(analysis.dataset, analysis.settings))
    return analysis


def offer_report(contents: Contents) -> None:
    analysis, view = contents.analysis, _view_of(contents)
    layouts = {} if view is None else {view: _layout(analysis, view, view == SUPPORTED)}
    _download(
        "Download report",
        lambda: to_html(contents, layouts),
        f"{file_stem(analysis.title)}-report.html",
        "text/html",
        icon=":material/description:",
    )


def offer_graph(contents: Contents) -> None:
    st.header("Graph", anchor=False)
    analysis, view = contents.analysis, _view_of(contents)
    if view is None:
        st.caption("There is no graph to download.")
        return
    treatments = view == SUPPORTED and workspace().page_state.get("Draw the treatments", True)
    files = graph_files(analysis, view, _layout(analysis, view, treatments), treatments)
    with st.container(horizontal=True, gap="xsmall"):
        for file in files:
            name = file_stem(analysis.title) + file.suffix
            _download(file.label, file.make, name, file.mime, help=file.advice)
    held = "the firm links" if view == SUPPORTED else "the best-scoring graph"
    held += " and the treatments" if treatments else ""
    st.caption(f"Each holds {held}. SVG and PNG are figures; the others open in those programs.")
    if contents.result is not None and (note := shortage(contents.result)):
        st.warning(text.markdown(note))
    for caveat in filter(None, (file.caveat for file in files)):
        st.caption(text.markdown(caveat))


def offer_tables(contents: Contents) -> None:
    analysis, tables = contents.analysis, analysis_tables(contents)
    methods = pd.DataFrame({"Methods": [methods_paragraph(contents), *references(contents)]})
    with st.container(horizontal=True, vertical_alignment="center"):
        name = st.selectbox("Table", list(tables), label_visibility="collapsed", width=260)
        _download(
            "All tables as one workbook",
            lambda: workbook(tables | {"Methods": methods}),
            f"{file_stem(analysis.title)}.xlsx",
            _XLSX,
            icon=":material/table:",
        )
    show_evidence(tables[name], name, most_rows=9)


def offer_methods(contents: Contents) -> None:
    paragraphs = [methods_paragraph(contents), *references(contents)]
    st.code("\n\n".join(paragraphs), language=None, wrap_lines=True)


def offer_snippet(contents: Contents) -> None:
    stem = file_stem(contents.analysis.title)
    snippet = to_python(contents, stem + SUFFIX)
    st.markdown("Save the analysis, and run this in the same folder to get the same result.")
    st.code(snippet, wrap_lines=True)
    _download("Download script", snippet.encode, f"reproduce-{stem}.py", "text/x-python")


def _view_of(contents: Contents) -> str | None:
    if contents.result is not None:
        return BEST_SCORING
    return None if contents.support is None else SUPPORTED


def _layout(analysis: Analysis, view: str, treatments: bool) -> np.ndarray:
    """Where the nodes stand on the Graph page."""
    return np.asarray(in_place(drawing_of(analysis, view, treatments)).positions)


def _download(
    label: str, make: Callable[[], str | bytes], name: str, mime: str, **look: Any
) -> None:
    st.download_button(label, make, name, mime, on_click="ignore", **look)
