"""What the names of conditions say: the parts of a combined treatment, and known targets."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

_PLUS = re.compile(r" \+ |(?<=[^\s+/])\+(?=[^\s+/])")  # not the plus of "CD4+ T" or "Stat1+/-"
_LOST = "ko|kd|oe|cko|knock-?out|knock-?down|crispr[ai]?|sirna|shrna|sgrna|mutant|mut|null|del"
_HITS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(.+)",
        rf"(?:{_LOST})[ _:.-]+(.+)",
        rf"(.+?)[ _:.-]*(?:{_LOST}|[-−+]/[-−]|Δ)",
        r"(?:si|sh|sg|Δ)[ _-]?(.+)",
    )
]
_BLOCKS = [
    re.compile(r"(.+?)[ _-]?i"),
    re.compile(r"(.+?)[ _-]?(?:inh|inhib|inhibitor|blocker|antagonist)\.?", re.IGNORECASE),
    re.compile(r"(?:anti|α)[ _-]?(.+)", re.IGNORECASE),
]
_SEPARATORS, _PHOSPHO = re.compile(r"[\s_.-]"), re.compile("^(phospho|p)")
_GUIDE_NUMBER = re.compile(r"(?:[ _#.-]+(?:sg|g)?|g)\d{1,2}$")


def parts_of(labels: Sequence[str], control: int) -> dict[str, np.ndarray]:
    """For labels such as ``E2+siLCoR``: whether each label holds each part.

    Empty unless some part beside the control's recurs, since only then is anything gained.
    """
    if not any("+" in label for label in labels):
        return {}
    split = [[label] if label.endswith("+") else _PLUS.split(label) for label in labels]
    uses = Counter(part for parts in split for part in set(parts))
    if all(times < 2 or part in split[control] for part, times in uses.items()):
        return {}
    untreated = set([parts[0] for parts in split if len(parts) == uses[parts[0]] == 1][:1])
    for baseline in (set(split[control]), untreated):
        rest = [frozenset(parts) - baseline for parts in split]
        if len(set(rest)) == len(rest):
            kept = [part for part in uses if part not in baseline]
            return {part: np.array([part in parts for parts in rest]) for part in kept}
    return {}


def named_targets(
    labels: Iterable[str], variables: Sequence[str]
) -> tuple[list[tuple[str, str]], list[tuple[str, str]]]:
    """The (label, variable) pairs whose names suggest a hit, and those that suggest a block."""
    exact = _unambiguous((_plain(name), name) for name in variables)
    # An inhibitor is named after the protein, and what is measured is often its active form.
    active = _unambiguous((_plain(_PHOSPHO.sub("", name)), name) for name in variables)
    hits, blocks = [], []
    for label in dict.fromkeys(labels):
        if variable := _named(label, _HITS, exact):
            hits.append((label, variable))
        elif variable := _named(label, _BLOCKS, exact | active):
            blocks.append((label, variable))
    return hits, blocks


def _named(label: str, patterns: list[re.Pattern[str]], variables: dict[str, str]) -> str | None:
    for text in (label, _GUIDE_NUMBER.sub("", label)):
        for pattern in patterns:
            if (found := pattern.fullmatch(text)) and (name := variables.get(_plain(found[1]))):
                return name
    return None


def _unambiguous(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    listed = list(pairs)
    uses = Counter(key for key, _ in listed)
    return {key: name for key, name in listed if key and uses[key] == 1}


def _plain(name: str) -> str:
    return _SEPARATORS.sub("", name).casefold()
