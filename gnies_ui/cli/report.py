"""``gnies-explorer report``: a saved analysis as one HTML file."""

import argparse
from dataclasses import replace
from typing import Any

from gnies_ui.cli.destination import check_destination
from gnies_ui.cli.terminal import printable, progress


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "report",
        help="write a saved analysis as a report",
        description="Write a saved analysis as one HTML file that opens offline and prints.",
    )
    parser.add_argument("analysis", metavar="ANALYSIS", help="from the app or from fit --save")
    parser.add_argument(
        "--output", default="report.html", metavar="FILE", help="default: report.html"
    )
    parser.add_argument(
        "--best-graph",
        action="store_true",
        help="add the paper's best-scoring graph, with its noise ratios, bootstrap and checks",
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from gnies_core.analysis.checks import run_checks
    from gnies_core.disk.atomic import replacing
    from gnies_core.search.fit import fit_with
    from gnies_core.storage import open_analysis
    from gnies_ui.cli.analysing import answered, assessed
    from gnies_ui.present.exports.contents import Contents
    from gnies_ui.present.report import to_html

    check_destination("--output", options.output, [options.analysis])
    analysis = open_analysis(options.analysis)
    with progress() as monitor:
        analysis, refusals = assessed(analysis, None, monitor)
        answers = answered(analysis, refusals, monitor)
        checks = None
        if options.best_graph:
            result = analysis.result or fit_with(analysis.dataset, analysis.settings, monitor)
            analysis = replace(analysis, result=result)
            checks = run_checks(analysis.dataset, result, analysis.control, monitor)
    page = to_html(Contents(analysis, answers, options.best_graph, checks))
    with replacing(options.output) as file:
        file.write(page)
    print(printable(f"Wrote {options.output}"))
