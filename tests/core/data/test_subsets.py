"""Whatever takes some of the rows keeps the design beside them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from gnies_core import DataError, Dataset
from gnies_core.data.coercion import as_dataset
from gnies_core.data.independence import independent_rows
from gnies_core.data.nouns import counted_labels
from gnies_core.data.replicates import replication_of
from gnies_core.data.resampling import resample
from gnies_core.data.subsets import take_rows


def marked(rows_each=None, technical=None):
    """The first variable and the design both hold the number of the row's animal."""
    animals = np.arange(72) // (rows_each or 1)
    values = np.column_stack([animals, np.random.default_rng(0).normal(size=72)])
    return Dataset(
        ["animal", "x"],
        list("abc"),
        np.split(values, 3),
        replicates=np.split(animals.astype(str), 3) if rows_each else None,
        design=pd.DataFrame({"animal": animals}),
        replicate_column="Mouse ID",
        technical_repeats=technical,
    )


@pytest.mark.parametrize("dataset", [marked(), marked(4, True), marked(4, False)])
def test_the_design_stays_with_its_rows(dataset):
    some = take_rows(dataset, [np.array([5, 5, 0]), np.arange(24) % 3 == 0, []])
    for taken in (some, resample(dataset, 0, 1)):
        assert taken.design["animal"].tolist() == np.vstack(taken.samples)[:, 0].tolist()
    rows = independent_rows(dataset).dataset
    assert len(rows.design) == sum(map(len, rows.samples))


def test_rows_are_averaged_only_if_they_are_technical_repeats():
    assert "measurements of 18 mice" in replication_of(marked(4, True)).sentence
    assert "72 rows come from 18 mice" in replication_of(marked(4, False)).sentence


def test_labels_are_counted_in_their_columns_word():
    told = [counted_labels(2, name) for name in ("PatientID", "batch_no", "Family", "Line", None)]
    assert told == ["2 patients", "2 batches", "2 families", "2 values of 'Line'", "2 replicates"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"design": pd.DataFrame({"Sex": ["F"]})}, "1 row and the data have 72"),
        ({"design": {"Sex": ["F"] * 72}}, "must be a pandas DataFrame"),
        ({"covariates": ("Sex",)}, "no column 'Sex'"),
    ],
)
def test_a_design_that_does_not_fit_is_refused(changes, message):
    with pytest.raises(DataError, match=message):
        as_dataset(replace(marked(), **changes))
