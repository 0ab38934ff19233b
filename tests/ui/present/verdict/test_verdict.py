"""What is said and drawn for given probabilities."""

import numpy as np
import pytest

from gnies_core import Dataset, Knowledge
from gnies_core.analysis.penalty_path import PenaltyPath
from gnies_core.support.result import Hit, Link, firm_graph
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
            "More a goes with more b; which drives which is open.",
        ),
        ((0.79, 0.79, 0.5, 0.0, 0.6, False), "A link between a and b is not firm."),
        ((0.99, 0.99, 0.01, -0.06, 0.08, False), "a acts on b, with no clear sign."),
        ((0.99, 0.99, 0.3, 0.2, 0.4, True), "a acts on b, along a curve."),
    ],
)
def test_only_a_firm_arrow_with_a_clear_sign_leads_to_anything(numbers, said):
    assert claims.link_sentence(Link("a", "b", *numbers)) == said


def test_hits_are_in_scientists_words():
    assert list(map(claims.hit_sentence, HITS)) == [
        "drug hits B, which falls 4-fold.",
        "drug may hit D, which is 4-fold less variable.",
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
    drawing = support_drawing(support, treatments=True)
    styles = {
        (drawing.names[e.source], drawing.names[e.end]): e.mark.style for e in drawing.edges()
    }
    assert styles == {
        **{("A", "B"): "firm arrow", ("B", "C"): "firm line", ("C", "D"): "weak"},
        **{("Hidden factor", "A"): "loading", ("Hidden factor", "D"): "loading"},
        **{("drug", "B"): "hit", ("drug", "D"): "weak"},
    }
    assert drawing.targets == [1]
    np.testing.assert_array_equal(firm_part(drawing).graph[:4, :4], firm_graph(support))
    rows = link_table(support)[["From", "To", "Firm"]].agg(" ".join, axis=1)
    assert rows.tolist() == ["B C link", "A B arrow", "C D no"]


def test_the_range_of_penalties_is_given_for_the_link_and_the_arrow_apart():
    forward, backward, absent = [[0, 1], [0, 0]], [[0, 0], [1, 0]], [[0, 0], [0, 0]]
    graphs = np.array([backward, forward, forward, backward, absent])
    path = PenaltyPath(np.array([0.1, 0.25, 0.5, 1, 2]), graphs, np.zeros((5, 2), bool), 0.5)
    row = link_table(support_of(forward), path=path).iloc[0]
    assert (row["λ link"], row["λ arrow"]) == ("≤1", "0.25 to 0.5")


def test_a_warning_softens_a_firm_arrow():
    link = Link("a", "b", 0.9, 0.85, 0.5, 0.4, 0.6, False)
    assert claims.link_sentence(link, hedged=True) == "More a may lead to more b."


@pytest.mark.parametrize(("strength", "minus"), [(-0.5, True), (-0.05, False)])
def test_a_minus_is_drawn_only_where_the_interval_stays_below_zero(strength, minus):
    (edge,) = support_drawing(support_of([[0, 0.9], [0, 0]], strength=strength)).edges()
    assert edge.mark.negative == minus
