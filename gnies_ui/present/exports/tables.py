"""Every table of an analysis, by name. Excel allows a name 31 characters."""

import json

import numpy as np
import pandas as pd

from gnies_core.data.overview import overview
from gnies_core.search.result import Result
from gnies_core.support.result import Support, firm_graph
from gnies_ui.present.checks.self_test import prediction_table
from gnies_ui.present.checks.tables import verdict_table
from gnies_ui.present.exports.contents import Contents
from gnies_ui.present.responses.tables import response_table
from gnies_ui.present.results import frequencies, tables
from gnies_ui.present.verdict import claims, evidence
from gnies_ui.present.verdict.answers import Answers

Tables = dict[str, pd.DataFrame]


def analysis_tables(contents: Contents) -> Tables:
    analysis, dataset = contents.analysis, contents.analysis.dataset
    found: Tables = {}
    if contents.answers is not None:
        found |= _of_answers(contents.answers, contents.support)
    if contents.result is not None:
        found |= _of_best_graph(contents, contents.result)
    if analysis.truth is not None:
        for name, graph in graphs_of(contents).items():
            overlay = tables.overlay_table(dataset.variables, graph, analysis.truth.dag)
            found[f"{name} and the reference"] = overlay
    found["Conditions"] = pd.DataFrame(
        {
            "Condition": dataset.conditions,
            "Rows": [len(rows) for rows in dataset.samples],
            "Control": [e == analysis.control for e in range(len(dataset.conditions))],
        }
    )
    if analysis.reading:
        made = [(key, json.dumps(to, ensure_ascii=False)) for key, to in analysis.reading.items()]
        found["Reading choices"] = pd.DataFrame(made, columns=["Choice", "Value"])
    parts = contents.support, contents.result, contents.result and analysis.bootstrap
    notes = [*map(str, overview(dataset, analysis.control)), *contents.reading_notes]
    notes += [note for part in parts if part is not None for note in part.notes]
    found["Notes"] = pd.DataFrame({"Note": list(dict.fromkeys(notes))}, dtype=str)
    return found


def graphs_of(contents: Contents) -> dict[str, np.ndarray]:
    graphs = {} if contents.support is None else {"Firm links": firm_graph(contents.support)}
    return graphs | ({} if contents.result is None else {"Best graph": contents.result.icpdag})


def _of_answers(answers: Answers, support: Support | None) -> Tables:
    found = {}
    if answers.changes.terms.terms:
        found["Responses"] = response_table(answers.changes, answers.routes)
        found["Responses, as numbers"] = answers.changes.table()
    if support is None or (verdict := answers.verdict) is None:
        return found
    found["Links"] = evidence.link_table(support)
    direct = support.direct_effects
    found["Direct effects"] = evidence.hit_table(support) if direct is None else direct
    matrices = {
        "Arrow probabilities": support.arrow_probability,
        "Shared cause probabilities": support.shared_cause_probability,
        "Reach probabilities": support.reach_probability,
    }
    for name, matrix in matrices.items():
        if matrix is not None:
            causes = pd.Index(support.variables, name="From")
            found[name] = pd.DataFrame(matrix, causes, support.variables)
    if support.loop_probability is not None:
        on_loops = {"Variable": support.variables, "On a loop": support.loop_probability}
        found["Loop probabilities"] = pd.DataFrame(on_loops)
    said = [*verdict.sentences, *verdict.reasons, *verdict.remedies]
    said += claims.findings(support, verdict.hedged)
    found["Verdict"] = pd.DataFrame({"Verdict": said})
    if answers.review is not None and answers.review.self_test is not None:
        found["Self-test"] = prediction_table(answers.review.self_test)
        found["Checks"] = verdict_table(answers.review)
    return found


def _of_best_graph(contents: Contents, result: Result) -> Tables:
    control, bootstrap, path = contents.analysis.control, contents.analysis.bootstrap, contents.path
    found = {
        "Best graph, edges": tables.edge_table(result),
        "Best graph, changes": tables.change_table(result, control),
        "Best graph, noise ratios": tables.ratio_table(result, control),
        "Best graph, as a matrix": result.to_dataframe().rename_axis("From"),
    }
    if bootstrap is not None or path is not None:
        found["Stability of its edges"] = frequencies.edge_stability(result, bootstrap, path)
        found["Stability of its targets"] = frequencies.target_stability(result, bootstrap, path)
    if contents.graph_review is not None:
        found["Best graph, checks"] = verdict_table(contents.graph_review)
    return found
