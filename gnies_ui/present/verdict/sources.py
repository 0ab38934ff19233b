"""The treatments and covariates, as they stand in the graph: one node for a whole dose series."""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from gnies_core.data.dataset import Dataset
from gnies_core.data.design import CROSS, Term, design_terms
from gnies_core.support.result import Support
from gnies_ui.present.responses.names import subject_of


@dataclass
class Source:
    """For each variable, the probability that it acts there directly, and any clear sign."""

    name: str
    kind: str  # "treatment" or "covariate"
    probability: np.ndarray
    sign: np.ndarray
    terms: list[tuple[str, str]] = field(default_factory=list)  # (factor, level)

    def answers_to(self, treatment: object) -> bool:
        return treatment == self.name or any(treatment in term for term in self.terms)


_found: WeakKeyDictionary[Support, list[Source]] = WeakKeyDictionary()


def sources_of(support: Support, dataset: Dataset) -> list[Source]:
    if support not in _found:
        old = support.direct_effects is None
        _found[support] = _of_conditions(support) if old else _of_the_design(support, dataset)
    return _found[support]


def _of_the_design(support: Support, dataset: Dataset) -> list[Source]:
    table, width = support.direct_effects, len(support.variables)
    assert table is not None  # it has all the variables, in their order, for one term after another
    chances = table["probability"].to_numpy().reshape(-1, width)
    clear = (table["low"] >= 0) | (table["high"] <= 0)
    signs = (np.sign(table["change"]) * clear).to_numpy().reshape(-1, width)
    rows = {
        key: k
        for k, key in enumerate(zip(table["factor"][::width], table["level"][::width], strict=True))
    }
    terms, sources = design_terms(dataset, support.control).terms, dict[str, Source]()
    for term in terms:
        if (k := rows.get((term.factor, term.level))) is None:
            continue
        name, kind = _name_of(term, terms), "covariate" if term.kind == "covariate" else "treatment"
        source = sources.setdefault(name, Source(name, kind, *np.zeros((2, width))))
        source.terms.append((term.factor, term.level))
        likelier = chances[k] > source.probability
        source.probability[likelier] = chances[k, likelier]
        # "More Sex" means nothing, so only what has an amount or is given has a sign.
        if kind == "treatment" or not term.reference:
            source.sign[likelier] = signs[k, likelier]
    return list(sources.values())


def _of_conditions(support: Support) -> list[Source]:
    """For an analysis that was saved before there were direct effects."""
    return [
        Source(name, "treatment", chances, np.zeros(len(chances)))
        for name, chances in zip(support.conditions, support.target_probability, strict=True)
        if name != support.conditions[support.control]
    ]


def _name_of(term: Term, terms: list[Term]) -> str:
    if term.parts:
        return CROSS.join(_name_of(terms[k], terms) for k in term.parts)
    whole = term.kind == "covariate" or term.value is not None
    return term.factor if whole else subject_of(term, terms)


def source_table(sources: list[Source], variables: list[str]) -> pd.DataFrame:
    chances = {source.name: source.probability.round(3) for source in sources}
    return pd.DataFrame(chances, pd.Index(variables, name="Variable"))
