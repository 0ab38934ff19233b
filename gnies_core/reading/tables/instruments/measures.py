"""Tables of proteins or genes with a block of columns for each measure, as MaxQuant writes."""

import re

import numpy as np

from gnies_core.errors import DataError
from gnies_core.reading.formats.table import Context
from gnies_core.reading.methods import EXCLUDED
from gnies_core.reading.tables import names
from gnies_core.reading.tables.instruments.profiles import (
    MEASURES,
    NOT_FEATURES,
    NOT_MEASURES,
    PART_OF_A_SAMPLE,
    ZERO_IS_A_GAP,
)
from gnies_core.wording import count, listing, quote

_FEWEST_SAMPLES = 4
_SPELLINGS = {names.plain(measure.lower()): measure for measure in (*MEASURES, *NOT_MEASURES)}
# Any punctuation between the words, since R and pandas rewrite it.
_ANY = "|".join(key.replace(" ", r"[\W_]+") for key in sorted(_SPELLINGS, key=len, reverse=True))
_FIRST = re.compile(rf"(?P<measure>{_ANY})[\W_]+(?P<sample>.+)", re.IGNORECASE)
_LAST = re.compile(rf"(?P<sample>.+?)[\W_]+(?P<measure>{_ANY})\W*", re.IGNORECASE)


def blocks_of(headers: list[str]) -> dict[str, dict[int, str]]:
    """For each measure, the best first: its columns, and the sample in each."""
    blocks: dict[str, dict[int, str]] = {measure: {} for measure in MEASURES}
    for j, header in enumerate(headers):
        if found := _FIRST.fullmatch(header) or _LAST.fullmatch(header):
            measure = _SPELLINGS.get(names.plain(found["measure"].lower()))
            if measure in blocks and not names.ANNOTATION.fullmatch(names.plain(found["sample"])):
                blocks[measure][j] = found["sample"]
    blocks = {measure: _whole_samples(own) for measure, own in blocks.items()}
    return {measure: own for measure, own in blocks.items() if len(own) >= _FEWEST_SAMPLES}


def _whole_samples(block: dict[int, str]) -> dict[int, str]:
    wholes = set(block.values())
    parts = {j: PART_OF_A_SAMPLE.fullmatch(sample) for j, sample in block.items()}
    unwanted = {j for j, part in parts.items() if part and (part[1] or part[2]) in wholes}
    totals = {*"LMH", "1", "2", "3"} if unwanted else set()  # of those parts, over all samples
    return {j: own for j, own in block.items() if j not in unwanted and own not in totals}


def one_measure(cells: np.ndarray, label: int, context: Context) -> np.ndarray:
    """The column of names and one block, under the samples' names. ``cells[0]`` is the header."""
    vocabulary, wanted = context.vocabulary, context.choices.measure
    headers = vocabulary.texts(cells[0])
    blocks = blocks_of(headers)
    fitting = [name for name in blocks if wanted is None or name.lower() == wanted.lower()]
    if not fitting:
        raise DataError(f"There is no measure {quote(wanted)}. Choose among {listing(blocks)}.")
    measure, block = fitting[0], blocks[fitting[0]]
    context.remarks.ask(
        f"The values were taken from the {len(block)} columns of {quote(measure)}, leaving out "
        f"{count(sum(map(bool, headers)) - len(block) - 1, 'other column')}.",
        {f"Use {quote(name)}": {"measure": name} for name in [measure, *blocks]},
        settled=wanted or len(blocks) == 1 or None,
    )
    is_remark = np.char.startswith(vocabulary.texts(cells[:, 0]), "#!")  # of Perseus
    chosen = cells[~_decoys(cells, headers, context) & ~is_remark][:, [label, *block]]
    chosen[0, 1:] = list(map(vocabulary.word, block.values()))
    zeros = chosen[1:, 1:] == 0
    if ZERO_IS_A_GAP.search(measure) and zeros.any() and context.choices.missing_codes is not False:
        chosen[1:, 1:][zeros] = vocabulary.word("not detected")
        times = count(zeros.sum(), "value")
        context.remarks.note(f"An intensity of 0 was taken as not detected, which affects {times}.")
    return chosen


def _decoys(cells: np.ndarray, headers: list[str], context: Context) -> np.ndarray:
    marks = [j for j, header in enumerate(headers) if NOT_FEATURES.fullmatch(names.plain(header))]
    plus = np.array(context.vocabulary.word("+")).view(np.int64)
    marked = (cells[:, marks].view(np.int64) == plus).any(axis=1)
    marked &= context.choices.exclusions is not False
    if marked.any():
        where = listing(headers[j] for j in marks)
        context.remarks.note(f"{EXCLUDED}{count(marked.sum(), 'protein')}, as marked in {where}.")
    return marked
