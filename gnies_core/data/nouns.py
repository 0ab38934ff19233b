"""What a column of labels counts, in its own word: ``Mouse ID`` counts mice."""

import re

from gnies_core.wording import quote

ANIMALS = (
    "mouse|rat|animal|fish|fly|pig|piglet|monkey|macaque|rabbit|embryo|plant|cow|calf|sheep|lamb"
    "|goat|dog|horse|bird|chick|worm|larva|pup|hamster|ferret"
)
PEOPLE = "donor|subject|patient|participant|volunteer|individual|person|child|infant"
SAMPLES = "sample|specimen|biosample|file|library|culture|organoid|dish|coverslip"
HOUSING = "cage|litter|tank|pen|pot|family|colony|clutch|nest|herd|household"
BATCHES = "batch|plate|experiment|run|cohort|block"

_NOUN = re.compile(
    rf"\b({ANIMALS}|{PEOPLE}|{SAMPLES}|{HOUSING}|{BATCHES}|replicate|well|cell)(?:id|no|nr|s)?\b"
)
_PLURALS = {"mouse": "mice", "fish": "fish", "sheep": "sheep", "calf": "calves"}
_PLURALS |= {"larva": "larvae", "person": "people", "child": "children"}


def noun_in(column: str) -> str | None:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W\d_]", " ", column).casefold()
    return found[1] if (found := _NOUN.search(words.replace("mice", "mouse"))) else None


def counted(number: int, noun: str) -> str:
    if number == 1:
        return f"1 {noun}"
    plural = re.sub("y$", "ie", noun) + "es" * noun.endswith(("sh", "ch"))
    return f"{number:,} {_PLURALS.get(noun, plural.removesuffix('s') + 's')}"


def counted_labels(number: int, column: str | None) -> str:
    """``8 cages``; or ``8 values of 'Line'``, where the name holds no noun that is known."""
    noun = noun_in(column) if column else "replicate"
    return counted(number, noun) if noun else f"{counted(number, 'value')} of {quote(column)}"
