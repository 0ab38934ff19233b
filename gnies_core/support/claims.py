"""The links, hits and direct effects that the draws support, with their sizes."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from gnies_core.data.dataset import Dataset
from gnies_core.support.graphs.bits import unpack
from gnies_core.support.graphs.estimates import (
    EFFECT_FACTOR,
    RATIO,
    SHIFT,
    SQUARED_SHIFT,
    Estimates,
)
from gnies_core.support.graphs.probabilities import Probabilities
from gnies_core.support.model.records import EFFECTS, MEAN, SPREAD
from gnies_core.support.preparation.moments import Moments
from gnies_core.support.preparation.sources import Sources
from gnies_core.support.result import Hit, Link

_LISTED = 0.05
_TAIL, _MARGIN = 0.025, 1.96


class Sizes(NamedTuple):
    """Of claims, if they hold."""

    mean: np.ndarray
    error: np.ndarray

    def bounds(self, probability: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A 95% interval, which reaches 0 unless the claim is nearly certain."""
        low, high = self.mean - _MARGIN * self.error, self.mean + _MARGIN * self.error
        doubtful = probability < 1 - _TAIL
        return np.where(doubtful & (low > 0), 0, low), np.where(doubtful & (high < 0), 0, high)


def _sizes(*tables: np.ndarray) -> Sizes:
    """Over all the draws that are not 0."""
    count = np.maximum(sum(np.count_nonzero(table, axis=0) for table in tables), 1)
    mean = sum(table.sum(axis=0, dtype=float) for table in tables) / count
    squares = sum(np.einsum("dij,dij->ij", table, table, dtype=float) for table in tables) / count
    return Sizes(mean, np.sqrt(np.maximum(squares - mean**2, 0)))


def link_sizes(estimates: Estimates) -> Sizes:
    """Of each arrow. Where it is rarely drawn, that of the link in whatever form it takes."""
    effects = estimates.effects
    own = _sizes(effects)
    every = _sizes(effects, effects.transpose(0, 2, 1), estimates.covariances)
    is_common = np.count_nonzero(effects, axis=0) >= 0.75 * len(effects)
    return Sizes(*(np.where(is_common, *pair) for pair in zip(own, every, strict=True)))


def list_links(
    found: Probabilities, sizes: Sizes, curved: np.ndarray, names: list[str]
) -> list[Link]:
    links, (low, high) = [], sizes.bounds(found.links)
    for i, j in np.argwhere(np.triu(found.links) >= _LISTED):
        i, j = (j, i) if found.arrows[j, i] > found.arrows[i, j] + 1e-9 else (i, j)
        links.append(
            Link(
                names[i],
                names[j],
                probability=float(found.links[i, j]),
                direction=float(found.arrows[i, j]),
                strength=float(sizes.mean[i, j]),
                low=float(low[i, j]),
                high=float(high[i, j]),
                curved=bool(curved[i, j]),
                reverse=float(found.arrows[j, i]),
                shared=float(found.shared[i, j]),
            )
        )
    return sorted(links, key=lambda link: (-round(link.probability, 2), -abs(link.strength)))


class Direct(NamedTuple):
    """What the design did directly. Sizes are in SD."""

    probability: np.ndarray  # (terms, variables)
    sizes: Sizes  # (terms, variables)
    targets: np.ndarray  # (the data's conditions, variables)
    shifts: np.ndarray  # likewise


def direct_effects(
    graphs: np.ndarray, words: int, estimates: Estimates, sources: Sources, control: int
) -> Direct:
    hit, size = estimates.chances[:, :, MEAN:].sum(axis=2).clip(0, 1), graphs.shape[1]
    shift = estimates.sizes[:, :, SHIFT]
    error = np.sqrt(np.maximum(estimates.sizes[:, :, SQUARED_SHIFT] - shift**2, 0))
    owner, source = sources.condition_of_term, sources.source_of_term
    probability, means, errors = (
        table[owner] * (owner >= 0)[:, None] for table in (hit, shift, error)
    )
    acting = unpack(graphs[:, :, 2 * words :], len(sources.kinds))
    for k in np.flatnonzero(source >= 0):
        columns = slice(*sources.starts[source[k] : source[k] + 2])
        effects = sources.shapes[k, columns] @ estimates.source_slopes[:, columns]
        means[k], errors[k] = (part[0] for part in _sizes(effects[:, None]))
        probability[k] = acting[:, :, source[k]].mean(axis=0)
    received = treatments_received(sources, control) & (source >= 0)
    targets, shifts = (
        hit[sources.home],
        (hit * shift)[sources.home] + received @ (probability * means),
    )
    for e in np.flatnonzero(received.any(axis=1)):
        spared = 1 - acting[:, :, np.unique(source[received[e]])].any(axis=2).mean(axis=0)
        targets[e] = 1 - spared * (1 - targets[e])
    shifts /= np.maximum(targets, 1e-12)
    return Direct(probability.reshape(-1, size), Sizes(means, errors), targets, shifts)


def with_responses(
    direct: Direct,
    probability: np.ndarray,
    responses: pd.DataFrame,
    units: np.ndarray,
    received: np.ndarray,
) -> Direct:
    """With the ``probability`` that `never_nothing` gave. The response's size then stands in."""
    change, low, high = (
        responses[name].to_numpy().reshape(-1, len(units))[: len(probability)] / units
        for name in ("change", "low", "high")
    )
    whole = Sizes(np.nan_to_num(change) * (probability > 0), (high - low) / 2 / _MARGIN)
    is_own = (direct.probability >= probability / 2) & (direct.sizes.mean != 0)
    sizes = Sizes(*(np.where(is_own, *pair) for pair in zip(direct.sizes, whole, strict=True)))
    targets, shifts = direct.targets.copy(), direct.shifts.copy()
    for k, j in np.argwhere(probability > direct.probability):
        raised = received[:, k] & (targets[:, j] < probability[k, j])
        targets[raised, j], shifts[raised, j] = probability[k, j], sizes.mean[k, j]
    return Direct(probability, sizes, targets, shifts)


def in_doubt(direct: Direct, shares: np.ndarray, received: np.ndarray) -> Direct:
    """Each direct effect keeps its share, and a condition the largest of its treatments' shares."""
    kept = [shares[own].max(axis=0) if own.any() else np.ones(shares.shape[1]) for own in received]
    return direct._replace(probability=direct.probability * shares, targets=direct.targets * kept)


def direct_table(responses: pd.DataFrame, direct: Direct, units: np.ndarray) -> pd.DataFrame:
    """Laid out as ``responses``, whose last rows may be of terms that the design cannot show."""
    table, (low, high) = responses.copy(), direct.sizes.bounds(direct.probability)
    columns = [direct.probability, direct.sizes.mean * units, low * units, high * units]
    for name, values in zip(("probability", "change", "low", "high"), columns, strict=True):
        table.loc[: values.size - 1, name] = values.ravel()
    return table


def treatments_received(sources: Sources, control: int) -> np.ndarray:
    """``[condition, term]``: it had that treatment, and the control did not."""
    treats = np.array([term.kind != "covariate" for term in sources.terms], bool)
    return sources.received & treats & ~sources.received[control]


def list_hits(
    direct: Direct, estimates: Estimates, home: np.ndarray, moments: Moments, dataset: Dataset
) -> list[Hit]:
    hits = []
    for e, j in np.argwhere(direct.targets >= _LISTED):
        chances, sizes = estimates.chances[home[e], j], estimates.sizes[home[e], j]
        probability, shift = float(direct.targets[e, j]), float(direct.shifts[e, j])
        kind = "spread" if chances[SPREAD:].sum() > probability / 2 else "mean"
        kind = "effects" if chances[EFFECTS] > 0.6 * probability else kind
        fold = math.exp(min(shift * moments.units[j], 700)) if moments.logged[j] else None
        is_own = chances[MEAN:].sum() > probability / 2
        ratio, factor = (max(sizes[RATIO], 0) ** 0.5, sizes[EFFECT_FACTOR]) if is_own else (1, 1)
        names = dataset.conditions[e], dataset.variables[j]
        hits.append(Hit(*names, probability, kind, shift, fold, float(ratio), float(factor)))
    return sorted(hits, key=lambda hit: (-round(hit.probability, 2), -abs(hit.shift)))
