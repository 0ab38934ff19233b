import numpy as np

from gnies_core import __version__
from gnies_core.storage import open_analysis
from gnies_core.support.result import METHOD
from gnies_ui.frame import state
from tests.keeping import SAMPLES
from tests.ui.pages import press, shown, workspace_of

OLD = SAMPLES.with_name("format_2") / "animals.gnies"


def test_an_old_analysis_opens_as_saved_on_every_page_and_can_be_computed_again(open_page):
    page = open_page("keep")
    page.file_uploader[0].set_value((OLD.name, OLD.read_bytes(), "application/zip")).run()
    work = workspace_of(page)
    for name in "changes", "experiment", "checks", "keep", "graph":
        page = open_page(name, visitor=work.visitor)
        assert "come from an older method" in shown(page) and not page.error
    saved = state.finished_analysis(work).support
    np.testing.assert_equal(saved.arrow_probability, open_analysis(OLD).support.arrow_probability)
    assert state.finished_analysis(work).version == "0.1.0"
    press(page, "Compute them again")
    anew = state.finished_analysis(work)
    assert (anew.support.method, anew.version) == (METHOD, __version__)
    assert "older method" not in shown(page)
