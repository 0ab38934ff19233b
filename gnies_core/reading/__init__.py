"""The one reader behind `read_dataset`, the command line and the app.

Files become tables (`loading`), whose columns are matched by name (`column_pool`), divided into
conditions and variables (`proposal`) and copied into a data set (`to_dataset`).
"""

import os
from collections.abc import Iterable, Iterator
from typing import Any

from gnies_core.data.dataset import Dataset
from gnies_core.errors import DataError
from gnies_core.reading.choices import Choices
from gnies_core.reading.design.joining import pool_tables
from gnies_core.reading.design.proposal import Proposal, propose
from gnies_core.reading.design.requirements import require_within_limits
from gnies_core.reading.design.to_dataset import (
    Reading,
    assemble,
    prepare,
    with_advice,
)
from gnies_core.reading.formats.sources import Upload, gather
from gnies_core.reading.remarks import OverLimit, Remarks, Undecided
from gnies_core.reading.tables.loading import load

__all__ = ["Choices", "Reading", "Upload", "read", "read_dataset"]

_WORTH_CHECKING_FIRST_ROWS = 1 << 26  # bytes


def read_dataset(
    paths: Iterable[str | os.PathLike] | str | os.PathLike,
    condition: str | Iterable[str] | None = None,
    variables: Iterable[str] | None = None,
    replicate: str | Iterable[str] | None = None,
    *,
    factors: str | Iterable[str] | None = None,
    covariates: str | Iterable[str] | None = None,
    **choices: Any,
) -> Dataset:
    """Read tables, workbooks, FCS and other files, or zips and folders of them.

    ``condition`` names the column, or columns, that say what condition each row belongs to. By
    default each file or sheet is a condition, and in a single table the column is guessed. A
    sample sheet among the files is joined. ``variables`` names the columns to use, in order; by
    default, all measurements. ``replicate`` names the column of animals, donors or batches; by
    default it is guessed, and ``[]`` says that the rows are independent.

    ``factors`` names the columns that say what was changed, such as a drug, genotype, dose or time,
    and ``covariates`` those that are only adjusted for, such as sex, age or batch. Both are guessed
    by default, and ``[]`` declines them. They make up the result's ``design``, and the conditions
    are the combinations of the factors. ``choices`` are the other reading choices, such
    as ``transposed=True`` or ``gates=["CD3>500"]``.

    Every decision is a sentence in the result's ``notes``. Raises `DataError` with the cause and
    the fix. Degenerate columns, and more variables than a graph holds, are kept and noted; it is
    `fit` that refuses them.
    """
    chosen = {"condition": condition, "variables": variables, "replicate": replicate, **choices}
    chosen |= {"factors": factors, "covariates": covariates}
    try:
        return read(paths, Choices.from_json(chosen)).dataset
    except Undecided as error:
        ways = [
            f"  {answer}: {', '.join(f'{key}={value!r}' for key, value in changes.items())}"
            for answer, changes in error.question.answers.items()
        ]
        error.args = ("\n".join([str(error), *ways]),)
        raise


def read(files: Any, choices: Choices) -> Reading:
    """As `read_dataset`, with the questions. ``files`` are paths or `Upload`s."""
    dataset, questions = assemble(survey(files, choices))  # the files' cells are freed here
    return Reading(with_advice(prepare(dataset, choices), choices), questions)


def survey(files: Any, choices: Choices) -> Proposal:
    files = list(files) if isinstance(files, Iterator) else files
    if sum(source.size for source in gather(files, Remarks())) > _WORTH_CHECKING_FIRST_ROWS:
        _refuse_by_first_rows(files, choices)
    return propose(pool_tables(load(files, choices), choices), choices)


def _refuse_by_first_rows(files: Any, choices: Choices) -> None:
    """Too many variables or conditions mostly show in the first rows, before memory is used."""
    try:
        pool = pool_tables(load(files, choices, first_rows_only=True), choices)
        require_within_limits(propose(pool, choices), most_values=0)
    except OverLimit:
        raise
    except DataError:
        pass  # the first rows may not be enough to judge; the full reading will
