"""Typed access to JSON that may be damaged."""

import math
from collections.abc import Callable, Collection
from typing import Any, NoReturn, TypeVar

T = TypeVar("T")


class Entry:
    """A value and its place in the document. Every method raises ValueError naming that place."""

    def __init__(self, value: Any, place: str = "") -> None:
        self.value, self.place = value, place

    def __getitem__(self, key: str) -> "Entry":
        place = f"{self.place}.{key}".lstrip(".")
        if key not in self.mapping():
            raise ValueError(f"{place} is missing")
        return Entry(self.value[key], place)

    def get(self, key: str, default: Any = None) -> "Entry":
        """For a key that early files lack."""
        return self[key] if key in self.mapping() else Entry(default)

    def items(self, length: int | None = None) -> list["Entry"]:
        if not isinstance(self.value, list) or length not in (None, len(self.value)):
            self.refuse("a list" if length is None else f"a list of {length}")
        return [Entry(item, f"{self.place}[{k}]") for k, item in enumerate(self.value)]

    def each(self, read: Callable[["Entry"], T], length: int | None = None) -> list[T]:
        return list(map(read, self.items(length)))

    def optional(self, read: Callable[["Entry"], T]) -> T | None:
        return None if self.value is None else read(self)

    def mapping(self) -> dict[str, Any]:
        return self.value if isinstance(self.value, dict) else self.refuse("an object")

    def text(self) -> str:
        return self.value if isinstance(self.value, str) else self.refuse("text")

    def texts(self) -> list[str]:
        return self.each(Entry.text)

    def one_of(self, words: Collection[str]) -> str:
        return self.value if self.text() in words else self.refuse(f"one of {', '.join(words)}")

    def flag(self) -> bool:
        return self.value if isinstance(self.value, bool) else self.refuse("true or false")

    def number(self) -> float:
        if type(self.value) not in (int, float) or not math.isfinite(self.value):
            self.refuse("a number")
        return float(self.value)

    def positive(self) -> float:
        return self.number() if self.number() > 0 else self.refuse("above 0")

    def share(self) -> float:
        return self.number() if 0 <= self.number() <= 1 else self.refuse("from 0 to 1")

    def integer(self) -> int:
        if type(self.value) is not int or abs(self.value) >= 2**63:
            self.refuse("a whole number")
        return self.value

    def whole(self, below: float = math.inf) -> int:
        if type(self.value) is not int or not 0 <= self.value < below:
            self.refuse("a whole number" + ("" if below == math.inf else f" below {below}"))
        return self.value

    def refuse(self, expected: str) -> NoReturn:
        raise ValueError(f"{self.place or 'the document'} is not {expected}")
