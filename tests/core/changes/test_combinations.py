import numpy as np
import pytest

from benchmarks.responses import cases
from benchmarks.responses.__main__ import left_out
from gnies_core import DataError
from gnies_core.changes.combinations import predict_combination, was_run
from gnies_core.changes.table import changes_of
from gnies_core.examples.catalogue import load_example

BENCH = changes_of(load_example("bench")[0])


def test_a_combination_that_was_not_run_is_predicted_less_surely():
    missing, seen = ({"Genotype": "KO", "Treatment": drug} for drug in ("Rapamycin", "PI3Ki"))
    assert was_run(BENCH, seen) and not was_run(BENCH, missing)
    guess, known = (predict_combination(BENCH, c).set_index("variable") for c in (missing, seen))
    for variable, fold in {"pS6": 0.3, "FOXO1": 0.5, "pERK": 1}.items():
        assert guess.low[variable] < np.log(fold) < guess.high[variable]
    assert guess.high["pS6"] < 0
    assert (guess.high - guess.low)["pS6"] > (known.high - known.low)["pS6"]


def test_a_firm_interaction_is_carried_along():
    both = predict_combination(BENCH, {"Genotype": "KO", "Treatment": "MEKi"})
    alone = predict_combination(BENCH, {"Treatment": "MEKi"})
    j = BENCH.dataset.variables.index("Ki67")
    assert alone.high[j] < both.low[j]


def test_two_levels_of_one_factor_add_up():
    each = [predict_combination(BENCH, {"Treatment": drug}).change for drug in ("LCKi", "MEKi")]
    together = predict_combination(BENCH, {"Treatment": ["LCKi", "MEKi"]})
    assert np.allclose(together.change, sum(each))
    assert not predict_combination(BENCH, {"Genotype": "WT"})[["low", "high"]].any(axis=None)


def test_combinations_that_are_left_out_are_predicted_better_than_by_adding():
    table = left_out(cases.saturating_drugs(0))
    error, added = (((x - table.observed) ** 2).mean() for x in (table.change, table.added))
    assert error < added
    assert ((table.low <= table.observed) & (table.observed <= table.high)).mean() >= 0.8


@pytest.mark.parametrize("wanted", [{"Diet": "fat"}, {"Treatment": "Aspirin"}])
def test_unknown_names_list_the_known(wanted):
    with pytest.raises(DataError, match="Use one of"):
        predict_combination(BENCH, wanted)
