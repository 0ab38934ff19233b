"""The JSON document of a saved file as an analysis. Whatever does not fit raises ValueError."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from gnies_core.analysis.bootstrap import Bootstrap
from gnies_core.data.dataset import Dataset
from gnies_core.data.independence import independent_rows
from gnies_core.data.limits import MAX_BYTES, MAX_VARIABLES
from gnies_core.data.truth import Truth
from gnies_core.graph.validation import checked_dag
from gnies_core.score.parameters import Parameters
from gnies_core.score.statistics import Statistics
from gnies_core.search.knowledge import Knowledge, resolve
from gnies_core.search.result import Result
from gnies_core.search.settings import OUTER_PHASES, Settings
from gnies_core.search.trace import Candidate, Improvement, OuterStep, Trace
from gnies_core.simulation.scenario import Scenario
from gnies_core.storage.analysis import Analysis
from gnies_core.storage.dataset import decode_dataset
from gnies_core.storage.encoding import KINDS, SCENARIO_KEYS
from gnies_core.storage.entry import Entry
from gnies_core.storage.support import decode_support
from gnies_core.support.result import Support


def decode(
    document: Entry, read_sample: Callable[[int], np.ndarray], read_file: Callable[[int], bytes]
) -> Analysis:
    data = document["data"]
    dataset = decode_dataset(data, read_sample)
    parts = _Parts(dataset)
    settings = parts.settings(document["settings"], document["knowledge"])
    is_unfitted = document["result"].value is None and document["format"].whole() >= 3
    result = None if is_unfitted else parts.result(document["result"], settings)
    return Analysis(
        dataset=dataset,
        result=result,
        settings_without_result=settings if result is None else None,
        files=tuple((name, read_file(k)) for k, name in enumerate(data.get("files", []).texts())),
        bootstrap=document["bootstrap"].optional(parts.bootstrap),
        control=data["control"].whole(below=len(dataset.conditions)),
        truth=document["reference"].optional(parts.truth),
        title=document["title"].text(),
        reading=data["reading"].optional(Entry.mapping),
        scenario=data["simulation"].optional(lambda entry: _scenario(entry, data.get("world"))),
        version=document["version"].text(),
        support=document.get("support").optional(parts.support),
        positions=document.get("positions").optional(_positions),
    )


def _positions(entry: Entry) -> dict[str, tuple[float, float]]:
    points = {name: entry[name].each(Entry.number, 2) for name in entry.mapping()}
    return {name: (x, y) for name, (x, y) in points.items()}


def _statistics(dataset: Dataset) -> Statistics:
    """Not the checks that come before a fit: those may tighten, and old files must still open."""
    with np.errstate(all="ignore"):
        statistics = independent_rows(dataset).statistics()
    variances = statistics.covariances.diagonal(axis1=1, axis2=2)
    if not ((variances > 0) & (variances < math.inf)).all():
        raise ValueError("some of its measurements are missing or constant")
    return statistics


def _scenario(entry: Entry, world: Entry) -> dict[str, Any]:
    scenario = {key: entry[key].value for key in SCENARIO_KEYS}
    scenario |= {key: entry[key].text() for key in ("intervention", "graph", "targets")}
    scenario["standardise"] = entry["standardise"].flag()
    scenario["world"] = world.optional(Entry.text) or ""
    Scenario(**scenario)  # checks the ranges
    return scenario


def _kind(entry: Entry) -> int:
    codes = {name: code for code, name in KINDS.items()}
    return codes[entry.one_of(codes)]


class _Parts:
    """Readers of the parts that refer to a data set's variables by index."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset, self.size = dataset, len(dataset.variables)
        self.bytes_left = MAX_BYTES  # a short list of empty graphs could otherwise fill the memory

    def settings(self, entry: Entry, known: Entry) -> Settings:
        settings = Settings(
            approach=entry["approach"].text(),
            model=entry["model"].text(),
            lmbda=entry["lambda"].optional(Entry.number),
            ebic=entry["ebic"].number(),
            center=entry["center"].flag(),
            I0=frozenset(self.names(entry["starting_targets"])),
            phases=tuple(entry["outer_phases"].texts()),
            direction=entry["rank_direction"].text(),
            ges_phases=tuple(entry["inner_phases"].texts()),
            ges_iterate=entry["repeat_inner_phases"].flag(),
            effort=entry["effort"].optional(Entry.whole),
            seed=entry["seed"].whole(),
            known_targets=frozenset(self.names(known["known_targets"])),
            knowledge=Knowledge(
                non_targets=self.names(known["non_targets"]),
                forbidden=known["forbidden"].each(self.named_pair),
                required=known["required"].each(self.named_pair),
                tiers=known["tiers"].each(self.names),
                max_parents=known["max_parents"].optional(Entry.whole),
                hits=self.treatments(known.get("hits")),
                blocks=self.treatments(known.get("blocks")),
            ),
        )
        if self.size <= MAX_VARIABLES:  # wider data have responses, and no graph to constrain
            resolve(settings.knowledge, settings.known_targets, self.dataset.variables)
        return settings

    def result(self, entry: Entry, settings: Settings) -> Result:
        graph = self.graph(entry["graph"])
        dag = checked_dag(self.graph(entry["dag"]), self.dataset.variables)
        if (dag > graph).any() or (graph > dag + dag.T).any():
            entry["dag"].refuse("a member of result.graph")
        result = Result(
            score=entry["score"].number(),
            icpdag=graph,
            targets=set(self.indices(entry["targets"])),
            variables=list(self.dataset.variables),
            conditions=list(self.dataset.conditions),
            dag=dag,
            settings=settings,
            statistics=_statistics(self.dataset),
            trace=Trace(
                steps=tuple(entry["steps"].each(self.step)),
                improvements=tuple(entry["improvements"].each(self.improvement)),
            ),
            notes=entry["notes"].texts(),
        )
        vars(result)["parameters"] = self.parameters(entry["mechanisms"], dag)  # fills its cache
        return result

    def parameters(self, entry: Entry, dag: np.ndarray) -> Parameters:
        count = len(self.dataset.conditions)
        coefficients = np.zeros((count, self.size, self.size))
        variances, means = np.zeros((2, count, self.size))
        sharing = np.zeros((count, self.size), int)
        for y, mechanism in enumerate(entry.items(self.size)):
            parents = np.flatnonzero(dag[:, y])
            for e, row in enumerate(mechanism["coefficients"].items(count)):
                coefficients[e, parents, y] = row.each(Entry.number, len(parents))
            variances[:, y] = mechanism["noise_variances"].each(Entry.positive, count)
            means[:, y] = mechanism["noise_means"].each(Entry.number, count)
            sharing[:, y] = mechanism["kinds"].each(_kind, count)
        return Parameters(coefficients, variances, means, sharing)

    def step(self, entry: Entry) -> OuterStep:
        phase = entry["phase"].one_of(("ranking", "start", *OUTER_PHASES))
        candidates = tuple(entry["candidates"].each(self.candidate))
        chosen = entry["chosen"].optional(lambda k: candidates[k.whole(below=len(candidates))])
        return OuterStep(phase=phase, candidates=candidates, chosen=chosen)

    def candidate(self, entry: Entry) -> Candidate:
        score = entry["score"].optional(Entry.number)
        return Candidate(
            variable=entry["variable"].optional(self.index),
            targets=self.indices(entry["targets"]),
            score=-math.inf if score is None else score,
        )

    def improvement(self, entry: Entry) -> Improvement:
        return Improvement(
            restart=entry["restart"].whole(),
            score=entry["score"].number(),
            graph=self.graph(entry["graph"]),
            targets=self.indices(entry["targets"]),
        )

    def bootstrap(self, entry: Entry) -> Bootstrap:
        graphs = entry["fits"].each(lambda fit: self.graph(fit["graph"], np.int8))
        flags = np.zeros((len(graphs), self.size), bool)
        for run, targets in enumerate(entry["fits"].each(lambda fit: self.indices(fit["targets"]))):
            flags[run, list(targets)] = True
        failures = entry["failures"].texts()
        if not graphs and not failures:
            entry.refuse("a record of one run or more")
        return Bootstrap(
            variables=list(self.dataset.variables),
            graphs=np.array(graphs, np.int8).reshape(-1, self.size, self.size),
            target_sets=flags,
            runs=len(graphs) + len(failures),
            seed=entry["seed"].whole(),
            failures=failures,
        )

    def support(self, entry: Entry) -> Support:
        if self.size > MAX_VARIABLES:
            entry.refuse(f"about at most {MAX_VARIABLES} variables")
        return decode_support(entry, self.dataset)

    def truth(self, entry: Entry) -> Truth:
        return Truth(
            dag=self.graph(entry["graph"]),
            targets=entry["targets"].optional(self.indices),
            targets_per_condition=entry["targets_per_condition"].optional(self.per_condition),
            label=entry["label"].text(),
            hard=entry["hard"].flag(),
            shared_causes=entry.get("shared_causes").optional(
                lambda pairs: self.graph(pairs, bool)
            ),
            total_effects=entry.get("total_effects").optional(self.square),
            blocked_per_condition=entry.get("blocked_per_condition").optional(self.per_condition),
        )

    def per_condition(self, entry: Entry) -> tuple[frozenset[int], ...]:
        return tuple(entry.each(self.indices, len(self.dataset.conditions)))

    def square(self, entry: Entry) -> np.ndarray:
        return np.array(entry.each(lambda row: row.each(Entry.number, self.size), self.size))

    def graph(self, entry: Entry, dtype: type = int) -> np.ndarray:
        if self.size > MAX_VARIABLES:
            entry.refuse(f"a graph of at most {MAX_VARIABLES} variables")
        graph: np.ndarray = np.zeros((self.size, self.size), dtype)
        self.bytes_left -= graph.nbytes
        if self.bytes_left < 0:
            raise ValueError("it holds more graphs than fit in memory")
        for i, j in entry.each(lambda pair: pair.each(self.index, length=2)):
            graph[i, j] = 1
        return entry.refuse("free of self-loops") if graph.trace() else graph

    def index(self, entry: Entry) -> int:
        return entry.whole(below=self.size)

    def indices(self, entry: Entry) -> frozenset[int]:
        return frozenset(entry.each(self.index))

    def names(self, entry: Entry, length: int | None = None) -> list[str]:
        return [self.dataset.variables[j] for j in entry.each(self.index, length)]

    def treatments(self, entry: Entry) -> list[tuple[str, str]]:
        return entry.optional(lambda pairs: pairs.each(self.treatment_and_variable)) or []

    def treatment_and_variable(self, entry: Entry) -> tuple[str, str]:
        (treatment, variable), names = entry.items(2), self.dataset.conditions
        is_named = isinstance(treatment.value, str)
        name = treatment.text() if is_named else names[treatment.whole(len(names))]
        return name, self.dataset.variables[self.index(variable)]

    def named_pair(self, entry: Entry) -> tuple[str, str]:
        cause, effect = self.names(entry, length=2)
        return cause, effect
