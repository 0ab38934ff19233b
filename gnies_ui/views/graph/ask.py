"""The tab Ask the graph: the evidence for one link or one variable."""

from dataclasses import replace
from functools import partial

import streamlit as st

from gnies_core.analysis.link_points import link_points
from gnies_core.support.preparation.moments import measure
from gnies_core.support.result import Support, firm_graph
from gnies_ui.frame import jobs, navigation, state
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.frame.parts.graph_panel import choose_part, neighbours
from gnies_ui.present import text
from gnies_ui.present.pictures.drawing import Drawing
from gnies_ui.present.results import scatter_plots as plots
from gnies_ui.present.results.phrases import names_of, percent
from gnies_ui.present.verdict import claims

_MOST_POINTS = 2000


def show(drawing: Drawing, support: Support, hedged: bool) -> Drawing:
    """Returns the drawing to show beside it."""
    chosen = choose_part(drawing)
    with st.container(gap="xsmall"):
        if len(chosen) == 1:
            _variable(chosen[0], support)
        else:
            _link(support, hedged, *chosen)
    return replace(drawing, selected=chosen)


def _link(support: Support, hedged: bool, i: int, j: int) -> None:
    ends = {support.variables[i], support.variables[j]}
    link = next(link for link in support.links if {link.source, link.target} == ends)
    facts = {
        "Link": percent(link.probability),
        "Direction": claims.odds_phrase(link),
        "Strength": claims.strength_phrase(link),
    }
    st.markdown(text.markdown(claims.link_sentence(link, hedged)))
    source, target = (support.variables.index(name) for name in link[:2])
    widgets.facts(facts)
    _plot_link(support, source, target)
    if not link.firm_direction:
        navigation.link("experiment", "Plan the next experiment")


def _plot_link(support: Support, source: int, target: int) -> None:
    dataset = state.require_data()
    moments = jobs.background(("moments", dataset), partial(measure, dataset), "Plotting", keep=1)
    if moments is None:
        return
    found = link_points(moments, support, source, target, _MOST_POINTS)
    theme.show(plots.link_plot(support, source, target, found), key="link plot")
    removed = f", without the effects of {names_of(support.variables, found.removed)}"
    st.caption(
        text.markdown(f"Rows around their condition's mean{removed * bool(found.removed)}.")
        + " The hidden factor is still in them." * (support.hidden_factor is not None)
    )


def _variable(j: int, support: Support) -> None:
    hits = [hit for hit in claims.firm_hits(support) if hit.variable == support.variables[j]]
    titles = ("Firm causes", "Firm effects", "Firmly linked with")
    kin = neighbours(support.variables, firm_graph(support), j, titles)
    st.markdown(text.bullets([*(kin or ["It has no firm link."]), *map(claims.hit_sentence, hits)]))
