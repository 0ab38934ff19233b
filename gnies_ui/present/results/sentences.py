"""A result in plain sentences. They hold users' names as typed: escape them where needed."""

import math
from collections import Counter

import numpy as np

from gnies_core.analysis.evidence import edges_by_strength
from gnies_core.analysis.metrics import shd, tdp_fdp
from gnies_core.analysis.overlay import VERDICTS, compare_edges
from gnies_core.data.truth import Truth
from gnies_core.graph.members import ClassTooLarge
from gnies_core.score.changes import Change
from gnies_core.search.caveats import row_shortage
from gnies_core.search.result import Result
from gnies_core.support.result import FIRM, Support
from gnies_core.wording import count, join
from gnies_ui.present.results.phrases import edge_name, names_of, number, variability

_GONE = 0.1  # an effect that shrinks to this share of its size has all but vanished


def summary(result: Result, support: Support | None = None) -> list[str]:
    """What the best-scoring graph has, the most important first."""
    return list(findings(result, support).values())


def findings(result: Result, support: Support | None = None) -> dict[str, str]:
    """The sentences of the summary by topic. A topic with nothing to say is left out."""
    found = {"edges": _edges(result)}
    if arrows := edges_by_strength(result):
        strongest = edge_name(result.variables, result.icpdag, *arrows[0])
        if support is not None:
            found["support"] = _how_firm(result, support)
        found["strongest edge"] = f"Its strongest edge is {strongest}."
    return found | {"targets": targets_sentence(result)}


def shortage(result: Result) -> str | None:
    """The "Too few rows" note, if it applies. An analysis saved long ago does not hold it."""
    return row_shortage(result.statistics, result.settings, result.dag, result.targets)


def _edges(result: Result) -> str:
    edges = result.edges
    if not edges:
        return "The best-scoring graph has no edge. A lower penalty λ would let weaker edges in."
    lines = sum(not edge.directed for edge in edges)
    known = int(result.oriented_by_knowledge.sum())
    kinds = {"arrow": len(edges) - lines, "line": lines}
    yours = f" Your knowledge set {count(known, 'direction')}." if known else ""
    drawn = join(count(n, kind) for kind, n in kinds.items() if n)
    return f"The best-scoring graph has {drawn} among {len(result.variables)} variables.{yours}"


def firm_shares(result: Result, support: Support) -> str:
    """Such as "9 of its 10 links and 2 of its 8 arrows"."""
    graph = result.icpdag != 0
    kinds = {
        "link": support.link_probability[np.triu(graph | graph.T)],
        "arrow": support.arrow_probability[graph & ~graph.T],
    }
    return join(
        f"{(chances >= FIRM).sum() or 'none'} of its {count(len(chances), kind)}"
        for kind, chances in kinds.items()
        if len(chances)
    )


def _how_firm(result: Result, support: Support) -> str:
    graph, sentence = result.icpdag != 0, f"The data firmly support {firm_shares(result, support)}."
    if against := (graph & ~graph.T & (support.arrow_probability.T >= FIRM)).sum():
        sentence += f" It reverses {count(against, 'firm direction')}."
    if lacking := (np.triu(support.link_probability >= FIRM) & ~(graph | graph.T)).sum():
        sentence += f" It lacks {count(lacking, 'firm link')}."
    if support.hidden_factor is not None:
        sentence += " It takes no account of the hidden factor."
    return sentence


def targets_sentence(result: Result) -> str:
    names = names_of(result.variables, result.targets, limit=6)
    if len(result.conditions) == 1:
        assumed = f" You gave {names} as known targets." if result.targets else ""
        return f"With one condition, no target can be found.{assumed}"
    if not result.targets:
        blind = " It does not look at shifts in the mean." * result.settings.center
        return f"The search finds no target.{blind}"
    if len(result.targets) == len(result.variables):
        return (
            "The search takes every variable as a target. Either the conditions act very broadly, "
            "or the model fits poorly."
        )
    return f"The search finds {count(len(result.targets), 'target')}: {names}."


def change_sentences(result: Result, control: int = 0) -> list[str]:
    """One per target and condition that changed it: changed effects first, then by size."""
    changes = sorted(
        result.changes(control),
        key=lambda change: (not change.effects, -abs(math.log(change.noise_ratio or 1))),
    )
    return [change_sentence(result, change) for change in changes]


def change_sentence(result: Result, change: Change) -> str:
    name = result.variables[change.variable]
    parents: dict[str, list[int]] = {}
    for parent, sizes in change.effects.items():
        how = "barely responds" if parent in change.vanished else _response(*sizes)
        parents.setdefault(how, []).append(parent)
    clauses = [f"{how} to {names_of(result.variables, to)}" for how, to in parents.items()]
    if change.noise_ratio is not None:
        clauses.append(f"is {variability(change.noise_ratio)}")
    if change.mean_shift is not None:
        way = "up" if change.mean_shift > 0 else "down"
        clauses.append(f"is shifted {way} by {number(abs(change.mean_shift), 2)}")
    joined = "; it ".join(clauses) if len(clauses) > 2 or " and " in clauses[0] else join(clauses)
    return f"Under {result.conditions[change.condition]}, {name} {joined}."


def _response(in_control: float, here: float) -> str:
    if abs(here) <= _GONE * abs(in_control):
        return "barely responds"
    if abs(in_control) <= _GONE * abs(here):
        return "starts to respond"
    if here * in_control < 0:
        return "responds the opposite way"
    return "responds less" if abs(here) < abs(in_control) else "responds more"


def truth_sentence(result: Result, truth: Truth) -> str:
    return overlay_sentence("Edges", result.icpdag, truth)


def overlay_sentence(subject: str, graph: np.ndarray, truth: Truth) -> str:
    verdicts = Counter(edge.verdict for edge in compare_edges(graph, truth.dag))
    words = {"undirected": "found without a direction"}
    parts = [f"{verdicts[v]} {words.get(v, v)}" for v in VERDICTS if verdicts[v]]
    return f"{subject}, compared with the {truth.label}: {join(parts) or 'neither has any'}."


def accuracy_sentences(result: Result, truth: Truth) -> list[str]:
    """The paper's measures, and the targets where the true ones are known."""
    distance = shd(result.icpdag, truth.equivalence_class)
    sentences = [f"The two graphs differ at {count(distance, 'pair')} of variables (SHD)."]
    if truth.targets is not None:
        sentences[0] = (
            f"At {count(distance, 'pair')} of variables, it differs from the graph that unlimited "
            "data would give (SHD)."
        )
        hits, false = result.targets & truth.targets, result.targets - truth.targets
        sentences.append(
            f"The search found {len(hits)} of {count(len(truth.targets), 'true target')}, "
            f"and {count(len(false), 'false one')}."
        )
    try:
        tdp, fdp = tdp_fdp(result.icpdag, truth.equivalence_class)
    except ClassTooLarge as error:
        return [*sentences, str(error)]
    shares = (
        f"The graph has {tdp:.0%} of the {truth.label}'s edges (TDP), "
        f"and {fdp:.0%} of its own edges are wrong (FDP)."
    )
    return [shares, *sentences]
