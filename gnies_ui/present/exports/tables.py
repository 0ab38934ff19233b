"""Every table of an analysis, by name."""

import json

import pandas as pd

from gnies_core.analysis.checks import Review
from gnies_core.analysis.penalty_path import PenaltyPath
from gnies_core.storage import Analysis
from gnies_core.support.result import firm_graph
from gnies_ui.present.checks.tables import interval_table, verdict_table
from gnies_ui.present.results import frequencies, tables
from gnies_ui.present.verdict import evidence
from gnies_ui.present.verdict.summary import verdict_of


def analysis_tables(
    analysis: Analysis, review: Review | None, path: PenaltyPath | None = None
) -> dict[str, pd.DataFrame]:
    result, control, support = analysis.result, analysis.control, analysis.support
    found, notes = {}, analysis.notes
    if support is not None:
        verdict = verdict_of(support, review, analysis.dataset, analysis.settings.knowledge)
        names = pd.Index(support.variables, name="From")
        found = {
            "Links": evidence.link_table(support),
            "Hits": evidence.hit_table(support),
            "Targets": frequencies.target_stability(result, analysis.bootstrap, path),
            "Verdict": pd.DataFrame({"Verdict": [*verdict.sentences, *verdict.remedies]}),
            "Arrow probabilities": pd.DataFrame(
                support.arrow_probability, names, support.variables
            ),
        }
        notes = list(dict.fromkeys([*support.notes, *notes]))
    found |= {
        "Best graph, edges": tables.edge_table(result),
        "Best graph, changes": tables.change_table(result, control),
        "Best graph, noise ratios": tables.ratio_table(result, control),
        "Best graph, as a matrix": result.to_dataframe().rename_axis("From"),
    }
    if review is not None:
        found["Checks"] = verdict_table(review)
        found["Ratio intervals"] = interval_table(review)
    if analysis.truth is not None:
        graphs = {"Best graph": result.icpdag}
        graphs |= {} if support is None else {"Firm links": firm_graph(support)}
        for name, graph in graphs.items():
            overlay = tables.overlay_table(result.variables, graph, analysis.truth.dag)
            found[f"{name} and the reference"] = overlay
    found["Conditions"] = pd.DataFrame(
        {
            "Condition": result.conditions,
            "Rows": [len(rows) for rows in analysis.dataset.samples],
            "Control": [e == control for e in range(len(result.conditions))],
        }
    )
    if analysis.reading:
        made = [(key, json.dumps(to, ensure_ascii=False)) for key, to in analysis.reading.items()]
        found["Reading choices"] = pd.DataFrame(made, columns=["Choice", "Value"])
    found["Notes"] = pd.DataFrame({"Note": notes}, dtype=str)
    return found
