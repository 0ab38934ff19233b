"""The prior on how open a system is. The graph itself teaches it, as it gains loops or partners."""

import math
from typing import NamedTuple

from gnies_core.compiled import subroutine


class Openness(NamedTuple):
    """Beta priors, as counts of imagined cases."""

    shared: float = 6.0  # links that are a shared cause
    direct: float = 2.0  # links that are an arrow
    looped: float = 1.0  # for the factor that each variable on a loop costs
    unlooped: float = 3.0
    closed: float = 20.0  # how many times likelier it is that there is no shared cause at all


@subroutine
def log_prior(openness: Openness, arrows: int, shared: int, looped: int) -> float:
    """Up to a constant. The links themselves are paid for in the evidence."""
    links = _log_beta(openness.shared + shared, openness.direct + arrows)
    links += math.log(openness.closed) * (shared == 0)
    return links + _log_beta(openness.looped + looped, openness.unlooped)


@subroutine
def _log_beta(a: float, b: float) -> float:
    return math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
