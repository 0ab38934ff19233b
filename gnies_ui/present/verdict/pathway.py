"""The user's own pathway, with each edge judged by the data."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from gnies_core.search.knowledge import Knowledge, resolve
from gnies_core.support.result import FIRM, LIKELY, Support, firm_graph
from gnies_core.wording import count, join
from gnies_ui.present.pictures.drawing import Drawing, Mark
from gnies_ui.present.pictures.styles import EDGE_STYLES
from gnies_ui.present.results.phrases import edge_name

SUPPORTED, CONTRADICTED, UNTESTABLE = _VERDICTS = ("supported", "contradicted", "untestable")
_NAMED = 6
_IMPROBABLE = 1 - FIRM
_WEAKEST = 0.2  # SD per SD: a small effect, by the usual convention


class Judged(NamedTuple):
    cause: str
    effect: str
    verdict: str
    reason: str
    through: tuple[str, ...] = ()  # what the pathway has between them, and the data lack

    @property
    def name(self) -> str:
        return " → ".join([self.cause, *self.through, self.effect])


def judge_pathway(
    support: Support,
    pathway: np.ndarray,
    unmeasured: Sequence[tuple[str, str]] = (),
    knowledge: Knowledge | None = None,
) -> list[Judged]:
    """``pathway[i, j]`` marks i → j; both ways, it marks a link that may run either way.

    A link that the data do not show contradicts nothing by itself, since it may be weak, or its
    cause may not have varied. It takes the opposite arrow, a shared cause, or an experiment.
    """
    names, judged = support.variables, []
    known = resolve(knowledge or Knowledge(), (), names)
    assumed = known.required | known.required.T | ~known.allowed
    edges: list[tuple[int, int, tuple[str, ...]]]
    edges = [(i, j, ()) for i, j in np.argwhere(pathway).tolist() if i < j or not pathway[j, i]]
    edges += [edge for edge in _through_unmeasured(names, unmeasured) if not pathway[edge[:2]]]
    for i, j, through in edges:
        if assumed[i, j]:
            verdict = UNTESTABLE, "You entered this as known, so it was not tested."
        elif pathway[i, j] and pathway[j, i]:
            verdict = _judge_link(support, i, j)
        else:
            verdict = _judge_arrow(support, i, j)
        judged.append(Judged(names[i], names[j], *verdict, through))
    for edge in unmeasured:
        absent = [name for name in dict.fromkeys(edge) if name not in names]
        reason = f"{join(absent)} {'was' if len(absent) == 1 else 'were'} not measured."
        judged.append(Judged(*edge, UNTESTABLE, reason))
    return sorted(judged, key=lambda edge: _VERDICTS.index(edge.verdict))


def _through_unmeasured(
    names: list[str], unmeasured: Sequence[tuple[str, str]]
) -> Iterator[tuple[int, int, tuple[str, ...]]]:
    import networkx as nx

    # A measured variable is two nodes, so that no path leads through one.
    network = nx.DiGraph(((cause, cause in names), (effect, False)) for cause, effect in unmeasured)
    for start in [node for node in network if node[1]]:
        for (end, _), path in nx.single_source_shortest_path(network, start).items():
            if end in names and end != start[0]:
                yield names.index(start[0]), names.index(end), tuple(n for n, _ in path[1:-1])


def _judge_link(support: Support, i: int, j: int) -> tuple[str, str]:
    if support.link_probability[i, j] >= FIRM:
        return SUPPORTED, "The two are firmly linked. The pathway allows either direction."
    return UNTESTABLE, "The data show no firm link, but a weak one could have been missed."


def _judge_arrow(support: Support, i: int, j: int) -> tuple[str, str]:
    cause, effect, arrows = support.variables[i], support.variables[j], support.arrow_probability
    reach = arrows if support.reach_probability is None else support.reach_probability
    shared = support.shared_cause_probability
    if arrows[i, j] >= FIRM:
        return SUPPORTED, "The data show this direct effect."
    if reach[i, j] >= FIRM:
        return SUPPORTED, "The data show this effect, which may pass through other variables."
    if reach[i, j] <= _IMPROBABLE:
        if arrows[j, i] >= FIRM:
            return CONTRADICTED, "The data show an effect in the opposite direction."
        if shared is not None and shared[i, j] >= FIRM:
            return CONTRADICTED, "The two move together because something unmeasured drives both."
        if treatment := _moved_one_alone(support, i, j):
            return CONTRADICTED, f"{treatment} changed {cause}, and {effect} did not follow."
    if support.link_probability[i, j] >= FIRM:
        return UNTESTABLE, "The two are firmly linked, but the data cannot tell which drives which."
    if support.link_probability[i, j] >= LIKELY:
        return UNTESTABLE, "A link is likely, but not firm."
    return UNTESTABLE, "The data show no link, but a weak one could have been missed."


def _moved_one_alone(support: Support, i: int, j: int) -> str | None:
    """A treatment that changed i, while j stayed too still for even a weak effect of i.

    One that may act on j too does not count, since the two effects could cancel. Nor does any,
    if j did follow i under another.
    """
    if support.responses is None or support.direct_effects is None or support.units is None:
        return None
    cause, effect, direct = (
        table[table["variable"] == support.variables[k]].set_index(["factor", "level"])
        for table, k in (
            (support.responses, i),
            (support.responses, j),
            (support.direct_effects, j),
        )
    )
    if ((cause["probability"] >= FIRM) & (effect["probability"] >= FIRM)).any():
        return None
    least = cause[["low", "high"]].abs().min(axis=1) / support.units[i]
    most = effect[["low", "high"]].abs().max(axis=1) / support.units[j]
    telling = (cause["probability"] >= FIRM) & (effect["probability"] <= _IMPROBABLE)
    telling &= most < _WEAKEST * least
    telling &= direct["probability"].reindex(telling.index, fill_value=0) <= _IMPROBABLE
    return next((_setting(*term) for term in telling.index[telling]), None)


def _setting(factor: str, level: str) -> str:
    return level if factor in (level, "condition") else f"{factor} {level}"


def pathway_sentence(judged: list[Judged], noun: str) -> str:
    found = Counter(edge.verdict for edge in judged)
    return (
        f"Of the {count(len(judged), 'arrow')} in {noun}, the data support "
        f"{found[SUPPORTED] or 'none'} and contradict {found[CONTRADICTED] or 'none'}."
        + f" They cannot test the other {found[UNTESTABLE]}."
        * bool(found[UNTESTABLE])
    )


def news_sentence(support: Support, judged: list[Judged]) -> str:
    """Empty if the pathway has every firm link."""
    graph, names = firm_graph(support), support.variables
    known = {frozenset(edge[:2]) for edge in judged}
    pairs = np.argwhere(np.triu(graph | graph.T)).tolist()
    new = [edge_name(names, graph, i, j) for i, j in pairs if {names[i], names[j]} not in known]
    return f"The pathway lacks {count(len(new), 'firm link')}: {join(new, 5)}." if new else ""


def grouped_sentences(judged: list[Judged]) -> list[tuple[str, str]]:
    """A verdict and a sentence for each reason, with the arrows that it applies to."""
    groups: dict[tuple[str, str], list[str]] = {}
    for edge in judged:
        groups.setdefault((edge.verdict, edge.reason), []).append(edge.name)
    return [
        (verdict, f"{EDGE_STYLES[verdict].legend.capitalize()}: {join(names, _NAMED)}. {reason}")
        for (verdict, reason), names in groups.items()
    ]


def pathway_table(judged: list[Judged]) -> pd.DataFrame:
    rows = [(edge.name, EDGE_STYLES[edge.verdict].legend, edge.reason) for edge in judged]
    return pd.DataFrame(rows, columns=["Arrow", "Verdict", "Why"])


def pathway_drawing(names: list[str], pathway: np.ndarray, judged: list[Judged]) -> Drawing:
    """The edges among the measured variables."""
    graph, marks = np.array(pathway, int), {}
    for edge in judged:
        if edge.cause in names and edge.effect in names:
            i, j = names.index(edge.cause), names.index(edge.effect)
            graph[i, j], marks[i, j] = 1, Mark(edge.verdict, tooltip=edge.reason)
    both = {
        pair: mark._replace(two_way=True) for pair, mark in marks.items() if pair[::-1] in marks
    }
    return Drawing(names, graph, marks=marks | both)
