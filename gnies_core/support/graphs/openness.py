"""The prior on how open a system is. The graph itself teaches it, as it gains loops or partners."""

import math
from typing import NamedTuple

from gnies_core.compiled import subroutine


class Openness(NamedTuple):
    """Beta priors, as counts of imagined cases."""

    shared: float = 0.5  # links that are a shared cause
    direct: float = 1.5  # links that are an arrow
    looped: float = 1.0  # for the factor that each variable on a loop costs
    unlooped: float = 3.0
    favour: float = 0.8


@subroutine
def log_prior(openness: Openness, arrows: int, shared: int, looped: int) -> float:
    """Up to a constant. The links themselves are paid for in the evidence."""
    links = _log_beta(openness.shared + shared, openness.direct + arrows)
    return links + openness.favour * shared + _log_beta(openness.looped + looped, openness.unlooped)


@subroutine
def _log_beta(a: float, b: float) -> float:
    return math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
