"""The flags that say what to read, and those that a refusal prints."""

import shlex
import sys
from pathlib import Path

import pytest

from gnies_core.reading.methods import preparation
from gnies_core.storage import open_analysis
from tests.core.reading.forms import HEADER, ROWS, as_csv, as_workbook, numbers


def offered(complaint, answer):
    line = next(line for line in complaint.splitlines() if line.strip().startswith(answer))
    return shlex.split(line[line.index(": --") + 2 :])


@pytest.mark.parametrize(
    ("rows", "answer", "variables"),
    [
        ([[*HEADER, "Twin"], *([*r, r[1]] for r in ROWS)], "To go on without", "abc"),
        ([HEADER, *ROWS, "Ctrl,20,21,19"], "Merge them", "abc"),
        ([["x y", "1 uM", "5 uM"], *numbers(20)], "Each column is", ["x y", "1 uM", "5 uM"]),
    ],
)
def test_the_flag_that_a_refusal_prints_goes_on(run, rows, answer, variables):
    Path("x.csv").write_bytes(as_csv(rows))
    flags = offered(run("fit x.csv").refusal, answer)
    assert run("fit x.csv --json", *flags).json["variables"] == list(variables)


def test_gates_gaps_and_replicates_are_applied_saved_and_stated(run):
    values = numbers(120).tolist()
    values[0][1] = "<5"
    rows = [[f"u{k % 4}", "xy"[k // 60], k % 10, *row] for k, row in enumerate(values)]
    Path("x.csv").write_bytes(as_csv(["unit,group,size,a,b,c", *rows]))
    flags = "--gate size<5 --gate unit!=u3 --leave-out size --replicate unit --gaps half_limit"
    answer = run(f"fit x.csv {flags} --save x.gnies --json").json
    assert (answer["variables"], answer["conditions"]) == (["a", "b", "c"], {"x": 24, "y": 24})
    saved = open_analysis("x.gnies")
    assert saved.reading["gates"] == [["size", "<", [5]], ["unit", "not in", ["u3"]]]
    assert saved.dataset.samples[0][0, 1] == 2.5
    assert len(set(saved.dataset.replicates[0])) == 3
    assert preparation(saved.dataset)[0] == (
        "A gate kept the rows where 'size' is below 5: 30 of 60 in 'x' and 30 of 60 in 'y'."
    )
    assert "without --gate" in run("fit x.csv --gate size>99").refusal


def test_a_pattern_is_expanded_without_the_shell_and_without_lock_files(run):
    for k, name in enumerate(["ctrl [1]", "drug", "~$drug"]):
        Path(f"{name}.xlsx").write_bytes(as_workbook({"s": [list("abc"), *numbers(9, seed=k)]}))
    assert run("fit *.xlsx --json").json["conditions"] == {"ctrl [1]": 9, "drug": 9}
    assert "*.ods" in run("fit *.ods").refusal


def test_flags_are_quoted_for_the_command_prompt(monkeypatch):
    from gnies_ui.cli.reading import _flag

    monkeypatch.setattr(sys, "platform", "win32")
    assert _flag("leave_out", ["IL 6", "CD4"]) == '--leave-out "IL 6,CD4"'


def test_too_many_variables_for_a_graph_still_have_responses(run):
    values = numbers(12, 320)
    values[6:, 7] += 40
    rows = [["wt" if k < 6 else "ko", *row] for k, row in enumerate(values)]
    Path("x.csv").write_bytes(as_csv([["genotype", *(f"g{j}" for j in range(320))], *rows]))
    assert offered(run("fit x.csv").refusal, "To see what") == ["--assess"]
    printed = run("fit x.csv --assess").out
    assert "raised g7" in printed and "a graph can hold 300" in printed
    flags = offered(printed, "The 4 that change most")
    assert "g7" in run("fit x.csv --json", *flags).json["variables"]
