"""From flags to reading choices, and from the reader's questions back to flags."""

import argparse
import csv
import io
import json
import re
import shlex
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from gnies_core.data.dataset import Dataset
from gnies_core.data.defects import Defect
from gnies_core.data.limits import MAX_VARIABLES
from gnies_core.data.overview import overview
from gnies_core.data.scales import suggest_transform
from gnies_core.errors import DataError
from gnies_core.reading import Choices, survey
from gnies_core.reading.design.fixes import Answers, defects_of, fixes_for, other_readings
from gnies_core.reading.design.proposal import Proposal
from gnies_core.reading.design.ranking import RANKINGS, advised_number, ranked_columns, rankings_for
from gnies_core.reading.design.requirements import TooManyVariables
from gnies_core.reading.design.to_dataset import assemble, prepare, with_advice
from gnies_core.reading.remarks import Question, Undecided, is_about_the_layout
from gnies_ui.cli.flags import names
from gnies_ui.cli.reading_flags import OWN_FLAGS

_MOST_DEFECTS_TOLD = 6
_WITHOUT_GRAPH = "  To see what the treatments changed, which needs no graph: --assess"
_SOME_VARIABLES = "To choose the variables: --variables A,B,..."
_OTHER_COLUMNS = "To choose the columns yourself: --variables A,B,... --condition COLUMN"
_FIXES = {
    "leave_out": "To go on without those columns",
    "conditions": "To go on without those conditions",
}
# For refusals that have no ready answer: words of the message, and the flags to fill in.
_WAYS = {
    "logarithm needs": "To go on: --transform arcsinh",
    "conditions, and the limit": "To go on: --condition COLUMN, or --conditions A,B,...",
    "There is no condition|No condition is": "To choose among them: --conditions A,B,...",
    "There is no table|No table is": "To choose among them: --read tables=A,B",
    "Two variables are called": "To rename one: --read variable_names=OLD=NEW",
    "There is no (?:measure|matrix)": "To choose among them: --read measure=NAME",
    "holds no numbers. Leave": "To leave it out: --leave-out COLUMN",
    "No column of measurements|cannot be both": _OTHER_COLUMNS,
    "fields but the header|words for|No numbers were|No table of numbers|header row": (
        "If the layout was misread: --read header_row=ROW, --read separator=tab or "
        "--read transposed=true"
    ),
}
_CHANGED_BY = {
    "rows": "--replicate",
    "factors": "--factors, --control",
    "covariates": "--covariates",
    "variables": "--variables, --leave-out",
    "left out": "--variables, --covariates",
}
_REPEATED = ("condition", "replicate", "gates")  # their own flags take one item each
_SEPARATORS = {"tab": "\t", "space": " "}
_TRUTH_VALUES = {"true": True, "false": False}


def _renaming(text: str) -> dict[str, str]:
    return dict(pair.rsplit("=", 1) for pair in names(text))


def _typed_sheet(text: str) -> list[list[str]]:
    return [row.split(",") for row in text.split(";") if row]


# key: (how to read its value, an example)
READ_KEYS: dict[str, tuple[Callable[[str], Any], str]] = {
    "encoding": (str, "cp1252"),
    "separator": (lambda text: _SEPARATORS.get(text, text), "tab"),
    "decimal": (str, ","),
    "header_row": (int, "3"),
    "transposed": (_TRUTH_VALUES.__getitem__, "true"),
    "compensate": (_TRUTH_VALUES.__getitem__, "false"),
    "reshape": (_TRUTH_VALUES.__getitem__, "false"),
    "missing_codes": (_TRUTH_VALUES.__getitem__, "false"),
    "tables": (names, "A,B"),
    "condition": (names, "A,B"),
    "conditions": (names, "A,B"),
    "variables": (names, "A,B"),
    "condition_names": (_renaming, "OLD=NEW,OLD=NEW"),
    "variable_names": (_renaming, "OLD=NEW,OLD=NEW"),
    "transform": (str, "log"),
    "cofactor": (float, "150"),
    "transformed": (names, "A,B"),
    "leave_out": (names, "A,B"),
    "replicate": (names, "Mouse"),
    "paired": (_TRUTH_VALUES.__getitem__, "false"),
    "samples": (_typed_sheet, "file,condition;a.fcs,control;b.fcs,drug"),
    "gates": (lambda text: [gate for gate in text.split(";") if gate], "CD3>500;type=B,T"),
    "gaps": (str, "half_limit"),
    "measure": (str, "iBAQ"),
    "sample_sheet": (_TRUTH_VALUES.__getitem__, "false"),
    "exclusions": (_TRUTH_VALUES.__getitem__, "false"),
    "data_start": (str, "header"),
    "ratings": (names, "A,B"),
    "blanks": (str, "none"),
    "factors": (names, "Genotype,Drug"),
    "covariates": (names, "Sex,Age"),
    "measured": (names, "A,B"),
    "technical_repeats": (_TRUTH_VALUES.__getitem__, "false"),
}


def read_files(options: argparse.Namespace) -> tuple[Dataset, Choices, list[str]]:
    """The data, how they were read, and for each doubtful guess the flags that settle it."""
    choices, proposal, questions = _choices(options), None, []
    try:
        proposal = survey(options.files, choices)
        questions = proposal.remarks.questions
        dataset, questions = assemble(proposal)
        dataset = with_advice(prepare(dataset, choices), choices)
    except DataError as error:
        if proposal and is_about_the_layout(error):
            questions = proposal.pool.remarks.questions
        raise _refusal(str(error), _ways_past(error, proposal, choices), questions) from None
    defects, remarks = defects_of(dataset), list(map(_with_flags, questions))
    if defects and not getattr(options, "assess", False):
        is_of_size = any(defect.lacks_rows or defect.too_wide for defect in defects)
        ways = _fixes(defects, proposal)
        ways += [_WITHOUT_GRAPH] * (is_of_size and len(dataset.conditions) > 1)
        raise _refusal(_told(defects), ways, questions)
    limits = {defect.message for defect in defects}  # those of the search, which says them itself
    dataset = replace(dataset, notes=[note for note in dataset.notes if note not in limits])
    if faulty := [defect for defect in defects if defect.variables and not defect.conditions]:
        remarks.append("\n".join([_told(faulty), *_fixes(faulty, proposal)]))
    if len(dataset.variables) > MAX_VARIABLES:
        advice = "For a graph, choose some variables, at best by what you knew beforehand."
        remarks.append("\n".join([advice, *_fewer_variables(proposal)]))
    return dataset, choices, remarks + _transform_advice(dataset, choices)


def understood(dataset: Dataset, control: int = 0) -> list[str]:
    """What was made of the files, each line with the flag that changes it."""
    return [f"{line}  [{_CHANGED_BY[line.topic]}]" for line in overview(dataset, control)]


def _told(defects: list[Defect]) -> str:
    return " ".join(defect.message for defect in defects[:_MOST_DEFECTS_TOLD])


def _refusal(message: str, ways: list[str], questions: list[Question]) -> DataError:
    """A doubtful guess may be the cause, so the questions come too."""
    return DataError("\n".join([message, *ways, *map(_with_flags, questions)]))


def _ways_past(error: DataError, proposal: Proposal | None, choices: Choices) -> list[str]:
    if isinstance(error, Undecided) and error.question.answers:
        return _answers(error.question.answers)
    if isinstance(error, TooManyVariables):
        return _fewer_variables(proposal)
    return [f"  {way}" for cause, way in _WAYS.items() if re.search(cause, str(error))][:1]


def _fixes(defects: list[Defect], proposal: Proposal) -> list[str]:
    lacks_rows = any(defect.lacks_rows for defect in defects)
    readings = other_readings(proposal) if lacks_rows else {}
    if any(defect.too_wide for defect in defects):
        return _answers(readings) + _fewer_variables(proposal)
    variables = tuple(dict.fromkeys(name for defect in defects for name in defect.variables))
    conditions = tuple(dict.fromkeys(name for defect in defects for name in defect.conditions))
    answers = {
        _FIXES.get(next(iter(fix)), label): fix
        for label, fix in fixes_for(proposal, Defect("", variables, conditions)).items()
    }
    return _answers(readings | answers) or [f"  {_OTHER_COLUMNS}"]


def _fewer_variables(proposal: Proposal | None) -> list[str]:
    if proposal is None:  # refused from the first rows
        return [f"  {_SOME_VARIABLES}"]
    number = advised_number(proposal)
    ranked = {by: ranked_columns(proposal, by)[:number] for by in rankings_for(proposal)}
    return _answers(
        {
            f"The {number} that {RANKINGS[by].lower()}": {"variables": own}
            for by, own in ranked.items()
        }
    )


def _transform_advice(dataset: Dataset, choices: Choices) -> list[str]:
    """The reader's note that suggests a transform, with the flags that apply it."""
    if choices.transform is not None or (advice := suggest_transform(dataset)) is None:
        return []
    flags = _flag("transform", advice.transform)
    if advice.variables != dataset.variables:
        flags += " " + _flag("transformed", _as_in_files(advice.variables, choices))
    notes = [note for note in dataset.notes if note.startswith(advice.sentence)]
    return [f"{note}\n  To apply it: {flags}" for note in notes]


def _as_in_files(variables: list[str], choices: Choices) -> list[str]:
    originals = {new: old for old, new in choices.variable_names}
    return [originals.get(name, name) for name in variables]


def _choices(options: argparse.Namespace) -> Choices:
    """Later overrides win over earlier ones, and a choice's own flag wins over all."""
    chosen: dict[str, Any] = {}
    for text in options.read or []:
        is_file = text.lower().endswith(".json") and text.partition("=")[0] not in READ_KEYS
        chosen |= _stored(text) if is_file else _override(text)
    chosen |= {key: given for key in OWN_FLAGS if (given := getattr(options, key)) is not None}
    if options.replicate == [""]:
        chosen["replicate"] = []
    if options.cofactor is not None and chosen.get("transform") != "arcsinh":
        raise DataError("--cofactor has no effect without --transform arcsinh. Add that flag.")
    if chosen.get("transformed") and not chosen.get("transform"):
        raise DataError("--read transformed=... needs a --transform: log or arcsinh.")
    return Choices.from_json(chosen)


def _stored(path: str) -> dict[str, Any]:
    try:
        stored = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise DataError(f"--read cannot open '{path}': {error.strerror}. Check the path.") from None
    except (ValueError, RecursionError):
        raise DataError(f"'{path}' is not JSON. Download it again from the Data page.") from None
    return Choices.from_json(stored).to_json()


def _override(text: str) -> dict[str, Any]:
    key, equals, value = text.partition("=")
    if key not in READ_KEYS or not equals:
        raise DataError(f"--read takes KEY=VALUE; got {text!r}. The keys: {', '.join(READ_KEYS)}.")
    parse, example = READ_KEYS[key]
    try:
        return {key: parse(value)}
    except (ValueError, KeyError, argparse.ArgumentTypeError):
        raise DataError(f"--read cannot use {text!r}. Write it like {key}={example}") from None


def _with_flags(question: Question) -> str:
    return "\n".join([question.text, *_answers(question.answers)])


def _answers(answers: Answers) -> list[str]:
    return [
        f"  {answer}: {' '.join(_flag(key, value) for key, value in chosen.items())}"
        for answer, chosen in answers.items()
    ]


def _flag(key: str, value: Any) -> str:
    if key == "gates" and not value:
        return f"without {OWN_FLAGS[key]}"
    if key in _REPEATED and value and not any(name.startswith("-") for name in value):
        return " ".join(f"{OWN_FLAGS[key]} {_quoted(name)}" for name in value)
    if isinstance(value, dict):
        value = [f"{old}={new}" for old, new in value.items()]
    if isinstance(value, list | tuple):
        row = io.StringIO()
        csv.writer(row, lineterminator="").writerow(value)
        value = row.getvalue()
    words = {meaning: word for word, meaning in (_SEPARATORS | _TRUTH_VALUES).items()}
    spelt = words.get(value, value) if isinstance(value, bool | str) else value
    if key in OWN_FLAGS and key not in _REPEATED and not str(spelt).startswith("-"):
        return f"{OWN_FLAGS[key]} {_quoted(str(spelt))}"
    return f"--read {_quoted(f'{key}={spelt}')}"


def _quoted(argument: str) -> str:
    """The Command Prompt of Windows knows only double quotes."""
    quoted = shlex.quote(argument)
    if sys.platform == "win32" and quoted != argument:
        return '"{}"'.format(argument.replace('"', '""'))
    return quoted
