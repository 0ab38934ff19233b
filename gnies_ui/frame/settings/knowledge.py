"""The editor for what the user already knows. Every edit takes effect at once."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from gnies_core.arguments import Variable
from gnies_core.data.dataset import Dataset
from gnies_core.search.knowledge import Knowledge
from gnies_ui.frame import state
from gnies_ui.frame.parts.binding import bound
from gnies_ui.frame.settings.presets import named_hits
from gnies_ui.present import text

_RULES = {"required": "Require", "forbidden": "Forbid"}


def show_knowledge(knowledge: Knowledge, dataset: Dataset) -> None:
    # Only when open: the browser would draw all these widgets before the first graph.
    with (box := st.expander("What you already know", key="knowledge", on_change="rerun")):
        if box.open:
            _edit(knowledge, dataset)
    if summary := _summarise(knowledge):
        st.caption(f"In force: {summary}.")


def _edit(knowledge: Knowledge, dataset: Dataset) -> None:
    variables = dataset.variables
    _edit_hits(knowledge, dataset)
    _edit_edges(knowledge, variables)
    _edit_tiers(knowledge, variables)
    st.multiselect(
        "Cannot be targets",
        variables,
        placeholder="None",
        help="Variables that no condition can have changed directly.",
        **bound(
            "knowledge non_targets",
            list(dict.fromkeys(knowledge.non_targets)),
            lambda names: _change(non_targets=names),
        ),
    )
    cap = knowledge.max_parents
    st.number_input(
        "Most direct causes per variable",
        min_value=0,
        value=None,
        placeholder="No limit",
        **bound("knowledge max_parents", cap, lambda cap: _change(max_parents=cap)),
    )
    if knowledge != Knowledge():
        st.button("Clear all", on_click=state.change_settings, kwargs={"knowledge": Knowledge()})


def _summarise(knowledge: Knowledge) -> str:
    counts = {
        "known hit": len(knowledge.hits),
        "required edge": len(knowledge.required),
        "forbidden edge": len(knowledge.forbidden),
        "tier": len(knowledge.tiers),
        "excluded target": len(knowledge.non_targets),
    }
    parts = [text.count(number, noun) for noun, number in counts.items() if number]
    if knowledge.max_parents is not None:
        parts.append(f"at most {text.count(knowledge.max_parents, 'cause')} per variable")
    return text.join(parts)


def _edit_hits(knowledge: Knowledge, dataset: Dataset) -> None:
    hits, control = named_hits(knowledge, dataset), dataset.conditions[state.workspace().control]
    treatments = [name for name in dataset.conditions if name != control]
    if treatments:
        treatment = st.selectbox("The treatment", treatments, key="hit by")
        others = [hit for hit in hits if hit[0] != treatment]
        st.multiselect(
            "is known to act on",
            dataset.variables,
            placeholder="Not known",
            help="Directly, and not by way of another variable. It may still hit others.",
            **bound(
                f"knowledge hits {treatment}",
                list(dict.fromkeys(name for by, name in hits if by == treatment)),
                lambda names: _change(hits=[*others, *((treatment, name) for name in names)]),
            ),
        )
    for number, hit in enumerate(hits):
        label = f"{text.markdown(hit[0])} acts on {text.markdown(hit[1])}"
        rest = [other for other in hits if other != hit]
        _removable(label, f"hit {number}", partial(_change, hits=rest))


def _removable(label: str, key: str, remove: Callable[[], None]) -> None:
    st.button(
        label,
        f"remove {key}",
        help="Remove this rule",
        on_click=remove,
        type="tertiary",
        icon=":material/close:",
    )


def _edit_edges(knowledge: Knowledge, variables: list[str]) -> None:
    cause = st.selectbox("An edge from", variables, None, key="edge from", placeholder="Cause")
    effects = [name for name in variables if name != cause]
    effect = st.selectbox("to", effects, None, key="edge to", placeholder="Effect")
    with st.container(horizontal=True):
        for rule, verb in _RULES.items():
            st.button(
                verb,
                f"add {rule}",
                on_click=_set_edge,
                args=(rule, (cause, effect), True),
                disabled=cause is None or effect is None,
                width="stretch",
            )
    for rule in _RULES:
        for number, edge in enumerate(getattr(knowledge, rule)):
            label = f"{text.markdown(edge[0])} → {text.markdown(edge[1])} is {rule}"
            _removable(label, f"{rule} {number}", partial(_set_edge, rule, edge, False))


def _set_edge(rule: str, edge: tuple[Variable, Variable], present: bool) -> None:
    others = [other for other in getattr(_current(), rule) if other != edge]
    _change(**{rule: [*others, edge] if present else others})


def _edit_tiers(knowledge: Knowledge, variables: list[str]) -> None:
    for number, tier in enumerate([*knowledge.tiers, ()]):
        st.multiselect(
            f"Tier {number + 1}" + ("" if number else ", the earliest"),
            variables,
            placeholder="Add variables",
            help="Nothing is caused by a variable in a later tier. Variables in no tier are free.",
            **bound(
                f"knowledge tier {number}", list(dict.fromkeys(tier)), partial(_set_tier, number)
            ),
        )


def _set_tier(number: int, names: list[str]) -> None:
    tiers = list(_current().tiers)
    tiers[number : number + 1] = [names] if names else []
    _change(tiers=tiers)


def _current() -> Knowledge:
    return state.workspace().settings.knowledge


def _change(**changes: Any) -> None:
    state.change_settings(knowledge=replace(_current(), **changes))
