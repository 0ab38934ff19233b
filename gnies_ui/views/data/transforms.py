"""Choosing a log or arcsinh transform, with its effect in view."""

from typing import Any

import streamlit as st

from gnies_core.data.dataset import Dataset
from gnies_core.data.scales import Suggestion
from gnies_core.data.transforms import TRANSFORMS, default_cofactor, transform, transforms_of
from gnies_core.reading.design.proposal import Proposal
from gnies_ui.frame.parts import theme
from gnies_ui.frame.parts.binding import bound
from gnies_ui.present import text
from gnies_ui.views.data import draft
from gnies_ui.views.data.histograms import histograms
from gnies_ui.views.data.outcome import Outcome

_NONE = "none"


def offer_suggestion(outcome: Outcome) -> None:
    proposal, suggestion = outcome.proposal, outcome.suggestion
    if proposal and suggestion and proposal.choices.transform is None and not outcome.defects:
        with st.container(border=True, horizontal=True, wrap=False, vertical_alignment="center"):
            st.markdown(f":material/lightbulb: {suggestion.sentence}", width="stretch")
            changes = _as_choices(suggestion, proposal)
            st.button(f"Apply {suggestion.transform}", on_click=draft.choose, kwargs=changes)


def _as_choices(suggestion: Suggestion, proposal: Proposal) -> dict[str, Any]:
    names = proposal.variable_names
    some = [original for original, name in names.items() if name in suggestion.variables]
    return {
        "transform": suggestion.transform,
        "cofactor": suggestion.cofactor,
        "transformed": some if len(some) < len(names) else None,
    }


def show_transforms(outcome: Outcome) -> None:
    proposal, before = outcome.proposal, outcome.untransformed
    if proposal is None or before is None:
        st.caption("Transforms can be tried once the variables and conditions are settled.")
        return
    if earlier := transforms_of(before):
        which = (
            "all variables" if len(earlier) == len(before.variables) else text.listing(earlier, 4)
        )
        st.caption(
            f"These data were saved after the {' and '.join(sorted(set(earlier.values())))} "
            f"transform of {text.markdown(which)}. A transform here comes on top of it."
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _ask_transform(proposal, before)
        shown = st.selectbox("Variable to plot", before.variables, width=220)
    if proposal.choices.transform is not None:
        _ask_which(proposal)
    theme.show(histograms(_panels(outcome, proposal, before, shown), 0), height=280)


def _ask_transform(proposal: Proposal, before: Dataset) -> None:
    choices = proposal.choices
    st.segmented_control(
        "Transform",
        [_NONE, *TRANSFORMS],
        required=True,
        help="Both shorten long tails. Log needs values above zero; arcsinh takes any value.",
        **bound(
            "transform",
            choices.transform or _NONE,
            lambda kind: draft.choose(transform=None if kind == _NONE else kind),
        ),
    )
    if choices.transform == "arcsinh":
        st.number_input(
            "Cofactor",
            min_value=1e-300,
            step=1.0,
            format="%g",
            width=150,
            help="Values smaller than this stay linear. Usual: 5 for mass cytometry, "
            "150 or more for flow.",
            **bound(
                "cofactor",
                float(choices.cofactor or default_cofactor(before)),
                lambda cofactor: draft.choose(cofactor=cofactor),
            ),
        )


def _ask_which(proposal: Proposal) -> None:
    names, chosen = proposal.variable_names, proposal.choices.transformed
    st.multiselect(
        "Apply it to",
        list(names),
        format_func=names.__getitem__,
        placeholder="All variables",
        **bound(
            "transformed",
            [name for name in chosen or () if name in names],
            lambda some: draft.choose(transformed=some or None),
        ),
    )


def _panels(
    outcome: Outcome, proposal: Proposal, before: Dataset, shown: str
) -> dict[str, Dataset]:
    """The variable as measured, and after the chosen or else the suggested transform."""
    j, suggestion = before.variables.index(shown), outcome.suggestion

    def alone(dataset: Dataset) -> Dataset:
        return Dataset([shown], dataset.conditions, [sample[:, [j]] for sample in dataset.samples])

    earlier = transforms_of(before).get(shown)
    panels = {f"As saved, after {earlier}" if earlier else "As measured": alone(before)}
    if proposal.choices.transform and outcome.dataset:
        panels["As analysed"] = alone(outcome.dataset)
    elif suggestion and shown in suggestion.variables:
        title = text.plotly(f"After {suggestion.transform} (not applied)")
        panels[title] = transform(alone(before), suggestion.transform, suggestion.cofactor)
    return panels
