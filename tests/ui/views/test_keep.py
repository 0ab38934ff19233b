"""Save and share."""

from gnies_core import Scenario, fit, open_analysis, simulate
from gnies_core.errors import DataError
from gnies_core.reading import Choices, Upload, read
from gnies_core.storage import Analysis, to_bytes
from gnies_ui.frame import state
from gnies_ui.views.keep import downloads
from tests.core.reading.forms import HEADER, as_csv, numbers
from tests.ui.pages import labelled, shown, table_with, workspace_of


def offered(page):
    return {button.proto.label for button in page.get("download_button")}


def test_the_page_offers_the_evidence_and_methods_that_count_it(open_page):
    page = open_page("keep", example="garden", query={"view": "questions"})
    assert offered(page) >= {"Save analysis", "Download report", "SVG", "Cytoscape"}
    labelled(page.selectbox, "Table").set_value("Links").run()
    links = table_with(page, "Firm").query("Firm != 'no'")
    kinds = {" ".join(sorted(row[:2])): row[2] for row in links[["From", "To", "Firm"]].to_numpy()}
    assert kinds == {
        "Growth Warmth": "arrow",
        "Growth Moisture": "arrow",
        "Moisture Rain": "link only",
        "Sun Warmth": "arrow",
    }
    assert "Bayesian averaging" in shown(page) and "Gamella" not in shown(page)


def test_the_papers_view_offers_the_best_scoring_graph_alone(open_page):
    page = open_page("keep", example="garden", query={"view": "paper"})
    assert offered(page) >= {"Save analysis", "Download report", "SVG", "Cytoscape"}
    assert "Gamella" in shown(page) and "Bayesian averaging" not in shown(page)


def test_work_can_be_saved_without_the_probabilities(open_page, monkeypatch):
    def refuse(*_, **__):
        raise DataError("Not these data.")

    monkeypatch.setattr("gnies_core.assess", refuse)
    page = open_page("keep", example="garden", query={"view": "questions"})
    assert "Not these data." in shown(page) and "SVG" not in offered(page)
    assert offered(page) >= {"Save analysis", "Download report"}


def test_the_methods_repeat_what_the_verdict_warns_of(open_page):
    assert ") gave warnings on" in shown(
        open_page("keep", example="sachs", query={"view": "questions"})
    )


def test_a_reopened_analysis_is_regated_and_regrouped_from_its_files(open_page):
    cells = [[f"u{k % 4}", "xy"[k // 60], *row] for k, row in enumerate(numbers(120).tolist())]
    files = (("cells.csv", as_csv([["unit", *HEADER], *cells])),)
    choices = Choices(
        condition=[HEADER[0]], replicate=[], gates=["a>20"], variable_names={"b": "B"}
    )
    dataset = read([Upload(*files[0])], choices).dataset
    saved = Analysis(dataset, fit(dataset), reading=choices.to_json(), files=files)
    page = open_page("keep")
    page.file_uploader[0].set_value(("cells.gnies", to_bytes(saved), "application/zip")).run()
    page = open_page("data", visitor=workspace_of(page).visitor)
    work = workspace_of(page)
    assert state.finished_analysis(work).result.score == saved.result.score
    assert sum(map(len, work.dataset.samples)) < 120
    page.button("gate 0").click().run()
    assert list(map(len, work.dataset.samples)) == [60, 60] and "B" in work.dataset.variables
    work.extras["draft"].choices = Choices(condition=["unit"], leave_out=[HEADER[0]])
    page.run()
    assert work.dataset.conditions == ["u0", "u1", "u2", "u3"]
    assert state.finished_analysis(work).files == files


def test_the_saved_file_holds_the_papers_result_and_the_originals_unless_declined(
    open_page, monkeypatch
):
    makers, files = {}, (("mice.csv", b"the names of the technicians"),)
    monkeypatch.setattr(
        downloads, "_download", lambda label, make, *_, **__: makers.update({label: make})
    )
    page = open_page("keep", simulate(Scenario(variables=4, rows=50)).dataset, uploads=files)
    saved = open_analysis(makers["Save analysis"]())
    assert saved.files == files and saved.support and saved.result
    page.main.checkbox[0].uncheck().run()
    assert open_analysis(makers["Save analysis"]()).files == ()
