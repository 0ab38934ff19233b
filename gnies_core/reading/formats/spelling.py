"""What the text of one cell means."""

import re
import unicodedata
from enum import IntEnum


class Kind(IntEnum):
    EMPTY = 0
    MISSING = 1  # a usual spelling of "no value"
    FLAG = 2  # a reading outside the instrument's range, such as <0.01, or an unclear one
    NUMBER = 3
    TEXT = 4
    DATE = 5  # or a time of day


SWAP_MARKS = str.maketrans(",.", ".,")
PLAIN_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
# A minus after the digits, or brackets for one. "(1)" is more often a footnote.
SIGN_AS_IN_ACCOUNTS = re.compile(r"([\d.,' ]*\d) ?[-−]|\(([\d.,' ]*[.,]\d+)\)")

_PLAIN = re.compile(PLAIN_NUMBER)
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([, '])[0-9]{3}(?:\1[0-9]{3})*(?:\.[0-9]*)?")
_TYPOGRAPHY = str.maketrans("−–‐‑－＋．，’０１２３４５６７８９", "-----+.,'0123456789")
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\u200e\u200f\ufeff]")
_KINDS = re.compile(
    r"(?P<MISSING>n[./]?[ad]\.?|-?nan|<na>|nat|null|none|nil|missing|undetermined|undet\.?"
    r"|undefined|not (?:detected|determined|available|measured)|no (?:ct|cq|data|value)"
    r"|n/f|no peak|-?1[.,]#(?:qnan|ind)0*"
    r"|[-–—]+|\.|\?+|\*+|err:\d+|#(?:n/a|nv|name\??|[^\W\d][\w/¡¿ ]*[!?]|#+)|#¡\w+(?:/0)?!)"
    r"|(?P<FLAG>[<>≤≥]=? ?(?:[-+−]?[\d.,]+(?:e[-+]?\d+)?|[a-z]{2,4})|[-+−]?(?:inf|infinity|∞)"
    r"|ovrflw|over(?:flow)?|under(?:flow)?|#?sat(?:urated)?|oor ?[<>]?|b(?:dl|ql|lq|loq|ld)"
    r"|[lu]?lo[dq]|range\??|error)"
    r"|(?P<DATE>(?:\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}|\d{1,4}[-/ ][a-z]{3,9}\.?[-/ ]\d{2,4}"
    r"|[a-z]{3,9}\.? \d{1,2},? \d{4})(?:[ t,]+\d{1,2}:\d\d.*)?|\d+:\d\d(?::\d\d)?(?:[.,]\d+)?"
    r"(?: ?[ap]m)?)",
    re.IGNORECASE,
)


def tidy(text: str) -> str:
    """Without stray spaces and invisible characters, and with accents composed."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def fold(name: str) -> str:
    """The same for names that differ only in letter case, spaces or Unicode form."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def kind_of(word: str) -> Kind:
    """For tidy text that is not a number."""
    match = _KINDS.fullmatch(word)
    if match:
        return Kind[str(match.lastgroup)]
    return Kind.FLAG if is_number(word) else Kind.TEXT  # with the wrong decimal mark


def parse_number(word: str, decimal_comma: bool) -> float | None:
    """The finite number that tidy text spells, with any thousands separators or percent sign."""
    if word[:1].isalpha():
        return None
    if word.startswith(("'", '="')):  # how programs keep Excel from reformatting a number
        word = word.strip("'=\"")
    word = word.removesuffix("%").rstrip()
    if not word.isascii():
        word = word.translate(_TYPOGRAPHY)
    if decimal_comma:
        word = word.translate(SWAP_MARKS)
    if signed := SIGN_AS_IN_ACCOUNTS.fullmatch(word):
        word = f"-{signed[1] or signed[2]}"
    elif word.endswith("+") and "." in word:  # whereas "2+" is a grade
        word = word[:-1]
    if grouped := _GROUPED.fullmatch(word):
        word = word.replace(grouped[1], "")
    elif not _PLAIN.fullmatch(word):
        return None
    number = float(word)
    return number if abs(number) < float("inf") else None


def is_number(word: str) -> bool:
    return parse_number(word, False) is not None or parse_number(word, True) is not None
