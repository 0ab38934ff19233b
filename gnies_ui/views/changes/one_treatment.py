"""The tab Sizes and routes: all that one treatment did, and its path through the graph."""

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gnies_core.changes.table import Changes
from gnies_core.support.result import Route, Support
from gnies_ui.frame import choices, state
from gnies_ui.frame.parts.evidence_table import show_evidence
from gnies_ui.frame.parts.figures import show_chart
from gnies_ui.frame.parts.graph_explorer import explore_graph
from gnies_ui.frame.parts.positions import in_place
from gnies_ui.present import text
from gnies_ui.present.responses import plots, sentences, tables
from gnies_ui.present.verdict.drawings import support_drawing
from gnies_ui.present.verdict.spreading import route_drawing

_HEIGHT = 510
_EASY_TO_SURVEY = 20  # nodes


def routes_of(support: Support | None) -> list[Route] | None:
    """An analysis that an older release saved has none."""
    return support.routes if support and support.routes else None


def show(changes: Changes, support: Support | None, toolbar: DeltaGenerator) -> None:
    routes = routes_of(support)
    findings = {finding.title: finding for finding in sentences.findings(changes, routes)}
    weight = np.nan_to_num(abs(changes.estimates.t) * changes.probability).sum(axis=1)
    clearest = max(findings.values(), key=lambda f: (f.kind == "factor", weight[f.term]))
    with toolbar:
        title = choices.pick("Comparison", list(findings), clearest.title, width=300, quiet=True)
    finding = findings[title]
    picture, numbers = st.columns(2)
    with numbers:
        if finding.variables:
            table = tables.response_table(changes, routes, finding.term, firm_only=True)
            show_evidence(table.drop(columns="Probability"), title, most_rows=10)
        else:
            st.markdown(text.markdown(finding.sentence))
    with numbers if support else picture:
        show_chart(plots.forest_plot(changes, finding.term), title)
    if finding.variables:
        numbers.markdown(text.markdown(finding.sentence))
    if support is not None:
        with picture:
            knowledge = state.workspace().settings.knowledge
            whole = in_place(support_drawing(support, knowledge, changes.dataset))
            lit = in_place(route_drawing(whole, support, knowledge, changes, finding.term))
            explore_graph(lit, "route", _HEIGHT, with_filters=len(lit.names) > _EASY_TO_SURVEY)
            st.caption("The highlighted arrows show how the effect spreads.")
