"""The Data page's tabs on samples, gates and gaps, and its coloured sheet."""

import numpy as np
import pandas as pd
import pytest

from gnies_core.data.transforms import transforms_of
from gnies_core.reading import Choices, Upload
from gnies_ui.views.data import outcome
from gnies_ui.views.data.sheet.roles import excerpt_of
from tests.core.reading.forms import HEADER, ROWS, as_csv, numbers, read_files
from tests.ui.pages import labelled, press, shown
from tests.ui.views.test_data import choose, data_of, drop, table_with

CELLS = [[f"u{k % 4}", "xy"[k // 60], *row] for k, row in enumerate(numbers(120).tolist())]


@pytest.fixture
def page(open_page):
    return open_page("data")


def test_the_replicate_is_shown_and_can_be_changed(page):
    drop(page, x=[["Donor", *HEADER], *CELLS])
    assert "120 rows from 4 " in shown(page)
    labelled(page.radio, "One label in several conditions means").set_value(False).run()
    assert "120 rows from 8 " in shown(page)
    choose(page, "The animal, donor or batch", [])
    assert data_of(page).replicates is None
    assert "Every row counts as an independent sample" in shown(page)


def test_gates_are_added_counted_kept_and_removed(page):
    drop(page, x=[["unit", *HEADER], *CELLS])
    page.segmented_control("gate by").set_value("Category").run()
    choose(page, "Keep", ["u0", "u1"])
    press(page, "Add the gate")
    page.segmented_control("gate by").set_value("Range").run()
    choose(page, "From", 20.0)
    press(page, "Add the gate")
    inside = [row for row in CELLS if row[0] in ("u0", "u1") and row[2] >= 20]
    np.testing.assert_array_equal(np.vstack(data_of(page).samples), [row[2:] for row in inside])
    counts = table_with(page, "After gate 2")
    assert (counts["After gate 1"].tolist(), counts["After gate 2"].sum()) == (
        [30, 30],
        len(inside),
    )
    choose(page, "Decimal mark", "point")
    assert "2 gates" in shown(page)
    page.button("gate 1").click().run()
    assert "60 rows · 1 gate" in shown(page)


def test_each_rule_for_gaps_says_what_it_keeps(page):
    drop(page, x=[HEADER, *([*row[:3], "<2"] for row in ROWS[:3]), *ROWS[3:]])
    rules = labelled(page.radio, "What to do about missing values")
    assert rules.proto.captions[:3] == [f"Keeps {n} of 16 rows" for n in (13, 16, 16)]
    press(page, r"Use half the limit for values below it \(keeps 16 of 16\)")
    assert data_of(page).samples[0][:3, 2].tolist() == [1, 1, 1]
    assert "gaps filled" in shown(page)


def test_reopened_data_name_their_transform_and_gates(open_page):
    saved = read_files([HEADER, *ROWS], transform="log", gates=["a>1"]).dataset
    page = open_page("data", dataset=saved, origin="saved")
    assert "1 gate · log transform" in shown(page)
    assert "A gate kept the rows where 'a' is above 1" in shown(page).split("Saved with the")[1]
    plot = page.get("plotly_chart")[-1].proto.spec
    assert "As saved, after log" in plot and "As measured" not in plot


def test_the_suggested_arcsinh_takes_every_marker(page, shared):
    paths = sorted(shared.glob("data/lab_files/CNS_*.csv"))
    drop(page, **{path.stem: [path.read_text()] for path in paths})
    press(page, "Apply arcsinh")
    assert list(transforms_of(data_of(page))) == list(pd.read_csv(paths[0]))


def test_the_sheets_cells_have_their_roles():
    rows = [
        "Plate 7",
        "Donor,group,note,a,b",
        *([*r[:2], "ok", *r[2:4]] for r in CELLS),
        "u1,x,,1,?",
    ]
    files = [Upload("x.csv", as_csv([*rows[:2], rows[-1], *rows[2:-1]]))]
    found = outcome.apply_choices(outcome.open_material(files, Choices(), None), Choices())
    roles = excerpt_of(found.opened.pool.tables[0], found).roles
    assert (set(roles[0]), set(roles[1])) == ({"not used"}, {"header"})
    assert roles[2].tolist() == ["replicate", "condition", "not used", "variable", "gap"]


def test_rows_with_gaps_stay_for_the_responses_until_they_are_dropped(page, shared):
    drop(page, x=[(shared / "inputs/design/numeric_factors.txt").read_text()])
    assert "48 rows" in shown(page) and "with 8 missing values" in shown(page)
    assert labelled(page.radio, "What to do about missing values").value == "keep"
    press(page, "Drop the rows with gaps \\(keeps 40 of 48\\)")
    assert list(map(len, data_of(page).samples)) == [10] * 4
