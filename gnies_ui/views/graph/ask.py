"""The tab Ask the graph: the evidence for one link or one variable."""

from dataclasses import replace
from functools import partial

import streamlit as st

from gnies_core.analysis.link_points import link_points, plotted_moments
from gnies_core.support.result import Support
from gnies_ui.frame import choices, jobs, navigation, state
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.frame.parts.figures import show_chart
from gnies_ui.frame.parts.graph_panel import choose_part
from gnies_ui.present import text
from gnies_ui.present.pictures.drawing import Drawing
from gnies_ui.present.responses.plots import variable_plot
from gnies_ui.present.results import scatter_plots as plots
from gnies_ui.present.results.phrases import names_of, percent
from gnies_ui.present.verdict import claims
from gnies_ui.present.verdict.roles import variable_sentences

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
        "Probability of a link": percent(link.probability),
        "Of each explanation": claims.odds_phrase(link),
        "Strength, in standard deviations": claims.strength_phrase(link),
    }
    st.markdown(text.markdown(claims.link_sentence(link, hedged)))
    source, target = (support.variables.index(name) for name in link[:2])
    widgets.facts(facts)
    _plot_link(support, source, target)
    if claims.link_kind(link) == "link":
        navigation.link("experiment", "Plan an experiment that would settle it")


def _plot_link(support: Support, source: int, target: int) -> None:
    dataset = state.require_data()
    measure = partial(plotted_moments, dataset)
    moments = jobs.background(("moments", dataset), measure, "Plotting", keep=1)
    if moments is None:
        return
    found = link_points(moments, support, source, target, _MOST_POINTS)
    theme.show(plots.link_plot(support, source, target, found), key="link plot")
    others = names_of(support.variables, found.removed)
    st.caption(
        text.markdown(
            f"Each point is one {dataset.row_noun}. Both axes show its distance from the average "
            "of its group"
            f"{f', with the effect of {others} taken out' * bool(others)}."
        )
        + " The hidden factor has not been taken out." * (support.hidden_factor is not None)
    )


def _variable(j: int, support: Support) -> None:
    name = support.variables[j]
    st.markdown(text.bullets(variable_sentences(support, state.require_data(), j)))
    if st.button(f"What if I lower {text.markdown(name)}?", icon=":material/science:"):
        choices.keep("what if", {name: "Lower"})
        choices.open_tab("experiment", "Change a variable")
        navigation.go("experiment")
    if (changes := state.current_changes()) is not None:
        show_chart(variable_plot(changes, name), name)
