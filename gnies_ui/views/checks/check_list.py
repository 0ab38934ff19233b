"""The checks of either model: a list to choose from, and the chosen one with its plot."""

import streamlit as st

from gnies_core.analysis.checks import Check, Finding, Review, SupportReview
from gnies_core.analysis.checks.verdicts import ALONE
from gnies_ui.frame import navigation
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.present import text
from gnies_ui.present.checks import tables
from gnies_ui.present.checks.illustration import TERMS, illustrate

_ICONS = {
    "warning": ":orange[:material/warning:]",
    "note": ":blue[:material/info:]",
    "ok": ":green[:material/check_circle:]",
    "untested": ":gray[:material/remove:]",
}
_URGENCY = {"warning": 2, "note": 1}
_MOST_FINDINGS = 200  # in the list to choose from; the table has them all


def show_checks(review: Review | SupportReview) -> None:
    menu, detail = st.columns([2, 5], gap="medium")
    labels = {f"{_ICONS[c.status]} {c.title}": c for c in review.checks.values()}
    urgency = [_URGENCY.get(check.status, 0) for check in labels.values()]
    with menu:
        first = urgency.index(max(urgency))
        check = labels[st.radio("Check", list(labels), first, label_visibility="collapsed")]
        finding = _choose_finding(check)
    with detail, st.container(gap="xsmall"):
        _show_check(check, finding)
    with st.expander("All checks as a table"):
        widgets.table(tables.verdict_table(review), "checks")


def _choose_finding(check: Check) -> Finding | None:
    if len(check.findings) < 2:
        return check.closest
    dataset, cases = check.residuals.dataset, {}
    for n, finding in enumerate(check.findings[:_MOST_FINDINGS], 1):
        names = [dataset.variables[j] for j in (finding.variable, finding.other) if j != ALONE]
        cases[f"{n}. {text.join(names)} in {dataset.conditions[finding.condition]}"] = finding
    return cases[st.selectbox(f"{len(check.findings):,} cases, strongest first", list(cases))]


def _show_check(check: Check, finding: Finding | None) -> None:
    verdict = check.verdict
    if finding is not None and check.findings:
        verdict = verdict.replace(check.findings[0].sentence, finding.sentence, 1)
    st.markdown(
        f"**{tables.STATUS_WORDS[check.status]}.** {text.markdown(verdict)}", help=TERMS[check.key]
    )
    if check.status != "ok":
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**Next step:** {text.markdown(check.next_step)}", width="stretch")
            if "Data page" in check.next_step:
                navigation.link("data")
    if finding is not None:
        figure, caption = illustrate(check, finding)
        theme.show(figure, "check plot", height=260)
        st.caption(
            caption
            if check.findings
            else f"The plot shows what came closest to failing this check. {caption}"
        )
