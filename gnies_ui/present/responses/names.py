"""What to call the terms of a design, and the routes by which they acted."""

import re
from collections.abc import Iterable

from gnies_core.data.design import CROSS, Term
from gnies_core.data.factors import NOT_GIVEN
from gnies_core.support.result import Route

# Levels that mean nothing without the name of their column.
_BARE = {"true", "false", "none", "high", "medium", "male", "female", "present", "absent"}
_SHORT = 3
_SAYS_NOTHING = {"condition", "group", "treatment"}  # as the name of a column, before a word
_WITH_UNIT = re.compile(r"(.*\S) ?[(\[]([^()\[\]]{1,12})[)\]]")


Routes = Iterable[Route] | None


def by_response(routes: Routes) -> dict[tuple[str, str, str], Route]:
    return {(route.factor, route.level, route.variable): route for route in routes or ()}


def subject_of(term: Term, terms: list[Term]) -> str:
    """Such as ``MEKi``, ``Genotype KO`` or ``Dose 100``."""
    if term.parts:
        return " with ".join(subject_of(terms[k], terms) for k in term.parts)
    if not term.reference:
        return f"{term.factor} {term.level}"
    if _is_switch(term, terms):
        return term.factor
    if term.reference == term.factor:
        return f"Leaving out {term.factor}"
    bare = len(term.level) <= _SHORT or term.level.casefold() in _BARE or term.level[:1].isdigit()
    bare |= term.level == NOT_GIVEN
    is_shared = any(other.level == term.level and other.factor != term.factor for other in terms)
    bare |= is_shared
    is_word = len(term.level) >= _SHORT and term.level.isalpha()
    if is_word and term.factor.casefold() in _SAYS_NOTHING and term.level.casefold() not in _BARE:
        bare = is_shared
    named = term.value is not None or (bare and term.factor != "condition")
    return _setting(term.factor, term.level) if named else term.level


def reference_of(term: Term, terms: list[Term]) -> str:
    """What the subject is compared with; empty where that goes without saying."""
    if _is_switch(term, terms) or term.reference == term.factor:
        return ""
    in_words = term.value is None or not term.reference
    return term.reference if in_words else _setting(term.factor, term.reference)


def title_of(term: Term, terms: list[Term]) -> str:
    """Such as ``Drug vs Vehicle``."""
    if term.parts:
        return CROSS.join(subject_of(terms[k], terms) for k in term.parts)
    subject = subject_of(term, terms)
    return f"{subject} vs {term.reference}" if reference_of(term, terms) else subject


def route_in_words(route: Route | None) -> str:
    if route is None:
        return ""
    if route.kind == "through":
        return "through " + " → ".join(name for name in route.path if name != route.variable)
    return "direct" if route.kind == "direct" else "not known"


def _setting(factor: str, level: str) -> str:
    """``Dose 10 mg/kg``, from a column called ``Dose (mg/kg)``."""
    found = _WITH_UNIT.fullmatch(factor)
    return (
        f"{found[1]} {level} {found[2]}" if found and level[-1:].isdigit() else f"{factor} {level}"
    )


def _is_switch(term: Term, terms: list[Term]) -> bool:
    """A part of a label, or a column of 0 and 1."""
    if (term.level, term.reference) != ("1", "0"):
        return term.level == term.factor
    return sum(other.factor == term.factor for other in terms) == 1
