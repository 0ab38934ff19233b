"""One lesson on screen: predict on the left, change and watch on the right."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import pandas as pd
import streamlit as st

from gnies_core.monitor import Monitor
from gnies_ui.frame import jobs
from gnies_ui.frame.parts import theme, widgets
from gnies_ui.frame.parts.binding import bound
from gnies_ui.frame.parts.graph_component import show_graph
from gnies_ui.frame.parts.player import show_steps
from gnies_ui.present import text
from gnies_ui.present.results.tables import drawing_table
from gnies_ui.views.learn import lesson_links
from gnies_ui.views.learn.lessons.catalogue import LESSONS
from gnies_ui.views.learn.lessons.lesson import Card, Lesson, Outcome, Panel, Question

View = dict[str, str]  # a lesson's controls, and the parameters below
Change = Callable[[Mapping[str, str]], None]

_SHARED_START = {"sample": "0", "question": "1", "steps": "0"}


def show_lesson(name: str, query: Mapping[str, str]) -> None:
    lesson = LESSONS[name]
    view = _read(lesson, query)
    choices, sample = {control: view[control] for control in lesson.start}, int(view["sample"])
    question = lesson.questions[int(view["question"]) - 1]
    answered = {**lesson.start, **question.choices}

    def change(changes: Mapping[str, str]) -> None:
        lesson_links.write(name, {**view, **changes}, lesson.start | _SHARED_START)

    def run(_: Monitor) -> Outcome:
        return lesson.run(choices, sample)

    st.markdown(lesson.introduction)
    predict, watch = st.columns([1, 2], gap="medium")
    with predict:
        st.segmented_control(
            "Question",
            _question_numbers(lesson),
            format_func="Question {}".format,
            required=True,
            label_visibility="collapsed",
            **bound(f"{name} question", view["question"], lambda n: change({"question": n})),
        )
        _ask(question, partial(change, {**answered, "sample": "0", "steps": "0"}))
    with watch, st.container(gap="xsmall"):
        _show_controls(name, view, change)
        key = ("lesson", name, *choices.values(), sample)
        outcome = jobs.background(key, run, "Fitting")
        if outcome is None:
            return
        if choices == answered and not question.holds(outcome):
            st.info("By chance, this sample goes against the answer. Draw a new one.")
        if view["steps"] == "1" and lesson.has_steps:
            _show_search(name, outcome)
        else:
            show_outcome(outcome)


def _question_numbers(lesson: Lesson) -> list[str]:
    return [str(n + 1) for n in range(len(lesson.questions))]


def _read(lesson: Lesson, query: Mapping[str, str]) -> View:
    allowed = {control.name: list(control.options) for control in lesson.controls}
    allowed |= {"question": _question_numbers(lesson), "steps": ["0", "1"]}
    view, unknown = lesson.start | _SHARED_START, []
    for name in view.keys() & query.keys():
        value = query[name]
        if value in allowed[name] if name in allowed else value.isdecimal() and len(value) < 10:
            view[name] = value
        else:
            unknown.append(name)
    if unknown:
        names = text.join(sorted(unknown))
        st.warning(f"This link has no valid {names}, so the lesson uses its own.")
    return view


def _ask(question: Question, set_up_answer: Callable[[], None]) -> None:
    tried = f"tried {question.text}"

    def reveal() -> None:
        st.session_state[tried] = True
        set_up_answer()

    guess = st.radio(question.text, question.options, index=None)
    if guess is None:  # a fresh question, also when the visitor comes back to it
        st.session_state[tried] = False
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Try it", type="primary", disabled=guess is None, on_click=reveal)
        if guess is None:
            st.caption("Make a prediction first.")
    if not st.session_state.get(tried):
        return
    answer = question.options[question.correct]
    if guess == answer:
        st.success(f"**Right.** {question.explanation}")
    else:
        st.info(f"**The answer: {answer}.** {question.explanation}")


def _show_controls(name: str, view: View, change: Change) -> None:
    def set_control(control: str, value: str) -> None:
        change({control: value})

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        for control in LESSONS[name].controls:
            key = f"{name} {control.name}"
            st.selectbox(
                control.label,
                control.options,
                format_func=control.options.__getitem__,
                **bound(key, view[control.name], partial(set_control, control.name)),
            )
        show_sample_buttons(view, "sample", change, LESSONS[name].has_steps)


def show_sample_buttons(view: View, seed: str, change: Change, has_steps: bool = True) -> None:
    """``seed`` names the parameter that seeds the sample."""
    next_seed = {seed: str(int(view[seed]) + 1)}
    st.button("New sample", icon=":material/casino:", on_click=change, args=(next_seed,))
    if not has_steps:
        return
    watching = view["steps"] == "1"
    st.button(
        "Show the result" if watching else "Watch the search",
        icon=":material/account_tree:" if watching else ":material/play_circle:",
        on_click=change,
        args=({"steps": "0" if watching else "1"},),
    )


def _show_search(name: str, outcome: Outcome) -> None:
    if outcome.result.settings.approach == "exact":
        st.info("The exact search takes no steps. Set Search to Greedy to watch one.")
    else:
        show_steps(outcome.result, f"{name} steps", outcome.panels[1].drawing.positions, 390)


def show_outcome(outcome: Outcome) -> None:
    _show_panels(outcome.panels, 200 if outcome.figure else 255 if outcome.cards else 335)
    st.markdown(text.markdown(outcome.sentence))
    if outcome.support is not None and outcome.support.warnings:
        warnings = text.markdown(" ".join(outcome.support.warnings))
        st.markdown(f":orange[:material/warning:] :small[{warnings}]")
    if outcome.cards:
        _show_cards(outcome.cards)
    if outcome.figure is not None:
        theme.show(outcome.figure.update_layout(margin_t=4), "lesson figure", height=165)
    _show_table(outcome.panels)


def _show_cards(cards: Sequence[Card]) -> None:
    for n, (column, card) in enumerate(zip(st.columns(len(cards)), cards, strict=True)):
        with column.container(border=True, key=f"card {n}", height="stretch"):
            st.markdown(f"**{text.markdown(card.headline)}**  \n{text.markdown(card.caption)}")


def _show_panels(panels: Sequence[Panel], height: int) -> None:
    for n, (column, panel) in enumerate(zip(st.columns(len(panels)), panels, strict=True)):
        with column.container(gap="xxsmall"):
            st.markdown(f"**{text.markdown(panel.caption)}**")
            show_graph(panel.drawing, f"lesson graph {n}", height)


def _show_table(panels: Sequence[Panel]) -> None:
    with st.expander("These graphs as a table"):
        tables = [drawing_table(panel.drawing) for panel in panels]
        table = pd.concat(tables, keys=[panel.caption for panel in panels], names=["Graph"])
        widgets.table(table.reset_index("Graph").reset_index(drop=True), "lesson graphs")
