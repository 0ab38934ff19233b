"""Filling the report's templates, which escape all text."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from gnies_core.data.overview import overview
from gnies_core.search.result import Result
from gnies_core.support.result import FIRM, Support
from gnies_ui.present import text
from gnies_ui.present.checks.tables import STATUS_WORDS
from gnies_ui.present.exports.contents import Contents
from gnies_ui.present.exports.tables import analysis_tables, graphs_of
from gnies_ui.present.pictures.drawing import Drawing
from gnies_ui.present.pictures.svg import to_svg
from gnies_ui.present.report.cells import printed, ratio_grids
from gnies_ui.present.report.methods import methods_paragraph, references
from gnies_ui.present.report.self_test_plot import self_test_plot
from gnies_ui.present.responses import sentences as responses
from gnies_ui.present.responses.plots import variable_plot
from gnies_ui.present.responses.tables import response_table
from gnies_ui.present.results import sentences
from gnies_ui.present.results.drawings import overlay_drawing, result_drawing
from gnies_ui.present.results.frequencies import stability_sentence
from gnies_ui.present.results.phrases import factor
from gnies_ui.present.verdict import claims
from gnies_ui.present.verdict.answers import Answers
from gnies_ui.present.verdict.drawings import drawing_of, figure_of
from gnies_ui.present.verdict.evidence import MEANINGS, link_table
from gnies_ui.present.verdict.judgement import LIMITS
from gnies_ui.present.views import BEST_SCORING, SUPPORTED

_MOST_PLOTS, _MOST_PREDICTIONS = 4, 6
_LEAST_LISTED = 0.25
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(printed=printed, factor=factor, svg=to_svg)
_TEMPLATES.globals.update(text=text, meanings=MEANINGS, status_words=STATUS_WORDS, limits=LIMITS)


def to_html(contents: Contents, layouts: Mapping[str, np.ndarray] | None = None) -> bytes:
    """``layouts`` has the variables' places in each view."""
    analysis, answers, layouts = contents.analysis, contents.answers, layouts or {}
    changed = graph = best = None
    if answers is not None:
        changed = _changed(contents, answers)
        if contents.support is not None:
            graph = _graph(contents, answers, contents.support, layouts.get(SUPPORTED))
    if contents.result is not None:
        best = _best_graph(contents, contents.result, layouts.get(BEST_SCORING))
    shown = graph or best
    page = _TEMPLATES.get_template("report.html").render(
        analysis=analysis,
        overview=overview(analysis.dataset, analysis.control),
        notes=contents.reading_notes,
        answers=answers,
        changed=changed,
        graph=graph,
        best=best,
        tables=analysis_tables(contents),
        reference=shown and _reference(contents, shown["figure"]),
        methods=methods_paragraph(contents),
        references=references(contents),
    )
    return page.encode(errors="replace")  # a file's name can hold bytes that are not text


def _changed(contents: Contents, answers: Answers) -> dict[str, Any]:
    changes, support = answers.changes, contents.support
    said = responses.summary(changes, answers.routes)
    if support is not None:
        # The best-scoring graph has its own estimate of each change in variability.
        said += claims.sentences_beyond_means(support, sized=contents.result is None)
    leading: dict[str, str] = {}  # for each variable to plot, its factor
    for finding in responses.findings(changes):
        if finding.variables:
            leading.setdefault(finding.variables[0], finding.factor)
    return {
        "sentences": said,
        "cautions": responses.cautions(changes),
        "plots": [variable_plot(changes, *pair) for pair in list(leading.items())[:_MOST_PLOTS]],
        "table": response_table(changes, answers.routes, firm_only=True),
    }


def _graph(
    contents: Contents, answers: Answers, support: Support, layout: np.ndarray | None
) -> dict[str, Any]:
    analysis, hedged = contents.analysis, answers.verdict is None or answers.verdict.hedged
    test = answers.review.self_test if answers.review is not None else None
    tested = test is not None and test.skill is not None
    return {
        "figure": figure_of(drawing_of(analysis, SUPPORTED, treatments=True), analysis, layout),
        "links": [claims.link_sentence(link, hedged) for link in claims.firm_links(support)],
        "findings": claims.findings(support, hedged),
        "table": link_table(support, _LEAST_LISTED),
        "predictions": _predictions(support),
        "self_test": self_test_plot(test.predictions) if test is not None and tested else None,
        "notes": [note for note in support.notes if note not in support.warnings],
    }


def _predictions(support: Support) -> list[str] | None:
    """Of lowering each of the variables that reach the most others."""
    if support.reach_probability is None:
        return None
    others = (support.reach_probability >= FIRM) & ~np.eye(len(support.variables), dtype=bool)
    reached = others.sum(axis=1)
    causes = [j for j in np.argsort(-reached, kind="stable")[:_MOST_PREDICTIONS] if reached[j]]
    return [
        " ".join(claims.prediction_sentences(support, step, (), support.predict(step)))
        for step in ({support.variables[j]: -1.0} for j in causes)
    ]


def _best_graph(contents: Contents, result: Result, layout: np.ndarray | None) -> dict[str, Any]:
    analysis, bootstrap = contents.analysis, contents.analysis.bootstrap
    # Beside the probabilities, it shows no strengths: a link has one sign and size in a report.
    alone, shortage = contents.support is None, sentences.shortage(result)
    drawing = drawing_of(analysis, BEST_SCORING) if alone else result_drawing(result)
    measured = bootstrap is not None and bootstrap.has_frequencies
    return {
        "figure": figure_of(drawing, analysis, layout),
        "shortage": shortage,
        "summary": sentences.summary(result, contents.support)
        + [note for note in result.notes if note != shortage],
        "left_out": [] if alone else ["Strength", "Coefficient"],
        "changes": sentences.change_sentences(result, analysis.control) if alone else [],
        "ratio_grids": ratio_grids(result, analysis.control),
        "stability": bootstrap and measured and stability_sentence(bootstrap, result, FIRM),
        "review": contents.graph_review,
    }


def _reference(contents: Contents, figure: Drawing) -> dict[str, Any] | None:
    if (truth := contents.analysis.truth) is None:
        return None
    names, graphs = contents.analysis.dataset.variables, graphs_of(contents)
    places = np.asarray(figure.positions)[: len(names)]
    first = next(iter(graphs.values()))
    return {
        "figure": overlay_drawing(names, first, truth.dag, figure.targets, places),
        "sentences": [sentences.overlay_sentence(*pair, truth) for pair in graphs.items()],
    }
