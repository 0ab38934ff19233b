"""What is said and drawn for given probabilities."""

from types import SimpleNamespace

import numpy as np
import pytest

from gnies_core import Dataset, Knowledge
from gnies_core.analysis.penalty_path import PenaltyPath
from gnies_core.examples.catalogue import load_example
from gnies_core.support.result import Hit, Link, Route, firm_graph
from gnies_ui.present.results.frequencies import edge_stability
from gnies_ui.present.results.phrases import percent
from gnies_ui.present.verdict import claims
from gnies_ui.present.verdict.drawings import firm_part, support_drawing
from gnies_ui.present.verdict.evidence import link_table
from gnies_ui.present.verdict.summary import headline, verdict_of
from tests.supports import support_of

# A → B is firm, B – C is firm as a link only, and C – D is not firm.
MIXED = [[0, 0.9, 0, 0], [0.05, 0, 0.52, 0], [0, 0.47, 0, 0.6], [0, 0, 0.1, 0]]
HITS = [
    Hit("drug", "B", 0.95, "mean", -2.0, 0.25, 1.0, 1.0),
    Hit("drug", "D", 0.4, "spread", 0.0, None, 0.5, 1.0),
]


def verdict(arrows, rows=200, knowledge=None):
    samples = list(np.random.default_rng(0).normal(size=(2, rows // 2, len(arrows))))
    support = support_of(arrows)
    dataset = Dataset(support.variables, support.conditions, samples)
    return verdict_of(support, None, dataset, knowledge or Knowledge())


@pytest.mark.parametrize(
    ("arrows", "said"),
    [
        (MIXED, "The data firmly support 2 links, and the direction of 1 of them."),
        ([[0, 0.79], [0, 0]], "The data do not firmly support any link."),
        ([[0, 0.79], [0.2, 0]], "The data firmly support 1 link, but not its direction."),
        (np.eye(3, k=1), "The data firmly support 2 links and their directions."),
    ],
)
def test_links_and_directions_are_counted_apart(arrows, said):
    assert headline(support_of(arrows)) == said


@pytest.mark.parametrize(
    ("numbers", "said"),
    [
        ((0.9, 0.85, -0.5, -0.6, -0.4, False), "More a leads to less b."),
        (
            (0.99, 0.79, 0.5, 0.4, 0.6, False),
            "More a goes with more b, but the data do not show which drives which.",
        ),
        (
            (0.79, 0.79, 0.5, 0.0, 0.6, False),
            "The data do not firmly support a link between a and b.",
        ),
        ((0.99, 0.99, 0.01, -0.06, 0.08, False), "a acts on b. The effect has no clear sign"),
        ((0.99, 0.99, 0.3, 0.2, 0.4, True), "a acts on b. The relation is curved"),
        ((0.99, 0.99, 0.004, 0.0, 0.01, False), "a acts on b. The effect has no clear sign"),
        ((0.99, 0.9, 0.5, 0.4, 0.6, False, 0.9), "a and b act on each other, in a feedback loop."),
        ((0.99, 0.1, 0.5, 0.4, 0.6, False, 0.0, 0.9), "a and b are linked because something"),
    ],
)
def test_only_a_firm_arrow_with_a_clear_sign_leads_to_anything(numbers, said):
    assert claims.link_sentence(Link("a", "b", *numbers)).startswith(said)


def test_hits_are_in_scientists_words():
    assert list(map(claims.change_phrase, HITS)) == ["falls 4-fold", "becomes 4-fold less variable"]
    support = support_of(MIXED, hits=[hit._replace(condition="100", probability=1) for hit in HITS])
    assert claims.sentences_beyond_means(support) == [
        "Condition 100 acts directly on D, which becomes 4-fold less variable."
    ]


def test_rounding_never_makes_a_claim_firm_or_certain():
    assert list(map(percent, (0.7999, 0.8, 1, 0.001))) == ["79%", "80%", "99%", "<1%"]


def test_the_remedy_suits_what_is_missing():
    nothing = np.zeros((2, 2))
    assert "larger experiment would tell" in verdict(nothing).remedies[0]
    assert "would have shown" in verdict(nothing, rows=4000).remedies[0]
    assert "acts on only one of its two" in verdict(MIXED).remedies[-1]
    assert verdict(np.eye(3, k=1)).remedies == []


def test_required_edges_are_part_of_the_verdict():
    assert not verdict(MIXED).needs_care
    required = Knowledge(required=[("A", "B")])
    assert "1 arrow that you required" in verdict(MIXED, knowledge=required).headline


def test_an_arrowhead_is_a_firm_direction_and_the_table_agrees():
    support = support_of(MIXED, hits=HITS, hidden_factor=np.array([0.5, 0, 0, 0.6]))
    drawing = support_drawing(support, dataset=load_example("garden")[0])
    styles = {
        (drawing.names[e.source], drawing.names[e.end]): e.mark.style for e in drawing.edges()
    }
    assert styles == {
        **{("A", "B"): "firm arrow", ("B", "C"): "firm line", ("C", "D"): "weak"},
        **{("Hidden factor", "A"): "loading", ("Hidden factor", "D"): "loading"},
        **{("drug", "B"): "hit", ("drug", "D"): "weak"},
    }
    assert support_drawing(support).targets == [1]
    np.testing.assert_array_equal(firm_part(drawing).graph[:4, :4], firm_graph(support))
    rows = link_table(support)[["From", "To", "Firm"]].agg(" ".join, axis=1)
    assert rows.tolist() == ["B C link only", "A B arrow", "C D no"]


def test_the_range_of_penalties_is_given_for_the_link_and_the_arrow_apart():
    forward, backward, absent = [[0, 1], [0, 0]], [[0, 0], [1, 0]], [[0, 0], [0, 0]]
    graphs = np.array([backward, forward, forward, backward, absent])
    path = PenaltyPath(np.array([0.1, 0.25, 0.5, 1, 2]), graphs, np.zeros((5, 2), bool), 0.5)
    result = SimpleNamespace(variables=["A", "B"], icpdag=np.array(forward))
    row = edge_stability(result, None, path).iloc[0]
    assert (row["λ for the link"], row["λ for the arrow"]) == ("≤1", "0.25 to 0.5")


def test_a_warning_softens_a_firm_arrow():
    link = Link("a", "b", 0.9, 0.85, 0.5, 0.4, 0.6, False)
    assert claims.link_sentence(link, hedged=True) == "More a may lead to more b."


@pytest.mark.parametrize(("strength", "minus"), [(-0.5, True), (-0.05, False)])
def test_a_minus_is_drawn_only_where_the_interval_stays_below_zero(strength, minus):
    (edge,) = support_drawing(support_of([[0, 0.9], [0, 0]], strength=strength)).edges()
    assert edge.mark.negative == minus


def test_a_loop_is_spelt_out_with_the_sign_of_its_product():
    ring = np.roll(np.eye(4), 1, axis=1) * [[1], [1], [0], [0]]
    ring[2, 0] = 1
    effects = (ring * [[0.5], [0.5], [-0.5], [0]])[None]
    support = support_of(ring, effects=effects, loop_probability=np.array([1, 1, 1, 0.9]))
    firm, vague = claims.loop_sentences(support)
    assert firm.startswith("A → B → C → A is a negative feedback loop")
    assert vague.startswith("A feedback loop runs through D,")


def test_reach_is_told_only_where_no_path_of_firm_arrows_shows_it():
    reach = np.zeros((4, 4))
    reach[0] = 1, 0.9, 0.85, 0.5
    (said,) = claims.reach_sentences(support_of(MIXED, reach_probability=reach))
    assert said.startswith("Changing A should also change C, although")


def test_without_a_firm_hit_nothing_says_that_the_treatment_did_nothing():
    routes = [Route("condition", "drug", "B", "open", ())]
    said = claims.hits_sentence(support_of(MIXED, routes=routes))
    assert said == "The data do not show which variables the treatment acts on directly."


def test_a_prediction_is_given_in_fold_changes_where_the_scale_is_log():
    effects = np.array([[[0, -0.5, 0], [0, 0, 0], [0, 0, 0]]])
    fields = {"units": np.array([np.log(2), 10, 1]), "scales": ["log", "none", "none"]}
    support = support_of(
        effects[0] != 0, effects=effects, reach_probability=-2 * effects[0], **fields
    )
    said = claims.prediction_sentences(support, {"A": -2}, [], support.predict({"A": -2}))
    assert said == ["If you lower A 4-fold, B should rise by 1 SD."]
