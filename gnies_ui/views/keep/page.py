"""The page Save and share."""

import streamlit as st

from gnies_core.storage import Analysis
from gnies_ui.frame import choices, jobs, state
from gnies_ui.frame.judgement import current_support_review
from gnies_ui.frame.parts import widgets
from gnies_ui.present.exports.contents import Contents
from gnies_ui.present.verdict.answers import answers_to
from gnies_ui.views.keep import downloads
from gnies_ui.views.keep.opener import show_opener


def show() -> None:
    widgets.heading(
        "Save and share",
        "Save your work as one file, or take a report, figures and tables.",
    )
    # The opener is drawn first, so that it is there even without data or while a fit runs.
    keeping, sharing = st.columns(2), st.container()
    with keeping[state.workspace().dataset is not None].container(border=True, height="stretch"):
        show_opener()
    with sharing:
        state.require_data()
        contents, ready = _of_the_paper() if choices.in_paper_view() else _of_the_questions()
    with keeping[0].container(border=True, height="stretch"):
        downloads.offer_analysis(contents.analysis)

    report, graph = sharing.columns(2)
    with graph.container(border=True, height="stretch"):
        downloads.offer_graph(contents)
    with report.container(border=True, height="stretch"):
        st.header("Report", anchor=False)
        held = "The answers to the four questions"
        if contents.best_graph:
            held = "The best-scoring graph, its noise ratios and its checks"
        st.markdown(f"{held}, with a methods paragraph. It opens offline, and prints.")
        if ready:
            downloads.offer_report(contents)
        else:
            st.caption("It needs the results, which are not ready.")

    tables, methods, python = st.tabs(["Tables", "Methods paragraph", "Python"])
    with tables:
        downloads.offer_tables(contents)
    with methods:
        downloads.offer_methods(contents)
    with python:
        downloads.offer_snippet(contents)


def _of_the_paper() -> tuple[Contents, bool]:
    """What there is so far, and whether that is all."""
    result = state.current_result()
    review = None if result is None else state.current_review(result)
    path = jobs.finished(state.penalty_path_key())
    return Contents(_analysis(), None, True, review, path), review is not None


def _of_the_questions() -> tuple[Contents, bool]:
    support = state.current_support()
    review = None if support is None else current_support_review(support)
    analysis, refusal = _analysis(), str(state.support_refusal() or "")
    changes = state.current_changes()
    if changes is None:
        return Contents(analysis, None), False
    answers = answers_to(analysis, changes, review, refusal)
    return Contents(analysis, answers), review is not None or bool(refusal)


def _analysis() -> Analysis:
    analysis = state.finished_analysis(state.workspace())
    assert analysis is not None
    return analysis
