"""The checks of the model that is shown warn of what it misses, and not of what it allows for."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.few_rows import repeated
from benchmarks.judgement import draw
from gnies_core import assess, simulate
from gnies_core.analysis.checks import review_support
from gnies_core.analysis.checks.support_review import check_support, support_residuals
from gnies_core.simulation.designs import simulate_study
from gnies_core.simulation.scenario import Scenario
from tests.supports import support_of


def checks_of(dataset):
    return check_support(support_residuals(dataset, assess(dataset)))


def warned(checks):
    return {key for key, check in checks.items() if check.status == "warning"}


def chain(graph="A -> B -> C", **changes):
    return simulate(Scenario(graph=graph, targets="A; B", world="shift", **changes)).dataset


@pytest.mark.parametrize("world", ["log-normal", "heavy-tails", "curved", "loops"])
def test_what_the_model_allows_for_gets_no_warning(world):
    checks = checks_of(draw(world, 0, variables=5, conditions=3)[0])
    assert {check.status for check in checks.values()} == {"ok"}


@pytest.mark.parametrize("fault", ["saturation", "drift"])
def test_what_it_has_no_term_for_is_found(fault):
    assert fault in warned(checks_of(draw(fault, 0, variables=5, conditions=3)[0]))


def test_a_link_that_the_model_lacks_leaves_a_correlation():
    without = assess(chain(graph="A -> B; C"))
    check = check_support(support_residuals(chain(), without))["dependence"]
    assert check.status == "warning" and check.verdict.startswith("'B' and 'C' are more closely")


def test_two_groups_are_found_but_an_evenly_turned_dial_is_not():
    dataset, rng = chain(), np.random.default_rng(0)
    for rows in dataset.samples:
        rows[:, 2] += 10 * rng.integers(2, size=len(rows))
    assert checks_of(dataset)["groups"].verdict.startswith("The values of 'C' fall into")
    for rows in dataset.samples:
        rows[:, 2] = rng.random(len(rows))
    assert checks_of(dataset)["groups"].status == "ok"


def test_small_conditions_are_checked_together_and_rows_keep_their_names():
    dataset = simulate_study("genotype-drug", variables=5).dataset
    residuals = support_residuals(dataset, assess(dataset))
    assert residuals.kept[0].shape == (32, 5)
    assert residuals.name_row(0, 10) == f"row 3 of '{dataset.conditions[1]}'"
    statuses = {key: check.status for key, check in check_support(residuals).items()}
    assert statuses["dependence"] == "ok" and statuses["linearity"] == "untested"


def test_technical_repeats_count_once():
    dataset = repeated(chain(rows=12), 3, 0)
    assert len(support_residuals(dataset, assess(dataset)).kept[0]) == 36


def test_an_older_analysis_is_not_judged_by_the_new_model():
    older = replace(support_of(np.zeros((3, 3))), method=1)
    assert review_support(chain(), older) == ({}, None, None)
