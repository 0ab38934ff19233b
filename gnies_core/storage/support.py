"""What `assess` found, as JSON and back. Keys are spelled out, as in `encoding`."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.storage.entry import Entry
from gnies_core.support.result import Hit, Link, Route, Support

if TYPE_CHECKING:
    import pandas as pd

_MOST_GRAPHS = 1000
_SCALES = ("none", "log", "arcsinh")
_SIZES = ("change", "low", "high")


def encode_support(support: Support) -> dict[str, Any]:
    variable, condition = support.variables.index, support.conditions.index
    factor, is_open = support.hidden_factor, support.method > 1
    return (_encode_open_model(support) if is_open else {}) | {
        "control": int(support.control),
        "seed": int(support.seed),
        "arrow_probability": support.arrow_probability.tolist(),
        "target_probability": support.target_probability.tolist(),
        "hidden_factor": None if factor is None else factor.tolist(),
        "links": [
            {
                "source": variable(link.source),
                "target": variable(link.target),
                "probability": link.probability,
                "direction": link.direction,
                "strength": link.strength,
                "interval": [link.low, link.high],
                "curved": link.curved,
            }
            | ({"reverse": link.reverse, "shared": link.shared} if is_open else {})
            for link in support.links
        ],
        "hits": [
            {
                "condition": condition(hit.condition),
                "variable": variable(hit.variable),
                "probability": hit.probability,
                "kind": hit.kind,
                "shift": hit.shift,
                "fold_change": hit.fold_change,
                "spread_ratio": hit.spread_ratio,
                "effect_factor": hit.effect_factor,
            }
            for hit in support.hits
        ],
        "scales": list(support.scales),
        "graphs": [np.argwhere(graph).tolist() for graph in support.graphs],
        "notes": list(support.notes),
        "concerns": dict(support.concerns),
    }


def _encode_open_model(support: Support) -> dict[str, Any]:
    variable = support.variables.index
    arrays = {
        "link_probability": support.link_probability,
        "shared_cause_probability": support.shared_cause_probability,
        "reach_probability": support.reach_probability,
        "loop_probability": support.loop_probability,
        "units": support.units,
    }
    return {
        "method": support.method,
        "resolution": float(support.resolution),
        **{key: np.asarray(values).tolist() for key, values in arrays.items()},
        "effects": [
            # The shortest text that gives back the same float32.
            [[i, j, float(str(draw[i, j]))] for i, j in np.argwhere(draw).tolist()]
            for draw in np.asarray(support.effects, np.float32)
        ],
        "responses": _encode_changes(support.responses, len(support.variables)),
        "direct_effects": _encode_changes(support.direct_effects, len(support.variables)),
        "routes": [
            {
                "factor": route.factor,
                "level": route.level,
                "variable": variable(route.variable),
                "kind": route.kind,
                "path": list(map(variable, route.path)),
            }
            for route in support.routes
        ],
    }


def _encode_changes(table: Any, size: int) -> dict[str, Any]:
    """The table has a run of rows for each level, with one for each variable."""
    return {
        "levels": table[["factor", "level"]].iloc[::size].to_numpy().tolist(),
        "scales": table["scale"].iloc[:size].tolist(),
        "probability": table["probability"].tolist(),
        **{key: [x if np.isfinite(x) else None for x in table[key].tolist()] for key in _SIZES},
    }


def _decode_changes(entry: Entry, variables: list[str]) -> "pd.DataFrame":
    from gnies_core.changes.table import table_of

    levels = entry["levels"].each(lambda pair: pair.each(Entry.text, 2))
    size, rows = len(variables), len(levels) * len(variables)
    return table_of(
        [(factor, level) for factor, level in levels],
        variables,
        np.array(entry["probability"].each(Entry.share, rows)),
        [
            np.array(entry[key].each(lambda x: x.optional(Entry.number), rows), float)
            for key in _SIZES
        ],
        entry["scales"].each(lambda kind: kind.one_of(_SCALES), size if levels else 0),
    )


def _shares(rows: Entry, count: int, size: int) -> np.ndarray:
    return np.array(rows.each(lambda row: row.each(Entry.share, size), count))


def _draws(entry: Entry) -> list[Entry]:
    if not 0 < len(drawn := entry.items()) <= _MOST_GRAPHS:
        entry.refuse(f"a list of 1 to {_MOST_GRAPHS} graphs")
    return drawn


def _with_open_model(support: Support, entry: Entry) -> Support:
    variables, size = support.variables, len(support.variables)

    def name(item: Entry) -> str:
        return variables[item.whole(size)]

    def route(item: Entry) -> Route:
        kind = item["kind"].one_of(("direct", "through", "open"))
        treatment = item["factor"].text(), item["level"].text()
        return Route(*treatment, name(item["variable"]), kind, tuple(item["path"].each(name)))

    drawn = _draws(entry["effects"])
    effects = np.zeros((len(drawn), size, size), np.float32)
    for draw, edges in zip(effects, drawn, strict=True):
        for cause, effect, slope in (edge.items(3) for edge in edges.items()):
            draw[cause.whole(size), effect.whole(size)] = slope.number()
    return replace(
        support,
        adjacency=_shares(entry["link_probability"], size, size),
        shared_cause_probability=_shares(entry["shared_cause_probability"], size, size),
        reach_probability=_shares(entry["reach_probability"], size, size),
        loop_probability=np.array(entry["loop_probability"].each(Entry.share, size)),
        effects=effects,
        resolution=entry["resolution"].number(),
        units=np.array(entry["units"].each(Entry.positive, size)),
        responses=_decode_changes(entry["responses"], variables),
        direct_effects=_decode_changes(entry["direct_effects"], variables),
        routes=entry["routes"].each(route),
    )


def decode_support(entry: Entry, dataset: Dataset) -> Support:
    variables, conditions, size = dataset.variables, dataset.conditions, len(dataset.variables)

    def link(item: Entry) -> Link:
        low, high = item["interval"].each(Entry.number, 2)
        rest = max(item["probability"].share() - item["direction"].share(), 0.0)
        return Link(
            source=variables[item["source"].whole(size)],
            target=variables[item["target"].whole(size)],
            probability=item["probability"].share(),
            direction=item["direction"].share(),
            strength=item["strength"].number(),
            low=low,
            high=high,
            curved=item["curved"].flag(),
            reverse=item.get("reverse", rest).share(),
            shared=item.get("shared", 0.0).share(),
        )

    def hit(item: Entry) -> Hit:
        return Hit(
            condition=conditions[item["condition"].whole(len(conditions))],
            variable=variables[item["variable"].whole(size)],
            probability=item["probability"].share(),
            kind=item["kind"].one_of(("mean", "spread", "effects")),
            shift=item["shift"].number(),
            fold_change=item["fold_change"].optional(Entry.positive),
            spread_ratio=item["spread_ratio"].number(),
            effect_factor=item["effect_factor"].number(),
        )

    drawn = _draws(entry["graphs"])
    graphs = np.zeros((len(drawn), size, size), bool)
    for graph, edges in zip(graphs, drawn, strict=True):
        for edge in edges.items():
            graph[tuple(edge.each(lambda end: end.whole(size), 2))] = True
    support = Support(
        variables=list(variables),
        conditions=list(conditions),
        control=entry["control"].whole(len(conditions)),
        seed=entry["seed"].whole(),
        arrow_probability=_shares(entry["arrow_probability"], size, size),
        target_probability=_shares(entry["target_probability"], len(conditions), size),
        hidden_factor=entry["hidden_factor"].optional(
            lambda loadings: np.array(loadings.each(Entry.number, size))
        ),
        links=entry["links"].each(link),
        hits=entry["hits"].each(hit),
        scales=entry["scales"].each(lambda kind: kind.one_of(_SCALES), size),
        graphs=graphs,
        notes=entry["notes"].texts(),
        concerns={kind: entry["concerns"][kind].text() for kind in entry["concerns"].mapping()},
        method=entry.get("method", 1).whole(),
    )
    return _with_open_model(support, entry) if support.method > 1 else support
