from itertools import product

import numpy as np
import pandas as pd
import pytest

from gnies_core import DataError, Dataset
from gnies_core.data.design import design_terms, suggested_hits


def labelled(*conditions, variables=("x",)):
    return Dataset(list(variables), list(conditions), [np.zeros((4, 1))] * len(conditions))


def designed(covariates=(), **columns):
    design = pd.DataFrame(columns)
    samples = [np.zeros((2, 1)), np.zeros((len(design) - 2, 1))]
    return Dataset(["x"], ["first", "rest"], samples, design=design, covariates=covariates)


def names(terms):
    return [(term.factor, term.level) for term in terms.terms]


def test_conditions_are_the_levels_of_one_factor():
    terms = design_terms(labelled("a", "b", "c"), "b")
    assert names(terms) == [("condition", "a"), ("condition", "c")]
    assert terms.matrix[::4].tolist() == [[1, 0], [0, 0], [0, 1]]


@pytest.mark.parametrize(
    "conditions",
    [("Et", "E2", "siX", "E2+siX"), ("WT + none", "E2 + none", "WT + siX", "E2 + siX")],
)
def test_recurring_parts_become_factors(conditions):
    terms = design_terms(labelled(*conditions))
    assert [term.factor for term in terms.terms] == ["E2", "siX", "E2 × siX"]
    assert terms.matrix[::4].tolist() == [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 1]]


def test_a_treated_control_is_the_reference_of_its_part():
    terms = design_terms(labelled("Et", "E2", "siX", "E2+siX"), "E2")
    assert names(terms)[:2] == [("E2", "no E2"), ("siX", "siX")]
    assert not terms.matrix[4:8].any()


@pytest.mark.parametrize(
    "conditions",
    [
        ("naive", "CD4+", "CD8+", "CD4+CD8+"),
        ("all", "CD4+ T", "CD8+ T", "CD4+ NK"),
        ("cd3cd28", "cd3cd28+aktinhib", "cd3cd28+ly", "pma"),
        ("Stat1+/+", "Stat1+/-", "Stat2+/-"),
        ("none", "a+b", "a+b+c"),
    ],
)
def test_other_labels_stay_whole(conditions):
    assert [term.level for term in design_terms(labelled(*conditions)).terms] == [*conditions[1:]]


def test_doses_are_levels_and_weight_is_a_slope():
    weight = np.random.default_rng(0).normal(25, 3, 24)
    weight[5] = np.nan
    terms = design_terms(designed(("weight",), weight=weight, dose=np.repeat([0, 10, 1], 8)))
    assert [term.value for term in terms.terms[:2]] == [1, 10]
    assert [term.kind for term in terms.terms] == ["factor"] * 2 + ["covariate"] * 2
    assert terms.matrix[:, 2].std() == pytest.approx(1, abs=0.06)
    assert np.flatnonzero(terms.matrix[:, 3]).tolist() == [5]


def test_what_cannot_be_told_apart_is_reported():
    drug = np.repeat(["none", "A", "A", "B", "B"], 4)
    cage = np.repeat(list("abcdefghij"), 2)
    terms = design_terms(
        designed(("cage",), drug=drug, dose=np.repeat([0, 1, 9, 1, 9], 4), cage=cage)
    )
    assert names(terms)[:3] == [("drug", "A"), ("drug", "B"), ("dose", "9")]
    assert [factor.name for factor in terms.nested] == ["cage"]
    assert "'cage' cannot be told apart from 'drug' and 'dose'" in terms.notes[-1]


@pytest.mark.parametrize("seed", range(10))
def test_terms_have_full_rank_and_span_the_main_effects(seed):
    rng = np.random.default_rng(seed)
    cells = np.array(list(product("abc", "de", "fgh")))
    rows = np.repeat(cells[rng.choice(len(cells), rng.integers(3, 12), replace=False)], 3, axis=0)
    dataset = designed(u=rows[:, 0], v=rows[:, 1], w=rows[:, 2])
    matrix = np.column_stack([np.ones(len(rows)), design_terms(dataset).matrix])
    dummies = pd.get_dummies(dataset.design).to_numpy(float)
    assert not matrix[0, 1:].any()
    assert np.linalg.matrix_rank(np.hstack([matrix, dummies])) == matrix.shape[1]
    assert np.linalg.matrix_rank(matrix) == matrix.shape[1]


def test_a_design_of_another_length_is_refused():
    dataset = Dataset(["x"], ["a"], [np.zeros((3, 1))], design=pd.DataFrame({"dose": [0, 1]}))
    with pytest.raises(DataError, match="one row for each row"):
        design_terms(dataset)


def test_names_suggest_targets():
    hits = {"KO_Stat1": "Stat1", "siLCoR": "LCoR", "Stat1-/-": "Stat1", "KD_G3": "G3"}
    hits |= {"sgLCOR_2": "LCoR", "G31": "G31", "STAT1g2": "Stat1", "Shh KO": "Shh"}
    blocks = {"MEKi": "pMEK", "anti-IL6": "IL-6"}
    variables = ["Stat1", "LCoR", "G3", "G31", "pMEK", "IL-6", "Shh", "am"]
    found = suggested_hits(labelled("WT", *hits, *blocks, "KO_G4", "DMSO", variables=variables))
    assert (dict(found.hits), dict(found.blocks)) == (hits, blocks)
