"""Links, loops, shared causes and hits in words. Only a firm arrow may "lead to" anything."""

import math
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Literal

import numpy as np

from gnies_core.data.truth import reachable
from gnies_core.support.result import FIRM, Hit, Link, Support
from gnies_core.wording import count, join
from gnies_ui.present.results.phrases import names_of, number, percent, variability

if TYPE_CHECKING:
    import pandas as pd

LinkKind = Literal["arrow", "loop", "shared", "link", "weak"]

# Beside a hit of another kind, smaller changes than these are not worth a clause.
_NOTABLE_SHIFT, _NOTABLE_RATIO = 0.5, 2.0
_NEGLIGIBLE_STRENGTH = 0.02  # its sign would rest on the last digit that is shown
_WORTH_NAMING = 0.1  # the probability of a shared cause, among the explanations of a link
_FEW_VARIABLES, _MOST_SENTENCES = 3, 3
_WEAKER, _GONE = 0.8, 0.25
_LARGEST_LOG = 50.0
_SIGNS = {"arrow": "→", "loop": "⇄", "shared": "↔", "link": "–", "weak": "–"}


def link_kind(link: Link) -> LinkKind:
    """In a "loop" both arrows are firm. Of a "link", only its presence is."""
    if link.firm_direction:
        return "loop" if link.reverse >= FIRM else "arrow"
    if link.shared >= FIRM:
        return "shared"
    return "link" if link.firm else "weak"


def link_name(link: Link) -> str:
    return f"{link.source} {_SIGNS[link_kind(link)]} {link.target}"


def has_sign(link: Link) -> bool:
    """Is it a straight effect whose interval lies on one side of 0?"""
    straddles = link.low < 0 < link.high or abs(link.strength) < _NEGLIGIBLE_STRENGTH
    return not (link.curved or straddles)


def link_sentence(link: Link, hedged: bool = False) -> str:
    a, b, kind = link.source, link.target, link_kind(link)
    if kind == "weak":
        return f"The data do not firmly support a link between {a} and {b}."
    if kind == "loop":
        return f"{a} and {b} {'may act' if hedged else 'act'} on each other, in a feedback loop."
    if kind == "shared":
        drives = "may drive" if hedged else "drives"
        return f"{a} and {b} are linked because something that was not measured {drives} both."
    more = "more" if link.strength > 0 else "less"
    if kind == "arrow":
        acts, leads = ("may act", "may lead") if hedged else ("acts", "leads")
        said = f"More {a} {leads} to {more} {b}." if has_sign(link) else f"{a} {acts} on {b}."
        also = "may also drive" if hedged else "also drives"
        said += f" Something that was not measured {also} both." * (link.shared >= FIRM)
    else:
        related = f"More {a} goes with {more} {b}" if has_sign(link) else f"{a} and {b} are linked"
        third = ", or whether something else drives both" * (link.shared >= _WORTH_NAMING)
        said = f"{related}, but the data do not show which drives which{third}."
    return f"{said} {_why_no_sign(link)}".strip()


def _why_no_sign(link: Link) -> str:
    if link.curved:
        return "The relation is curved, so its average strength understates it."
    if has_sign(link):
        return ""
    return "The effect has no clear sign: it may differ between conditions, and average out."


def strength_phrase(link: Link) -> str:
    low, high, size = (f"{v:z.2f}".replace("-", "−") for v in (link.low, link.high, link.strength))
    return f"{size} (95% interval {low} to {high})" + ", averaged over a curve" * link.curved


def odds_phrase(link: Link) -> str:
    a, b = link.source, link.target
    odds = f"{a} → {b} {percent(link.direction)}, {b} → {a} {percent(link.reverse)}"
    return odds + f", shared cause {percent(link.shared)}" * (link.shared >= _WORTH_NAMING)


def firm_links(support: Support) -> list[Link]:
    """Arrows first, and the strongest first."""
    firm = [link for link in support.links if link.firm]
    return sorted(firm, key=lambda link: (not link.firm_direction, -abs(link.strength)))


def findings(support: Support, hedged: bool = False) -> list[str]:
    """What a list of the links does not show."""
    found = [*loop_sentences(support), *reach_sentences(support, hedged)]
    return list(filter(None, [*found, factor_sentence(support)]))


def loop_sentences(support: Support) -> list[str]:
    """Of the shortest loop in each knot of firm arrows, and of loops whose arrows are not firm."""
    if support.loop_probability is None or support.effects is None:
        return []
    arrows, sentences = support.arrow_probability >= FIRM, []
    paths = reachable(arrows)
    knots = {tuple(np.flatnonzero(row).tolist()) for row in paths & paths.T if row.any()}
    for knot in sorted(knots, key=lambda knot: (-len(knot), knot))[:_MOST_SENTENCES]:
        loop = _shortest_loop(arrows, knot)
        gain = support.effects.mean(axis=0)[loop[:-1], loop[1:]].prod()
        kind, does = ("negative", "damps") if gain < 0 else ("positive", "amplifies")
        spelt = " → ".join(support.variables[j] for j in loop)
        sentences.append(f"{spelt} is a {kind} feedback loop: it {does} any change along it.")
    looped = set(np.flatnonzero(support.loop_probability >= FIRM).tolist())
    if rest := looped.difference(*knots):
        sentences.append(
            f"A feedback loop runs through {names_of(support.variables, rest)}, but the data do "
            "not show all of its arrows."
        )
    return sentences


def _shortest_loop(arrows: np.ndarray, knot: tuple[int, ...]) -> list[int]:
    import networkx as nx

    routes = nx.single_source_shortest_path(nx.DiGraph(arrows), knot[0])
    return [*min((routes[j] for j in knot if arrows[j, knot[0]]), key=len), knot[0]]


def shared_cause_sentences(support: Support) -> list[str]:
    return [link_sentence(link) for link in firm_links(support) if link.shared >= FIRM]


def reach_sentences(support: Support, hedged: bool = False) -> list[str]:
    """Where changing one variable firmly changes another, although no path of arrows is firm."""
    if support.reach_probability is None:
        return []
    beyond = (support.reach_probability >= FIRM) & ~reachable(support.arrow_probability >= FIRM)
    beyond &= support.link_probability < FIRM  # such a pair has its own sentence
    np.fill_diagonal(beyond, False)
    causes = np.argsort(-beyond.sum(axis=1), kind="stable")[:_MOST_SENTENCES]
    return [
        f"Changing {support.variables[i]} {'may' if hedged else 'should'} also change "
        f"{names_of(support.variables, np.flatnonzero(beyond[i]), limit=5)}, although the data do "
        "not show by which path."
        for i in causes
        if beyond[i].any()
    ]


def prediction_sentences(
    support: Support, changes: Mapping[str, float], blocked: Collection[str], table: "pd.DataFrame"
) -> list[str]:
    """``table`` is what `Support.predict` gives for ``changes`` and ``blocked``."""
    done = [f"block {name}" for name in blocked] + [
        f"{'raise' if step > 0 else 'lower'} {name} {predicted_amount(support, name, step)}"
        for name, step in changes.items()
        if name not in blocked
    ]
    others = table[~table["variable"].isin([*changes, *blocked])]
    rows = others.sort_values("change", key=abs, ascending=False, kind="stable").to_dict("records")
    moves = [
        f"{row['variable']} should {'rise' if row['change'] > 0 else 'fall'} "
        + predicted_amount(support, row["variable"], row["change"])
        for row in rows
        if row["probability"] >= FIRM
    ]
    outcome = join(moves[:_FEW_VARIABLES]) or "no other variable is firmly predicted to change"
    sentences = [f"If you {join(done)}, {outcome}."]
    if rest := len(moves[_FEW_VARIABLES:]):
        sentences.append(f"{count(rest, 'more variable')} should change too.")
    if open_ := [row["variable"] for row in rows if 1 - FIRM <= row["probability"] < FIRM]:
        sentences.append(f"The data do not show whether {join(open_, 5)} would change.")
    return sentences


def predicted_amount(support: Support, name: str, change: float) -> str:
    """``change`` is in SD. It becomes a fold change where the scale is log."""
    j = support.variables.index(name)
    if support.units is None or support.scales[j] != "log":
        return f"by {number(abs(change), 2)} SD"
    size = abs(change) * support.units[j]
    return f"{number(math.exp(min(size, _LARGEST_LOG)), 2 + (size < 0.4))}-fold"


def factor_sentence(support: Support) -> str:
    """Empty if there is no hidden factor."""
    if support.hidden_factor is None:
        return ""
    most = (-abs(support.hidden_factor)).argsort()[:3]
    return (
        "Something that was not measured, such as cell size, moves many variables together, "
        f"most of all {join(support.variables[j] for j in most)}. The links are those that remain "
        "once it is taken into account."
    )


def firm_hits(support: Support) -> list[Hit]:
    return [hit for hit in support.hits if hit.firm]


def hits_sentence(support: Support) -> str:
    """It speaks only of where treatments enter, since they may change much else from there."""
    if len(support.conditions) == 1:
        return "There is only one condition, so there is no treatment to compare."
    acts = "treatments act" if len(support.conditions) > 2 else "treatment acts"
    hit = {hit.variable for hit in firm_hits(support)}
    if len(hit) == len(support.variables) > _FEW_VARIABLES:
        return f"The {acts} directly on all {count(len(hit), 'variable')}."
    if hit:
        return f"The {acts} directly on {join((v for v in support.variables if v in hit), 5)}."
    if direct := [route for route in support.routes if route.kind == "direct"]:
        return f"{direct[0].factor} acts directly on {direct[0].variable}."
    return f"The data do not show which variables the {acts} on directly."


def sentences_beyond_means(support: Support, sized: bool = True) -> list[str]:
    """What the responses cannot show: changes in how much a variable varies, or follows others."""
    return [
        f"{_subject(hit)} acts directly on {hit.variable}, which {join(_beyond_mean(hit, sized))}."
        for hit in firm_hits(support)
        if hit.kind != "mean"
    ]


def _subject(hit: Hit) -> str:
    """A label such as ``100`` cannot open a sentence."""
    return hit.condition if hit.condition[:1].isalpha() else f"Condition {hit.condition}"


def change_phrase(hit: Hit) -> str:
    if hit.kind != "mean" and abs(hit.shift) < _NOTABLE_SHIFT:
        return join(_beyond_mean(hit))
    size = f"by {number(abs(hit.shift), 2)} SD"
    if hit.fold_change:
        size = f"{number(max(hit.fold_change, 1 / hit.fold_change), 2)}-fold"
    return join([f"{'rises' if hit.shift > 0 else 'falls'} {size}", *_beyond_mean(hit)])


def _beyond_mean(hit: Hit, sized: bool = True) -> list[str]:
    clauses, ratio = [], hit.spread_ratio**2
    far = ratio > 0 and max(ratio, 1 / ratio) >= _NOTABLE_RATIO
    if hit.kind == "spread" or (hit.kind == "effects" and far):
        unsized = f"{'more' if ratio >= 1 else 'less'} variable"
        clauses.append(f"becomes {variability(ratio) if sized else unsized}")
    if hit.kind == "effects":
        clauses.append(f"{_response(hit.effect_factor)} to its causes")
    return clauses


def _response(factor: float) -> str:
    if abs(factor) < _GONE:
        return "barely responds"
    if 0 < factor < _WEAKER:
        return "responds less"
    return "responds more" if factor > 1 / _WEAKER else "responds differently"
