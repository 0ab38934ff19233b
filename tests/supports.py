"""Supports with chosen probabilities, for testing what is said and planned from them."""

import numpy as np

from gnies_core.support.result import Link, Support


def support_of(arrows, names=None, hits=(), graphs=(), strength=0.5, **fields):
    """``arrows[i, j]`` is the probability of i → j. There is a control and a drug."""
    arrows = np.array(arrows, float)
    names, links = names or list("ABCDEFGHIJ"[: len(arrows)]), []
    for i, j in np.argwhere(np.triu(arrows + arrows.T)):
        i, j = (i, j) if arrows[i, j] >= arrows[j, i] else (j, i)
        chances = arrows[i, j] + arrows[j, i], arrows[i, j]
        interval = strength - 0.1, strength + 0.1
        links.append(Link(names[i], names[j], *chances, strength, *interval, False, arrows[j, i]))
    targets = np.zeros((2, len(names)))
    for hit in hits:
        targets[1, names.index(hit.variable)] = hit.probability
    usual = {"hidden_factor": None, "scales": ["none"] * len(names), "notes": [], "concerns": {}}
    return Support(
        *(names, ["control", "drug"], 0, 0, arrows, targets),
        links=sorted(links, key=lambda link: -link.probability),
        hits=list(hits),
        graphs=np.array(graphs, bool),
        **usual | fields,
    )
