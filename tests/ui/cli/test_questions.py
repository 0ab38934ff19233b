"""``fit --assess``: the scientist's questions."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from gnies_core import assess, read_dataset, responses
from gnies_core.storage import open_analysis
from gnies_ui.present.text import CHANGED, DRIVES, TRUST, WHAT_IF


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def write_screen(rows, variables):
    """A knock-out that lowers its own gene, with no other structure."""
    values = np.random.default_rng(0).normal(size=(2 * rows, variables))
    values[rows:, 0] -= 8
    table = pd.DataFrame(values).add_prefix("Gene")
    table.assign(group=np.repeat(["control", "KO_Gene0"], rows)).to_csv("ko.csv", index=False)


def test_a_crossed_study_leads_with_what_each_factor_did(run, shared):
    out = run("fit --assess", shared / "inputs" / "design" / "cytokines_2x2.xlsx").out
    understood, changed, drives, trust = re.split(
        "|".join(map(re.escape, (CHANGED, DRIVES, TRUST))), out
    )
    assert "32 mice in 8 cages" in understood
    for fact in ("Drug lowered TNFa", "KO raised IL-12p70", "IL-10 is .* where Sex is"):
        assert re.search(fact, changed), fact
    assert "TNFa" in drives and "IL-6 → TNFa" not in drives and "check" in trust
    assert "best-scoring" not in out


def test_the_best_scoring_graph_is_neither_sought_nor_printed_unless_asked_for(run, monkeypatch):
    command = "fit garden.csv --variables A,B --assess"
    for flags in ("--best-graph", "--penalty 1"):
        assert "The best-scoring graph has" in run(f"{command} {flags}").out
    monkeypatch.delattr("gnies_ui.cli.analysing.fit_with")
    assert DRIVES in run(command).out


def test_the_json_gains_the_librarys_responses_and_prediction(run):
    printed = strict_json(
        run("fit garden.csv --variables B,C,D --predict B=-1 --predict D=block --json").out
    )
    data = read_dataset("garden.csv", variables=list("BCD"))
    assert printed["responses"] == responses(data).to_dict("records") and printed["edges"]
    assert printed["prediction"] == assess(data).predict({"B": -1}, ["D"]).to_dict("records")
    new = {"shared_cause_probability", "reach_probability", "direct_effects", "routes"}
    assert set(printed["support"]) > new and set(printed) > {"self_test", "checks", "refusals"}
    out = run("fit garden.csv --variables B,C,D --predict B=-1").out
    assert re.search(re.escape(WHAT_IF) + r"\n  If you lower B by 1 SD, ", out)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--predict Z=1", "no variable 'Z'"),
        ("--predict B=nan", "VARIABLE=NUMBER"),
        ("--assess --block cold,B", "comma of --block"),
        ("--assess --block heat,Z", "no variable 'Z'"),
        ("--assess --require A,B --forbid A,B", "both required and forbidden"),
    ],
)
def test_a_slip_in_a_flag_is_refused_and_not_answered_in_part(run, flags, said):
    assert said in run(f"fit garden.csv {flags}").refusal


def test_a_suggested_hit_is_offered_and_accepted_by_one_flag(run):
    write_screen(20, 4)
    assert "KO_Gene0 acts on Gene0" in run("fit ko.csv --assess").out
    assert "names suggest" not in run("fit ko.csv --assess --accept-suggested --save s.gnies").out
    assert open_analysis("s.gnies").settings.knowledge.hits == (("KO_Gene0", "Gene0"),)


def test_where_the_search_refuses_the_rest_is_answered_and_saved(run):
    assert run("fit garden.csv --forbid A,B").status == 2
    printed = run("fit garden.csv --variables A,B --forbid A,B --assess --json --save s.gnies").json
    assert (printed["score"], printed["edges"], list(printed["refusals"])) == (None, [], ["fit"])
    assert printed["support"]["arrow_probability"][0][1] == 0
    assert "There is no best-scoring graph" in run("fit s.gnies --best-graph").out
    assert run("report s.gnies").status == 0


def test_where_there_can_be_no_graph_the_responses_are_printed_and_reported(run):
    write_screen(6, 1)
    outcome = run("fit ko.csv --assess --save s.gnies")
    assert outcome.status == 0 and "lowered Gene0" in outcome.out and "no graph" in outcome.out
    assert set(strict_json(run("fit ko.csv --assess --json").out)["refusals"]) == {"fit", "assess"}
    run("report s.gnies")
    assert "lowered Gene0" in Path("report.html").read_text("utf-8")


def test_advice_on_scales_is_for_the_search_alone(run, table):
    np.exp(table[["A", "B"]]).assign(group=table["group"]).to_csv("skewed.csv", index=False)
    assert "--transform log" in run("fit skewed.csv").out
    assert "--transform log" not in run("fit skewed.csv --assess").out


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("control,1.5,2.5\ndrug,2.1,3.3\n", "Too few rows"),
        ("control,1.5,2.5\ndrug,1.5,2.5\n" * 4, "constant"),
    ],
    ids=["one row each", "constant"],
)
def test_data_that_allow_neither_a_graph_nor_responses_are_refused(run, rows, cause):
    Path("empty.csv").write_text("group,A,B\n" + rows)
    assert cause in run("fit empty.csv --assess --save s.gnies").refusal
    assert not Path("s.gnies").exists()
