"""How steady the best-scoring graph is, from one resample or penalty to the next."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from gnies_ui.present.pictures.drawing import Drawing, Mark
from gnies_ui.present.text import count

if TYPE_CHECKING:
    from gnies_core.analysis.bootstrap import Bootstrap
    from gnies_core.analysis.penalty_path import PenaltyPath
    from gnies_core.search.result import Result

_OFTEN = 0.2  # a link that the graph itself lacks is listed from this frequency
_IN_THE_GRAPH = {(1, 0): "→", (1, 1): "–", (0, 0): "absent"}


def link_frequency(bootstrap: "Bootstrap") -> np.ndarray:
    """How often each pair has an edge of any kind."""
    arrows = bootstrap.arrow_frequency
    return (arrows + arrows.T + bootstrap.line_frequency).round(9)


def stable_drawing(bootstrap: "Bootstrap", threshold: float) -> Drawing:
    """What was found at least that often. An arrowhead has to reach the threshold itself."""
    links, arrows = link_frequency(bootstrap), bootstrap.arrow_frequency
    directed = (arrows >= threshold) & (arrows >= 2 * arrows.T)
    graph = ((links >= threshold) & ~directed.T).astype(int)
    marks, names = {}, bootstrap.variables
    for i, j in np.argwhere(graph).tolist():
        share = arrows[i, j] if directed[i, j] else links[i, j]
        marks[i, j] = Mark(
            weight=0.4 + links[i, j] ** 2,
            label="" if share == 1 else f"{min(share, 0.99):.0%}",
            tooltip=f"linked in {links[i, j]:.0%}; {names[i]} → {names[j]} in "
            f"{arrows[i, j]:.0%}, reversed in {arrows[j, i]:.0%}",
        )
    targets = np.flatnonzero(bootstrap.target_frequency >= threshold).tolist()
    return Drawing(names, graph, targets, marks)


def stability_sentence(bootstrap: "Bootstrap", result: "Result", threshold: float) -> str:
    graph, often = result.icpdag, f"in at least {threshold:.0%} of the resamples"
    links = np.triu(graph + graph.T) > 0
    if not links.any():
        return "The best-scoring graph has no edges."
    steady = (link_frequency(bootstrap)[links] >= threshold).sum()
    found = count(links.sum(), "link")
    sentence = f"Of the best-scoring graph's {found}, {steady} came back {often}."
    if (arrows := graph > graph.T).any():
        same_way = (bootstrap.arrow_frequency[arrows] >= threshold).sum()
        sentence += f" Of its {count(int(arrows.sum()), 'direction')}, {same_way} did."
    return sentence


def edge_stability(
    result: "Result", bootstrap: "Bootstrap | None", path: "PenaltyPath | None" = None
) -> pd.DataFrame:
    """A row for each edge of the graph, and for each other link that was often found."""
    graph, names = result.icpdag, result.variables
    listed = (graph > graph.T) | np.triu(graph & graph.T).astype(bool)
    bootstrap = bootstrap if bootstrap is not None and bootstrap.has_frequencies else None
    if bootstrap is not None:
        listed |= np.triu((link_frequency(bootstrap) >= _OFTEN) & (graph + graph.T == 0))
    i, j = np.nonzero(listed)
    table = pd.DataFrame({"From": [names[k] for k in i], "To": [names[k] for k in j]})
    table["In the graph"] = [
        _IN_THE_GRAPH[pair] for pair in zip(graph[i, j], graph[j, i], strict=True)
    ]
    if bootstrap is not None:
        table["Found as a link"] = link_frequency(bootstrap)[i, j]
        table["Found as an arrow"] = bootstrap.arrow_frequency[i, j]
    if path is not None:
        forward, backward = path.graphs[:, i, j].T, path.graphs[:, j, i].T
        table["λ for the link"] = [_lasting(path, there) for there in forward | backward]
        table["λ for the arrow"] = [_lasting(path, there) for there in forward > backward]
    return table


def target_stability(
    result: "Result", bootstrap: "Bootstrap | None", path: "PenaltyPath | None" = None
) -> pd.DataFrame:
    table = pd.DataFrame({"Variable": result.variables})
    table["Target"] = ["yes" if j in result.targets else "no" for j in table.index]
    if bootstrap is not None and bootstrap.has_frequencies:
        table["Found as a target"] = bootstrap.target_frequency
    if path is not None:
        table["λ for the target"] = [_lasting(path, there) for there in path.target_sets.T]
    return table


def _lasting(path: "PenaltyPath", there: np.ndarray) -> str:
    """The stretches of λ over which something is ``there``."""
    if there.all() or not there.any():
        return "all" if there.all() else "none"
    ends = np.flatnonzero(np.diff(np.r_[0, there.astype(int), 0])).reshape(-1, 2) - (0, 1)
    stretches = []
    for first, last in ends:
        low, high = (f"{path.multiples[k]:.3g}" for k in (first, last))
        if first == 0 or last == len(there) - 1:
            stretches.append(f"≤{high}" if first == 0 else f"≥{low}")
        else:
            stretches.append(low if first == last else f"{low} to {high}")
    return ", ".join(stretches)
