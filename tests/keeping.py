"""Analyses for the tests of saved files, exports and the command line."""

import io
import zipfile
from dataclasses import asdict, replace
from pathlib import Path

from gnies_core import fit
from gnies_core.analysis.bootstrap import bootstrap_with
from gnies_core.monitor import Monitor
from gnies_core.simulation.scenario import Scenario, simulate
from gnies_core.storage import Analysis
from gnies_ui.cli.analysing import answered
from gnies_ui.present.exports.contents import Contents

SAMPLES = Path(__file__).parent / "core" / "storage" / "format_1"
AWKWARD = ["<b>x</b>", "![a](b)", "$x$", "a*b*c", "href", "=1+1", "TNF-α"]
# One edge, between the last two variables, stays undirected.
GARDEN = Scenario(
    graph="A -> B -> C; D -> C -> E; F -> G",
    targets="B; C",
    rows=200,
    target_variance_min=8.0,
    target_variance_max=9.0,
)


def analysis_of(scenario=GARDEN, names=None, conditions=None, runs=0, **options):
    dataset, truth, _ = simulate(scenario)
    dataset = replace(
        dataset, variables=names or dataset.variables, conditions=conditions or dataset.conditions
    )
    result = fit(dataset, **options)
    resampled = bootstrap_with(dataset, result.settings, runs, seed=7, workers=1) if runs else None
    return Analysis(dataset, result, resampled, truth=truth, scenario=asdict(scenario))


def contents_of(analysis, refusal=""):
    """The answers to the scientist's questions, without the best-scoring graph."""
    return Contents(analysis, answered(analysis, {"assess": refusal}, Monitor()))


def members_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
