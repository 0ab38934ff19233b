"""What more data would make firm, if the model behind the probabilities were the truth."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.independence import independent_rows
from gnies_core.data.limits import MIN_ROWS
from gnies_core.data.nouns import noun_in
from gnies_core.data.replicates import averaged, replication_of, samples_of
from gnies_core.data.scales import rescaled, scaling_of
from gnies_core.data.subsets import design_rows, take_rows
from gnies_core.errors import DataError
from gnies_core.monitor import Monitor
from gnies_core.search.knowledge import Knowledge
from gnies_core.simulation.linear_model import Condition, Intervention, LinearModel
from gnies_core.support.assess import assess
from gnies_core.support.result import FIRM, LIKELY, Support

MULTIPLES = (1, 2, 5, 10)  # the first shows whether the simulation resembles the data
_RUNS, _RUNS_IF_WIDE, _WIDE = 5, 2, 30
_MOST_ROWS = 5000  # per condition; `assess` tempers its evidence, so more would change little
_MOST_CELLS, _LEAST_ROWS_PER_ANIMAL = 20_000_000, 25
_LEAST_NOISE = 0.1  # the share of its noise that a variable keeps, whatever it has in common


class Forecast(NamedTuple):
    """The arrays, multiples × runs, count the firm claims that are true of the simulation."""

    multiples: Sequence[int]
    unit: str  # what there would be more of, such as "row" or "mouse"
    now: int  # of those, over all conditions
    possible: int  # the links in the estimate, and so the most that can be found
    links: np.ndarray
    directions: np.ndarray
    hits: np.ndarray


def forecast(
    dataset: Dataset,
    support: Support,
    knowledge: Knowledge | None = None,
    monitor: Monitor | None = None,
) -> Forecast:
    """Simulate the same experiment at several sizes, and `assess` each.

    Every run takes another of the drawn models, and keeps it for all sizes.
    """
    if support.effects is None:
        raise DataError("An older release computed these probabilities. Compute them again.")
    monitor, replication = monitor or Monitor(), replication_of(dataset)
    if replication.kind == "repeats":
        dataset = averaged(dataset)
    correlation, between = _scatter(dataset, support)
    runs = _RUNS if len(support.variables) <= _WIDE else _RUNS_IF_WIDE
    counts = np.zeros((3, len(MULTIPLES), runs), int)
    for run in range(runs):
        model = drawn_model(support, run * len(support.effects) // runs, correlation)
        for k, multiple in enumerate(MULTIPLES):
            done, total = run * len(MULTIPLES) + k, counts[0].size
            monitor.report(done / total, f"experiment {done + 1} of {total}")
            data = _experiment(model, dataset, multiple, between, support.seed * total + done)
            found = assess(data, support.control, run, knowledge, monitor=monitor.silent())
            counts[:, k, run] = _rightly_firm(found, model)
    unit, now = dataset.row_noun, replication.rows
    if replication.kind in ("cells", "repeats"):
        noun = None if replication.paired else noun_in(replication.column or "animal")
        unit, now = noun or "sample", replication.samples
    possible = int(np.triu(support.link_probability >= LIKELY).sum())
    return Forecast(MULTIPLES, unit, now, possible, *counts)


def drawn_model(support: Support, draw: int, correlation: np.ndarray) -> LinearModel:
    """One draw of the effects, in SD, with the noise that gives the variables this correlation.

    The draw's unlikely links are left out: they are mostly chance, and more rows would seem to
    confirm them. A likely link that is no arrow in the draw becomes a shared cause.
    """
    assert support.effects is not None and support.shared_cause_probability is not None
    likely, size = support.link_probability >= LIKELY, len(correlation)
    effects = support.effects[draw] * likely
    unmixing = np.eye(size) - effects
    hidden = [] if support.hidden_factor is None else [support.hidden_factor @ unmixing]
    noise = unmixing.T @ correlation @ unmixing
    least = _LEAST_NOISE * noise.diagonal()
    noise = noise - sum(np.outer(loadings, loadings) for loadings in hidden)
    variances = noise.diagonal()
    shared = (support.shared_cause_probability >= LIKELY) | likely & (effects + effects.T == 0)
    for i, j in np.argwhere(np.triu(shared, 1)):
        hidden.append(loadings := np.zeros(size))
        loadings[[i, j]] = np.sqrt(abs(noise[i, j])) * np.array([1, np.sign(noise[i, j])])
        variances = variances - loadings**2
    weights, variances = np.vstack([effects, *hidden]), np.maximum(variances, least)
    changes: dict[str, list[Intervention]] = {name: [] for name in support.conditions}
    for hit in (hit for hit in support.hits if hit.probability >= LIKELY):
        j = support.variables.index(hit.variable)
        variance = variances[j] * (1 if hit.kind == "mean" else hit.spread_ratio**2)
        factor = hit.effect_factor if hit.kind == "effects" else 1.0
        changes[hit.condition].append(Intervention(j, variance, factor, hit.shift))
    return LinearModel(
        [*support.variables, *["hidden"] * len(hidden)],
        np.pad(weights, ((0, 0), (0, len(hidden)))),
        np.append(variances, np.ones(len(hidden))),
        tuple(Condition(name, tuple(own)) for name, own in changes.items()),
        len(hidden),
    )


def _rightly_firm(found: Support, model: LinearModel) -> tuple[int, int, int]:
    """Links, directions and hits. A false claim is no gain from more data."""
    truth = model.truth
    arrows, targets = truth.dag != 0, truth.targets_per_condition or ()
    directed = arrows & (found.arrow_probability >= FIRM)
    linked = (arrows | arrows.T | truth.shared_causes) & (found.link_probability >= FIRM)
    firm = found.target_probability >= FIRM
    hits = sum(int(firm[e, sorted(own)].sum()) for e, own in enumerate(targets))
    return int(np.triu(linked).sum()), int(np.triu(directed | directed.T).sum()), hits


def _scatter(dataset: Dataset, support: Support) -> tuple[np.ndarray, np.ndarray | None]:
    """The correlation within conditions; with cells from animals, also the SD between those."""
    scales = scaling_of(dataset).scales
    scaled = [rescaled(rows, scales) / support.units for rows in dataset.samples]
    whole = [np.isfinite(rows).all(axis=1) for rows in scaled]
    rows = independent_rows(take_rows(replace(dataset, samples=scaled), whole))
    between = None if rows.between is None else _deviations(rows.between.dataset).std(axis=0)
    return np.corrcoef(_deviations(rows.dataset).T), between


def _deviations(dataset: Dataset) -> np.ndarray:
    """From the mean of each condition; from that of all rows, if no condition has enough."""
    groups = [rows for rows in dataset.samples if len(rows) >= MIN_ROWS]
    groups = groups or [np.vstack(dataset.samples)]
    return np.vstack([(x - x.mean(axis=0)) * np.sqrt(len(x) / (len(x) - 1)) for x in groups])


def _experiment(
    model: LinearModel, dataset: Dataset, multiple: int, between: np.ndarray | None, seed: int
) -> Dataset:
    """With cells from animals, there are more animals with as many cells each."""
    most = min(_MOST_ROWS, _MOST_CELLS // (len(model.conditions) * len(model.variables)))
    sizes = [min(len(rows) * multiple, most) for rows in dataset.samples]
    animals = [len(group.sizes) * multiple for group in samples_of(dataset)]
    if between is not None:
        sizes = [
            max(size, min(len(rows) * multiple, count * _LEAST_ROWS_PER_ANIMAL))
            for size, rows, count in zip(sizes, dataset.samples, animals, strict=True)
        ]
    samples, labels, rng = model.sample(sizes, seed).samples, [], np.random.default_rng([seed, 1])
    if between is not None:
        for e, count in enumerate(animals):
            animal = np.arange(sizes[e]) * count // sizes[e]
            samples[e] += (between * rng.standard_normal((count, len(between))))[animal]
            labels.append(np.char.mod(f"{e} %d", animal))
    like = [np.arange(n) * len(rows) // n for n, rows in zip(sizes, dataset.samples, strict=True)]
    return Dataset(
        dataset.variables,
        dataset.conditions,
        samples,
        replicates=labels or None,
        design=design_rows(dataset, like),
        covariates=dataset.covariates,
        technical_repeats=False,
        condition_column=dataset.condition_column,
    )
