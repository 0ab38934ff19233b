"""Whether the rows of one replicate are repeated readings, or mice in a cage or visits."""

import numpy as np

from gnies_core.data.nouns import noun_in
from gnies_core.data.replicates import MOST_REPEATS
from gnies_core.reading.choices import WITHOUT_NUMBER, Choices
from gnies_core.reading.design.replicates.likeness import (
    Rows,
    differ_widely,
    sample_codes,
    vary_together,
)
from gnies_core.reading.formats.cells import distinct
from gnies_core.reading.remarks import Remarks
from gnies_core.reading.tables import names


def are_technical(
    rows: Rows, defining: str, codes: np.ndarray, choices: Choices, remarks: Remarks
) -> bool | None:
    """None where nothing speaks against it, so that their number and likeness decide."""
    used, name = rows.conditions >= 0, names.plain(defining.removesuffix(" (sample sheet)"))
    samples = distinct(sample_codes(codes, rows.conditions)[used])[1]
    if choices.technical_repeats is not None:
        return choices.technical_repeats
    if not 2 <= np.median(np.bincount(samples)) <= MOST_REPEATS or WITHOUT_NUMBER in defining:
        return None
    others = [names.plain(c.name) for c in rows.pool.columns[:40] if c not in rows.variables]
    is_group = any(names.ANIMAL.fullmatch(other) for other in others if other != name)
    if names.HOUSING.fullmatch(name) or is_group:
        return False
    if any(map(names.REPLICATE.search, others)) or defining in rows.pool.tables[0].stated:
        return None
    signs = [bool(names.VISITOR.fullmatch(name)), vary_together(rows, codes)]
    if not any(signs):
        return None
    remarks.ask(
        f"The rows of one {noun_in(defining) or 'replicate'} were taken as separate visits or "
        "samples, so links are learnt from how they differ.",
        {
            "That is right": {"technical_repeats": False},
            "They are technical repeats: average them": {"technical_repeats": True},
        },
        settled=all(signs) or differ_widely(rows, codes) or None,
    )
    return False
