import os
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pandas as pd
import pytest

from gnies_core import DataError, Knowledge
from gnies_core.search.settings import Settings
from gnies_core.storage import archive, is_analysis, open_analysis, save_analysis, to_bytes
from tests.keeping import AWKWARD, GARDEN, analysis_of

KNOWLEDGE = Knowledge(
    [("C", "A")],
    [("F", "G")],
    [["A"], ["C", "E"]],
    ["D"],
    max_parents=3,
    hits=[("B perturbed", "B")],
    blocks=[("B perturbed", "A")],
)
OPTIONS = [
    {"I0": ["A"], "known_targets": ["B"], "phases": ["backward", "forward"], "lmbda": 2.5},
    {"approach": "rank", "direction": "backward", "ges_iterate": False, "ges_phases": ["forward"]},
    {"approach": "joint", "effort": 3, "seed": 9, "ebic": 0.5, "knowledge": KNOWLEDGE},
    {"approach": "exact", "model": "flexible", "center": False},
]


def assert_same(left, right):
    """Field by field, so that a new field which the file forgets fails here."""
    if is_dataclass(left):
        for field in fields(left):
            assert_same(getattr(left, field.name), getattr(right, field.name))
    elif isinstance(left, list | tuple):
        for pair in zip(left, right, strict=True):
            assert_same(*pair)
    elif isinstance(left, pd.DataFrame):
        pd.testing.assert_frame_equal(left, right, check_exact=True)
    elif isinstance(left, np.ndarray):
        assert np.array_equal(left, right)
    else:
        assert left == right


def test_the_options_below_change_every_setting():
    assert {name for options in OPTIONS for name in options} == {f.name for f in fields(Settings)}
    assert all(getattr(KNOWLEDGE, field.name) for field in fields(Knowledge))


@pytest.mark.parametrize("options", OPTIONS)
def test_an_analysis_reopens_as_it_was(options, tmp_path):
    analysis = analysis_of(replace(GARDEN, intervention="hard"), runs=3, **options)
    analysis = replace(analysis, control=2, title="é\n/", reading={"header_row": 3})
    save_analysis(analysis, tmp_path / "saved.gnies")
    reopened = open_analysis(tmp_path / "saved.gnies")
    assert_same(analysis, reopened)
    assert_same(analysis.result.parameters, reopened.result.parameters)
    assert_same(analysis.result.replay(), reopened.result.replay())
    assert to_bytes(reopened) == (tmp_path / "saved.gnies").read_bytes()


def test_awkward_names_one_condition_and_no_edges_reopen():
    for analysis in (
        analysis_of(names=AWKWARD, conditions=["\udcff", "", "a/../b"]),
        analysis_of(replace(GARDEN, targets="", conditions=1), lmbda=1e6),
    ):
        assert_same(analysis, open_analysis(to_bytes(analysis)))


def test_variables_given_by_index_reopen_by_name():
    analysis = analysis_of(known_targets=[np.int64(1)], knowledge=Knowledge(non_targets=[0]))
    settings = open_analysis(to_bytes(analysis)).settings
    assert (settings.known_targets, settings.knowledge.non_targets) == ({"B"}, ("A",))


@pytest.mark.parametrize(
    ("failure", "raised"), [(OSError, DataError), (KeyboardInterrupt, KeyboardInterrupt)]
)
def test_a_failed_save_leaves_the_old_file_and_nothing_else(failure, raised, tmp_path, monkeypatch):
    def fail(_):
        raise failure

    path = tmp_path / "saved.gnies"
    path.write_bytes(b"yesterday's work")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        save_analysis(analysis_of(), path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"yesterday's work")


@pytest.mark.skipif(os.name == "nt", reason="links and modes are those of POSIX")
def test_saving_over_a_link_keeps_the_link_and_the_permissions(tmp_path):
    private, link = tmp_path / "private", tmp_path / "link"
    private.touch(mode=0o600)
    link.symlink_to(private)
    save_analysis(analysis_of(), link)
    assert link.is_symlink() and is_analysis(private)
    assert private.stat().st_mode & 0o777 == 0o600


def test_a_file_that_would_not_open_is_not_written(tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "_MAX_DOCUMENT_BYTES", 100)
    with pytest.raises(DataError, match="too large to save"):
        save_analysis(analysis_of(), tmp_path / "saved.gnies")
    assert not list(tmp_path.iterdir())
