import io
import re
from dataclasses import replace

import numpy as np
import pytest

import gnies_core
from gnies_core import Knowledge
from gnies_core.storage import open_analysis, save_analysis
from gnies_ui.present.exports.contents import Contents
from gnies_ui.present.exports.snippet import to_python
from tests.keeping import AWKWARD, GARDEN, analysis_of, contents_of

NAMES = [*AWKWARD[:5], "it's", 'a"\\b']
KNOWLEDGE = Knowledge([NAMES[:2]], [NAMES[5:]], [NAMES[3:4], NAMES[2:3]], NAMES[4:5], 2)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"I0": NAMES[:2], "known_targets": NAMES[5:], "phases": [], "lmbda": np.float64(0.1) * 7},
        {"approach": "rank", "direction": "backward", "ges_phases": ["forward"], "center": False},
        {"approach": "joint", "effort": 1, "seed": 3, "model": "flexible", "knowledge": KNOWLEDGE},
    ],
)
def test_the_snippet_reproduces_the_result_and_the_bootstrap(options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_analysis(analysis_of(replace(GARDEN, rows=30), NAMES, runs=4, **options), "it's.gnies")
    saved = open_analysis("it's.gnies")
    snippet = to_python(Contents(saved, None, True), "it's.gnies")
    exec(snippet, made := {})

    assert set(re.search("gnies_core import (.*)", snippet)[1].split(", ")) <= set(
        gnies_core.__all__
    )
    assert made["result"].settings == saved.settings
    assert (made["result"].score, made["result"].edges) == (saved.result.score, saved.result.edges)
    assert np.array_equal(made["stability"].graphs, saved.bootstrap.graphs)
    assert np.array_equal(made["stability"].target_sets, saved.bootstrap.target_sets)


def test_it_repeats_the_support_and_prints_greek_on_a_western_console(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    knowledge = Knowledge(hits=[("drug", "TNF-α")])
    analysis = analysis_of(names=AWKWARD, conditions=["none", "drug", "heat"], knowledge=knowledge)
    support = gnies_core.assess(analysis.dataset, seed=2, knowledge=knowledge)
    save_analysis(analysis := replace(analysis, support=support), "a.gnies")
    monkeypatch.setattr("sys.stdout", console := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    exec(to_python(contents_of(analysis), "a.gnies"), made := {})
    console.flush()
    assert "TNF-α" in console.buffer.getvalue().decode()
    assert np.array_equal(made["support"].arrow_probability, support.arrow_probability)
    assert made["changes"].equals(gnies_core.responses(analysis.dataset)) and "result" not in made
