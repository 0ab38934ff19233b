import json
import math
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from gnies_core import Knowledge, assess, bootstrap, fit, read_dataset
from gnies_core.search.settings import Settings
from gnies_core.storage import open_analysis
from tests.keeping import AWKWARD


def edges_of(printed):
    return [(edge["source"], edge["target"], edge["directed"]) for edge in printed["edges"]]


def offered(text, label):
    """The flags that a message offers after ``label``, as a shell would pass them."""
    return shlex.split(text.split(label)[1].splitlines()[0])


@pytest.mark.parametrize("model", ["paper", "flexible"])
@pytest.mark.parametrize("approach", ["greedy", "rank", "joint", "exact"])
def test_json_is_the_answer_of_the_library(run, approach, model):
    outcome = run(f"fit garden.csv --condition group --approach {approach} --model {model} --json")
    data = read_dataset(["garden.csv"], "group")
    expected, printed = fit(data, approach=approach, model=model), outcome.json
    assert printed["variables"] == list("ABCDEFG")
    assert printed["conditions"] == {"control": 200, "heat": 200, "feed": 200}
    assert (printed["score"], printed["targets"]) == (expected.score, expected.target_names)
    assert edges_of(printed) == expected.edges
    assert printed["notes"] == data.notes + expected.notes
    assert outcome.err == ""


def test_the_keys_of_the_json_stay(run):
    printed = run("fit garden.csv --bootstrap 2 --json").json
    assert set(printed) >= {"variables", "conditions", "control", "score", "targets", "notes"}
    assert printed["edges"][-1] == {"source": "F", "target": "G", "directed": False}
    assert set(printed["bootstrap"]) >= {"runs", "fitted", "seed", "edges", "targets"}
    ratio = pytest.approx(7, abs=3)
    assert printed["changes"][0] == {
        **{"target": "B", "condition": "heat"},
        **{"noise_ratio": ratio, "mean_shift": None, "effects": {}},
    }


def test_sentences_give_edges_targets_and_conditions(run):
    lines = run("fit garden.csv --bootstrap 2").out.splitlines()
    assert {"  100%  100%  A → B", "  100%  C", "  heat: 200 rows"} < set(lines)
    assert any(line.endswith("%  F – G") for line in lines)


def test_each_search_flag_reaches_the_settings(run):
    run(
        "fit garden.csv --approach joint --model flexible --penalty 2 --ebic 0.5 --means "
        "--direction backward --effort 1 --seed 4 --known-targets A,B --non-targets E "
        "--max-parents 2 --forbid A,C --forbid C,A --require G,F --tier A,D --tier C "
        "--control feed --save saved.gnies"
    )
    saved = open_analysis("saved.gnies")
    knowledge = Knowledge([("A", "C"), ("C", "A")], [("G", "F")], [["A", "D"], ["C"]], ["E"], 2)
    assert saved.settings == Settings(
        *(2 * math.log(600), {"A", "B"}, "joint"),
        **{"model": "flexible", "ebic": 0.5, "center": False, "direction": "backward"},
        **{"effort": 1, "seed": 4, "knowledge": knowledge},
    )
    assert ("G", "F", True) in saved.result.edges
    assert saved.control == 2


def test_a_flag_without_effect_is_pointed_out(run):
    assert "--effort had no effect" in run("fit garden.csv --effort 3").out


def test_bootstrap_frequencies_are_those_of_the_library(run):
    printed = run("fit garden.csv --penalty 0.1 --bootstrap 6 --seed 2 --json").json["bootstrap"]
    expected = bootstrap(read_dataset("garden.csv"), 6, 2, lmbda=0.1 * math.log(600))
    shares = {True: np.zeros((7, 7)), False: np.zeros((7, 7))}
    for edge in printed["edges"]:
        pair = tuple(map("ABCDEFG".index, (edge["source"], edge["target"])))
        shares[edge["directed"]][pair] = edge["frequency"]
    assert np.array_equal(shares[True], expected.arrow_frequency)
    assert np.array_equal(shares[False], np.triu(expected.line_frequency))
    assert list(printed["targets"].values()) == expected.target_frequency.tolist()


def test_a_cluster_gives_the_same_bootstrap(run):
    from distributed import LocalCluster

    command = "fit garden.csv --penalty 0.1 --bootstrap 4 --json"
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with LocalCluster(n_workers=1, processes=False, **local) as cluster:
        remote = run(f"{command} --scheduler {cluster.scheduler_address}").json
        assert cluster.scheduler.n_tasks >= 4
    assert remote == run(command).json


def test_reading_flags_choose_rename_and_transform(run):
    Path("choices.json").write_text(json.dumps({"variable_names": {"A": "Sun"}, "variables": "G"}))
    printed = run(
        "fit garden.csv --read choices.json --variables C,A,B --conditions control,heat "
        "--read condition_names=heat=warm --transform arcsinh --cofactor 5 --save s.gnies --json"
    ).json
    assert printed["variables"] == ["C", "Sun", "B"]
    assert list(printed["conditions"]) == ["control", "warm"]
    saved = open_analysis("s.gnies")
    raw = read_dataset("garden.csv", variables=["C", "A", "B"]).samples[0]
    assert np.allclose(saved.dataset.samples[0], np.arcsinh(raw / 5))
    assert (saved.reading["cofactor"], saved.reading["condition_names"]) == (5, {"heat": "warm"})


def test_names_are_printed_as_they_are(run, table):
    names = [*AWKWARD[:4], "a,b", *AWKWARD[5:]]
    table.set_axis([*names, "group"], axis=1).to_csv("odd.csv", index=False)
    assert all(name in run("fit odd.csv").out for name in names)
    assert run('fit odd.csv --json --variables "a,b",=1+1').json["variables"] == ["a,b", "=1+1"]


def test_the_flags_offered_for_a_degenerate_column_work(run, table):
    table.assign(stuck=1.5, copy=table["A"] * 2).to_csv("bad.csv", index=False)
    message = run("fit bad.csv").refusal
    assert "'copy'" in message
    cured = run("fit bad.csv --json", *offered(message, "without those columns: ")).json
    assert cured["variables"] == list("ABCDEFG")


def test_the_flags_offered_for_skewed_data_work(run, table):
    table[list("ABCD")] = np.exp(table[list("ABCD")])
    table.to_csv("skewed.csv", index=False)
    flags = offered(run("fit skewed.csv").out, "To apply it: ")
    assert (
        edges_of(run("fit skewed.csv --json", *flags).json) == fit(read_dataset("garden.csv")).edges
    )


def test_wide_data_get_advice_before_a_slow_search(run):
    rows = np.random.default_rng(0).normal(size=(100, 25))
    pd.DataFrame(rows).add_prefix("gene ").to_csv("wide.csv", index=False)
    outcome = run("fit wide.csv --json")
    assert "--approach joint" in outcome.err and len(outcome.json["variables"]) == 25
    assert "--approach joint" in run("fit wide.csv --approach exact").refusal


def test_the_sachs_workbooks_give_the_reference_graph(run, shared):
    printed = run("fit --json", *sorted(shared.glob("data/sachs/*.xls"))).json
    lines = (shared / "reference" / "answers.json").read_text()
    case = next(c for c in json.loads(lines) if "sachs" in c["data"] and not c["options"])
    index = printed["variables"].index
    assert (len(printed["variables"]), sum(printed["conditions"].values())) == (11, 7466)
    assert sorted([index(a), index(b)] for a, b, _ in edges_of(printed)) == sorted(case["edges"])


@pytest.mark.parametrize("files", ["CNS_*.csv", "*_Well_*.fcs"])
def test_cytometry_files_give_a_graph(run, shared, files):
    printed = run("fit --json", *sorted(shared.glob(f"data/lab_files/{files}"))).json
    assert len(printed["conditions"]) == 2 and printed["edges"]


def test_assess_prints_and_saves_the_librarys_support(run):
    printed = run("fit garden.csv --assess --seed 3 --hit heat,F --save s.gnies --json").json
    expected = assess(read_dataset("garden.csv"), seed=3, knowledge=Knowledge(hits={"heat": "F"}))
    for key in ("arrow_probability", "link_probability", "target_probability"):
        assert printed["support"][key] == getattr(expected, key).tolist()
    assert printed["support"]["target_probability"][1][5] > 0.99
    assert run("fit s.gnies --json").json["support"] == printed["support"]
    assert printed["support"]["verdict"].partition(". ")[0] in run("fit s.gnies").out
    assert "support" not in run("fit s.gnies --control feed --json").json
    assert "support" not in run("fit garden.csv --json").json
    assert "There is no condition 'cold'" in run("fit garden.csv --hit cold,F").refusal


def test_few_rows_and_a_failed_bootstrap_are_said_beside_the_graph(run, table):
    table.groupby("group").head(4).to_csv("few.csv", index=False)
    _, graph, *rest = run("fit few.csv --bootstrap 10").out.split("\n\n")
    assert "Too few rows for this graph" in graph and "gave no frequencies" in graph
    assert "There are no frequencies, because" in rest[-1] and "%" not in "".join(rest[:-1])
    printed = run("fit few.csv --bootstrap 10 --json").json["bootstrap"]
    assert not printed["edges"] and not printed["targets"]


def test_one_well_per_condition_is_a_warning_of_the_verdict(run, shared):
    printed = run("fit --assess --json", *sorted(shared.glob("data/lab_files/*_Well_*.fcs"))).json
    said = [w for w in printed["support"]["warnings"] if "difference between samples" in w]
    assert len(said) == 1
