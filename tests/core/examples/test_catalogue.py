import numpy as np
import pandas as pd
import pytest

from gnies_core.errors import DataError
from gnies_core.examples import catalogue
from gnies_core.examples.catalogue import EXAMPLES, demo_folder, load_example
from gnies_core.graph.edges import list_edges


def named_edges(dataset, truth):
    return {edge[:2] for edge in list_edges(truth.dag, dataset.variables)}


def test_sachs_is_the_published_data(shared):
    dataset, truth = load_example("sachs")
    books = sorted((shared / "data" / "sachs").glob("*.xls"))
    for sample, book in zip(dataset.samples, books, strict=True):
        assert np.allclose(sample, pd.read_excel(book, engine="calamine"))
    consensus = pd.read_csv(shared / "data" / "sachs" / "consensus_edges.csv")
    assert named_edges(dataset, truth) == set(consensus.itertuples(index=False, name=None))
    assert np.array_equal(truth.equivalence_class, truth.dag)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_files_hold_the_examples(name):
    dataset, truth = load_example(name)
    table = pd.read_csv(demo_folder() / f"{name}.csv")
    if dataset.design is None:
        assert list(table.pop("condition").unique()) == dataset.conditions
    else:
        assert all(list(table.pop(key)) == list(column) for key, column in dataset.design.items())
    if dataset.replicates:
        assert list(table.pop("animal")) == list(np.concatenate(dataset.replicates))
    assert list(table) == dataset.variables
    assert np.allclose(table, np.concatenate(dataset.samples), atol=6e-4)
    (graph_file,) = demo_folder().glob(f"{name}_*.csv")
    edges = set(pd.read_csv(graph_file).itertuples(index=False, name=None))
    assert edges == named_edges(dataset, truth)


def test_an_installed_package_uses_its_own_copy(tmp_path, monkeypatch):
    (tmp_path / "gnies_core" / "demo_data").mkdir(parents=True)
    monkeypatch.setattr(
        catalogue, "__file__", tmp_path / "gnies_core" / "examples" / "catalogue.py"
    )
    assert demo_folder() == tmp_path / "gnies_core" / "demo_data"


def test_an_unknown_example_lists_the_known():
    with pytest.raises(DataError, match="sachs, mice, garden"):
        load_example("../secrets")
