"""The links and hits that are worth listing, with their sizes."""

import math

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.support.estimates import Estimates
from gnies_core.support.preparation.moments import Moments
from gnies_core.support.records import EFFECTS, SPREAD
from gnies_core.support.result import Hit, Link

_LISTED = 0.05


def list_links(arrows: np.ndarray, estimates: Estimates, names: list[str]) -> list[Link]:
    links = []
    for i, j in np.argwhere(np.triu(arrows + arrows.T) >= _LISTED):
        i, j = (j, i) if arrows[j, i] > arrows[i, j] + 1e-9 else (i, j)
        forward, strength = float(arrows[i, j]), float(estimates.strength[i, j])
        either = min(forward + float(arrows[j, i]), 1.0)
        low, high = estimates.interval[i, j].tolist()
        curved = bool(estimates.curved[i, j] > 0.5)
        rest = max(either - forward, 0.0)
        links.append(Link(names[i], names[j], either, forward, strength, low, high, curved, rest))
    return sorted(links, key=lambda link: (-round(link.probability, 2), -abs(link.strength)))


def list_hits(estimates: Estimates, moments: Moments, dataset: Dataset) -> list[Hit]:
    hits = []
    for e, j in np.argwhere(estimates.chances[:, :, 1:].sum(axis=2) >= _LISTED):
        chances, shift = estimates.chances[e, j], float(estimates.shifts[e, j])
        probability, factor = min(float(chances[1:].sum()), 1.0), estimates.effect_factors[e, j]
        kind = "spread" if chances[SPREAD:].sum() > probability / 2 else "mean"
        kind = "effects" if chances[EFFECTS] > 0.6 * probability else kind
        fold = math.exp(shift * moments.units[j]) if moments.logged[j] else None
        ratio = math.sqrt(max(estimates.ratios[e, j], 0))
        names = dataset.conditions[e], dataset.variables[j]
        hits.append(Hit(*names, probability, kind, shift, fold, ratio, float(factor)))
    return sorted(hits, key=lambda hit: (-round(hit.probability, 2), -abs(hit.shift)))
