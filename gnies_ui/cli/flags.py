"""The flags of ``gnies-explorer fit`` for the analysis and its output. The default is None."""

import argparse
import csv
import math
from functools import partial

from gnies_core.search.settings import APPROACHES, MODELS, OUTER_PHASES

_OF_THE_SEARCH = "approach model penalty ebic means direction effort known_targets bootstrap"


def add_implied(options: argparse.Namespace) -> None:
    """A flag asks for the analysis that it belongs to."""
    options.assess |= any((options.predict, options.self_test, options.recompute))
    options.best_graph |= any(getattr(options, flag) is not None for flag in _OF_THE_SEARCH.split())


def names(text: str) -> list[str]:
    """``A,B`` as a list. As in a CSV file, double quotes protect a name with a comma."""
    try:
        (cells,) = csv.reader([text], skipinitialspace=True)
    except (csv.Error, ValueError):
        raise argparse.ArgumentTypeError(f"expected names and commas, got {text!r}") from None
    return [cell.strip() for cell in cells if cell.strip()]


def _pair(form: str, text: str) -> list[str]:
    if len(ends := names(text)) != 2:
        raise argparse.ArgumentTypeError(f"expected {form}, got {text!r}")
    return ends


_edge, _hit = partial(_pair, "CAUSE,EFFECT"), partial(_pair, "TREATMENT,VARIABLE")


def _change(text: str) -> tuple[str, float | None]:
    """A variable and its change in SD, which is None for a block."""
    name, _, amount = text.rpartition("=")
    try:
        if name and (amount == "block" or math.isfinite(float(amount))):
            return name, None if amount == "block" else float(amount)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected VARIABLE=NUMBER or VARIABLE=block, got {text!r}")


def _whole(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number, 0 or more, got {text!r}")
    return int(text)


def non_negative(text: str) -> float:
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number, 0 or more, got {text!r}")


def add_question_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the scientist's questions").add_argument
    add(
        "--assess",
        action="store_true",
        help="say what each treatment changed, what drives what, and whether to believe it "
        "(recommended)",
    )
    add(
        "--predict",
        type=_change,
        action="append",
        metavar="A=SD",
        help="predict what happens if A is changed by so many standard deviations, as in pERK=-1, "
        "or is blocked, as in pERK=block; repeat it to change several at once",
    )
    add(
        "--self-test",
        action="store_true",
        help="list what the model predicts of each treatment when that treatment is hidden from it",
    )
    add("--recompute", action="store_true", help="replace the probabilities of a saved analysis")


def add_search_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "the paper's search for the best-scoring graph",
        "With --assess, that graph is printed only if you give one of these flags.",
    ).add_argument
    add("--best-graph", action="store_true", help="print it, with the default settings")
    add(
        "--approach", choices=APPROACHES, metavar="A", help="greedy (default), rank, joint or exact"
    )
    add("--model", choices=MODELS, metavar="M", help="paper (default) or flexible")
    add(
        "--penalty",
        type=non_negative,
        metavar="C",
        help="λ = C × log(rows); the higher, the fewer edges and targets (default: 0.5, BIC)",
    )
    add("--ebic", type=non_negative, metavar="G", help="extended BIC: try 0.5 above 20 variables")
    add(
        "--means",
        action=argparse.BooleanOptionalAction,
        help="whether a shifted mean also marks a target (default: no)",
    )
    add(
        "--direction",
        choices=OUTER_PHASES,
        metavar="D",
        help="of the rank search: forward (default) or backward",
    )
    add("--effort", type=_whole, metavar="N", help="restarts of the joint search")
    add("--known-targets", type=names, metavar="A,B,...", help="variables that a condition hit")
    add("--bootstrap", type=_whole, metavar="RUNS", help="repeat the search on this many resamples")
    add("--scheduler", metavar="ADDRESS", help="run the bootstrap on this Dask cluster")


def add_knowledge_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "what you already know",
        "Repeat a flag to give several pairs or tiers. For the best-scoring graph, edges and tiers "
        "need --approach joint or exact.",
    ).add_argument
    add("--hit", type=_hit, action="append", metavar="T,A", help="treatment T acts directly on A")
    add(
        "--block",
        type=_hit,
        action="append",
        metavar="T,A",
        help="treatment T inhibits A: it changes what A does, not how much of it there is",
    )
    add(
        "--accept-suggested",
        action="store_true",
        help="accept the targets that names such as KO_Stat1, siLCoR or MEKi suggest",
    )
    add("--non-targets", type=names, metavar="A,B,...", help="no treatment acts on these directly")
    add("--max-parents", type=_whole, metavar="N", help="the most direct causes of one variable")
    add("--forbid", type=_edge, action="append", metavar="A,B", help="A → B is not an edge")
    add("--require", type=_edge, action="append", metavar="A,B", help="A → B is an edge")
    add("--tier", type=names, action="append", metavar="A,B,...", help="earliest tier first")


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--seed", type=_whole, metavar="N", help="seeds everything that is random (default: 0)")
    add("--json", action="store_true", help="print JSON instead of sentences")
    add(
        "--save",
        metavar="ANALYSIS",
        help="write data, settings and results to one .gnies file; it contains your original "
        "files, with the columns that were left out",
    )
