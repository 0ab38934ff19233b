"""Advice on a result, worked out in the background: does another graph or model score higher?"""

import pandas as pd
import streamlit as st

from gnies_core.analysis.advice import Advice, advise
from gnies_core.search.result import Result
from gnies_ui.frame import jobs, state
from gnies_ui.frame.parts import widgets
from gnies_ui.frame.parts.graph_component import show_graph
from gnies_ui.frame.parts.positions import stable_positions
from gnies_ui.present import text
from gnies_ui.present.results.drawings import difference_drawing
from gnies_ui.present.results.sentences import change_sentences

_NONE = "no edge"
_FIRST_CHANGES = 4


def show_advice(result: Result) -> None:
    if result.too_few_rows:  # a higher score would only fit more of the chance
        return
    dataset = state.require_data()
    advice = jobs.quietly(
        ("advice", dataset, result),
        lambda monitor: advise(dataset, result, monitor),
        "Looking for a higher score",
    )
    if advice is not None:
        _show(advice, result)


def _show(advice: Advice, result: Result) -> None:
    if advice.proved_best:
        st.caption(
            "No graph scores higher with this model and λ. That is a fact about the search, and "
            "does not make the graph true."
        )
    if (better := advice.better_graph) is not None:
        gain = f"{lead:,.0f}" if (lead := better.score - result.score) >= 10 else f"{lead:.2g}"
        claim = f"**The search stopped short:** another graph scores {gain} higher."
        _offer(claim, f"Use the {better.settings.approach} search", result, better)
    if (better := advice.better_model) is not None:
        _offer(
            "**The flexible model scores clearly higher.**",
            "Use the flexible model",
            result,
            better,
        )


def _offer(claim: str, action: str, current: Result, better: Result) -> None:
    st.markdown(f":material/lightbulb: {claim}")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(action, on_click=state.adopt, args=(better,))
        if st.button("What would change?", f"preview {action}", type="tertiary"):
            _open_preview(action, current, better)


@st.dialog("What would change", width="medium")
def _open_preview(action: str, current: Result, better: Result) -> None:
    _preview(current, better, action)
    if st.button(action, f"accept {action}", type="primary"):
        state.adopt(better)
        st.rerun()


def _preview(current: Result, better: Result, action: str) -> None:
    changes = differences(current, better)
    if changes.empty:
        st.markdown("The edges and targets stay. What the conditions did to them would read:")
        for sentence in change_sentences(better, state.workspace().control)[:_FIRST_CHANGES]:
            st.markdown(f"- {text.markdown(sentence)}")
        return
    st.markdown(f"{text.count(len(changes), 'change')} to the edges and targets:")
    picture, table = st.tabs(["Graph", "Table"])
    with picture:
        drawing = difference_drawing(
            current.variables,
            current.icpdag,
            better.icpdag,
            better.targets,
            stable_positions(current),
        )
        show_graph(drawing, f"difference {action}", height=360)
    with table:
        widgets.table(changes, f"changes if you {action.lower()}")


def differences(current: Result, better: Result) -> pd.DataFrame:
    """One row for each pair of variables and each target on which two results disagree."""
    now, then = _edges(current), _edges(better)
    rows = [
        (" and ".join(pair), now.get(pair, _NONE), then.get(pair, _NONE))
        for pair in now | then
        if now.get(pair) != then.get(pair)
    ]
    for j in sorted(current.targets ^ better.targets):
        roles = ["target" if j in r.targets else "not a target" for r in (current, better)]
        rows.append((current.variables[j], roles[0], roles[1]))
    return pd.DataFrame(rows, columns=["Where", "Now", "Would be"])


def _edges(result: Result) -> dict[tuple[str, ...], str]:
    return {
        tuple(sorted((source, end))): f"{source} {'→' if directed else '–'} {end}"
        for source, end, directed in result.edges
    }
