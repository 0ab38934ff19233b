import pytest

from gnies_ui.views.learn.lessons.catalogue import LESSONS
from tests.ui.pages import labelled, press, shown

QUESTIONS = [(name, n) for name, lesson in LESSONS.items() for n in range(len(lesson.questions))]


@pytest.mark.parametrize(("name", "number"), QUESTIONS)
def test_the_live_fit_bears_out_each_answer(name, number):
    lesson = LESSONS[name]
    question = lesson.questions[number]
    choices = {**lesson.start, **question.choices}
    samples = 8 if lesson.has_steps else 3  # the others also weigh all graphs, which takes longer
    held = [question.holds(lesson.run(choices, seed)) for seed in range(samples)]
    assert held[0] and sum(held) >= samples - 1


@pytest.mark.parametrize("name", LESSONS)
def test_the_answer_waits_for_a_prediction_and_lands_in_the_link(open_page, name):
    page, question = open_page("learn", query={"lesson": name}), LESSONS[name].questions[0]
    assert labelled(page.button, "Try it").disabled and question.explanation not in shown(page)
    page.radio[0].set_value(question.options[question.correct]).run()
    press(page, "Try it")
    assert page.success[0].value == f"**Right.** {question.explanation}"
    for control, value in question.choices.items():
        assert page.query_params[control] in (value, [value])


@pytest.mark.parametrize("study", ["plenty", "cells"])
def test_beyond_the_best_graph_both_answers_are_right_on_sound_studies(study):
    outcome = LESSONS["beyond"].run({"study": study}, 0)
    assert all(panel.caption.endswith("0 false, 0 missed") for panel in outcome.panels[1:])


def test_beyond_the_best_graph_cells_that_pass_for_mice_bring_a_warning(open_page):
    page = open_page("learn", query={"lesson": "beyond", "study": "unlabelled"})
    assert ":material/warning:" in shown(page)


def test_a_lesson_on_the_search_makes_no_claim_about_a_graph_that_it_does_not_draw(open_page):
    query = {"lesson": "interventions", "question": "2", "target": "B", "change": "mean"}
    said = shown(open_page("learn", query=query))
    assert "The search finds 3 lines" in said and "firm" not in said


def test_a_damaged_link_says_what_it_could_not_use(open_page):
    page = open_page("learn", query={"lesson": "lambda", "rows": "many"})
    assert "no valid rows" in page.warning[0].value and "At λ = 0.5 log N" in shown(page)


def test_the_sandbox_finds_a_typed_model_and_names_a_loop(open_page):
    query = {"lesson": "sandbox", "graph": "Tea -> Calm -> Sleep", "targets": "Tea", "rows": "2000"}
    page = open_page("learn", query=query)
    assert "true graph: 2 correct. The search finds 1 target: Tea." in shown(page)
    page.text_area[0].set_value("Tea -> Calm -> Tea").run()
    assert "loop" in page.error[0].value and page.text_area[0].value == "Tea -> Calm -> Tea"
