"""The place of one variable in the system, in sentences."""

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.support.result import FIRM, Support
from gnies_core.wording import join
from gnies_ui.present.results.phrases import names_of
from gnies_ui.present.verdict.sources import sources_of

_NAMED = 6


def variable_sentences(support: Support, dataset: Dataset, j: int) -> list[str]:
    return [*_relations(support, j), *_treatments(support, dataset, j)]


def _relations(support: Support, j: int) -> list[str]:
    name, arrows = support.variables[j], support.arrow_probability >= FIRM
    shared, reach = (
        np.zeros(len(arrows), bool) if chances is None else chances[j] >= FIRM
        for chances in (support.shared_cause_probability, support.reach_probability)
    )
    reach[j] = False
    undirected = (support.link_probability[j] >= FIRM) & ~(arrows[j] | arrows[:, j] | shared)
    relations = [
        (f"{name} is driven directly by", arrows[:, j], ""),
        (f"{name} acts directly on", arrows[j], ""),
        (f"Changing {name} should also change", reach & ~arrows[j], ", by one path or another"),
        (f"Something that was not measured drives both {name} and", shared, ""),
        (f"{name} is linked with", undirected, ", but the data do not show which drives which"),
    ]
    return [
        f"{opening} {names_of(support.variables, np.flatnonzero(others), _NAMED)}{ending}."
        for opening, others, ending in relations
        if others.any()
    ] or [f"{name} has no firm link with another variable."]


def _treatments(support: Support, dataset: Dataset, j: int) -> list[str]:
    """Every source that firmly changed it is named, whether or not the route is known."""
    name, ways = support.variables[j], dict[str, list[str]]()
    routes = {route[:2]: route for route in support.routes if route.variable == name}
    for source in sources_of(support, dataset):
        own = [routes[term] for term in source.terms if term in routes]
        if source.probability[j] >= FIRM or any(route.kind == "direct" for route in own):
            how = "directly"
        elif through := next((route for route in own if route.kind == "through"), None):
            how = f"through {' → '.join(through.path[:-1])}"
        elif own:
            how = "in a way that the data do not show"
        else:
            continue
        ways.setdefault(how, []).append(source.name)
    return [
        f"{join(names, _NAMED)} {'changes' if len(names) == 1 else 'change'} it {how}."
        for how, names in ways.items()
    ]
