"""Calling a large kernel from another by its address, so that it is compiled only once."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from gnies_core.compiled.source import plain

Record = TypeVar("Record")


class _Link(NamedTuple):
    callee: Callable[..., Any]
    arguments: tuple[Any, ...]
    by_reference: bool  # whether the records among them are
    cell: np.ndarray  # receives the place of the machine code, before any caller's can run


_links: dict[int, _Link] = {}
unlinked: set[int] = set()  # the addresses whose cells are still empty


def by_reference(record: Record) -> Record:
    """For a kernel to hand a large record to its subroutines, which would each copy all of it.

    Call it once, at the kernel's start. The result has the record's fields, and nothing else.
    """
    return record


def address_of(callee: Callable[..., Any], *arguments: Any, by_reference: bool = False) -> int:
    """What `call_at` needs to call a kernel with arguments of these types.

    Hand it to the calling kernel as an argument or in a record, never in an array.
    """
    cell = np.zeros(1, np.int64)
    _links[cell.ctypes.data] = _Link(callee, arguments, by_reference, cell)
    unlinked.add(cell.ctypes.data)
    return cell.ctypes.data


def call_at(address: int, arguments: tuple[Any, ...]) -> float:
    """Call a kernel that returns a float, with a tuple of the types given to `address_of`.

    A plain call copies the callee into every caller above it and optimises each copy, which
    takes minutes for a large callee.
    """
    return plain(_links[address].callee)(*arguments)


def link_all_in(value: Any, entry_point: Callable[..., int]) -> None:
    """Only the addresses in ``value``, so that no kernel waits for the callee of another."""
    if isinstance(value, tuple):
        for part in value:
            link_all_in(part, entry_point)
    elif isinstance(value, int) and value in unlinked:
        link = _links[value]
        link.cell[0] = entry_point(link.callee, link.arguments, link.by_reference)
        unlinked.discard(value)
