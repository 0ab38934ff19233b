"""The design, transforms as data, the original files, and analyses without the paper's fit."""

import contextlib
import gzip
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from gnies_core import DataError, Knowledge, assess, read_dataset
from gnies_core.data.dataset import Dataset, Transform
from gnies_core.data.transforms import transform, transforms_of
from gnies_core.reading import Choices, Upload, read
from gnies_core.search.settings import Settings
from gnies_core.storage import Analysis, open_analysis, to_bytes
from gnies_core.storage.originals import original_files
from tests.core.storage.test_damage import edited, places, zipped
from tests.core.storage.test_format_1 import leaves
from tests.core.storage.test_format_2 import document_of
from tests.core.storage.test_saving import assert_same
from tests.keeping import SAMPLES, analysis_of, members_of

SAMPLE = SAMPLES.with_name("format_3") / "crossed.gnies"
VALUES = np.random.default_rng(0).lognormal(size=(6, 3))
DESIGN = pd.DataFrame(
    {
        "Drug": ["none", "none", "none", "1.10", "1.1", None],
        "Dose (µM)": [0, 0, 0, 0.1, np.nan, 1e-30],
        "Day": [1, 2, -3, 1, 2, 2**62],
        "Fed": [True, False] * 3,
        "Litter": pd.array([1, None, 2, 2, 1, 1], "Int64"),
    }
)
STUDY = Dataset(
    ["a", "b", "c"],
    ["vehicle", "drug"],
    np.split(VALUES, 2),
    ["A note."],
    [np.array(["m1", "m2", "m3"])] * 2,
    design=DESIGN,
    covariates=("Fed", "Litter"),
    condition_column="Drug",
    replicate_column="Mouse",
    technical_repeats=False,
    transforms=(Transform("log", None, ("a", "c")), Transform("arcsinh", 0.123456789, ("b",))),
    row_noun="visit",
    housing="2 cages",
    left_out=("Name",),
)
UNFITTED = Analysis(
    STUDY,
    None,
    settings_without_result=Settings(knowledge=Knowledge(hits=[("Day", "a"), ("drug", "b")])),
    files=(("../data.csv", b"a,b\n"), ("../data.csv", b"")),
)


def test_every_field_of_a_data_set_comes_back_without_a_fit():
    plain = vars(Dataset([], [], []))
    assert [name for name, value in vars(STUDY).items() if value is plain[name]] == []
    content = to_bytes(UNFITTED)
    assert_same(UNFITTED, open_analysis(content))
    assert document_of(content)["format"] == 3
    assert to_bytes(open_analysis(content)) == content


def test_support_comes_back_as_it_was():
    analysis = analysis_of()
    changes = {"hidden_factor": np.linspace(0, 1, 7), "concerns": {"few rows": "Too few rows."}}
    support = replace(assess(analysis.dataset), **changes)
    content = to_bytes(replace(analysis, support=support))
    assert document_of(content)["format"] == 3
    assert_same(support, open_analysis(content).support)


def test_data_with_gaps_and_more_variables_than_a_graph_takes_come_back():
    rows = np.random.default_rng(0).normal(size=(4, 2000))
    rows[0, 0], rows[:, 1] = np.nan, 1
    wide = Dataset([f"g{j}" for j in range(2000)], ["a", "b"], np.split(rows, 2))
    np.testing.assert_equal(
        open_analysis(to_bytes(Analysis(wide, None))).dataset.samples, wide.samples
    )


@pytest.mark.parametrize("part", ["data", "support"])
def test_any_value_anywhere_is_refused_or_saves_again(part):
    whole = to_bytes(UNFITTED)
    if part == "support":
        saved = open_analysis(SAMPLE)
        support = replace(
            saved.support, graphs=saved.support.graphs[:1], effects=saved.support.effects[:1]
        )
        dataset = replace(saved.dataset, design=None, covariates=())
        whole = to_bytes(Analysis(dataset, None, support=support))
    for place in places({part: document_of(whole)[part]}):
        for value in (None, "x", -1, 10**400, [[]], {}):
            with contextlib.suppress(DataError):
                to_bytes(open_analysis(edited(place, value, whole)))


def test_the_transforms_of_an_old_file_are_taken_from_its_notes():
    analysis = analysis_of(names=["A", "B", "it's", "A, B", "E", "F", "G"])
    dataset = transform(transform(analysis.dataset, "arcsinh", 2.5e-7, ["it's", "A"]), "arcsinh", 5)
    members = members_of(to_bytes(replace(analysis, dataset=dataset)))
    document = json.loads(members["analysis.json"])
    del document["data"]["transforms"]
    document["data"]["notes"].append("Each value was replaced by its natural logarithm, in 'G'.")
    old = open_analysis(zipped(members | {"analysis.json": json.dumps(document)})).dataset
    assert old.transforms == (*dataset.transforms, Transform("log", None, ("G",)))
    assert transforms_of(replace(old, notes=[]))["G"] == "log"


def test_files_too_large_to_reopen_are_left_out_and_the_rest_is_kept():
    assert UNFITTED.within(UNFITTED.size).files == UNFITTED.files
    smaller = UNFITTED.within(UNFITTED.size - 1)
    assert smaller.files == () and smaller.dataset is STUDY


@pytest.mark.parametrize("given", [["plate"], ["plate/ctrl/x.csv", "plate/drug/x.csv"]])
def test_the_original_files_read_as_they_did_on_disk_and_name_no_home_folder(tmp_path, given):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(20, 3)), columns=list("abc"))
    for shift, name in enumerate(("ctrl", "drug")):
        (tmp_path / "plate" / name).mkdir(parents=True)
        (table + shift).to_csv(tmp_path / "plate" / name / "x.csv", index=False)
    (tmp_path / "plate" / "more.csv.gz").write_bytes(
        gzip.compress(table.to_csv(index=False).encode())
    )
    (tmp_path / "plate" / "diary.docx").write_bytes(b"private")
    paths = [tmp_path / name for name in given]
    files = original_files(paths)
    again, first = read([Upload(*file) for file in files], Choices()).dataset, read_dataset(paths)
    assert again.conditions == first.conditions
    np.testing.assert_equal(again.samples, first.samples)
    assert tmp_path.name not in repr(files) and "private" not in repr(files)


def test_the_sample_opens_whole():
    saved = open_analysis(SAMPLE)
    data, support, knowledge = saved.dataset, saved.support, saved.settings.knowledge
    assert (list(data.design), data.covariates) == (["Genotype", "Treatment", "Sex"], ("Sex",))
    assert data.transforms == (Transform("log", None, ("TNFa", "IL-6", "CXCL1", "IL-10")),)
    assert (knowledge.hits, knowledge.blocks) == ((("drug", "TNFa"),), (("KO", "IL-10"),))
    assert support.method == 2 and saved.result.edges
    paths = {route.variable: route.path for route in support.routes if route.level == "drug"}
    assert paths["CXCL1"] == ("TNFa", "IL-6", "CXCL1")
    assert support.predict({"TNFa": -1}).set_index("variable").at["CXCL1", "change"] < 0
    again = read([Upload(*file) for file in saved.files], Choices.from_json(saved.reading)).dataset
    np.testing.assert_allclose(np.vstack(again.samples), np.vstack(data.samples))
    before, after = (leaves(document_of(file)) for file in (SAMPLE.read_bytes(), to_bytes(saved)))
    assert before["/format"] == 3 and {place: after[place] for place in before} == before
