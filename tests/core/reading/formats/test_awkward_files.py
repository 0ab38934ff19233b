"""The small simulated files in ../shared that each stand for a kind of export."""

import numpy as np
import pytest

from gnies_core import DataError, read_dataset

# name: the variables or their number, and the rows of each condition
RIGHT = {
    "dyes.csv": (["FAM", "HEX"], {"saline": 6, "drug": 6}),
    "group_titles_above_rows.xlsx": (5, {"Chow": 12, "High fat": 14}),
    "flowjo_fmo": (4, {"Isotype": 6, "Depleted": 6}),
    "plate_with_layout.txt": (13, {"plate_with_layout": 96}),
    "10x_folder": (5, {"ctrl": 30, "stim": 30}),
    "greek_letters.pzfx": (
        ["IL-1β", "TNF-α", "Dose (µM)", "IL6 serum"],
        {"Control": 20, "Drug": 20},
    ),
    "xy.pzfx": (["Body weight", "A", "B"], {"xy": 40}),
    "labels_like_numbers.h5ad": (4, {"1.1": 20, "1.10": 20, "1.2": 20}),
    "odd_date.sav": (["A", "B", "C"], {"0": 30, "1": 30}),
}


@pytest.fixture
def folder(shared):
    return shared / "inputs/reading"


@pytest.mark.parametrize("name", RIGHT)
def test_each_gives_its_variables_and_conditions(folder, name):
    dataset, (variables, rows) = read_dataset(folder / name), RIGHT[name]
    assert variables in (dataset.variables, len(dataset.variables))
    assert dict(zip(dataset.conditions, map(len, dataset.samples), strict=True)) == rows


def test_peptides_in_rows_are_the_variables(folder):
    dataset = read_dataset(folder / "peptides.csv")
    assert (dataset.conditions, np.shape(dataset.samples)) == (["vehicle", "drug"], (2, 6, 60))
    assert [len(set(own)) for own in dataset.replicates] == [3, 3]


def test_seahorse_gives_its_rates_without_the_background(folder):
    dataset = read_dataset(folder / "seahorse.xlsx")
    assert (dataset.variables, sum(map(len, dataset.samples))) == (["OCR", "ECAR", "PER"], 32)


def test_a_labelled_rating_is_a_variable(folder):
    assert read_dataset(folder / "likert.sav").variables == ["A", "B", "C", "pain", "grade"]


def test_source_data_asks_for_the_sheet(folder):
    with pytest.raises(DataError, match="Choose the sheet"):
        read_dataset(folder / "source_data_by_figure.xlsx")
    dataset = read_dataset(folder / "source_data_by_figure.xlsx", tables="Fig4e")
    assert np.shape(dataset.samples) == (2, 6, 3)


def test_a_nested_prism_table_keeps_its_animals(folder):
    def by_animal(name):
        dataset = read_dataset(folder / name)
        rows, animals = np.vstack(dataset.samples), np.concatenate(dataset.replicates)
        return sorted(rows[animals == animal].tolist() for animal in set(animals))

    assert len(by_animal("nested.pzfx")) == 8
    assert by_animal("nested.pzfx") == by_animal("nested.csv")


def test_an_unknown_compression_is_named(folder):
    with pytest.raises(DataError, match=r"compressed with Zstandard.*gzip"):
        read_dataset(folder / "zstd.h5ad")


def test_a_trailing_minus_is_negative(folder):
    assert read_dataset(folder / "trailing_minus.csv").samples[0][3, 0] == -1.27
