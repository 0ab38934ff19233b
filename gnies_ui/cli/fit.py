"""``gnies-explorer fit``: from files, or from a saved analysis, to a printed result."""

import argparse
from typing import Any

from gnies_core.errors import DataError
from gnies_ui.cli import flags
from gnies_ui.cli.destination import check_destination
from gnies_ui.cli.reading_flags import add_data_flags
from gnies_ui.cli.terminal import printable, progress


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "fit",
        usage="%(prog)s FILE... [options]",
        prog="gnies-explorer fit",
        help="analyse an experiment",
        description="With --assess, say what each treatment changed, which variable drives which, "
        "and how far to believe it. Without it, print the one best-scoring graph of the GnIES "
        "paper. A saved analysis is shown as saved, unless a flag changes it.",
    )
    flags.add_question_flags(parser)
    add_data_flags(parser)
    flags.add_knowledge_flags(parser)
    flags.add_search_flags(parser)
    flags.add_output_flags(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from gnies_core.storage import save_analysis
    from gnies_ui.cli.analysing import analyse, answered
    from gnies_ui.cli.json_output import as_json
    from gnies_ui.cli.text_output import as_text

    flags.add_implied(options)
    if options.scheduler is not None and not options.bootstrap:
        raise DataError("--scheduler runs the bootstrap. Add --bootstrap RUNS, or leave it out.")
    if options.save is not None:
        check_destination("--save", options.save, options.files, may_be_analysis=True)
    with progress() as monitor:
        done = analyse(options, monitor)
        answers = None
        if done.scientific:
            answers = answered(done.analysis, done.refusals, monitor, options.predict or ())
    if options.save is not None:
        save_analysis(done.analysis, options.save)
    print(as_json(done, answers) if options.json else printable(as_text(done, answers, options)))
