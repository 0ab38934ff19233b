"""One lesson on screen: predict on the left, change and watch on the right."""

from collections.abc import Mapping, Sequence
from functools import partial

import pandas as pd
import streamlit as st

from gnies_core.monitor import Monitor
from gnies_ui import engine, jobs, text, theme, widgets
from gnies_ui.binding import bound
from gnies_ui.lessons import address
from gnies_ui.lessons.catalogue import LESSONS
from gnies_ui.lessons.lesson import Choices, Outcome, Panel, Question
from gnies_ui.network.component import show_graph
from gnies_ui.results.tables import drawing_table
from gnies_ui.steps.player import show_steps

_SAMPLE = "sample"


def show_lesson(name: str, query: Mapping[str, str]) -> None:
    lesson = LESSONS[name]
    choices, sample = _read(name, query)
    st.markdown(lesson.introduction)
    predict, watch = st.columns([1, 2], gap="medium")
    with predict:
        tabs = st.tabs([f"Question {n + 1}" for n in range(len(lesson.questions))], key=name)
        for tab, question in zip(tabs, lesson.questions, strict=True):
            with tab:
                _ask(name, question)

    def run(_: Monitor) -> Outcome:
        engine.prepare()
        return lesson.run(choices, sample)

    with watch:
        _show_controls(name, choices, sample)
        outcome = jobs.background(("lesson", name, *choices.values(), sample), run, "Fitting")
        if outcome is None:
            return
        _show_outcome(outcome)
    _show_depth(name, outcome)


def _read(name: str, query: Mapping[str, str]) -> tuple[dict[str, str], int]:
    choices, unknown = LESSONS[name].start, []
    for control in LESSONS[name].controls:
        value = query.get(control.name, control.start)
        if value in control.options:
            choices[control.name] = value
        else:
            unknown.append(control.name)
    sample = query.get(_SAMPLE, "0")
    if not (sample.isdecimal() and len(sample) < 10):
        sample, unknown = "0", [*unknown, _SAMPLE]
    if unknown:
        st.warning(f"This link has no valid {text.join(unknown)}, so the lesson uses its own.")
    return choices, int(sample)


def _go(name: str, choices: Choices, sample: int = 0) -> None:
    start = LESSONS[name].start
    changed = {control: value for control, value in choices.items() if value != start[control]}
    address.write(name, changed | ({_SAMPLE: str(sample)} if sample else {}))


def _ask(name: str, question: Question) -> None:
    guess = st.radio(f"**{question.text}**", question.options, index=None)
    if not st.button(
        "Try it",
        key=f"try {question.text}",
        type="primary",
        disabled=guess is None,
        help="Make a prediction first." if guess is None else None,
        on_click=partial(_reveal, name, question),
    ) and not (guess and st.session_state.get(f"revealed {question.text}")):
        return
    answer = question.options[question.correct]
    if guess == answer:
        st.success(f"**Right.** {question.explanation}")
    else:
        st.info(f"**The answer: {answer}.** {question.explanation}")


def _reveal(name: str, question: Question) -> None:
    st.session_state[f"revealed {question.text}"] = True
    _go(name, question.choices)


def _show_controls(name: str, choices: dict[str, str], sample: int) -> None:
    def change(control: str, value: str) -> None:
        _go(name, choices | {control: value}, sample)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        for control in LESSONS[name].controls:
            st.selectbox(
                control.label,
                control.options,
                format_func=control.options.__getitem__,
                **bound(f"{name} {control.name}", choices[control.name], partial(change, control.name)),
            )
        st.button(
            "New sample", icon=":material/casino:", on_click=_go, args=(name, choices, sample + 1)
        )


def _show_outcome(outcome: Outcome) -> None:
    show_panels(outcome.panels, "lesson graph", height=270)
    st.markdown(text.markdown(outcome.sentence))
    if outcome.comparison:
        show_panels(outcome.comparison, "lesson comparison", height=230)
    if outcome.figure is not None:
        theme.show(outcome.figure, "lesson figure", height=230)


def show_panels(panels: Sequence[Panel], key: str, height: int) -> None:
    for n, (column, panel) in enumerate(zip(st.columns(len(panels)), panels, strict=True)):
        with column.container(gap="xxsmall"):
            st.markdown(f"**{text.markdown(panel.caption)}**")
            show_graph(panel.drawing, f"{key} {n}", height)


def _show_depth(name: str, outcome: Outcome) -> None:
    if st.toggle("Watch the search, step by step"):
        if outcome.result.settings.approach == "exact":
            st.info("The exact search takes no steps. Set Search to Greedy to watch one.")
        else:
            show_steps(outcome.result, f"{name} steps", outcome.panels[1].drawing.positions, 380)
    show_tables((*outcome.panels, *outcome.comparison))


def show_tables(panels: Sequence[Panel]) -> None:
    with st.expander("These graphs as a table"):
        tables = [drawing_table(panel.drawing) for panel in panels]
        table = pd.concat(tables, keys=[panel.caption for panel in panels], names=["Graph"])
        widgets.table(table.reset_index("Graph").reset_index(drop=True), "lesson graphs")
