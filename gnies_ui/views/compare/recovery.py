"""Would the search find a graph if it were true, in data that look like these?"""

from collections.abc import Hashable

import numpy as np
import pandas as pd
import streamlit as st

from gnies_core.analysis.recovery import Recovery, simulate_recovery
from gnies_core.data.dataset import Dataset
from gnies_ui.frame import jobs, state
from gnies_ui.frame.parts import widgets
from gnies_ui.present import text
from gnies_ui.present.pictures.drawing import Drawing, Mark
from gnies_ui.present.results.drawings import overlay_drawing
from gnies_ui.views.compare.likeness import show_likeness
from gnies_ui.views.compare.panels import Panel, show_panels


def show_recovery(dataset: Dataset) -> None:
    st.markdown(
        "**If this graph were true and my data looked like this, would the method find it?** "
        "We make semi-synthetic copies of your data, with the same skew and curved links, in which "
        "the graph is true. Then we search them with the settings in the sidebar."
    )
    result, truth = state.require_result(), state.workspace().truth
    graphs: dict[str, tuple[Hashable, np.ndarray, np.ndarray]] = {
        "The graph that was found": (result, result.dag, result.icpdag)
    }
    if truth is not None:
        graphs[f"The {truth.label}"] = (truth, truth.dag, truth.equivalence_class)
    chosen = st.radio("Suppose this is true", graphs, format_func=text.markdown, horizontal=True)
    source, dag, supposed = graphs[chosen]
    recovery = jobs.on_request(
        ("recovery", dataset, result.settings, source),
        lambda monitor: simulate_recovery(dataset, dag, supposed, result.settings, monitor),
        "Semi-synthetic copies",
        button="Make copies and search them",
    )
    if recovery is None:
        return
    st.markdown(_verdict(recovery))
    show_panels(_panels(recovery, dataset.variables), "recovery")
    with st.expander("Edge by edge"):
        widgets.table(_table(recovery, dataset.variables), "Edges in semi-synthetic copies")
    show_likeness(dataset, recovery)


def _verdict(recovery: Recovery) -> str:
    tdp, fdp = recovery.discoveries
    if tdp >= 0.9 and fdp <= 0.15:
        answer = "Yes."
    else:
        answer = "In part." if tdp >= 0.5 and fdp <= 0.5 else "No."
    return (
        f"**{answer}** On average the search found **{tdp:.0%}** of the true edges with their "
        f"direction, and **{fdp:.0%}** of the edges it reported were false or wrongly directed. "
        "This tests the method on such data. It does not show that the graph is true."
    )


def _panels(recovery: Recovery, names: list[str]) -> list[Panel]:
    copies, matched, joined = len(recovery.graphs), recovery.matched, recovery.joined
    marks = {
        (i, j): Mark(
            weight=0.5 + 1.3 * matched[i, j] / copies,
            label=str(matched[i, j]),
            tooltip=f"Found as drawn in {matched[i, j]} of {copies}; joined in {joined[i, j]}",
        )
        for i, j in np.argwhere(recovery.supposed).tolist()
    }
    return [
        Panel(
            "Supposed true",
            f"Numbers: in how many of the {copies} copies the edge was found as drawn",
            Drawing(names, recovery.supposed, marks=marks),
        ),
        Panel(
            "Found in the first copy",
            "Compared with the graph supposed true",
            overlay_drawing(names, recovery.graphs[0], recovery.supposed),
        ),
    ]


def _table(recovery: Recovery, names: list[str]) -> pd.DataFrame:
    supposed, matched, joined = recovery.supposed, recovery.matched, recovery.joined
    rows = [
        [names[i], names[j], "A – B" if supposed[j, i] else "A → B", matched[i, j], joined[i, j]]
        for i, j in np.argwhere(supposed)
        if i < j or not supposed[j, i]
    ]
    false = np.argwhere(np.triu(joined * (supposed + supposed.T == 0)))
    rows += [[names[i], names[j], "no edge", matched[i, j], joined[i, j]] for i, j in false]
    columns = ["A", "B", "Supposed", "Copies that agree", "Copies that join A and B"]
    return pd.DataFrame(rows, columns=columns)
