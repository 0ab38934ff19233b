"""Names broken into lines, and the boxes that hold them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

FONT_SIZE = 15
LINE_HEIGHT = 16
_SHORT_LINE = 13  # characters
_LONGEST_NAME = 75
_PADDING = (16, 12)
_NARROWEST = 42
_GAP = r"\s_,;/+|"
_WORD = re.compile(rf"((?:[\d.]+ )?[^{_GAP}]+)([{_GAP}]*)")  # a number stays with its unit
_CONTEXT = 3  # characters that stay on each side of a difference


def shortened(name: str, longest: int = 20) -> str:
    """Cut in the middle, because similar names tend to differ at their ends."""
    half = longest // 2
    return name if len(name) <= longest else f"{name[:half]}…{name[1 - half :]}"


def shortened_apart(names: Sequence[str], longest: int = 20) -> list[str]:
    """As `shortened`, but what the long names have in common goes first, so that they differ."""
    distinct = list(dict.fromkeys(names))
    if all(len(name) <= longest for name in distinct):
        return list(names)
    short = {name: name for name in distinct}
    alike = [[name for name in distinct if len(name) > longest]]
    for cut in (_without_common_words, _without_common_words, _without_common_ends):
        for group in alike:
            short.update(zip(group, (shortened(n, longest) for n in cut(group)), strict=True))
        groups: dict[str, list[str]] = {}
        for name, label in short.items():
            groups.setdefault(label, []).append(name)
        alike = [group for group in groups.values() if len(group) > 1]
    for name in (name for group in alike for name in group):
        short[name] = name
    return [short[name] for name in names]


def _without_common_words(names: list[str]) -> list[str]:
    split = [_WORD.findall(name) for name in names]
    common = set.intersection(*({word for word, _ in words} for words in split))
    left = ("".join("…" if w in common else w + gap for w, gap in words) for words in split)
    labels = [re.sub(rf"[{_GAP}]*…+", "…", label) for label in left]
    return [label if label.strip("…") else name for name, label in zip(names, labels, strict=True)]


def _without_common_ends(names: list[str]) -> list[str]:
    head = _needless_start(names)
    tail = _needless_start([name[head:][::-1] for name in names])
    return ["…" * (head > 0) + name[head : len(name) - tail] + "…" * (tail > 0) for name in names]


def _needless_start(names: list[str]) -> int:
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    return max(len(list(alike)) - _CONTEXT, 0)


def printable(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def wrap(name: str) -> list[str]:
    """About three lines at most, broken after separators where there are any."""
    name = shortened(printable(name), _LONGEST_NAME)
    limit = max(_SHORT_LINE, math.ceil(len(name) / 3) + 2)
    lines = [""]
    for word in re.findall(rf"[^ _/-]{{1,{limit + 3}}}[ _/-]?|.", name):
        if lines[-1] and len(lines[-1] + word.rstrip()) > limit:
            lines.append("")
        lines[-1] += word
    return [line.strip() for line in lines]


def text_width(text: str, size: float = FONT_SIZE) -> float:
    """An estimate for Helvetica, so that a picture does not depend on the installed fonts."""
    return size * sum(_character_width(character) for character in text)


def _character_width(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF" or character in "MW@%→…":
        return 1.0
    if character in "iljtfrI .,:;'|!()[]/-":
        return 0.3
    if character in "mw":
        return 0.82
    return 0.7 if character.isupper() else 0.56


def half_sizes(names: Sequence[str]) -> np.ndarray:
    """Half the width and half the height of each name's box."""
    sizes = [
        (
            max(_NARROWEST, max(map(text_width, lines)) + _PADDING[0]),
            len(lines) * LINE_HEIGHT + _PADDING[1],
        )
        for lines in map(wrap, names)
    ]
    return np.array(sizes) / 2
