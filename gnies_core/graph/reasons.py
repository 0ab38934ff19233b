"""Why each arrow of an I-CPDAG points the way it does."""

from collections.abc import Collection
from itertools import permutations
from typing import NamedTuple

import numpy as np

Arrow = tuple[int, int]


class Reason(NamedTuple):
    """For a → b, the rule and the other variables that it names.

    ================  ==============================================================
    collider (c)      c → b, and c is not adjacent to a
    target (t)        t is a or b
    knowledge         the user required a → b or ruled out b → a
    meek 1 (c)        c → a, and c is not adjacent to b
    meek 2 (c)        a → c → b
    meek 3 (c, d)     c → b ← d; a is adjacent to both, and they are not to each other
    meek 4 (c, d)     d → c → b; a is adjacent to both, and d is not to b
    ================  ==============================================================
    """

    rule: str
    witnesses: tuple[int, ...] = ()


def explain_arrows(
    icpdag: np.ndarray, targets: Collection[int], known: np.ndarray
) -> dict[Arrow, Reason]:
    """A reason for every arrow, resting only on arrows that come before it in the answer.

    ``known[a, b]`` says that knowledge rules out b → a. What the data settle is put down to them.
    """
    linked = (icpdag != 0) | (icpdag.T != 0)
    final = (icpdag != 0) & (icpdag.T == 0)
    arrows: list[Arrow] = [(a, b) for a, b in np.argwhere(final).tolist()]
    reasons = {}
    for a, b in arrows:
        rivals = [c for c in np.flatnonzero(final[:, b] & ~linked[a]).tolist() if c != a]
        if rivals:
            reasons[a, b] = Reason("collider", (rivals[0],))
        elif b in targets or a in targets:
            reasons[a, b] = Reason("target", (b if b in targets else a,))
    _propagate(arrows, linked, reasons)
    reasons |= {a: Reason("knowledge") for a in arrows if a not in reasons and known[a]}
    _propagate(arrows, linked, reasons)
    return reasons | {arrow: Reason("knowledge") for arrow in arrows if arrow not in reasons}


def _propagate(arrows: list[Arrow], linked: np.ndarray, reasons: dict[Arrow, Reason]) -> None:
    """Meek's rules in rounds, so that each arrow gets its shortest derivation."""
    while True:
        settled = np.zeros_like(linked)
        for arrow in reasons:
            settled[arrow] = True
        waiting = (arrow for arrow in arrows if arrow not in reasons)
        found = {arrow: why for arrow in waiting if (why := _meek_rule(*arrow, settled, linked))}
        if not found:
            return
        reasons |= found


def _meek_rule(a: int, b: int, settled: np.ndarray, linked: np.ndarray) -> Reason | None:
    for c in np.flatnonzero(settled[:, a] & ~linked[b]).tolist():
        return Reason("meek 1", (c,))
    for c in np.flatnonzero(settled[a] & settled[:, b]).tolist():
        return Reason("meek 2", (c,))
    neighbours = [c for c in np.flatnonzero(linked[a]).tolist() if c != b]
    for c, d in permutations(neighbours, 2):
        if settled[c, b] and settled[d, b] and not linked[c, d]:
            return Reason("meek 3", (c, d))
        if settled[c, b] and settled[d, c] and not linked[d, b]:
            return Reason("meek 4", (c, d))
    return None
