"""The paper's view: the I-CPDAG, its targets, the steps, the bootstrap and the λ path."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from gnies_core import Dataset, Knowledge, bootstrap, fit
from gnies_core.analysis.bootstrap import Bootstrap
from gnies_core.data.transforms import transform
from gnies_core.examples.catalogue import load_example
from gnies_core.simulation.scenario import Scenario, simulate
from gnies_ui.present.results.frequencies import stable_drawing
from gnies_ui.present.views import BEST_SCORING
from tests.ui.pages import labelled, press, shown, switch, table_with, workspace_of

TARGETS = "Targets and noise ratios"
CHAIN = {"simulate": "1", "graph": "A -> B: 0.5; B -> C: 2", "conditions": "1", "rows": "20000"}


def ask(page, question):
    labelled(switch(page, "Ask the graph").selectbox, "Question").select(question).run()
    assert not page.exception
    return page


def test_sachs_opens_on_the_papers_graph_and_nothing_else_is_computed(open_page):
    page, dataset = open_page("graph", example="sachs"), load_example("sachs")[0]
    assert labelled(page.segmented_control, "View").value == BEST_SCORING
    assert labelled(page.selectbox, "Outer procedure").value == "Greedy"
    assert (
        workspace_of(page).jobs.find(("support", workspace_of(page).dataset, 0, Knowledge()))
        is None
    )
    text = shown(page)
    assert "has 10 arrows among 11 variables" in text
    assert "consensus network: 5 correct, 3 reversed, 2 extra and 10 missing" in text
    page.session_state["coefficients"] = True
    table = table_with(page.run(), "Coefficient")
    expected = {edge[:2] for edge in fit(dataset).edges}
    assert set(zip(table["From"], table["To"], strict=True)) == expected
    ratios = table_with(switch(page, TARGETS), "CD3/CD28")
    assert ratios.shape == (11, 9) and (ratios["CD3/CD28"] == 1).all()


def test_the_flexible_model_puts_a_knockout_in_words(open_page):
    page = open_page("graph", example="knockouts", query={"approach": "exact", "model": "flexible"})
    changes = table_with(switch(page, TARGETS), "In words")["In words"]
    assert changes.str.startswith("Under B perturbed, B barely responds to A").any()


@pytest.mark.parametrize(
    ("choice", "query", "words"),
    [
        (("Sun", "Warmth"), {}, "Warmth is a target"),
        (("Rain", "Moisture"), {}, "The search cannot tell"),
        (
            ("Rain", "Moisture"),
            {"approach": "exact", "required": '[["Rain","Moisture"]]'},
            "Your knowledge rules out Moisture → Rain",
        ),
        (("Growth",), {}, "Arrows from: Warmth and Moisture"),
    ],
)
def test_an_edge_or_a_variable_explains_itself(open_page, choice, query, words):
    page = open_page("graph", example="garden", query=query)
    work = workspace_of(page)
    work.page_state["asked about"] = tuple(sorted(choice, key=work.dataset.variables.index))
    text = shown(switch(page, "Ask the graph"))
    assert words in text
    assert ("interval ignores the search" in text) == (len(choice) == 2)


def test_the_class_and_a_total_effect_over_it(open_page):
    page = open_page("graph", query=CHAIN)
    assert "stands for **3 DAGs**" in shown(ask(page, "Which DAGs does this graph stand for?"))
    ask(page, "What is the total effect of one on another?")
    labelled(page.selectbox, "If I raise").select("A")
    labelled(page.selectbox, "what happens to").select("C").run()
    effects = page.dataframe[0].value
    assert effects["Total effect"].tolist() == pytest.approx([0, 1], abs=0.05)
    assert effects["Share of the DAGs"].tolist() == pytest.approx([2 / 3, 1 / 3])


@pytest.mark.parametrize("approach", ["greedy", "rank", "joint"])
def test_the_steps_end_at_the_result(open_page, approach):
    page = open_page("steps", example="garden", query={"approach": approach})
    page.session_state["steps details"] = True
    steps = page.run().dataframe[0].value
    result = fit(workspace_of(page).dataset, approach=approach)
    assert steps["Phase"].iloc[0] == "Start"
    assert steps["Score"].iloc[-1] == pytest.approx(result.score)
    assert steps["Targets"].iloc[-1] == "; ".join(result.target_names)


def advised(open_page, **link):
    page = open_page("graph", query=link)
    board = workspace_of(page).jobs
    work = workspace_of(page)
    result = board.find(("fit", work.dataset, work.settings)).value
    assert board.find(("advice", work.dataset, result)).ended.wait(120)
    return page.run(), result


def test_advice_claims_the_best_graph_only_when_it_is_proved(open_page):
    page, _ = advised(open_page, example="garden")
    assert "No graph scores higher" in shown(page)
    page, _ = advised(open_page, simulate="1", variables="25", rows="100")
    assert "No graph scores higher" not in shown(page)


def test_one_click_takes_the_better_graph(open_page):
    page, greedy = advised(open_page, example="paper")
    best = fit(workspace_of(page).dataset, approach="exact")
    assert f"another graph scores {best.score - greedy.score:,.0f} higher" in shown(page)
    press(page, "Use the exact search")
    assert labelled(page.selectbox, "Outer procedure").value == "Exact"
    assert "The search stopped short" not in shown(page)


def test_one_click_takes_the_flexible_model(open_page):
    page, _ = advised(open_page, example="knockouts")
    assert "The flexible model scores clearly higher" in shown(page)
    press(page, "What would change?")
    assert "Under B perturbed, B barely responds to A" in shown(page)
    press(page.run(), "Use the flexible model")
    assert labelled(page.selectbox, "Model").value == "Flexible"


def test_a_total_effect_after_a_log_is_in_logs(open_page):
    garden = load_example("garden")[0]
    logged = transform(replace(garden, samples=[np.exp(rows) for rows in garden.samples]), "log")
    page = switch(open_page("graph", logged), BEST_SCORING, "View")
    text = shown(ask(page, "What is the total effect of one on another?"))
    assert re.search(r"raising log\(\w+\) by 1 changes log\(", text)


def test_too_few_rows_are_said_once_on_every_tab(open_page):
    page = open_page("steps", simulate(Scenario(variables=8, conditions=3, rows=6)).dataset)
    for tab in ("I-CPDAG", TARGETS, "Ask the graph", "Steps"):
        assert shown(switch(page, tab)).count("Too few rows") == 1


def test_one_click_gives_the_librarys_frequencies_and_never_stale_ones(open_page):
    page = open_page("graph", query={"simulate": "1", "variables": "5", "rows": "40"})
    work = workspace_of(page)
    work.bootstrap_runs = 20
    switch(page, "Bootstrap")
    for approach in ("greedy", "joint"):
        labelled(page.selectbox, "Outer procedure").select(approach.capitalize()).run()
        expected = bootstrap(work.dataset, runs=20, approach=approach)
        np.testing.assert_allclose(page.dataframe[0].value, expected.arrow_frequency)


@pytest.mark.parametrize(("backwards", "drawn"), [(48, [[0, 1], [1, 0]]), (10, [[0, 1], [0, 0]])])
def test_an_arrowhead_has_to_reach_the_threshold_itself(backwards, drawn):
    graphs = np.array([[[0, 1], [0, 0]]] * 100, np.int8)
    graphs[:backwards] = graphs[0].T.copy()
    found = Bootstrap(["a", "b"], graphs, np.array([[True, False]] * 100), 100, 0, [])
    for threshold in (0.5, 0.8):
        assert stable_drawing(found, threshold).graph.tolist() == drawn
    assert stable_drawing(found, 1).targets == [0]


def test_on_sachs_the_links_last_over_every_penalty_although_directions_turn(open_page):
    page = open_page("penalty", example="sachs")
    assert "keeps 10 of its 10 links" in shown(page)


def test_each_column_of_the_penalty_path_is_the_fit_at_that_penalty(open_page):
    page = open_page("penalty", example="paper", query={"lambda": "0.3"})
    table = table_with(page, "Target or edge").set_index("Target or edge")
    for multiple in ("0.01", "0.3", "2"):
        result = fit(workspace_of(page).dataset, lmbda=float(multiple) * math.log(2500))
        column = table[multiple]
        assert set(column.index[column == "target"]) == set(result.target_names)
        arrows = {tuple(label.split()[::2]) for label in column.index[column == "as named"]}
        arrows |= {tuple(label.split()[::-2]) for label in column.index[column == "reversed"]}
        assert arrows == {edge[:2] for edge in result.edges if edge.directed}
        assert (column == "undirected").sum() == sum(not e.directed for e in result.edges)
    assert "current<br>0.3" in page.get("plotly_chart")[0].spec.replace(r"\u003c", "<").replace(
        r"\u003e", ">"
    )


def test_a_bootstrap_that_mostly_failed_gives_no_frequencies_and_says_why(open_page):
    rows = np.random.default_rng(0).normal(size=(2, 5, 7))
    page = open_page(
        "stability", Dataset(list("ABCDEFG"), ["a", "b"], list(rows)), bootstrap_runs=10
    )
    assert "There are no frequencies, because" in shown(page) and not page.dataframe
