"""The tab Summary."""

import streamlit as st

from gnies_core.support.result import Support
from gnies_ui.frame import state
from gnies_ui.frame.parts import widgets
from gnies_ui.present import text
from gnies_ui.present.verdict import claims
from gnies_ui.present.verdict.drawings import MOST_LOADINGS
from gnies_ui.present.verdict.summary import Verdict

_FIRST_LINKS = 3
_ARROW, _LINE = ":primary[:material/trending_flat:]", ":primary[:material/horizontal_rule:]"
_LOOP, _HIDDEN = ":green[:material/cycle:]", ":violet[:material/visibility_off:]"
_SOURCE, _REACH = ":orange[:material/target:]", ":primary[:material/route:]"
_REMEDY = ":material/lightbulb:"
_ICONS = {"arrow": _ARROW, "link": _LINE, "shared": _HIDDEN}


def show(support: Support, verdict: Verdict) -> None:
    dataset = state.require_data()
    links = claims.firm_links(support)
    plain = [link for link in links if claims.link_kind(link) in ("arrow", "link")]
    shared = [link for link in links if claims.link_kind(link) == "shared"]
    lines = [
        (_ICONS[claims.link_kind(link)], claims.link_sentence(link, verdict.hedged))
        for link in [*plain[:_FIRST_LINKS], *shared[:_FIRST_LINKS]]
    ]
    lines += [(_LOOP, said) for said in claims.loop_sentences(support)]
    lines += [(_REACH, said) for said in claims.reach_sentences(support)[:1]]
    lines.append((_SOURCE, claims.hits_sentence(support)))
    if hidden := claims.factor_sentence(support):
        some = f" Only its {MOST_LOADINGS} strongest arrows are drawn."
        lines.append((_HIDDEN, hidden + some * (len(support.variables) > MOST_LOADINGS)))
    widgets.icon_lines([*lines, *((_REMEDY, remedy) for remedy in verdict.remedies)])
    st.caption(
        "Only what is firm is drawn, which means a probability of 80% or more. "
        "**Click a link or a variable** to see its evidence."
    )
    if state.workspace().irreplaceable and dataset.replicates is None and dataset.row_noun == "row":
        st.caption(
            "Each row is taken as independent. If several come from one animal, donor or dish, "
            "name that column on the Data page, or these results will look more certain than they "
            "are."
        )
    if notes := [note for note in support.notes if note not in verdict.warnings]:
        with st.expander("How the probabilities were found"):
            st.markdown(text.bullets(notes))
