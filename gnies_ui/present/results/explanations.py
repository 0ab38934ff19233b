"""Why an edge points the way it does, or why it does not, in words."""

from gnies_core.analysis.evidence import score_lost_reversed, score_lost_without
from gnies_core.graph.reasons import Arrow, Reason
from gnies_core.search.result import Result
from gnies_ui.present.results.phrases import number

_TIE = 1e-4
_CLOSE = 3.0  # at BIC, odds of about 20 to 1

# rule: (its name in tables, the explanation of a → b)
_RULES = {
    "collider": (
        "two causes meet",
        "Two causes meet here, {a} → {b} ← {c}: {a} and {c} have no edge between them, "
        "and become related once {b} is held fixed. Only two arrows into {b} do that.",
    ),
    "target": (
        "target",
        "{c} is a target in this graph. A change in {c} reaches its effects and not its causes, "
        "so comparing the conditions gives every edge at {c} a direction.",
    ),
    "knowledge": (
        "your knowledge",
        "Your knowledge rules out {b} → {a}. The data alone would leave this edge undirected.",
    ),
    "meek 1": (
        "other arrows",
        "It follows from {c} → {a}: turned round, two causes would meet at {a}, "
        "{c} → {a} ← {b}, which the data do not show.",
    ),
    "meek 2": (
        "other arrows",
        "It follows from {a} → {c} → {b}: turned round, it would close a loop.",
    ),
    "meek 3": (
        "other arrows",
        "It follows from {c} → {b} ← {d}: turned round, it would force either a loop or two "
        "causes that meet, {c} → {a} ← {d}, which the data do not show.",
    ),
    "meek 4": (
        "other arrows",
        "It follows from {d} → {c} → {b}: turned round, it would force either a loop or two "
        "causes that meet, {d} → {a} ← {b}, which the data do not show.",
    ),
}


def technical_term(reason: Reason) -> str | None:
    """For the help beside an explanation."""
    if reason.rule.startswith("meek"):
        return f"This is Meek's rule {reason.rule[-1]}."
    return "This pattern is a v-structure, or collider." if reason.rule == "collider" else None


def reason_name(result: Result, reason: Reason, by_knowledge: bool) -> str:
    if by_knowledge:
        return _RULES["knowledge"][0]
    name = _RULES[reason.rule][0]
    return f"{name} {result.variables[reason.witnesses[0]]}" if reason.rule == "target" else name


def why_directed(result: Result, arrow: Arrow, reason: Reason) -> str:
    names = [result.variables[j] for j in (*arrow, *reason.witnesses)]
    sentence = _RULES[reason.rule][1].format_map(dict(zip("abcd", names, strict=False)))
    if not result.oriented_by_knowledge[arrow]:
        lost = score_lost_reversed(result, *arrow)
        if lost is not None and abs(lost) < _TIE:
            return (
                f"This direction is arbitrary. {names[0]} and {names[1]} change in the same "
                "conditions, so the opposite arrow scores the same."
            )
    elif reason.rule != "knowledge":
        return f"{sentence} That step rests on your knowledge, not on the data alone."
    return sentence


def what_it_is_worth(result: Result, cause: int, effect: int) -> str:
    """What happens to the score without the edge, and with the edge turned round."""
    lost = score_lost_reversed(result, cause, effect)
    worth = f"{_movement(score_lost_without(result, cause, effect))} without this edge"
    if lost is None or abs(lost) < _TIE:
        return worth
    return f"{worth}, {_movement(lost)} if it is turned round"


def _movement(lost: float) -> str:
    close = " (a close call)" if abs(lost) < _CLOSE else ""
    return f"{'falls' if lost >= 0 else 'rises'} by {number(abs(lost), 2)}{close}"


def why_undirected(result: Result, i: int, j: int) -> str:
    a, b = result.variables[i], result.variables[j]
    return (
        f"The search cannot tell: graphs with {a} → {b} and with {b} → {a} score the same. "
        "Neither variable is a target, no two causes meet here, and no other arrow forces "
        f"it. An intervention on {a} or on {b} would settle it."
    )
