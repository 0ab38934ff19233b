"""Designs, the rows that they leave, and what fits, resamples and checks make of them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.few_rows import repeated, with_offsets
from gnies_core import DataError, Dataset, bootstrap, fit, run_checks
from gnies_core.analysis.comparison import run_method
from gnies_core.analysis.methods import Setup
from gnies_core.data.independence import independent_rows
from gnies_core.data.replicates import replication_of
from gnies_core.data.resampling import resample
from gnies_core.monitor import Monitor

BEST = {"approach": "exact", "model": "flexible"}


def noise(rows, conditions=3, width=4, seed=0):
    samples = list(np.random.default_rng(seed).normal(size=(conditions, rows, width)))
    return Dataset(list("abcdefgh")[:width], list("xyz")[:conditions], samples)


def labelled(dataset, *labels):
    return replace(dataset, replicates=[np.array(list(part)) for part in labels])


def from_file(path, condition, replicate, skipped):
    table = pd.read_csv(path)
    names, parts = list(table.columns[skipped:]), dict(list(table.groupby(condition)))
    labels = [part[replicate].to_numpy(str) for part in parts.values()]
    return Dataset(names, list(parts), [p[names].to_numpy() for p in parts.values()], [], labels)


@pytest.mark.parametrize(
    ("dataset", "kind", "paired"),
    [
        (noise(9), "independent", False),
        (with_offsets(noise(9), 1, False, 0), "independent", False),
        (with_offsets(noise(9), 1, True, 0), "paired", True),
        (with_offsets(noise(200), 50, False, 0), "cells", False),
        (with_offsets(noise(200), 50, True, 0), "cells", True),
        (with_offsets(noise(8), 4, True, 0), "cells", True),  # two runs of four mice a group
        (with_offsets(noise(50), 50, False, 0), "one sample", False),
        (repeated(noise(12), 3, 0), "repeats", False),
        (repeated(noise(3), 10, 0), "repeats", False),
    ],
)
def test_the_design_is_told_and_its_resamples_keep_their_pairs(dataset, kind, paired):
    design = replication_of(dataset)
    assert (design.kind, design.paired) == (kind, paired)
    assert (design.sentence in fit(dataset).notes) == (kind != "independent")
    assert replication_of(resample(dataset, 0, 0)).paired == paired


def test_labels_that_tell_nothing_change_nothing():
    plain = noise(30)
    for rows_each in (1, 30):
        named = replace(plain, replicates=with_offsets(plain, rows_each, False, 0).replicates)
        assert fit(named).score == fit(plain).score
        assert np.array_equal(bootstrap(named, 5).graphs, bootstrap(plain, 5).graphs)


def test_the_rows_are_those_of_a_regression_on_condition_and_donor():
    dataset = labelled(noise(6), "ABCDEF", "GFEDCB", "ABCDGH")
    values, donors = np.vstack(dataset.samples), np.concatenate(dataset.replicates)
    terms = np.hstack([np.eye(3).repeat(6, axis=0), donors[:, None] == np.unique(donors)])
    weights, _, rank, _ = np.linalg.lstsq(terms, values)
    rows = independent_rows(dataset)
    means = rows.statistics().means
    np.testing.assert_allclose(means - means[0], weights[:3] - weights[0], atol=1e-12)
    assert abs((rows.sizes - 1).sum() - (18 - rank)) <= 1
    assert rows.origins[2].tolist() == [0, 1, 2, 3, 4] and "1 row" in rows.notes[1]


@pytest.mark.parametrize(("rows", "rows_each", "paired"), [(8, 1, True), (16, 8, False)])
def test_variances_are_unbiased_and_vary_as_their_degrees_of_freedom_say(rows, rows_each, paired):
    variances = []
    for seed in range(100):
        plain = noise(rows, width=8, seed=seed)
        found = independent_rows(with_offsets(plain, rows_each, paired, seed)).statistics()
        freedom = (found.sizes - 1).sum()
        variances += (found.pooled().diagonal() * found.rows / freedom).tolist()
    assert np.mean(variances) == pytest.approx(1, abs=0.04)
    assert 2 / np.var(variances) == pytest.approx(freedom, rel=0.2)


def test_one_shared_label_does_not_cost_the_other_rows():
    rows = independent_rows(labelled(noise(8, 2), "ABCDEFGH", "HIJKLMNO"))
    assert rows.sizes.tolist() == [8, 8]


def test_order_and_units_change_nothing():
    dataset = with_offsets(noise(120), 30, True, 0, unevenness=0.4)
    order = np.random.default_rng(0).permutation(120)
    other = replace(
        dataset,
        samples=[(rows[order] + 9) * [1e-8, 1, 1e8, 3] for rows in dataset.samples[::-1]],
        replicates=[labels[order] for labels in dataset.replicates[::-1]],
    )
    first, second = (independent_rows(data).statistics() for data in (dataset, other))
    assert first.sizes.tolist() == second.sizes.tolist() and first.rows < 200
    assert first.mean_weight == pytest.approx(second.mean_weight)


@pytest.mark.parametrize("unevenness", [0, 0.2])
def test_differences_between_animals_are_no_edges_and_no_targets(unevenness):
    claims = {True: 0, False: 0}
    for seed in range(10):
        dataset = with_offsets(noise(900, seed=seed), 300, False, seed, unevenness)
        for known in claims:
            data = dataset if known else replace(dataset, replicates=None)
            result = fit(data, center=False, **BEST)
            assert any("may still be one" in note for note in result.notes) == known
            claims[known] += len(result.edges) + len(result.targets)
    assert claims[True] <= 4 and claims[False] > 60


@pytest.mark.parametrize("method", ["ges", "ut-igsp", "sortnregress"])
def test_other_methods_get_the_same_rows(method):
    dataset = with_offsets(noise(900), 300, False, 0)
    assert not run_method(method, dataset, Setup(), Monitor()).estimate.icpdag.any()


def test_a_resample_draws_whole_animals():
    dataset = with_offsets(noise(200), 50, False, 0)
    means = [resample(dataset, 0, run).samples[0].mean(axis=0) for run in range(200)]
    of_animals = dataset.samples[0].reshape(4, 50, -1).mean(axis=1).var(axis=0) / 4
    np.testing.assert_allclose(np.var(means, axis=0), of_animals + 1 / 200, rtol=0.3)


def test_checks_point_at_the_measured_rows():
    dataset = with_offsets(noise(400), 100, False, 0)
    dataset.replicates[1][0] = "-"  # alone, so it is left out
    dataset.samples[1][250, 2] += 30
    for rows in dataset.samples:
        rows[:, 0] = rows[:, 0].clip(max=1)
    checks = run_checks(dataset, fit(dataset)).checks
    assert "row 251" in checks["outliers"].verdict
    assert "are exactly 1" in checks["saturation"].verdict


def test_a_refusal_says_what_the_replicates_have_to_do_with_it():
    with pytest.raises(DataError, match=r"Too few rows.*repeated measurements of 6 replicates"):
        fit(repeated(noise(2), 3, 0))
    with pytest.raises(DataError, match="4 replicates can support only"):
        fit(with_offsets(noise(4, 2), 1, True, 0))
    dataset = with_offsets(noise(90), 30, True, 0)
    for rows in dataset.samples:
        rows[:, 1] = np.repeat([20.1, 23.7, 19.3], 30)
    with pytest.raises(DataError, match=r"'b' is constant.*Links are learnt within each"):
        fit(dataset)
    dataset.samples[0][5, 0] = np.nan
    with pytest.raises(DataError, match="'a' has missing"):
        fit(dataset)


def test_four_donors_have_no_edge_and_one_shift(shared):
    dataset = from_file(shared / "inputs/four_donors.csv", "Treatment", "Donor", 2)
    result = fit(dataset, center=False, **BEST)
    assert (result.edges, result.target_names) == ([], ["pSTAT3"])
    assert result.changes("unstim")[0].mean_shift == pytest.approx(3, abs=0.2)
    assert bootstrap(dataset, 20).graphs.mean(axis=0).max() < 0.5


def test_triplicates_of_noise_show_nothing(shared):
    dataset = from_file(shared / "inputs/triplicates.csv", "condition", "mouse", 3)
    for result in (fit(dataset), fit(dataset, **BEST)):
        assert (result.edges, result.targets) == ([], set())
        assert run_checks(dataset, result).model_fit == "fits"
