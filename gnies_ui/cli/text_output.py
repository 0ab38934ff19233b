"""An analysis as sentences: what was understood, the scientist's questions, the paper's graph."""

import argparse
from collections.abc import Iterable

import pandas as pd

from gnies_core.analysis.bootstrap import Bootstrap
from gnies_core.data.nouns import counted
from gnies_core.search.result import Result
from gnies_core.storage import Analysis
from gnies_core.support.result import FIRM, LIKELY, Link, Support
from gnies_ui.cli.analysing import Run
from gnies_ui.cli.reading import understood
from gnies_ui.present.checks.self_test import prediction_table
from gnies_ui.present.responses import sentences as responses
from gnies_ui.present.responses.tables import response_table
from gnies_ui.present.results.frequencies import link_frequency
from gnies_ui.present.results.phrases import percent
from gnies_ui.present.results.sentences import change_sentences, shortage, summary
from gnies_ui.present.text import CHANGED, DRIVES, TRUST, WHAT_IF
from gnies_ui.present.verdict import claims
from gnies_ui.present.verdict.answers import Answers, Prediction, without_search_advice
from gnies_ui.present.verdict.evidence import PROBABILITIES
from gnies_ui.present.verdict.summary import Verdict

_MOST_LINES, _MOST_CONDITIONS, _MOST_ROWS = 10, 16, 30
_ONLY_A_BEST_GUESS = (
    "Other graphs may score almost as well. Add --assess to learn what each treatment changed, "
    "and how probable each link is."
)
_FIRM = f"A result is called firm if its probability is {FIRM:.0%} or more."


def as_text(run: Run, answers: Answers | None, options: argparse.Namespace) -> str:
    analysis, dataset = run.analysis, run.analysis.dataset
    blocks = ["\n".join(understood(dataset, analysis.control))]
    with_graph, notes, said = answers is None or options.best_graph, run.notes, []
    if answers is not None:
        blocks += _question_blocks(run, answers, options)
        said += answers.verdict.warnings if answers.verdict else []
        notes = notes + (analysis.support.notes if analysis.support else [])
    if with_graph and analysis.result is not None:
        blocks += _graph_blocks(analysis, analysis.result)
        said += filter(None, [shortage(analysis.result)])
    elif with_graph:
        blocks.append(_block("There is no best-scoring graph", [run.refusals["fit"]]))
    else:
        notes = without_search_advice(notes, dataset)
        of_the_search = (analysis.result, analysis.bootstrap)
        said += [note for part in of_the_search if part is not None for note in part.notes]
    conditions = [
        f"{name}: {counted(len(rows), dataset.row_noun)}{' (control)' * (e == analysis.control)}"
        for e, (name, rows) in enumerate(zip(dataset.conditions, dataset.samples, strict=True))
    ]
    blocks += [_block("Conditions", _first(conditions, _MOST_CONDITIONS))] * (len(conditions) > 1)
    blocks.append(_block("Notes", [note for note in dict.fromkeys(notes) if note not in said]))
    return "\n\n".join(filter(None, blocks))


def _question_blocks(run: Run, answers: Answers, options: argparse.Namespace) -> list[str]:
    support, verdict = run.analysis.support, answers.verdict
    blocks = [_block(CHANGED, _changed(answers, support, sized=not options.best_graph))]
    if support is None or verdict is None:
        return [*blocks, _block(DRIVES, ["These data allow no graph.", answers.refusal])]
    blocks.append(_block(DRIVES, _drives(support, verdict)))
    if answers.prediction is not None:
        blocks.append(_block(WHAT_IF, _what_if(support, answers.prediction)))
    return [*blocks, _block(TRUST, _trust(answers, verdict, options.self_test))]


def _changed(answers: Answers, support: Support | None, sized: bool) -> list[str]:
    lines = responses.summary(answers.changes, answers.routes)
    if support is not None:
        lines += _first(claims.sentences_beyond_means(support, sized), _MOST_LINES)
    lines += responses.cautions(answers.changes)
    table = response_table(answers.changes, answers.routes, firm_only=True)
    return [*lines, *_table(table)] or ["Nothing was changed: all rows are one condition."]


def _drives(support: Support, verdict: Verdict) -> list[str]:
    firm = claims.firm_links(support)
    likely = [link for link in support.links if LIKELY <= link.probability < FIRM]
    rows = [
        (claims.link_name(link), link.probability, _meaning(link, verdict.hedged))
        for link in firm + likely
    ]
    table = pd.DataFrame(rows, columns=["Link", "Probability", "Meaning"])
    found = claims.findings(support, verdict.hedged)
    return [f"{verdict.headline} {_FIRM}", *found, *_table(table)]


def _meaning(link: Link, hedged: bool) -> str:
    return claims.link_sentence(link, hedged) if link.firm else "This link is likely, but not firm."


def _what_if(support: Support, prediction: Prediction) -> list[str]:
    from gnies_ui.present.verdict import predictions

    table = prediction.table[~prediction.table["variable"].isin(prediction.changes)]
    table = table[table["probability"] >= 1 - FIRM]
    table = table.sort_values("change", key=abs, ascending=False, kind="stable")
    in_words = predictions.prediction_table(predictions.in_own_units(support, table))
    return [*claims.prediction_sentences(support, *prediction), *_table(in_words)]


def _trust(answers: Answers, verdict: Verdict, with_predictions: bool) -> list[str]:
    lines, review = [verdict.fit, *verdict.warnings, *verdict.reasons], answers.review
    if review is None:
        return lines
    lines += [f"{check.title}: {check.verdict} {check.next_step}" for check in review.warnings]
    lines += verdict.remedies
    if with_predictions and review.self_test is not None:
        lines += _table(prediction_table(review.self_test))
    return lines


def _table(table: pd.DataFrame) -> list[str]:
    """Its lines, after an empty one."""
    if table.empty:
        return []
    shown = table.head(_MOST_ROWS + 1)
    columns = [[name, *_cells(name, shown[name])] for name in shown]
    widths = [max(map(len, cells)) for cells in columns]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in zip(*columns, strict=True)]
    more = len(table) - _MOST_ROWS
    return ["", *lines] if more <= 1 else ["", *lines[:-1], f"And {more:,} more: see --json."]


def _cells(name: str, column: pd.Series) -> Iterable[str]:
    if column.dtype.kind != "f":
        return map(str, column)
    return map(percent, column) if name in PROBABILITIES else map("{:+z.2f}".format, column)


def _graph_blocks(analysis: Analysis, result: Result) -> list[str]:
    settings, bootstrap = analysis.settings, analysis.bootstrap
    if bootstrap is not None and not bootstrap.has_frequencies:
        bootstrap = None
    opening = [
        *summary(result, analysis.support),
        *filter(None, [shortage(result)]),
        f"It scores {result.score:.2f} ({settings.approach} search, {settings.model} model).",
        *[_ONLY_A_BEST_GUESS] * (analysis.support is None),
    ]
    often = "" if bootstrap is None else ", and how often the bootstrap found each"
    apart = "" if bootstrap is None else " as a link and as drawn"
    if analysis.bootstrap is not None and bootstrap is None:
        opening.append("The bootstrap gave no frequencies: see the notes.")
    changes = change_sentences(result, analysis.control)
    return [
        "\n".join(opening),
        _block(f"Its edges (– has no direction){often}{apart}", _edge_lines(result, bootstrap)),
        _block(f"Its targets{often}", _target_lines(result, bootstrap)),
        _block("Changes from the control, according to this graph", _first(changes, _MOST_LINES)),
    ]


def _first(lines: list[str], most: int) -> list[str]:
    if len(lines) <= most + 1:
        return lines
    return [*lines[:most], f"And {len(lines) - most} more: see --json."]


def _edge_lines(result: Result, bootstrap: Bootstrap | None) -> list[str]:
    lines = [f"{a} {'→' if directed else '–'} {b}" for a, b, directed in result.edges]
    if bootstrap is None:
        return lines
    shares = {True: bootstrap.arrow_frequency, False: bootstrap.line_frequency}
    links, index = link_frequency(bootstrap), result.variables.index
    return [
        f"{links[index(a), index(b)]:4.0%}  {shares[way][index(a), index(b)]:4.0%}  {line}"
        for line, (a, b, way) in zip(lines, result.edges, strict=True)
    ]


def _target_lines(result: Result, bootstrap: Bootstrap | None) -> list[str]:
    if bootstrap is None:
        return result.target_names
    shares = bootstrap.target_frequency
    return [f"{shares[j]:4.0%}  {result.variables[j]}" for j in sorted(result.targets)]


def _block(heading: str, lines: list[str]) -> str:
    indented = "\n".join([heading, *lines]).replace("\n", "\n  ").replace("\n  \n", "\n\n")
    return indented if lines else ""
