"""The methods paragraph: the analysis that is shown, in words to paste into a paper."""

import math
from collections.abc import Iterable, Iterator

from gnies_core.analysis.checks import Review, SupportReview
from gnies_core.arguments import Variable, index_of, indices_of
from gnies_core.data.dataset import Dataset
from gnies_core.data.overview import overview
from gnies_core.data.replicates import replication_of
from gnies_core.reading.methods import REPLICATES, preparation
from gnies_core.search.joint import default_effort
from gnies_core.search.knowledge import Knowledge
from gnies_core.search.result import Result
from gnies_core.storage import Analysis
from gnies_core.support.result import FIRM, Support
from gnies_core.wording import count, join
from gnies_ui.present.checks import self_test
from gnies_ui.present.exports.contents import Contents
from gnies_ui.present.responses import sentences as responses
from gnies_ui.present.results.phrases import names_of

# By how the paragraph cites them.
_REFERENCES = {
    "Gamella et al.": "Gamella JL, Taeb A, Heinze-Deml C and Bühlmann P. Characterization and "
    "Greedy Learning of Gaussian Structural Causal Models under Unknown Interventions. "
    "arXiv:2211.14897.",
    "Mooij et al. 2020": "Mooij JM, Magliacane S and Claassen T (2020). Joint Causal Inference "
    "from Multiple Contexts. Journal of Machine Learning Research 21(99), 1–108.",
    "Smyth 2004": "Smyth GK (2004). Linear models and empirical Bayes methods for assessing "
    "differential expression in microarray experiments. Statistical Applications in Genetics and "
    "Molecular Biology 3, Article 3.",
    "Stephens 2017": "Stephens M (2017). False discovery rates: a new deal. Biostatistics 18, "
    "275–294.",
}
_ROWS_LEFT_OUT = "The graph leaves out "
_MODELS = {
    "paper": "a target has its own noise variance in each condition",
    "flexible": "a target may have its own noise variance, or its own coefficients too, in some or "
    "all conditions (this program's flexible extension of the published model)",
}


def methods_paragraph(contents: Contents) -> str:
    analysis, answers, support = contents.analysis, contents.answers, contents.support
    sentences = list(_data(analysis))
    if answers is not None:
        sentences.append(responses.methods(answers.changes))
    if support is not None:
        sentences += _support(support, with_scales=not (answers and answers.changes.terms.terms))
    if support is not None or contents.result is not None:
        sentences += _knowledge(analysis.settings.knowledge, analysis.dataset, support is not None)
    if answers is not None and answers.review is not None:
        sentences += _tests(answers.review)
    if contents.result is not None:
        sentences += _best_graph(contents, contents.result)
    return " ".join(filter(None, sentences))


def references(contents: Contents) -> list[str]:
    paragraph = methods_paragraph(contents)
    return [reference for cited, reference in _REFERENCES.items() if cited in paragraph]


def _data(analysis: Analysis) -> Iterator[str]:
    dataset = analysis.dataset
    rows = next(line.text for line in overview(dataset, analysis.control) if line.topic == "rows")
    groups = len(dataset.conditions)
    yield (
        f"We analysed {count(len(dataset.variables), 'variable')} in "
        f"{count(groups, 'condition')} ({rows}) with GnIES Explorer {analysis.version}."
    )
    if analysis.scenario:
        yield f"The data were simulated (seed {analysis.scenario['seed']})."
    yield from (step for step in preparation(dataset) if not step.startswith(REPLICATES))
    if groups > 1:
        yield f"The reference condition was “{dataset.conditions[analysis.control]}”."
    yield replication_of(dataset).sentence


def _support(support: Support, with_scales: bool) -> Iterator[str]:
    if support.method == 1:
        yield (
            "The probabilities of causal links, their directions and the direct targets of each "
            "condition were estimated by Bayesian averaging over directed acyclic graphs "
            f"(random seed {support.seed})."
        )
    else:
        yield (
            "Causal relations were estimated with a structural equation model in which the "
            "experimental factors and covariates are external causes (after Mooij et al. 2020). It "
            "allows for feedback loops, unmeasured shared causes and a random offset for each "
            "condition, and its effects are linear unless a spline fits better. The probability of "
            "each arrow, shared cause and direct effect was obtained by Bayesian averaging over "
            f"graphs, by Markov chain Monte Carlo (random seed {support.seed}), with the "
            "likelihood of large samples down-weighted to guard against small errors of the model."
        )
    yield from (note for note in support.notes if note.startswith(_ROWS_LEFT_OUT))
    for scale, name in (("log", "a logarithmic"), ("arcsinh", "an arcsinh")):
        chosen = [j for j, kind in enumerate(support.scales) if kind == scale]
        if chosen and (with_scales or support.method == 1):
            some = names_of(support.variables, chosen, limit=len(chosen))
            which = "all variables" if len(chosen) == len(support.scales) else some
            yield f"This model used {name} scale for {which}."
    if support.hidden_factor is not None:
        yield "The model included an unmeasured factor that acts on many variables."
    if "groups" in support.concerns:
        yield "Unlabelled groups among the rows were allowed for by a Gaussian mixture."
    if "no direction" in support.concerns:
        yield (
            "Because the data contradicted the model's assumptions, both directions of each link "
            "were given equal probability."
        )
    yield f"We report links and directions with a probability of at least {FIRM}."


def _tests(review: SupportReview) -> Iterator[str]:
    if (test := review.self_test) is not None and test.skill is not None:
        yield self_test.METHOD
        yield (
            f"The skill of these predictions was {test.skill:z.2f} (95% interval {test.low:z.2f} "
            f"to {test.high:z.2f}), where 1 is perfect and 0 is that of predicting no change."
        ).replace("-", "−")
    if review.checks:
        yield _checks(review, "the model's")


def _checks(review: Review | SupportReview, whose: str) -> str:
    made = [check.title.lower() for check in review.checks.values() if check.status != "untested"]
    if not made:
        return f"There were too few rows to check {whose} assumptions."
    warned = join((check.title.lower() for check in review.warnings), len(made))
    found = f"warnings on {warned}" if warned else "no warning"
    return f"Checks of {whose} assumptions ({', '.join(made)}) gave {found}."


def _best_graph(contents: Contents, result: Result) -> Iterator[str]:
    yield (
        f"{'Separately, the' if contents.answers else 'The'} best-scoring equivalence class of "
        "causal graphs (I-CPDAG) and its intervention targets were estimated by the method of "
        "Gamella et al."
    )
    yield from (_model(result), _search(result), _penalty(result))
    if known := _names(result.variables, result.settings.known_targets):
        yield f"The search was given the targets {known}."
    if result.too_few_rows:
        yield "The rows were too few for this graph to be relied on."
    if contents.graph_review is not None:
        yield _checks(contents.graph_review, "this graph's")
    yield from _bootstrap(contents.analysis)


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
        "Each condition was centred for this search, so its targets are changes in variance."
        if result.settings.center
        else "Noise means were modelled too, so a shifted mean also marks a target."
    )
    return f"Its model is linear with Gaussian noise, and {_MODELS[result.settings.model]}. {means}"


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
        start = f", starting from {_names(result.variables, settings.I0)}" if settings.I0 else ""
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
        f"The penalty per parameter was λ = {result.lmbda:.4g} ({multiple:.4g} log N for N "
        f"independent rows{bic})"
        f"{extended}, and the score reached was {result.score:.2f}."
    )


def _knowledge(known: Knowledge, dataset: Dataset, with_blocks: bool) -> Iterator[str]:
    names = dataset.variables

    def arrows(pairs: Iterable[tuple[Variable, Variable]]) -> str:
        spelt = [" → ".join(names[index_of(end, names)] for end in pair) for pair in pairs]
        return join(spelt, len(spelt))

    def treatments(pairs: Iterable[tuple[int | str, Variable]], verb: str) -> list[str]:
        return [
            f"{by if isinstance(by, str) else dataset.conditions[by]} {verb} {_names(names, [on])}"
            for by, on in pairs
        ]

    tiers = [_names(names, tier) for tier in known.tiers if tier]
    facts = treatments(known.hits, "acts directly on")
    facts += treatments(known.blocks, "inhibits") * with_blocks
    facts += [
        template.format(value)
        for template, value in (
            ("no treatment acts directly on {}", _names(names, known.non_targets)),
            ("the graph includes {}", arrows(known.required)),
            ("the graph excludes {}", arrows(known.forbidden)),
            ("causes precede effects in the order {}", ", then ".join(tiers)),
            ("the number of direct causes of a variable is at most {}", known.max_parents),
        )
        if value not in ("", None)
    ]
    if facts:
        yield f"We assumed that {'; that '.join(facts)}."


def _names(names: list[str], chosen: Iterable[Variable]) -> str:
    return names_of(names, indices_of(chosen, names), limit=len(names))
