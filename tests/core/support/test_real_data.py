import pytest

from benchmarks.support.cases import firm_claims, knock_outs, tally, tunnel
from gnies_core import assess, read_dataset
from gnies_core.examples.catalogue import load_example


@pytest.mark.parametrize(("size", "precision", "recall"), [(11, 0.95, 0.65), (20, 0.85, 0.5)])
def test_the_light_tunnel(shared, size, precision, recall):
    """Four sets of experiments, whose figures stray by 0.05 from those of fifty."""
    arrows = tally(tunnel(shared, size, range(4))).arrows
    assert arrows.precision >= precision and arrows.recall >= recall


def test_knock_outs_hit_their_own_gene(shared):
    chances = knock_outs(shared)
    assert len(chances) == 9 and sum(chance >= 0.8 for chance in chances.values()) >= 7


def test_sachs_has_firm_links_and_no_firm_direction():
    support = assess(load_example("sachs")[0])
    firm = [set(link[:2]) for link in support.links if link.firm]
    assert {"praf", "pmek"} in firm and {"PIP2", "PIP3"} in firm
    assert support.arrow_probability.max() < 0.8
    assert "no direction" in support.concerns
    assert support.hits and not any(hit.firm for hit in support.hits)


def test_ungated_cells_are_called_a_mixture(shared):
    support = assess(read_dataset(sorted((shared / "data" / "lab_files").glob("CNS_*.csv"))[:1]))
    assert support.arrow_probability.max() < 0.8
    assert any("mixture" in warning for warning in support.warnings)


@pytest.mark.parametrize("name", ["six_mice_pure_noise.xlsx", "triplicates.csv"])
def test_unrelated_markers_give_nothing_firm(shared, name):
    assert not firm_claims(assess(read_dataset([shared / "inputs" / name])))


def test_four_donors_give_a_target_and_no_link(shared):
    support = assess(read_dataset([shared / "inputs" / "four_donors.csv"]))
    assert [hit[:2] for hit in support.hits if hit.firm] == [("IL6", "pSTAT3")]
    assert firm_claims(support) == 1


def test_six_mice_a_group_give_only_true_links(shared):
    support = assess(read_dataset([shared / "inputs" / "six_mice_a_group.xlsx"]))
    true = [{"TNFa", "IL-6"}, {"IL-6", "CXCL1"}, {"IL-12p70", "IFNg"}]
    firm = [set(link[:2]) for link in support.links if link.firm]
    assert firm and all(pair in true for pair in firm)
