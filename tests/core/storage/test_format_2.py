"""The file in format_2/ was saved by the release that brought that format. Never write it again."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from gnies_core import DataError, run_checks
from gnies_core.storage import open_analysis, to_bytes
from tests.core.storage.test_format_1 import leaves
from tests.keeping import SAMPLES, analysis_of, members_of

SAMPLE = SAMPLES.with_name("format_2") / "animals.gnies"


def document_of(content):
    return json.loads(members_of(content)["analysis.json"])


def test_the_sample_opens_whole():
    saved = open_analysis(SAMPLE)
    assert saved.scenario["world"] == "animals"
    assert saved.settings.knowledge.hits == (("B perturbed", "B"),)
    assert saved.dataset.replicates[1][[0, 11, 12]].tolist() == ["animal 6", "animal 6", "animal 7"]
    assert saved.positions == {"A": (0.0, -1.5), "B": (2.0, 3.0)}
    assert {link[:2] for link in saved.support.links if link.firm} == {("A", "B"), ("B", "C")}
    assert saved.support.target_probability[1, 1] == 1
    assert run_checks(saved.dataset, saved.result).checks
    before, after = (leaves(document_of(file)) for file in (SAMPLE.read_bytes(), to_bytes(saved)))
    assert {place: after[place] for place in before} == before


def test_rows_keep_their_animals_in_any_order():
    analysis = analysis_of()
    labels = list(np.random.default_rng(0).choice(["m1", "Maus ß", "3"], (3, 200)))
    content = to_bytes(replace(analysis, dataset=replace(analysis.dataset, replicates=labels)))
    assert document_of(content)["format"] == 2
    assert np.array_equal(open_analysis(content).dataset.replicates, labels)


def test_a_probability_out_of_range_is_named():
    saved = open_analysis(SAMPLE)
    saved.support.arrow_probability[0, 1] = 2
    with pytest.raises(DataError, match=r"arrow_probability\[0\]\[1\] is not from 0 to 1"):
        open_analysis(to_bytes(saved))


def test_every_key_is_documented():
    manual = (Path(__file__).parents[3] / "docs" / "file-format.md").read_text("utf-8")
    documented = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", manual))))
    for sample in SAMPLES.parent.glob("format_*/*.gnies"):
        document = document_of(sample.read_bytes())
        document["data"]["reading"] = None  # its keys are those of the command line
        keys = {key for place in leaves(document) for key in re.findall(r"[a-z_]+", place)}
        assert keys - documented == set()
