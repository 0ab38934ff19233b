import numpy as np
import pytest

from gnies_core import Dataset, Knowledge, fit
from gnies_core.simulation.scenario import Scenario, simulate
from gnies_ui.present.results import maps, sentences, tables
from gnies_ui.present.results.drawings import result_drawing


def treated(slope=2.0, noise=1.0, shift=0.0):
    """RAF → MEK, with a drug that acts on MEK."""
    rng, samples = np.random.default_rng(0), []
    for b, sd, mean in ((2.0, 1.0, 0.0), (slope, noise, shift)):
        raf = rng.normal(size=3000)
        samples.append(np.column_stack([raf, mean + b * raf + rng.normal(0, sd, 3000)]))
    dataset = Dataset(["RAF", "MEK"], ["control", "drug A"], samples)
    return fit(dataset, approach="exact", model="flexible", center=not shift)


@pytest.mark.parametrize(
    ("change", "words", "marker"),
    [
        ({"slope": 0.8}, "responds less to RAF.", "responds differently"),
        ({"slope": 4}, "responds more to RAF.", "responds differently"),
        ({"slope": 0}, "barely responds to RAF.", "responds differently"),
        ({"slope": -1}, "responds the opposite way to RAF.", "responds differently"),
        ({"noise": 2}, "is 4-fold more variable.", "more variable"),
        ({"noise": 0.5}, "is 4-fold less variable.", "less variable"),
        ({"shift": -3}, "is shifted down by 3.", "shifted"),
    ],
)
def test_each_kind_of_change_has_a_sentence_a_marker_and_a_row(change, words, marker):
    result = treated(**change)
    (sentence,) = sentences.change_sentences(result)
    assert sentence.startswith("Under drug A, MEK ") and sentence.endswith(words)
    assert [(trace.name, trace.x) for trace in maps.change_map(result).data] == [(marker, (1,))]
    assert tables.change_table(result)["In words"].tolist() == [sentence]


def test_ratios_are_against_the_chosen_control_on_a_scale_centred_on_one():
    result = treated(noise=2)
    _, heatmap, _ = maps.ratio_map(result, control=1).data
    assert heatmap.zmin == -heatmap.zmax
    logs = np.nan_to_num(heatmap.z)  # cells without a change are left empty
    assert logs == pytest.approx(np.array([[0, 0], [-2, 0]]), abs=0.15)
    assert tables.ratio_table(result, 1).to_numpy() == pytest.approx(2**logs)


def test_directions_from_knowledge_look_and_read_differently():
    dataset = simulate(Scenario(graph="A -> B -> C; D -> E", conditions=1))[0]
    result = fit(dataset, approach="exact", knowledge=Knowledge(required=[("A", "B")]))
    styles = [edge.mark.style for edge in result_drawing(result).edges()]
    assert styles == ["knowledge", "knowledge", "line"]
    sources = tables.edge_table(result)["Direction from"]
    assert sorted(sources) == ["unknown", "your knowledge", "your knowledge"]
    assert "Your knowledge set 2 directions" in sentences.summary(result)[0]


def test_unrelated_variables_give_empty_tables_and_say_so():
    result = fit(list(np.random.default_rng(0).normal(size=(2, 500, 3))))
    edges, targets = sentences.summary(result)
    assert "has no edge" in edges and targets.startswith("The search finds no target")
    for table in (tables.edge_table, tables.change_table):
        assert table(result).empty
