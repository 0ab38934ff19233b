import numpy as np
import pytest

from tests.core.reading.forms import CTRL, DRUG, HEADER, ROWS, VALUES, as_csv, numbers
from tests.ui.pages import labelled, press, shown, workspace_of

TABLE = [HEADER, *ROWS]


def drop(page, **files):
    uploads = [(f"{name}.csv", as_csv(rows), "text/csv") for name, rows in files.items()]
    page.file_uploader[0].set_value(uploads).run()
    assert not page.exception
    return page


@pytest.fixture
def page(open_page):
    return open_page("data")


def choose(page, label, value):
    widgets = [*page.multiselect, *page.selectbox, *page.number_input]
    next(widget for widget in widgets if widget.label.startswith(label)).set_value(value).run()
    assert not page.exception


def table_with(page, column):
    return next(table.value for table in page.dataframe if column in table.value)


def data_of(page):
    return workspace_of(page).dataset


def test_one_file_per_condition_is_ready_with_its_control_and_preview(page):
    assert "One file per condition" in shown(page)
    drop(page, drug=["a,b,c", *DRUG], vehicle=["A,b,c", *CTRL])
    assert "3 variables · 2 conditions · 16 rows" in shown(page)
    assert "headers were matched: 'A' with 'a'" in shown(page)
    assert labelled(page.selectbox, "Control").value == "vehicle"
    np.testing.assert_array_equal(table_with(page, "a"), DRUG)
    choose(page, "Control", "drug")
    assert workspace_of(page).control == 0


def test_the_control_returns_when_its_condition_does(page):
    drop(page, drug=["a,b,c", *DRUG], vehicle=["a,b,c", *CTRL])
    choose(page, "Conditions (", ["drug"])
    choose(page, "Conditions (", ["drug", "vehicle"])
    assert labelled(page.selectbox, "Control").value == "vehicle"


def test_what_was_dropped_or_not_used_shows_beside_ready(page):
    rows = [[f"seen on day {k}", *row] for k, row in enumerate([*ROWS, ["drug", 1, "OVRFLW", 2]])]
    drop(page, x=[["remark", *HEADER], *rows])
    assert "1 row dropped for missing values" in shown(page)
    assert "**Left out:** remark" in shown(page)
    assert table_with(page, "Variable").to_numpy().tolist() == [["b", "drug", 1]]


def test_variables_and_conditions_are_chosen_renamed_and_merged(page):
    drop(page, x=[*TABLE, *(["heat", *row] for row in numbers(5, seed=1))])
    choose(page, "Variables (", ["c", "a"])
    np.testing.assert_array_equal(data_of(page).samples[1], VALUES[8:, [2, 0]])
    page.text_input("new variable_names").set_value("TNF-α")
    page.button("rename variable_names").click().run()
    labelled(page.multiselect, "One to rename, or several to merge").set_value(["drug", "heat"])
    page.text_input("new condition_names").set_value("treated")
    page.button("rename condition_names").click().run()
    assert (data_of(page).variables, data_of(page).conditions) == (
        ["TNF-α", "a"],
        ["ctrl", "treated"],
    )
    choose(page, "Conditions (", ["ctrl", "heat"])
    assert "2 variables · 2 conditions · 13 rows" in shown(page)


def test_a_question_is_answered_with_one_click_and_can_be_reset(page):
    drop(page, x=["a;b", "1,234;5,678", "2,345;3,111", "7,001;2,222"])
    press(page, "It means 1234")
    assert data_of(page).samples[0][0, 0] == 1234
    assert labelled(page.selectbox, "Decimal mark").value == "point"
    assert "nothing in the file says" not in shown(page)
    press(page, "Reset all")
    assert data_of(page).samples[0][0, 0] == 1.234


def test_confirming_a_guess_keeps_the_other_choices(page):
    samples = [f"{group}_{k}" for group in ("wt", "ko") for k in range(8)]
    drop(page, x=[["gene", *samples], *([g, *row] for g, row in zip("abc", VALUES.T, strict=True))])
    choose(page, "Variables (", ["c", "a"])
    press(page, "Each row is a variable")
    assert "look like samples" not in shown(page)
    assert data_of(page).variables == ["c", "a"]


def test_an_override_that_fails_can_be_undone(page):
    before = data_of(drop(page, x=TABLE))
    choose(page, "Columns separated by", "semicolons")
    assert "Each row is in a single cell" in shown(page)
    assert data_of(page) is before
    press(page, "Undo the change")
    assert "Ready" in shown(page)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [(["a,b"], "no rows of data"), (["a,b", "1,5", "2,5", "4,5"], "'b' is constant")],
)
def test_a_failed_upload_keeps_the_earlier_data(page, rows, cause):
    before = data_of(drop(page, x=TABLE))
    drop(page, bad=rows)
    assert cause in shown(page)
    assert "Your earlier data and results (x.csv) are kept" in shown(page)
    assert data_of(page) is before
    press(page, "Discard these files")
    assert "3 variables · 2 conditions · 16 rows" in shown(page)


def test_degenerate_columns_are_fixed_in_one_click(page):
    rows = [[*row, row[1], 1023 if row[0] == "drug" else row[2] ** 2] for row in ROWS]
    drop(page, x=[[*HEADER, "twin", "sensor"], *rows])
    assert "'sensor' is constant in 'drug'" in shown(page)
    assert "'twin' is a copy of 'a'" in shown(page)
    press(page, "Fix all: leave out 2 variables")
    assert data_of(page).variables == ["a", "b", "c"]
    assert "Ready" in shown(page)


def test_a_condition_with_two_rows_is_left_out_in_one_click(page):
    drop(page, x=[*TABLE, "blank,1,2,3", "blank,2,1,4"])
    assert "'blank' has 2 rows" in shown(page)
    page.button("defect 0 Leave out 'blank'").click().run()
    assert data_of(page).conditions == ["ctrl", "drug"]


def test_thousands_of_genes_are_ranked_or_named(page):
    values = numbers(24, 2000)
    values[12:, [5, 1500]] += 40
    rows = [["ko" if k >= 12 else "wt", *row] for k, row in enumerate(values)]
    drop(page, x=[["genotype", *(f"g{j}" for j in range(2000))], *rows])
    assert "in all 2,000 variables" in shown(page) and len(data_of(page).variables) == 2000
    labelled(page.number_input, "How many").set_value(2)
    press(page, "Keep these")
    assert sorted(data_of(page).variables) == ["g1500", "g5"]
    page.text_area[0].set_value("G7\ng8, g9")
    press(page, "Keep the named ones")
    assert data_of(page).variables == ["g7", "g8", "g9"]


def test_a_transform_is_shown_before_it_is_applied_and_keeps_the_reference(open_page):
    page = open_page("data", example="sachs")
    raw = data_of(page)
    assert "After log (not applied)" in page.get("plotly_chart")[-1].proto.spec
    press(page, "Apply log")
    np.testing.assert_allclose(data_of(page).samples[3], np.log(raw.samples[3]))
    assert "As analysed" in page.get("plotly_chart")[-1].proto.spec
    assert "replaced by its natural logarithm" in shown(page)
    assert workspace_of(page).truth is not None


def test_each_line_of_what_was_understood_can_be_changed(page):
    design = [(g, t, s) for g in ("WT", "KO") for t in ("veh", "drug") for s in "FMFMFM"]
    rows = [[*own, *row] for own, row in zip(design, numbers(24), strict=True)]
    drop(page, x=[["Genotype", "Treatment", "Sex", *"abc"], *rows])
    assert "**Changed:** Genotype" in shown(page) and "**Adjusted for:** Sex" in shown(page)
    choose(page, "Adjust for", ["Genotype"])
    assert (data_of(page).conditions, data_of(page).covariates) == (["veh", "drug"], ("Genotype",))
    choose(page, "What you changed", ["Treatment", "Genotype"])
    assert (len(data_of(page).conditions), data_of(page).covariates) == (4, ())
    assert "**Left out:** Sex" in shown(page)
    press(page, "Adjust for it")
    assert data_of(page).covariates == ("Sex",)
