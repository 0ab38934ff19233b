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
    assert support.direct_effects is not None
    terms, sources = design_terms(dataset, support.control).terms, dict[str, Source]()
    by_name = {(term.factor, term.level): term for term in terms}
    for key, rows in support.direct_effects.groupby(["factor", "level"], sort=False):
        if (term := by_name.get(key)) is None:  # type: ignore[arg-type]
            continue
        kind = "covariate" if term.kind == "covariate" else "treatment"
        name = _name_of(term, terms)
        source = sources.setdefault(name, Source(name, kind, *np.zeros((2, len(rows)))))
        source.terms.append((term.factor, term.level))
        own = rows.set_index("variable").loc[support.variables]
        likelier = own["probability"].to_numpy() > source.probability
        source.probability[likelier] = own["probability"][likelier]
        # "More Sex" means nothing, so only what has an amount or is given has a sign.
        if kind == "treatment" or not term.reference:
            clear = (own["low"] >= 0) | (own["high"] <= 0)
            source.sign[likelier] = (np.sign(own["change"]) * clear)[likelier]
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
