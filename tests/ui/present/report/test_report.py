import io
import re
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pandas as pd
import pytest

from gnies_core import Knowledge, __version__, assess, read_dataset
from gnies_core.analysis.checks import run_checks
from gnies_core.data.transforms import transform
from gnies_core.storage import Analysis, open_analysis
from gnies_ui.present.exports.contents import Contents
from gnies_ui.present.exports.spreadsheets import safe_csv, workbook
from gnies_ui.present.exports.tables import analysis_tables
from gnies_ui.present.report import to_html
from gnies_ui.present.report.cells import ratio_grids
from gnies_ui.present.report.methods import methods_paragraph
from gnies_ui.present.results.phrases import factor
from gnies_ui.present.text import CHANGED, DRIVES, TRUST, WHAT_IF
from tests.keeping import AWKWARD, GARDEN, SAMPLES, analysis_of, contents_of

CONDITIONS = ["<i>none</i>", "<script>a</script>", "@drug"]
BEST = "The best-scoring graph"


class Report(HTMLParser):
    """Its tags, the addresses in it, and its text by section."""

    def __init__(self, contents):
        super().__init__()
        self.tags, self.addresses, self.sections = [], [], {"": ""}
        self.feed(to_html(contents).decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for key, value in attributes if key in ("href", "src")]

    def handle_data(self, text):
        if self.tags[-1:] == ["h2"] and text.strip():
            self.sections[text] = ""
        else:
            self.sections[list(self.sections)[-1]] += text


def of_the_paper(analysis):
    return Contents(analysis, None, True, run_checks(analysis.dataset, analysis.result))


@pytest.fixture(scope="module")
def awkward():
    """With both parts."""
    analysis = replace(analysis_of(names=AWKWARD, conditions=CONDITIONS, runs=3), title="<u>t</u>")
    contents = contents_of(replace(analysis, support=assess(analysis.dataset)))
    return contents._replace(best_graph=True, graph_review=of_the_paper(analysis).graph_review)


def test_the_report_has_every_part_with_names_as_text_and_nothing_to_fetch(awkward):
    report = Report(awkward)
    shown = report.sections
    assert list(shown)[1:6] == [CHANGED, DRIVES, WHAT_IF, TRUST, BEST]
    assert "The data firmly support 5 links" in shown[DRIVES]
    for part in (DRIVES, BEST):
        assert all(name in shown[part] for name in AWKWARD)
    assert "<script>a</script> acts directly on ![a](b)" in shown[CHANGED]
    assert "If you lower" in shown[WHAT_IF] and "3 resamples" in shown[BEST]
    assert all(check.verdict in shown[TRUST] for check in awkward.answers.review.checks.values())
    assert "4 correct and 1 found without a direction" in shown["Compared with the true graph"]
    assert __version__ in shown["Methods"] and "arXiv:2211.14897" in shown["Methods"]
    assert not {"script", "u", "img"} & set(report.tags)
    assert set(report.addresses) <= {"data:,", "#trust"}


def test_a_scientists_report_and_workbook_never_mention_the_best_scoring_graph(awkward):
    contents = awkward._replace(best_graph=False)
    everything = " ".join([*Report(contents).sections.values(), *analysis_tables(contents)])
    assert not re.search("best.scoring|best graph|bootstrap|Gamella|λ|ignored", everything, re.I)


def test_a_change_in_variability_and_a_strength_are_each_given_once(awkward):
    alone, both = Report(awkward._replace(best_graph=False)).sections, Report(awkward).sections
    assert "-fold more variable" in alone[CHANGED] and "-fold more variable" not in both[CHANGED]
    assert "Noise-variance ratios" in both[BEST]
    assert "Strength" in both[DRIVES] and "Strength" not in both[BEST]


def test_the_report_says_what_is_absent():
    analysis = analysis_of(replace(GARDEN, targets="", conditions=1), lmbda=1e6)
    shown = Report(of_the_paper(analysis)).sections
    for absence in ("has no edge", "no target can be found", "No bootstrap was run"):
        assert absence in shown[BEST]
    shown = Report(contents_of(analysis, refusal="Not these data.")).sections
    assert "no treatment to compare" in shown[CHANGED] and "Not these data." in shown[DRIVES]


def test_a_bootstrap_without_a_single_fit_is_reported_as_that(awkward):
    resampled = awkward.analysis.bootstrap
    none = {"graphs": resampled.graphs[:0], "target_sets": resampled.target_sets[:0]}
    failed = replace(resampled, failures=["Constant."] * 3, **none)
    contents = awkward._replace(analysis=replace(awkward.analysis, bootstrap=failed))
    assert "3 of 3 resamples could not be fitted" in Report(contents).sections[BEST]


def test_ratios_are_relative_to_the_chosen_control():
    (grid,) = ratio_grids(open_analysis(SAMPLES / "greedy.gnies").result, control=1)
    assert [cell.text for cell in grid.header] == ["Condition", "Warmth", "Growth"]
    assert [row[0].text for row in grid.rows] == ["control", "fed"]
    assert grid.rows[0][1].text == factor(1 / 6.4)


def test_the_methods_state_every_setting_of_the_joint_search():
    methods = methods_paragraph(Contents(open_analysis(SAMPLES / "joint.gnies"), None, True))
    stated = [
        *("4 variables in 3 conditions (180 rows)", "flexible", "Noise means were modelled"),
        *("2 restarts (seed 5)", "λ = 3 (0.5777 log N", "γ = 0.25", "was “heated”"),
        *("includes TNF-α → Growth", "excludes Growth → Sun", "acts directly on Sun"),
        *("Sun, then Warmth and Growth", "at most 2", "4 bootstrap resamples", "seed 7; 1 could"),
    ]
    assert [fact for fact in stated if fact not in methods] == []


def test_the_methods_state_the_transform_and_a_cap_of_no_parents():
    analysis = analysis_of(knowledge=Knowledge(max_parents=0))
    analysis = replace(analysis, dataset=transform(analysis.dataset, "arcsinh", 5))
    methods = methods_paragraph(Contents(analysis, None, True))
    assert "arcsinh(value / 5)" in methods and "at most 0" in methods


def test_the_workbook_and_the_csv_files_hold_every_table_and_no_formula(awkward):
    analysis = replace(awkward.analysis, reading={"variables": ["=1+1", "TNF-α"], "header_row": 2})
    tables = analysis_tables(awkward._replace(analysis=analysis))
    book = openpyxl.load_workbook(io.BytesIO(workbook(tables)))
    assert book.sheetnames == list(tables)
    for name, table in tables.items():
        written = pd.read_csv(io.BytesIO(safe_csv(table)), dtype=str, keep_default_na=False)
        assert len(written) == book[name].max_row - 1 == len(table)
        assert not any(cell.startswith(("=", "@")) for cell in [*written, *written.values.flat])
        assert not any(cell.data_type == "f" for row in book[name] for cell in row)
    assert [cell.value for cell in book["Best graph, as a matrix"][1]][1:] == AWKWARD
    assert list(book["Reading choices"].values)[1] == ("variables", '["=1+1", "TNF-α"]')


def test_the_methods_state_gates_filled_gaps_replicates_and_the_probabilities(tmp_path):
    rows = pd.DataFrame(np.random.default_rng(0).normal(5, size=(400, 3)), columns=list("ABC"))
    rows = rows.assign(
        group=np.repeat(["control", "drug"], 200), mouse=np.repeat(list("pqrs"), 100)
    )
    rows.loc[::9, "B"] = np.nan
    rows.loc[1, ["A", "C"]] = 5, -500
    rows.to_csv(tmp_path / "cells.csv", index=False)
    dataset = read_dataset(
        tmp_path / "cells.csv", "group", None, "mouse", gates=["A>4"], gaps="median"
    )
    methods = methods_paragraph(contents_of(Analysis(dataset, None, support=assess(dataset))))
    stated = [
        "A gate kept",
        "Gaps were filled",
        "4 mice",
        "at least 0.8",
        "Smyth 2004",
        "leaves out 1 row",
    ]
    assert [fact for fact in stated if fact not in methods] == []
