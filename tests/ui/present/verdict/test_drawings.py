"""Loops, shared causes and predictions in the picture."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from gnies_core import Knowledge, assess
from gnies_core.changes.table import changes_of
from gnies_core.examples.catalogue import load_example
from gnies_core.support.result import Link
from gnies_ui.present.pictures.shapes import scene_of
from gnies_ui.present.pictures.svg import to_svg
from gnies_ui.present.verdict.drawings import drawable, firm_part, source_edges, support_drawing
from gnies_ui.present.verdict.sources import Source
from gnies_ui.present.verdict.spreading import prediction_drawing, route_drawing
from tests.supports import support_of


def named_edges(drawing):
    return {(drawing.names[e.source], drawing.names[e.end]): e.mark for e in drawing.edges()}


def words_in(drawing):
    return {text.text for text in ElementTree.fromstring(to_svg(drawing)).findall(".//{*}text")}


def test_only_the_arrows_on_a_loop_are_drawn_as_one():
    arrows = np.eye(4, k=1)
    arrows[2, 0] = 1
    drawing = support_drawing(support_of(arrows))
    assert {ends: mark.style for ends, mark in named_edges(drawing).items()} == {
        **dict.fromkeys([("A", "B"), ("B", "C"), ("C", "A")], "loop"),
        ("C", "D"): "firm arrow",
    }
    assert "part of a feedback loop" in words_in(drawing)


def test_a_loop_of_two_is_two_arrows_side_by_side_each_with_its_sign():
    link = Link("A", "B", 1, 1, 0.6, 0.5, 0.7, False, reverse=0.9)
    support = support_of([[0, 1], [0.9, 0]], effects=np.array([[[0, 0.6], [-0.4, 0]]]))
    there, back = scene_of(firm_part(support_drawing(replace(support, links=[link])))).strokes
    assert there.head and back.head and (there.label, back.label) == ("", "−")
    along = np.subtract(there.path[-1], there.path[0])
    apart = np.subtract(back.path[0], there.path[0])
    assert abs(along[0] * apart[1] - along[1] * apart[0]) / np.hypot(*along) > 8


def test_a_shared_cause_is_a_node_and_no_edge_between_its_effects():
    link = Link("A", "B", 0.95, 0.03, 0, 0, 0, False, shared=0.9)
    drawing = firm_part(support_drawing(replace(support_of(np.zeros((3, 3))), links=[link])))
    assert set(named_edges(drawing)) == {("Unmeasured cause", "A"), ("Unmeasured cause", "B")}
    assert {"shared cause", "not measured"} <= words_in(drawing)


def test_a_prediction_lights_what_it_firmly_moves_and_nothing_upstream():
    rows = [("A", 0, 0), ("B", 1, -1), ("C", 0.9, 0.52), ("D", 0.6, 0.1)]
    table = pd.DataFrame(rows, columns=["variable", "probability", "change"]).assign(low=0, high=1)
    drawing = prediction_drawing(support_of(np.eye(4, k=1)), table, {"B": -1})
    assert [ends for ends, mark in named_edges(drawing).items() if not mark.dimmed] == [("B", "C")]
    assert list(map(drawing.kind_of, range(4))) == ["plain", "set", "raised", "plain"]
    assert {"↓1 SD", "↑0.52 SD"} <= words_in(drawing)


def test_a_route_lights_the_path_of_one_treatment_and_sizes_its_responses():
    dataset = load_example("bench")[0]
    support, changes = assess(dataset), changes_of(dataset)
    whole = firm_part(support_drawing(support, dataset=dataset))
    assert whole.kind_of(whole.names.index("Sex")) == "covariate"
    term = [term.level for term in changes.terms.terms].index("MEKi")
    drawing = firm_part(route_drawing(whole, support, Knowledge(), changes, term))
    lit = {ends for ends, mark in named_edges(drawing).items() if not mark.dimmed}
    assert lit == {("MEKi", "pERK"), ("pERK", "CD69"), ("pERK", "pS6"), ("pS6", "Ki67")}
    assert {drawing.names[j] for j in drawing.badges} == {end for _, end in lit}


def test_of_many_sources_none_is_drawn_unless_all_the_firm_ones_are():
    def sources(*chances):
        return [
            Source(str(k), "treatment", np.array([p]), np.zeros(1)) for k, p in enumerate(chances)
        ]

    assert drawable(sources(*[0.2] * 500, 0.9))[-1].name == "500"
    assert drawable(sources(*[0.9] * 500)) == []


def test_a_known_inhibitor_points_at_what_it_blocks_and_not_at_the_effects_of_that():
    drug = Source("drug", "treatment", np.array([0, 0.9, 0.9]), np.zeros(3))
    edges = source_edges(drug, support_of(np.eye(3, k=1)), Knowledge(blocks=[("drug", "A")]))
    assert {j: mark.style for j, mark in edges.items()} == {0: "block", 2: "hit"}
