"""Whether names are those of samples, of groups or of genes."""

import re
from collections import Counter, defaultdict
from itertools import pairwise

from gnies_core.reading.tables import names

_FEWEST = 4
_SAMPLE_NAME = re.compile(
    r"(?:.* )?(?:sample|gsm|srr|err|run|mouse|rat|animal|patient|subject|donor|rep|replicate)"
    r" ?\d+(?: .*)?|tcga .*|rep(?:licate)? [a-z]|[acgt]{12,}(?: \d+)?"
    r"|.*\d (?:sorted )?(?:bam|cel|raw|mz ml|mzml|fcs|fastq|rcc|wiff|cdf)(?: .*)?"
)
_FEATURE_ID = re.compile(
    r"ENS[A-Z]*[GTP]\d{6,}.*|[NX][MRP]_\d+.*|\S+_[as]t|ILMN_\d+|cg\d{8}|HMDB\d+|FBgn\d+"
    r"|AT\dG\d{5}.*|(?:\w{3}-)?(?:miR|let)-\d.*|\w+_(?:HUMAN|MOUSE|RAT|YEAST)"
)
_DOSE = re.compile(r"[\d.,]+ ?(?:[munpµμ]M|[munpµμ]?g/(?:m[lL]|kg)|Gy)")
_TIME = r"(?:sec|min|hr|hour|day|wk|week|month|year|time|visit)s?"
_STEP = re.compile(
    rf"-?[\d.]+(?:[ _]?(?:{_TIME}|[shd]))?|{_TIME}[ _.]?\d+|\d+:\d\d(?::\d\d)?", re.IGNORECASE
)
_WILD_TYPE = re.compile(r"WT|Wt$")
_NUMBER = re.compile(r"(\d{1,9})\D*$")


def named_as_samples(headers: list[str]) -> bool:
    """``Sample 1``, ``GSM1234`` or ``ko_rep2``: no variable is called so."""
    found = sum(bool(_SAMPLE_NAME.fullmatch(names.plain(header))) for header in headers)
    return found >= max(_FEWEST, 0.8 * len(headers)) or found == len(headers) > 1


def named_as_groups(headers: list[str]) -> bool:
    """``Control, Drug A``, ``WT_a, WT_b, KO_a`` or ``1 µM, 10 µM``.

    A lone ``wt`` is a weight, and a lone ``Wt1`` a gene.
    """
    stems = list(map(names.plain, names.stems(headers)))
    has_control = any(
        names.CONTROL_GROUP.fullmatch(own)
        and (own != "wt" or stems.count(own) > 1 or _WILD_TYPE.search(name))
        for name, own in zip(headers, stems, strict=True)
    )
    doses = sum(bool(_DOSE.fullmatch(header)) for header in headers)
    return len(headers) > 1 and (has_control or doses >= max(2, len(headers) - 1))


def named_as_features(labels: list[str]) -> bool:
    """By the numbers that databases give to genes, proteins and metabolites."""
    return sum(bool(_FEATURE_ID.fullmatch(label)) for label in labels) >= 0.8 * len(labels)


def numbered_in_groups(headers: list[str]) -> bool:
    """``x1 x2 x3 y1 y2 y3``, where the count restarts or goes on; not ``CD3 CD4 CD8 IL2 IL4``."""
    groups = defaultdict(list)
    for header in headers:
        if (stem := names.stem(header)) != header and (
            number := _NUMBER.search(header[len(stem) :])
        ):
            groups[stem].append(int(number[1]))
    numbers = [n for own in groups.values() if len(own) > 1 for n in own]
    if len(groups) < 2 or len(numbers) < max(_FEWEST, 0.9 * len(headers)):
        return False
    restarts = all(min(own) <= 1 for own in groups.values())
    return restarts or len(set(numbers)) > 0.8 * (max(numbers) - min(numbers) + 1)


def named_as_replicates(headers: list[str]) -> bool:
    """``a, a, a, b, b, b``, or groups of which one is a control: ``m1_wt, m2_wt, m3_ko, m4_ko``."""
    changes = sum(first != second for first, second in pairwise(headers))
    if 1 < changes + 1 == len(set(headers)) <= len(headers) / 3:
        return True
    stems = Counter(names.stems(headers))
    return len(stems) > 1 and min(stems.values()) > 1 and any(map(names.is_control, stems))


def name_the_columns(labels: list[str], headers: list[str]) -> bool:
    """As in a screen, where the row ``KO_Stat1`` goes with the column ``Stat1``."""
    known = {own.casefold() for own in headers if len(own) > 1 and not own.isdigit()}
    parts = {part for own in map(str.casefold, labels) for part in (own, *re.split(r"[\s_]+", own))}
    return len(known & parts) * 2 > min(len(labels), len(headers))


def named_as_steps(headers: list[str]) -> bool:
    """``Day 1, Day 3, Day 7``, ``0:05:00, 0:10:00`` or ``0, 2, 4``, after at most one baseline."""
    found = sum(bool(_STEP.fullmatch(header)) for header in headers)
    return found >= max(3, len(headers) - 1)


def is_control_group(header: str) -> bool:
    """``WT58`` and ``wt`` may be weights."""
    name = names.plain(names.stem(header))
    return bool(names.CONTROL_GROUP.fullmatch(name)) and (name != "wt" or header == "WT")


def shape(name: str) -> str:
    """The same for ``K3_vehicle`` and ``K21_drug``."""
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d_]+", "a", name))
