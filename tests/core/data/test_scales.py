from dataclasses import replace

import numpy as np
import pytest

from gnies_core import Dataset
from gnies_core.data.scales import scaling_of
from gnies_core.data.transforms import transform
from gnies_core.simulation.designs import simulate_study


def kinds(*samples):
    names = [f"x{j}" for j in range(samples[0].shape[1])]
    return scaling_of(Dataset(names, [str(e) for e in range(len(samples))], list(samples))).kinds


@pytest.mark.parametrize("rows", [3, 8, 200])
def test_concentrations_go_on_a_log_scale_with_any_number_of_rows(rows):
    rng = np.random.default_rng(rows)
    values = rng.lognormal(rng.normal(4, 0.5, (4, 1, 8)), 0.3, (4, rows, 8))
    assert kinds(*values) == ["log"] * 8


def test_narrow_and_signed_readings_stay_as_they_are():
    rng = np.random.default_rng(0)
    assert set(kinds(*rng.normal([25, 7, 0, -3], [1, 0.3, 1, 1], (3, 8, 4)))) == {"none"}


def test_gaps_constants_and_single_rows_are_no_obstacle():
    values = np.random.default_rng(0).lognormal(3, 1, (40, 6))
    values[::7, 0], values[:, 1], values[:20, 2], values[:, 3] = np.nan, 5, 20, np.nan
    expected = ["log", "none", "log", "none", "log", "log"]
    assert kinds(*np.split(values, 2)) == kinds(*np.split(values, 40)) == expected
    assert kinds(values[:1]) == ["none"] * 6


def test_what_the_user_transformed_is_not_transformed_again():
    dataset = simulate_study("drug").dataset
    dataset = replace(dataset, samples=[rows**4 for rows in dataset.samples])
    scaling = scaling_of(transform(dataset, "log"))
    assert {scale.kind for scale in scaling.scales} == {"none"} and set(scaling.kinds) == {"log"}
