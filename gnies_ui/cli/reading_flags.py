"""The arguments of ``gnies-explorer fit`` that say what to read, and how."""

import argparse
import glob
import os
from pathlib import Path
from typing import Any

from gnies_ui.cli.flags import names, non_negative

# The reading choices that have a flag of their own.
OWN_FLAGS = {
    **{key: f"--{key}" for key in ("condition", "variables", "conditions", "replicate", "gaps")},
    **{key: f"--{key}" for key in ("transform", "cofactor", "factors", "covariates")},
    "leave_out": "--leave-out",
    "gates": "--gate",
}


class _Files(argparse.Action):
    """Expands ``*.xlsx``, which the shells of Windows hand over as typed."""

    def __call__(self, parser: Any, options: Any, typed: Any, flag: Any = None) -> None:
        setattr(options, self.dest, [path for text in typed for path in _matches(text)])


def _matches(text: str) -> list[str]:
    if os.path.lexists(text):
        return [text]
    pattern = text.replace("[", "[[]")  # brackets are parts of names
    found = glob.glob(pattern)  # noqa: PTH207 (Path.glob takes no absolute pattern)
    return sorted(name for name in found if not Path(name).name.startswith("~$")) or [text]


def given_reading_flags(options: argparse.Namespace) -> list[str]:
    """Those that were given, as typed. A saved analysis takes none of them."""
    flags = OWN_FLAGS | {"read": "--read"}
    return [flag for key, flag in flags.items() if getattr(options, key) is not None]


def add_data_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        action=_Files,
        metavar="FILE",
        help="tables, sample sheets, zips or folders; or one saved analysis",
    )
    add = parser.add_argument_group("data").add_argument
    add(
        "--condition",
        action="append",
        metavar="COLUMN",
        help="the column that names each row's condition; repeat it for several (default: each "
        "file or sheet is a condition, and in a single table the column is guessed)",
    )
    add(
        "--factors",
        type=names,
        metavar="A,B,...",
        help="the columns that say what was changed, such as drug, genotype, dose or time; their "
        'combinations are the conditions (default: guessed); "" for no design',
    )
    add(
        "--covariates",
        type=names,
        metavar="A,B,...",
        help='the columns to adjust for, such as sex, age or batch (default: guessed); "" for none',
    )
    add("--variables", type=names, metavar="A,B,...", help="default: all measurements")
    add("--leave-out", type=names, metavar="A,B,...", help="columns that are not to be variables")
    add(
        "--replicate",
        action="append",
        metavar="COLUMN",
        help="the column that names each row's animal, donor or batch (default: guessed); "
        '"" if the rows are independent',
    )
    add(
        "--gate",
        dest="gates",
        action="append",
        metavar="RULE",
        help='keep only some rows, such as "FSC-A=20000..90000", "CD3>500" or "type=B,T"; '
        "repeatable",
    )
    add(
        "--gaps",
        metavar="RULE",
        help="for missing values: drop (their rows), leave_out (their variables), half_limit, "
        "half_minimum, median or keep (default: drop or keep, as the notes say)",
    )
    add("--conditions", type=names, metavar="A,B,...", help="the conditions to keep (default: all)")
    add("--control", metavar="NAME", help="the condition that the others are compared with")
    add("--transform", metavar="T", help="log or arcsinh (default: none)")
    add("--cofactor", type=non_negative, metavar="C", help="of arcsinh (default: from the data)")
    add(
        "--read",
        action="append",
        metavar="KEY=VALUE",
        help="override how files are read, such as header_row=3; repeatable. Or a .json file of "
        "such choices from the app's Data page",
    )
