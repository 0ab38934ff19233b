import json

from benchmarks.few_rows import repeated, with_offsets
from benchmarks.judgement import draw
from benchmarks.planted import VIOLATIONS, plant
from gnies_core.simulation.scenario import Scenario, simulate
from tests.ui.pages import labelled, press, shown, table_with, workspace_of


def titles(page):
    charts = (json.loads(chart.proto.spec) for chart in page.get("plotly_chart"))
    return [chart["layout"]["title"]["text"] for chart in charts]


def test_every_check_on_sachs_has_a_verdict_a_next_step_and_a_plot(open_page):
    page = open_page("checks", example="sachs")
    assert page.warning[0].value.startswith("Read this graph with care")
    assert "is skewed in every condition" in shown(page)
    assert "**Next step:** Apply the log transform" in shown(page)
    plots = []
    for option in labelled(page.radio, "Check").options:
        labelled(page.radio, "Check").set_value(option).run()
        assert ("**Next step:**" in shown(page)) != ("**Passed.**" in shown(page))
        plots.append(page.get("plotly_chart")[0].proto.spec)
        assert len(titles(page)) == 4
    assert len(set(plots)) == 9


def test_the_page_opens_on_the_warning(open_page):
    dataset, _ = plant(VIOLATIONS["drift"], Scenario(seed=3))
    page = open_page("checks", dataset, origin="example")
    assert labelled(page.radio, "Check").value.endswith("Drift")
    assert f"drifts in condition '{dataset.conditions[-1]}'" in shown(page)
    assert titles(page)[0].endswith(dataset.conditions[-1])


def test_sound_data_pass_and_any_residual_or_ratio_can_be_looked_up(open_page):
    dataset, truth, _ = simulate(Scenario(variables=5, degree=1.5, conditions=3, seed=2))
    page = open_page("checks", dataset, origin="example")
    assert "No warning from 9 checks" in page.success[0].value
    labelled(page.selectbox, "Variable").set_value(dataset.variables[3])
    labelled(page.selectbox, "Condition").set_value(dataset.conditions[2]).run()
    assert titles(page)[1:3] == [f"{dataset.variables[3]} in {dataset.conditions[2]}"] * 2
    ratios = page.dataframe[-1].value
    assert len(ratios) == 10
    assert set(ratios["Variable"][:2]) == {dataset.variables[j] for j in truth.targets}
    assert ratios["Ratio"].between(ratios["95% from"], ratios["95% to"]).all()


def test_the_page_says_how_rows_were_counted_and_passes_no_tiny_study(open_page):
    cells = simulate(Scenario(variables=4, conditions=3, rows=400, seed=2)).dataset
    page = open_page("checks", with_offsets(cells, 100, True, 0), origin="example")
    assert "come from 4 replicates" in shown(page) and "No warning" in page.success[0].value
    mice = simulate(Scenario(variables=4, conditions=3, rows=6)).dataset
    page = open_page("checks", repeated(mice, 3, 0), origin="example")
    assert not page.success and "could not be told" in page.warning[0].value


def test_a_stuck_search_is_replaced_in_one_click(open_page):
    datasets = (simulate(Scenario(degree=4, seed=seed)).dataset for seed in range(20))
    pages = (open_page("checks", dataset, origin="example") for dataset in datasets)
    page = next(page for page in pages if "The search stopped short" in shown(page))
    press(page, next(b.label for b in page.button if b.label.startswith("Use the")))
    assert workspace_of(page).settings.approach != "greedy"
    assert "No warning" in page.success[0].value


def test_the_bench_example_is_believed_with_its_predictions_in_sight(open_page):
    page = open_page("checks", example="bench")
    assert "predicted treatments that it had not seen" in page.success[0].value
    table = table_with(page, "Hidden treatment")
    assert table["Predicted change (SD)"].corr(table["Measured change (SD)"]) > 0.8
    assert "best-scoring" not in shown(page)


def test_a_fault_heads_the_scientists_page_and_every_check_has_a_plot(open_page):
    page = open_page("checks", draw("saturation", 0, variables=5, conditions=3, rows=200)[0])
    assert page.warning and "found values at a detection limit" in shown(page)
    assert labelled(page.radio, "Check").value.endswith("Detection limits")
    plots = set()
    for option in labelled(page.radio, "Check").options:
        labelled(page.radio, "Check").set_value(option).run()
        plots.add(page.get("plotly_chart")[-1].proto.spec)
    assert len(plots) >= 5 and not page.exception  # drift and outliers may show the same rows
