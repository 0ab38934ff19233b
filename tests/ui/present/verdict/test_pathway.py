import numpy as np
import pandas as pd
import pytest

from gnies_core import Knowledge
from gnies_core.reading.reference_network import read_reference, unmeasured_edges
from gnies_ui.present.verdict.pathway import judge_pathway, news_sentence, pathway_table
from tests.supports import support_of


def judged(support, lines, knowledge=None):
    file = "pathway.txt", lines.replace(";", "\n").encode(), support.variables
    return judge_pathway(support, read_reference(*file)[0].dag, unmeasured_edges(*file), knowledge)


def verdicts(*arguments):
    return dict(pathway_table(judged(*arguments))[["Arrow", "Verdict"]].to_numpy())


def test_each_edge_gets_its_verdict_and_a_missing_link_contradicts_nothing():
    arrows = np.zeros((5, 5))
    arrows[0, 1] = arrows[1, 2] = 0.95
    arrows[2, 3] = arrows[3, 2] = 0.5
    assert verdicts(support_of(arrows), "A -> B;C -> B;C -> D;A -> E") == {
        "A → B": "supported",
        "C → B": "contradicted",
        "C → D": "not testable here",
        "A → E": "not testable here",
    }


def test_a_path_through_what_was_not_measured_is_tested_from_end_to_end():
    support, pathway = support_of(np.eye(3, k=1)), "a -> Ras;Ras -> B;B -> Myc;B -> C"
    assert verdicts(support, pathway) == {
        **dict.fromkeys(["B → C", "A → Ras → B"], "supported"),
        **dict.fromkeys(["A → Ras", "Ras → B", "B → Myc"], "not testable here"),
    }
    assert not news_sentence(support, judged(support, pathway))
    assert "A → B" in news_sentence(support, judged(support, "B -> C"))


def test_what_the_user_required_is_not_supported_by_that():
    known = Knowledge(required=[("A", "B")])
    assert verdicts(support_of(np.eye(2, k=1)), "A -> B", known) == {"A → B": "not testable here"}


@pytest.mark.parametrize(("margin", "verdict"), [(0.1, "contradicted"), (1, "not testable here")])
def test_an_experiment_contradicts_an_edge_only_if_a_weak_effect_would_have_shown(margin, verdict):
    columns = ["factor", "level", "variable", "probability", "low", "high"]
    rows = [("Drug", "1", "A", 1, 2, 3), ("Drug", "1", "B", 0.05, -margin, margin)]
    table = pd.DataFrame(rows, columns=columns)
    support = support_of(np.zeros((2, 2)), responses=table, direct_effects=table, units=np.ones(2))
    assert verdicts(support, "A -> B") == {"A → B": verdict}
