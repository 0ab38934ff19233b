"""The ``gnies-explorer`` command. Each subcommand imports what it needs only when it runs."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from functools import partial

from gnies_core import __version__
from gnies_core.errors import DataError
from gnies_ui.cli import fit, report, serve, study
from gnies_ui.cli.terminal import printable

BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 2, 130, 141  # the last two as a shell reports those signals


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every console can print → or α
    try:
        options = _parser().parse_args(arguments)
        options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:
        _discard_output()
        return BROKEN_PIPE
    except KeyboardInterrupt:
        return INTERRUPTED
    except MemoryError:
        return _refuse("This computer ran out of memory. Use fewer variables, conditions or rows.")
    except (DataError, OSError) as error:
        return _refuse(str(error))
    return 0


def _parser() -> argparse.ArgumentParser:
    # No abbreviations: one that works today would break when a flag is added.
    strict = partial(argparse.ArgumentParser, allow_abbrev=False)
    parser = strict(
        prog="gnies-explorer",
        description="Learn which variable causes which from data measured under several "
        "conditions. Without a command, start the app.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    serve.add_arguments(parser)
    commands = parser.add_subparsers(title="commands", metavar="[COMMAND]", parser_class=strict)
    for command in (fit, report, study):
        command.add_parser(commands)
    return parser


def _refuse(message: str) -> int:
    print(f"gnies-explorer: {printable(message)}", file=sys.stderr)
    return BAD_INPUT


def _discard_output() -> None:
    """Python flushes stdout once more at exit, and would complain of the closed pipe."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
