"""The methods paragraph: all that a reader needs to repeat the analysis."""

import math
from collections.abc import Iterable, Iterator

from gnies_core.analysis.checks import Review
from gnies_core.arguments import Variable, condition_position, index_of, indices_of
from gnies_core.data.dataset import Dataset
from gnies_core.data.replicates import replication_of
from gnies_core.reading.methods import preparation
from gnies_core.search.joint import default_effort
from gnies_core.search.result import Result
from gnies_core.storage import Analysis
from gnies_core.support.result import FIRM, Support
from gnies_core.wording import count, join
from gnies_ui.present.results.phrases import names_of
from gnies_ui.present.verdict.summary import firm_counts, verdict_of

CITATION = (
    "Gamella JL, Taeb A, Heinze-Deml C and Bühlmann P. Characterization and Greedy Learning of "
    "Gaussian Structural Causal Models under Unknown Interventions. arXiv:2211.14897."
)
_MODELS = {
    "paper": "a target has its own noise variance in each condition",
    "flexible": "a target may have its own noise variance, or its own coefficients too, in some or "
    "all conditions (this program's flexible extension of the published model)",
}


def methods_paragraph(analysis: Analysis, review: Review | None = None) -> str:
    result, support = analysis.result, analysis.support
    sentences = [
        f"We analysed {size_phrase(analysis.dataset)} with GnIES Explorer {analysis.version}.",
        *_preparation(analysis),
        *([] if support is None else _support(support)),
        *_cautions(analysis, review),
        "The best-scoring equivalence class of causal graphs (I-CPDAG) and its intervention "
        "targets were estimated by the method of Gamella et al.",
        _model(result),
        _search(result),
        _penalty(result),
        *_knowledge(result),
    ]
    if len(result.conditions) > 1:
        sentences.append(f"Changes are relative to {result.conditions[analysis.control]}.")
    if result.too_few_rows:
        sentences.append("The rows were too few for the best-scoring graph to be relied on.")
    if review is not None:
        sentences.append(_checks(review))
    return " ".join([*sentences, *_bootstrap(analysis)])


def size_phrase(dataset: Dataset) -> str:
    return (
        f"{count(sum(map(len, dataset.samples)), 'row')} of "
        f"{count(len(dataset.variables), 'variable')} "
        f"in {count(len(dataset.conditions), 'condition')}"
    )


def _preparation(analysis: Analysis) -> Iterator[str]:
    if analysis.scenario:
        yield f"The data were simulated (seed {analysis.scenario['seed']})."
    yield from preparation(analysis.dataset)
    yield replication_of(analysis.dataset).sentence or "Rows were taken as independent."


def _support(support: Support) -> Iterator[str]:
    yield (
        "The probability of each link, direction and (condition, target) pair was estimated by "
        f"averaging over causal graphs, weighted by their tempered evidence (seed {support.seed})."
    )
    for scale in ("log", "arcsinh"):
        if chosen := [j for j, kind in enumerate(support.scales) if kind == scale]:
            some = names_of(support.variables, chosen, limit=len(chosen))
            which = "all variables" if len(chosen) == len(support.scales) else some
            yield f"For these probabilities, the {scale} scale was chosen for {which}."
    if support.hidden_factor is not None:
        yield "One hidden factor was found and allowed for."
    links, directions = firm_counts(support)
    yield (
        f"Claims with a probability of at least {FIRM} were called firm: {count(links, 'link')}, "
        f"{count(directions, 'direction')} and "
        f"{count(sum(hit.firm for hit in support.hits), '(condition, target) pair')}."
    )


def _cautions(analysis: Analysis, review: Review | None) -> list[str]:
    if analysis.support is None:
        return []
    verdict = verdict_of(analysis.support, review, analysis.dataset, analysis.settings.knowledge)
    design = replication_of(analysis.dataset).sentence
    said = [verdict.fit] * verdict.poor_fit + [w for w in verdict.warnings if w != design]
    return [f"The program cautioned: “{' '.join(said)}”"] if said else []


def _checks(review: Review) -> str:
    if review.warnings:
        topics = join((check.title.lower() for check in review.warnings), len(review.checks))
        return f"Checks of the best-scoring model's assumptions gave warnings on: {topics}."
    if review.model_fit == "unknown":
        return "The model's assumptions could not be checked with so few rows."
    return "Checks of the model's assumptions gave no warning."


def _bootstrap(analysis: Analysis) -> Iterator[str]:
    if (bootstrap := analysis.bootstrap) is None:
        return
    nested = replication_of(analysis.dataset).kind not in ("independent", "one sample")
    drawn = "by animal or donor, and then by row" if nested else "within conditions"
    failed = f"; {len(bootstrap.failures)} could not be fitted" if bootstrap.failures else ""
    yield (
        f"The search was repeated on {count(bootstrap.runs, 'bootstrap resample')}, drawn "
        f"{drawn} (seed {bootstrap.seed}{failed})."
    )


def _model(result: Result) -> str:
    means = (
        "For this graph each condition was centred, so shifts in the mean were ignored."
        if result.settings.center
        else "Noise means were modelled too, so a shifted mean also marks a target."
    )
    return f"The model is linear with Gaussian noise, and {_MODELS[result.settings.model]}. {means}"


def _search(result: Result) -> str:
    settings = result.settings
    if settings.approach == "exact":
        return "The highest-scoring graph was found by exact search (dynamic programming)."
    if settings.approach == "joint":
        effort = settings.effort
        restarts = default_effort(len(result.variables)) if effort is None else effort
        return (
            "Graph and targets were found together by a search over variable orders, with "
            f"{count(restarts, 'restart')} (seed {settings.seed})."
        )
    outer = f"the {settings.direction} rank procedure"
    if settings.approach == "greedy":
        start = f", starting from {_names(result, settings.I0)}" if settings.I0 else ""
        outer = f"the greedy procedure (phases: {', '.join(settings.phases) or 'none'}{start})"
    rounds = "repeated until none improved the score" if settings.ges_iterate else "run once"
    return (
        f"Targets were chosen by {outer}, and edges by greedy equivalence search (phases: "
        f"{', '.join(settings.ges_phases)}; {rounds})."
    )


def _penalty(result: Result) -> str:
    multiple = result.lmbda / math.log(result.statistics.rows)
    bic = ", as in BIC" if result.settings.lmbda is None else ""
    gamma = result.settings.ebic
    extended = f", with the extended-BIC charge on edges (γ = {gamma:g})" if gamma else ""
    return (
        f"The penalty per parameter was λ = {result.lmbda:.4g} ({multiple:.4g} log N{bic})"
        f"{extended}, and the score reached was {result.score:.2f}."
    )


def _knowledge(result: Result) -> Iterator[str]:
    def arrows(pairs: Iterable[tuple[Variable, Variable]]) -> str:
        names = result.variables
        spelt = [" → ".join(names[index_of(end, names)] for end in pair) for pair in pairs]
        return join(spelt, len(spelt))

    known = result.settings.knowledge
    hits = [
        f"{result.conditions[condition_position(condition, result.conditions)]} on "
        + _names(result, [variable])
        for condition, variable in known.hits
    ]
    facts = {
        "Known hits": join(hits, len(hits)),
        "Known targets, for the search only": _names(result, result.settings.known_targets),
        "Ruled out as targets": _names(result, known.non_targets),
        "Required edges": arrows(known.required),
        "Forbidden edges": arrows(known.forbidden),
        "Tiers, earliest first": "; ".join(_names(result, tier) for tier in known.tiers if tier),
        "Most direct causes per variable": known.max_parents,
    }
    return (f"{kind}: {value}." for kind, value in facts.items() if value not in ("", None))


def _names(result: Result, chosen: Iterable[Variable]) -> str:
    names = result.variables
    return names_of(names, indices_of(chosen, names), limit=len(names))
