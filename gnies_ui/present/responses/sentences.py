"""What each treatment changed, in whole sentences."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from gnies_core.changes.regression import DISH_OFFSET
from gnies_core.changes.table import Changes
from gnies_core.data.design import Term
from gnies_core.data.replicates import replication_of
from gnies_core.support.result import FIRM, LIKELY, Route
from gnies_core.wording import join
from gnies_ui.present.responses.names import (
    Routes,
    by_response,
    reference_of,
    subject_of,
    title_of,
)
from gnies_ui.present.responses.sizes import size_of

_NAMED = 5  # variables in one clause
_MOST_SENTENCES = 8
_NOTICEABLE = 1.5  # rows for each independent one
_KINDS = ("factor", "interaction", "covariate")
_OPEN_ROUTE = ", but the data do not show by which route"
Known = dict[tuple[str, str, str], Route]


class Finding(NamedTuple):
    factor: str
    level: str
    term: int  # its row in the arrays of `Changes`
    kind: str
    title: str
    variables: list[str]  # those that firmly changed, the clearest first
    sentence: str


def findings(changes: Changes, routes: Routes = None) -> list[Finding]:
    """Of each level of each factor, each interaction that is firm, and each covariate."""
    known, terms = by_response(routes), changes.terms.terms
    found = [
        Finding(
            term.factor,
            term.level,
            k,
            term.kind,
            title_of(term, terms),
            [changes.dataset.variables[j] for j in firm_variables(changes, k)],
            _sentence(changes, k, known, brief=False),
        )
        for k, term in enumerate(terms)
        if not term.parts or changes.probability[k].max() >= FIRM
    ]
    return sorted(found, key=lambda finding: _KINDS.index(finding.kind))


def summary(changes: Changes, routes: Routes = None) -> list[str]:
    """The few sentences to lead with. A series of doses has one, for its clearest dose."""
    terms, known = changes.terms.terms, by_response(routes)
    if not terms:
        return []
    firm = changes.probability >= FIRM
    strength = (np.log1p(changes.estimates.t**2) * firm).sum(axis=1)
    series = defaultdict(list)
    for k, term in enumerate(terms):
        series[_series(terms, k) if term.kind != "covariate" else term.factor].append(k)
    best = [max(own, key=strength.__getitem__) for own in series.values()]
    acting = sorted((k for k in best if firm[k].any()), key=lambda k: -strength[k])
    shown = sorted(acting, key=lambda k: terms[k].kind != "factor")[:_MOST_SENTENCES]
    shown.sort(key=lambda k: (_KINDS.index(terms[k].kind), k))
    lines = [_sentence(changes, k, known, brief=True) for k in shown]
    if rest := [subject_of(terms[k], terms) for k in acting if k not in shown]:
        lines.append(f"There are also firm changes for {join(rest, _NAMED)}.")
    busy = {terms[i].factor for k in acting for i in terms[k].parts}
    idle = [
        terms[k].factor if len(own) > 1 else subject_of(terms[k], terms)
        for k, own in zip(best, series.values(), strict=True)
        if not firm[k].any() and terms[k].kind == "factor" and terms[k].factor not in busy
    ]
    if idle:
        lines.append(f"No average changed firmly with {join(idle, _NAMED, 'or')}.")
    return lines


def firm_variables(changes: Changes, term: int) -> list[int]:
    firm = np.flatnonzero(changes.probability[term] >= FIRM)
    clearness = abs(changes.estimates.change[term, firm]) / changes.estimates.error[term, firm]
    return firm[np.argsort(-clearness, kind="stable")].tolist()


def size_in_words(changes: Changes, term: int, variable: int) -> str:
    """Such as ``3.4-fold lower (95% interval 2.6 to 4.4)``."""
    size = size_of(changes, term, variable)
    if not np.isfinite(size.low):
        return "of a size that these data cannot show"
    if size.low == size.high == 0:
        return "the same in every row"
    return f"{size.comparison} (95% interval {size.interval})"


def cautions(changes: Changes) -> list[str]:
    """What limits the responses, whatever the graph."""
    notes, regression, names = list(changes.terms.notes), changes.regression, _names(changes)
    if changes.donors is not None and regression and not regression.unreplicated:
        # A cage that has its like under the same treatment is a replicate, and no rival.
        nested = {factor.name for factor in changes.terms.nested}
        aliased = dict.fromkeys((a.term.factor, a.factors) for a in changes.terms.aliased)
        notes = [note for note, (name, _) in zip(notes, aliased, strict=True) if name not in nested]
    if changes.terms.terms and not np.isfinite(changes.estimates.error).any():
        notes.append(
            "No treatment was repeated, so a change cannot be told from chance variation. "
            "Repeat the experiment to get probabilities and intervals."
        )
    elif changes.terms.terms and not (regression and regression.freedom.any()):
        notes.append(
            "Most treatments were measured once, so each is judged against the scatter of the "
            "others. A stray reading would look like a change, and a change that most "
            "treatments share would be missed."
        )
    if regression and regression.unreplicated:
        notes.append(
            "No treatment was repeated in a second sample. The intervals assume that samples "
            f"differ by about {DISH_OFFSET:g} SD; if yours differ more, small changes may be false."
        )
    elif changes.donors is None and _dishes_could_explain_some(changes):
        notes.append(
            "Each row counts as a sample of its own. If the rows of a condition are cells from one "
            "dish or animal, the smaller changes may only be differences between those."
        )
    if regression and (slow := regression.rows_per_row >= _NOTICEABLE).any():
        notes.append(
            f"Neighbouring rows are alike in {join(names[slow], _NAMED)}, as in a time series, "
            "so they count as fewer independent rows and the intervals are wider."
        )
    return notes


def _dishes_could_explain_some(changes: Changes) -> bool:
    """A change this small is firm only by very many rows, which are seldom as many samples."""
    small = np.abs(changes.estimates.change) < DISH_OFFSET * changes.spread
    treats = np.array([term.kind == "factor" for term in changes.terms.terms], bool)
    return bool((small & (changes.probability >= FIRM))[treats].any())


def methods(changes: Changes) -> str:
    """For the methods section of a paper."""
    terms, regression = changes.terms.terms, changes.regression
    if not terms:
        return ""
    named = {
        kind: join(dict.fromkeys(term.factor for term in terms if term.kind == kind), 20)
        for kind in _KINDS
    }
    if regression is None:
        how = (
            f"For each variable, each level of {named['factor']} was compared with the control and "
            "with the median of all levels, against a robust estimate of their scatter."
        )
    else:
        how = f"Each variable was regressed on {named['factor'] or named['covariate']}"
        if named["factor"] and named["covariate"]:
            how += f", adjusting for {named['covariate']}"
        if named["interaction"]:
            how += ", with two-way interactions wherever they were more probable than not"
        how += ". Variances were moderated across variables and groups (Smyth 2004)"
        if changes.donors is not None and not regression.unreplicated:
            how += f", and rows from the same {unit_of(changes)} were treated as related"
        how += "."
    kinds = np.array(changes.scaling.kinds)
    scales = [
        f" {'All variables' if same.all() else join(_names(changes)[same])} "
        f"{'was' if same.sum() == 1 < len(same) else 'were'} analysed on {scale} scale."
        for scale, same in (("a logarithmic", kinds == "log"), ("an arcsinh", kinds == "arcsinh"))
        if same.any()
    ]
    return (
        f"{how}{''.join(scales)} The probability of each change was computed under a mixture "
        "prior fitted to all changes (after Stephens 2017), and those with a probability "
        f"of at least {FIRM:g} are reported, with 95% confidence intervals."
    )


def unit_of(changes: Changes) -> str:
    """What one of `Changes.donors` is, such as ``mouse`` or ``Cage``."""
    nested = [f.name for f in changes.terms.nested if f.codes is changes.donors]
    return nested[0] if nested else replication_of(changes.dataset).noun


def _names(changes: Changes) -> np.ndarray:
    return np.array(changes.dataset.variables, object)


def _series(terms: list[Term], k: int) -> object:
    term = terms[k]
    return tuple(_series(terms, i) for i in term.parts) or (
        k if term.value is None else term.factor
    )


def _sentence(changes: Changes, k: int, known: Known, brief: bool) -> str:
    terms, names = changes.terms.terms, changes.dataset.variables
    term, firm = terms[k], firm_variables(changes, k)
    if not firm:
        return _nothing_firm(changes, k)
    routes = {j: known.get((term.factor, term.level, names[j])) for j in firm}
    firm.sort(key=lambda j: getattr(routes[j], "kind", "") != "direct")
    lead, rest = firm[0], firm[1:]
    if term.parts and rest:
        others = join([names[j] for j in rest], _NAMED)
        return f"{_association(changes, k, lead)} They also interact on {others}."
    if term.kind != "factor" or not term.reference:
        subject = subject_of(term, terms) if term.reference else f"Higher {term.factor}"
        others = _others(changes, k, rest, brief, nouns=True)
        also = f" {subject} also goes with {others}." * bool(rest)
        return _association(changes, k, lead) + also
    size, subject = size_of(changes, k, lead), subject_of(term, terms)
    if not brief and (reference := reference_of(term, terms)):
        subject = f"Compared with {reference}, {subject}"
    sentence = (
        f"{subject} {'raised' if size.change > 0 else 'lowered'} {names[lead]} {size.amount} "
        f"(95% interval {size.interval}){_proviso(changes, k, lead)}{_how(routes[lead])}."
    )
    ways = defaultdict(list)
    for j in rest:
        ways[_how(routes[j])].append(j)
    if brief and len(ways) > 2:
        ways = defaultdict(list, {"": rest})
    for place, (how, same) in enumerate(ways.items()):
        how = "" if how == _how(routes[lead]) == _OPEN_ROUTE else how
        did = "also " * (not place) + _others(changes, k, same, brief)
        through = how.removeprefix(", through ")
        sentence += f" Through {through}, it {did}." if through != how else f" It {did}{how}."
    limited = defaultdict(list)
    for j in [] if brief else rest:
        limited[_proviso(changes, k, j)].append(names[j])
    return sentence + "".join(
        f" For {join(same, _NAMED)}, this holds{where}." for where, same in limited.items() if where
    )


def _association(changes: Changes, k: int, j: int) -> str:
    """Of what was not given as a treatment: a covariate, a slope or an interaction."""
    terms = changes.terms.terms
    term = terms[k]
    state = f"{changes.dataset.variables[j]} is {size_in_words(changes, k, j)}"
    if term.parts:
        first, second = (subject_of(terms[i], terms) for i in term.parts)
        both = f"with both, {state} than their separate effects predict"
        return f"{first} and {second} interact: {both}."
    if not term.reference:
        return f"{state} {_per(term)}."
    return f"{state} where {term.factor} is {term.level} than where it is {term.reference}."


def _per(term: Term) -> str:
    if term.level.endswith("-fold"):
        return f"for each {term.value:g}-fold increase in {term.factor}"
    return f"for each increase of {term.value:g} in {term.factor}"


def _others(
    changes: Changes, k: int, variables: list[int], brief: bool, nouns: bool = False
) -> str:
    """Such as ``lowered A and B, and raised C``."""
    clauses = defaultdict(list)
    for place, j in enumerate(variables):
        rises, name = changes.estimates.change[k, j] > 0, changes.dataset.variables[j]
        if not brief and not nouns and place <= 2 * _NAMED:
            size = size_of(changes, k, j)
            name += f" {size.amount} ({size.interval})"
        words = ("lower", "higher") if nouns else ("lowered", "raised")
        clauses[words[int(rises)]].append(name)
    return ", and ".join(f"{verb} {join(names, _NAMED)}" for verb, names in clauses.items())


def _proviso(changes: Changes, k: int, j: int) -> str:
    """With an interaction, an effect is the one at the other factor's reference."""
    terms = changes.terms.terms
    crossed = [term for term, kept in zip(terms, changes.kept[:, j], strict=True) if kept]
    partners = [terms[i] for term in crossed if k in term.parts for i in term.parts if i != k]
    return f" {join(dict.fromkeys(_at_reference(t, terms) for t in partners))}" if partners else ""


def _at_reference(term: Term, terms: list[Term]) -> str:
    if not term.reference:
        return f"at the control's {term.factor}"
    if reference_of(term, terms):
        return f"where {term.factor} is {term.reference}"
    return f"in the {'presence' if term.reference == term.factor else 'absence'} of {term.factor}"


def _how(route: Route | None) -> str:
    if route is None:
        return ""
    if route.kind == "through":
        return f", through {route.path[0]}"
    return ", directly" if route.kind == "direct" else _OPEN_ROUTE


def _nothing_firm(changes: Changes, k: int) -> str:
    terms, names = changes.terms.terms, changes.dataset.variables
    subject = subject_of(terms[k], terms) if terms[k].reference else terms[k].factor
    sentence = f"No variable's average changed firmly with {subject}."
    best = int(changes.probability[k].argmax())
    if (chance := changes.probability[k, best]) >= LIKELY:
        sentence += (
            f" The likeliest change, at {int(100 * chance)}%, is that {names[best]} is "
            f"{size_in_words(changes, k, best)}."
        )
    return sentence
