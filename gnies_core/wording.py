"""Names and counts as they appear in notes and messages."""

from collections.abc import Iterable

_LONGEST_QUOTE = 60


def quote(name: object) -> str:
    text = str(name)
    return f"'{text[: _LONGEST_QUOTE - 1]}…'" if len(text) > _LONGEST_QUOTE else f"'{text}'"


def join(parts: Iterable[str], limit: int = 8, last: str = "and") -> str:
    """``a, b and c``; a long list ends in ``and 12 more``."""
    shown = list(parts)
    if len(shown) > limit + 1:
        shown = [*shown[:limit], f"{len(shown) - limit:,} more"]
    return f" {last} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def listing(names: Iterable[object], limit: int = 8) -> str:
    return join(map(quote, names), limit)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def named(noun: str, names: Iterable[object], limit: int = 8) -> str:
    """``column 'a'`` or ``columns 'a' and 'b'``."""
    listed = list(names)
    return f"{noun}{'' if len(listed) == 1 else 's'} {listing(listed, limit)}"
