"""Questions about all the DAGs that the graph stands for: its members, and total effects."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import streamlit as st

from gnies_core.analysis.effects import Effect, total_effects
from gnies_core.analysis.evidence import edges_by_strength
from gnies_core.data.transforms import transforms_of
from gnies_core.graph.members import count_members, list_members
from gnies_core.search.result import Result
from gnies_ui.frame import jobs, state
from gnies_ui.frame.parts import widgets
from gnies_ui.present import text
from gnies_ui.present.pictures.drawing import Drawing, Mark
from gnies_ui.present.results import tables
from gnies_ui.present.results.drawings import member_drawing, result_drawing
from gnies_ui.present.results.phrases import large_count, number, on_scale

_MOST_LISTED = 200


def members_panel(result: Result, drawing: Drawing) -> Drawing | None:
    graph = result.icpdag
    found = jobs.background(
        ("members", result),
        lambda _: (count_members(graph), list_members(graph, _MOST_LISTED)),
        "Listing the DAGs",
        keep=1,
    )
    if found is None:
        return None
    count, members = found
    meaning = "A DAG is a graph in which every edge has a direction and no loop occurs."
    if count == 1:
        st.markdown(f"{meaning} This graph has no line, so it stands for **one DAG**.")
        return None
    st.markdown(
        f"{meaning} This graph stands for **{large_count(count)} DAGs**, "
        "which all have the same score."
        + (f" The first {len(members)} are listed." if count > len(members) else "")
    )
    page = st.pagination(len(members), key=f"member of {len(members)}")
    member = member_drawing(result, members[page - 1], drawing.positions)
    st.caption(f"The directions that DAG {page} chooses:")
    chosen = Drawing(result.variables, member.graph & graph.T)
    widgets.table(tables.drawing_table(chosen), f"dag {page}")
    return member


def effect_panel(result: Result, drawing: Drawing) -> Drawing | None:
    names, control = result.variables, state.workspace().control
    first, second = next(iter(edges_by_strength(result)), (0, len(names) - 1))
    left, right = st.columns(2)
    cause, outcome = (
        names.index(column.selectbox(label, names, start, key=label, persist_state="session"))
        for column, label, start in (
            (left, "If I raise", first),
            (right, "what happens to", second),
        )
    )
    if cause == outcome:
        st.markdown("Choose two different variables.")
        return None
    effects = jobs.background(
        ("total effect", result, cause, outcome, control),
        lambda _: total_effects(result, cause, outcome, control),
        "Going through the DAGs",
    )
    if effects is None:
        return None
    scales = transforms_of(state.require_data())
    ends = [on_scale(name, scales.get(name)) for name in (names[cause], names[outcome])]
    st.markdown(_effect_sentence(text.markdown(ends[0]), text.markdown(ends[1]), effects))
    st.caption(
        "A total effect adds up all paths from cause to outcome, firm or not. "
        f"It is that of the model fitted to {text.markdown(result.conditions[control])}."
    )
    if len(effects) > 1:
        table = pd.DataFrame(effects).set_axis(["Total effect", "Share of the DAGs"], axis=1)
        share = st.column_config.NumberColumn(format="percent")
        widgets.table(table, "total effects", column_config={"Share of the DAGs": share})
    plain = result_drawing(result, drawing.positions)
    return replace(plain, marks={**plain.marks, **_paths(result.icpdag, cause, outcome)})


def _effect_sentence(cause: str, outcome: str, effects: list[Effect]) -> str:
    raising = f"If this graph is true, raising {cause} by 1"
    if len(effects) > 1:
        low, high = number(effects[0].size), number(effects[-1].size)
        return (
            f"{raising} changes {outcome} by **{low} to {high}**, depending on which DAG is true."
        )
    if not effects[0].size:
        return f"{raising} **does not change** {outcome}: no path of arrows leads there."
    return f"{raising} changes {outcome} by **{number(effects[0].size)}**, in each of its DAGs."


def _paths(graph: np.ndarray, cause: int, outcome: int) -> dict[tuple[int, int], Mark]:
    """The arrows that can lie on a path from cause to outcome."""
    network = nx.DiGraph(graph)
    network.remove_edges_from([*network.in_edges(cause), *network.out_edges(outcome)])
    between = (nx.descendants(network, cause) | {cause}) & (
        nx.ancestors(network, outcome) | {outcome}
    )
    return {(i, j): Mark("path") for i, j in network.subgraph(between).edges if not graph[j, i]}
