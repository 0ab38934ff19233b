"""Matching the entries of a sample sheet with the names of files, wells or samples."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence

from gnies_core.reading.formats.spelling import fold

Tokens = tuple[str, ...]

_SUFFIXES = re.compile(
    r"(?:\.(?:fcs|lmd|csv|tsv|txt|xlsx?|gz|zip|raw|d|wiff|mzx?ml|cdf|bam|cel|fastq|fq|h5ad))+$",
    re.IGNORECASE,
)
_TOKEN = re.compile(r"[^\W\d_]+|\d+|\+")
_MOST_TOKENS = 24


def match(entries: Sequence[str], names: Sequence[str]) -> list[int]:
    """For each name the position of its entry, or -1. The entries are all different.

    Exact matches come first, and an entry that has one is not offered to looser ones. Where two
    entries fit equally well, neither is taken.
    """
    found = [-1] * len(names)
    keys: list[Callable[[str], Hashable]] = [str, fold, _tokens, _base_tokens]
    for key in keys:
        known = _unambiguous({k: key(entries[k]) for k in _free(entries, found)})
        found = [
            known.get(key(name), -1) if k < 0 and name and known else k
            for k, name in zip(found, names, strict=True)
        ]
    free = {k: _tokens(entries[k]) for k in _free(entries, found)}
    lacking = {n: _tokens(name) for n, name in enumerate(names) if found[n] < 0 and free}
    for n, k in _longest_inside(lacking, free).items():
        found[n] = k
        del lacking[n]
    inside = _longest_inside({k: free[k] for k in _free(entries, found)}, lacking)
    for n, k in _unambiguous(inside).items():
        found[n] = k
    return found


def match_by_number(entries: Sequence[str], names: Sequence[str]) -> list[int]:
    """As `match`, for entries 1, 2, 3 and names that end in them, as ``A1 Spleen 1.fcs`` does."""
    known = _unambiguous({k: _tokens(own) for k, own in enumerate(entries) if own.isdigit()})
    endings = _unambiguous({n: _tokens(name)[-1:] for n, name in enumerate(names)})
    found = {n: known[ending] for ending, n in endings.items() if ending in known}
    return [found.get(n, -1) for n in range(len(names))]


def _free(entries: Sequence[str], found: list[int]) -> list[int]:
    taken = set(found)
    return [k for k, entry in enumerate(entries) if entry and k not in taken]


def _unambiguous(keys: dict) -> dict:
    times = Counter(keys.values())
    return {key: k for k, key in keys.items() if times[key] == 1 and key != ()}


def _tokens(name: str) -> Tokens:
    """The same for ``A01.fcs`` and ``a-1``, and for ``1a`` as R's ``X1a``."""
    bare = re.sub(r"^X(?=\d+\D)", "", _SUFFIXES.sub("", name)).casefold()
    return tuple(token.lstrip("0") or "0" for token in _TOKEN.findall(bare))


def _base_tokens(path: str) -> Tokens:
    return _tokens(re.split(r"[\\/]", path)[-1])


def _longest_inside(wholes: dict[int, Tokens], parts: dict[int, Tokens]) -> dict[int, int]:
    """``A3`` is inside ``RFP_Well_A3``. A bare number is inside too many names to count."""
    known = _unambiguous({k: own for k, own in parts.items() if not "".join(own).isdigit()})
    found: dict[int, int] = {}
    for n, whole in wholes.items() if known else ():
        for length in range(min(len(whole), _MOST_TOKENS), 0, -1):
            runs = (whole[start : start + length] for start in range(len(whole) - length + 1))
            if fitting := {known[run] for run in runs if run in known}:
                found |= {n: fitting.pop()} if len(fitting) == 1 else {}
                break
    return found
