"""What the loops and the shared causes of a fitted block cost, before any data."""

import math

from gnies_core.compiled import inlined, subroutine
from gnies_core.support.model.records import CURVE_TERMS, CURVES, PARENTS, Block, Model

# The prior on the correlations of the noise is their determinant to a power (Lewandowski,
# Kurowicka and Joe 2009). A shared cause is the product of two effects, so it is mostly weaker than
# an arrow: the power is high, and weak ones are likelier by these log odds. For a share, it is 1.
_POWER, _WEAK_ODDS, _STRONG = 8.0, 0.8, 0.2
# Whatever acts on an unmeasured cause acts on both of its partners. Log odds, for each such parent.
_COMMON_PARENT_ODDS = 2.5


@subroutine
def log_prior_of_member(model: Model, block: Block, m: int, observations: float) -> float:
    """Each member pays for its parents on loops, and for half of each of its shared causes."""
    price = model.priors.edge_price + _occam(observations)
    total = -price * (block.looped[m] + 0.5 * block.partner_counts[m])
    total += _log_prior_of_sharing(block, m, observations) - _price_of_mimicry(model, block, m)
    for t in range(block.families.ends[m, PARENTS]):
        total += _COMMON_PARENT_ODDS * _acts_on_partner(block, m, block.families.terms[m, t])
    return total


@subroutine
def _log_prior_of_sharing(block: Block, m: int, observations: float) -> float:
    """Of its correlations with the earlier members. Few rows leave more of them to the prior."""
    earlier, size = 0, math.log(block.families.noise_ratio[m, 0])
    for partner in block.partners[m, : block.partner_counts[m]]:
        earlier += partner < m
    kept = observations / (observations + 2 * _POWER)
    weak = earlier * (_WEAK_ODDS + 0.5 * math.log(kept)) - (_POWER * kept - 1) * size
    return math.log((1 - _STRONG) * math.exp(weak) + _STRONG) - size


@subroutine
def _acts_on_partner(block: Block, m: int, parent: int) -> bool:
    """On one that comes before member ``m``, so that each pair counts once."""
    found, families = False, block.families
    for partner in block.partners[m, : block.partner_counts[m]]:
        for t in range(families.ends[partner, PARENTS] if partner < m else 0):
            found |= families.terms[partner, t] == parent
    return found


@subroutine
def _price_of_mimicry(model: Model, block: Block, m: int) -> float:
    """Through a parent that is also a partner or on a loop, a member could borrow its curves."""
    total, ends, priors = 0.0, block.families.ends, model.priors
    for t in range(ends[m, PARENTS]):
        parent = block.places[m, t]
        is_partner = are_partners(block, m, parent)
        is_looped = t >= ends[m, PARENTS] - block.looped[m]
        total += priors.overlap_price * is_partner
        if (is_partner or is_looped) and ends[parent, CURVES] > ends[parent, PARENTS]:
            total += priors.curve_price + CURVE_TERMS * _occam(model.rows)
    return total


@inlined
def _occam(observations: float) -> float:
    """What integrating out one more slope costs a family, near enough."""
    return 0.5 * math.log1p(observations) + 0.5


@inlined
def are_partners(block: Block, m: int, other: int) -> bool:
    found = False
    for partner in block.partners[m, : block.partner_counts[m]]:
        found |= partner == other
    return found
