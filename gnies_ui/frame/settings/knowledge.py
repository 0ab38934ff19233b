"""The editor for what the user already knows. Every edit takes effect at once."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from gnies_core.arguments import Variable
from gnies_core.data.dataset import Dataset
from gnies_core.search.knowledge import Knowledge
from gnies_ui.frame import choices, state
from gnies_ui.frame.parts.binding import bound
from gnies_ui.frame.settings.presets import named_pairs
from gnies_ui.present import text

_RULES = {"required": "Require", "forbidden": "Forbid"}
_VERBS = {"hits": "acts on", "blocks": "blocks"}
_TREATMENT_FIELDS = {
    "hits": (
        "is known to change",
        "The treatment changes the amount of these variables directly, as a knock-out does.",
    ),
    "blocks": (
        "is known to block",
        "The treatment stops these variables from acting on others, without changing their "
        "amount, as a kinase inhibitor does.",
    ),
}
_MOST_SUGGESTED = 4  # that are spelt out


def offer_suggested(knowledge: Knowledge, dataset: Dataset) -> None:
    """What names such as ``KO_Stat1`` or ``MEKi`` suggest, for treatments with no rule yet."""
    from gnies_core.data.design import suggested_hits

    suggested = state.remembered("suggested", suggested_hits)._asdict()
    known = {rule: named_pairs(getattr(knowledge, rule), dataset) for rule in _VERBS}
    ruled = {treatment for pairs in known.values() for treatment, _ in pairs}
    new = {rule: [pair for pair in suggested[rule] if pair[0] not in ruled] for rule in _VERBS}
    if claims := [f"{by} {_VERBS[rule]} {name}" for rule in new for by, name in new[rule]]:
        with st.container(border=True, gap="xsmall"):
            st.caption(
                text.markdown(f"The names suggest that {text.join(claims, _MOST_SUGGESTED)}.")
            )
            st.button(
                "Take this as known",
                on_click=partial(_change, **{rule: known[rule] + new[rule] for rule in new}),
                help="Knowing where a treatment acts can settle which way links run.",
            )


def show_knowledge(knowledge: Knowledge, dataset: Dataset) -> None:
    # Only when open: the browser would draw all these widgets before the first graph.
    with (box := st.expander("What you already know", key="knowledge", on_change="rerun")):
        if box.open:
            _edit(knowledge, dataset)
    if summary := _summarise(knowledge):
        st.caption(f"Taken as known: {summary}.")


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
        "known target": len(knowledge.hits),
        "known inhibitor": len(knowledge.blocks) * (not choices.in_paper_view()),
        "required arrow": len(knowledge.required),
        "forbidden arrow": len(knowledge.forbidden),
        "tier": len(knowledge.tiers),
        "excluded target": len(knowledge.non_targets),
    }
    parts = [text.count(number, noun) for noun, number in counts.items() if number]
    if knowledge.max_parents is not None:
        parts.append(f"at most {text.count(knowledge.max_parents, 'cause')} per variable")
    return text.join(parts)


def _edit_hits(knowledge: Knowledge, dataset: Dataset) -> None:
    rules = ["hits"] if choices.in_paper_view() else list(_VERBS)  # the search ignores blocks
    known = {rule: named_pairs(getattr(knowledge, rule), dataset) for rule in rules}
    if treatments := state.remembered("treatments", _treatments):
        treatment = st.selectbox("The treatment", treatments, key="hit by")
        for rule, pairs in known.items():
            label, meaning = _TREATMENT_FIELDS[rule]
            st.multiselect(
                label,
                dataset.variables,
                placeholder="Not known",
                help=meaning,
                **bound(
                    f"knowledge {rule} {treatment}",
                    list(dict.fromkeys(name for by, name in pairs if by == treatment)),
                    partial(_set_pairs, rule, pairs, treatment),
                ),
            )
    for rule, pairs in known.items():
        for number, pair in enumerate(pairs):
            label = f"{text.markdown(pair[0])} {_VERBS[rule]} {text.markdown(pair[1])}"
            rest = [other for other in pairs if other != pair]
            _removable(label, f"{rule} {number}", partial(_change, **{rule: rest}))


def _treatments(dataset: Dataset, control: int) -> list[str]:
    """A dose, or a column of 0 and 1, goes by the name of its column."""
    from gnies_core.data.factors import factors_of

    factors = [factor for factor in factors_of(dataset, control) if not factor.covariate]
    groups = (f.levels[1:] if f.values is None else [f.name] for f in factors)
    return list(dict.fromkeys(name for group in groups for name in group))


def _set_pairs(rule: str, pairs: list[tuple[str, str]], treatment: str, names: list[str]) -> None:
    others = [pair for pair in pairs if pair[0] != treatment]
    _change(**{rule: [*others, *((treatment, name) for name in names)]})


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
    cause = st.selectbox("An arrow from", variables, None, key="edge from", placeholder="Cause")
    # The same options whatever the cause: a list that changes while it is open loses the choice.
    effect = st.selectbox("to", variables, None, key="edge to", placeholder="Effect")
    with st.container(horizontal=True):
        for rule, verb in _RULES.items():
            st.button(
                verb,
                f"add {rule}",
                on_click=_set_edge,
                args=(rule, (cause, effect), True),
                disabled=cause is None or effect is None or cause == effect,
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
            help="Tiers are stages in time: no variable is caused by one in a later tier. You need "
            "not give every variable a tier.",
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
