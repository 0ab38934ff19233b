import io
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pandas as pd
import pytest

from gnies_core import Knowledge, __version__, assess, fit, read_dataset
from gnies_core.analysis.checks import run_checks
from gnies_core.data.transforms import transform
from gnies_core.storage import Analysis, open_analysis
from gnies_ui.present.exports.spreadsheets import safe_csv, workbook
from gnies_ui.present.exports.tables import analysis_tables
from gnies_ui.present.report import to_html
from gnies_ui.present.report.cells import ratio_grids
from gnies_ui.present.report.methods import methods_paragraph
from gnies_ui.present.results.phrases import factor
from tests.keeping import AWKWARD, GARDEN, SAMPLES, analysis_of

CONDITIONS = ["<i>none</i>", "<script>a</script>", "@drug"]


class Report(HTMLParser):
    """Its tags, the addresses in it, and its text by section."""

    def __init__(self, analysis):
        super().__init__()
        self.tags, self.addresses, self.sections = [], [], {"": ""}
        analysis = replace(analysis, support=analysis.support or assess(analysis.dataset))
        self.feed(to_html(analysis, review_of(analysis)).decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for key, value in attributes if key in ("href", "src")]

    def handle_data(self, text):
        if self.tags[-1:] == ["h2"] and text.strip():
            self.sections[text] = ""
        else:
            self.sections[list(self.sections)[-1]] += text


def review_of(analysis):
    return run_checks(analysis.dataset, analysis.result, analysis.control)


@pytest.fixture(scope="module")
def awkward():
    analysis = analysis_of(names=AWKWARD, conditions=CONDITIONS, runs=3)
    return replace(analysis, title="<u>t</u>", support=assess(analysis.dataset))


def test_the_report_has_every_part_with_names_as_text_and_nothing_to_fetch(awkward):
    report = Report(awkward)
    shown = report.sections
    assert "The data firmly support 5 links, and the direction of 4 of them." in shown[""]
    for view in ("What the data support", "Best-scoring graph"):
        assert all(name in shown[view] for name in AWKWARD)
    assert "![a](b)" in shown["What the data support"]
    assert all(name in shown["Variability"] for name in CONDITIONS)
    assert "3 resamples" in shown["Stability"] and "100%" in shown["Stability"]
    assert all(check.verdict in shown["Checks"] for check in review_of(awkward).checks.values())
    assert "4 correct and 1 found without a direction" in shown["Against the true graph"]
    assert __version__ in shown["Methods"] and "arXiv:2211.14897" in shown["Methods"]
    assert not {"script", "u", "img"} & set(report.tags)
    assert report.addresses == ["data:,", "#checks"]


def test_the_report_says_what_is_absent():
    shown = Report(analysis_of(replace(GARDEN, targets="", conditions=1), lmbda=1e6)).sections
    assert "has no edge" in shown["Best-scoring graph"]
    assert "nothing to compare" in shown["Variability"]
    assert "No bootstrap was run" in shown["Stability"]


def test_a_bootstrap_without_a_single_fit_is_reported_as_that(awkward):
    resampled = awkward.bootstrap
    none = {"graphs": resampled.graphs[:0], "target_sets": resampled.target_sets[:0]}
    failed = replace(awkward, bootstrap=replace(resampled, failures=["Constant."] * 3, **none))
    assert "3 of 3 resamples could not be fitted" in Report(failed).sections["Stability"]


def test_ratios_are_relative_to_the_chosen_control():
    (grid,) = ratio_grids(open_analysis(SAMPLES / "greedy.gnies").result, control=1)
    assert [cell.text for cell in grid.header] == ["Condition", "Warmth", "Growth"]
    assert [row[0].text for row in grid.rows] == ["control", "fed"]
    assert grid.rows[0][1].text == factor(1 / 6.4)


def test_the_methods_state_every_setting_of_the_joint_search():
    methods = methods_paragraph(open_analysis(SAMPLES / "joint.gnies"))
    stated = [
        *("180 rows of 4 variables in 3 conditions", "flexible", "Noise means were modelled"),
        *("2 restarts (seed 5)", "λ = 3 (0.5777 log N)", "γ = 0.25", "relative to heated"),
        *("Required edges: TNF-α → Growth", "Forbidden edges: Growth → Sun", "as targets: Sun"),
        *("Sun; Warmth and Growth", "per variable: 2", "4 bootstrap resamples", "seed 7; 1 could"),
    ]
    assert [fact for fact in stated if fact not in methods] == []


def test_the_methods_state_the_transform_and_a_cap_of_no_parents():
    analysis = analysis_of(knowledge=Knowledge(max_parents=0))
    methods = methods_paragraph(
        replace(analysis, dataset=transform(analysis.dataset, "arcsinh", 5))
    )
    assert "arcsinh(value / 5)" in methods and "per variable: 0" in methods


def test_the_workbook_and_the_csv_files_hold_every_table_and_no_formula(awkward):
    analysis = replace(awkward, reading={"variables": ["=1+1", "TNF-α"], "header_row": 2})
    tables = analysis_tables(analysis, review_of(analysis))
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
    rows.to_csv(tmp_path / "cells.csv", index=False)
    dataset = read_dataset(
        tmp_path / "cells.csv", "group", None, "mouse", gates=["A>4"], gaps="median"
    )
    methods = methods_paragraph(Analysis(dataset, fit(dataset), support=assess(dataset)))
    stated = ["A gate kept", "Gaps were filled", "'mouse'", "4 animals", "called firm: 0 links"]
    assert [fact for fact in stated if fact not in methods] == []
