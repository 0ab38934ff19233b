"""What `assess` chose and why, in sentences."""

import numpy as np

from gnies_core.data.dataset import Dataset
from gnies_core.data.replicates import replication_of
from gnies_core.support.inference import Prepared
from gnies_core.support.misfit import LARGE_OFFSET
from gnies_core.support.result import FIRM, Support
from gnies_core.wording import count, join, listing, quote

DISAGREEMENT = 0.35  # between the chains, on one arrow
_FEW_ROWS, _ROWS_TO_VARY = 60, 5
_OTHER_SHARES = 0.02  # by which a group's share must differ, beyond chance
_DENSE = 1.8  # edges for each variable
_CONCERNS = {
    "one sample": "{design}",
    "few rows": "With {rows} rows, only strong effects can show. A missing link may still be "
    "real, a single firm link may be chance, and an unmeasured cause may pass for an arrow.",
    "no direction": "These data break assumptions that every direction rests on, so both "
    "directions of each link are given even odds. If a treatment changed most variables, the "
    "data also cannot show where it entered.",
    "mixture": "The rows look like a mixture of several kinds, such as cell types, or the readings "
    "saturate. Links may only mark that. If there are several kinds, keep one, with a gate.",
    "conditions differ": "Most variables differ between conditions by more than the graph "
    "explains, as when each condition is one dish. So only large changes count as targets or "
    "tell a direction. Several dishes for each condition would show more.",
    "shares": "The variables add up to nearly the same total in every row, as percentages do. "
    "That alone links them, so these links need not be causes. Use absolute amounts.",
    "hidden factor": "A hidden factor, such as cell size, would explain the data almost as well. "
    "If there is one, some of these links are its doing.",
    "dense": "The graph is dense. Several unmeasured influences, such as size, batch and cell "
    "cycle, would give as many links, and then many of these are false.",
    "runs": "Neighbouring rows resemble each other, as if they came from a few animals or "
    "batches, or were measured in time order. So about {redundancy} rows were counted as one. If "
    "a column tells the animals or batches apart, name it as the replicate.",
}


def on_choices(support: Support, prepared: Prepared, dish: float) -> list[str]:
    moments, nuisance, rows = prepared.problem.moments, prepared.nuisance, prepared.problem.rows
    notes = prepared.notes + moments.notes
    for kind, name in (("log", "a log"), ("arcsinh", "an arcsinh")):
        chosen = [
            v for v, scale in zip(support.variables, support.scales, strict=True) if scale == kind
        ]
        if chosen:
            which = "every variable" if chosen == support.variables else listing(chosen)
            notes.append(
                f"The graph was weighed with {which} on {name} scale, which shortens long tails "
                "and straightens relations."
            )
    if set(support.scales) == {"none"}:
        notes.append("The values were analysed as given: a log or arcsinh scale fitted no better.")
    if curved := [link for link in support.links if link.curved and link.firm]:
        pairs = join(f"{quote(link.source)} – {quote(link.target)}" for link in curved)
        notes.append(f"A curve fits better than a line for {pairs}.")
    if nuisance.counted:
        notes.append(
            "The values scatter as counts do. The error of counting was allowed for, which "
            f"leaves the data worth about {moments.sizes.sum():,.0f} exact rows."
        )
    if nuisance.error:
        notes.append(
            f"About {nuisance.error:.0%} of each variable's variance looks like measurement "
            "error. It was allowed for, since it makes indirect links look direct."
        )
    if support.hidden_factor is not None:
        notes.append(
            "A hidden factor, such as cell size or the amount of sample, moves many variables "
            "together. It was allowed for, so the links are those that remain without it."
        )
    if nuisance.factors > 1:
        notes.append(
            f"In all, {nuisance.factors} hidden factors were allowed for. The strongest is shown."
        )
    if dish:
        notes.append(
            f"Readings seem to differ between conditions by about {dish:g} SD for no reason that "
            "the graph shows, as one dish differs from the next. That was allowed for."
        )
    if rows.sum() < 0.8 * moments.freedom.sum():
        notes.append(
            f"The rows were weighted to count as {rows.sum():,.0f}, so that small flaws of the "
            "model are not mistaken for links. In return, very weak links are missed."
        )
    return notes


def on_fit(prepared: Prepared, dish: float) -> dict[str, str]:
    dataset, redundancy = prepared.dataset, prepared.redundancy.for_means
    design = replication_of(dataset)
    rows = design.measurements
    raised = {
        "one sample": design.kind == "one sample",
        "few rows": rows < _FEW_ROWS,
        "no direction": prepared.is_contradicted,
        "mixture": prepared.is_mixture,
        "conditions differ": dish >= LARGE_OFFSET,
        "shares": _add_up(dataset),
        "hidden factor": prepared.nuisance.nearly,
        "dense": prepared.first.parents.sum() >= _DENSE * len(dataset.variables),
        "runs": redundancy > 1.5,
    }
    details = {"design": design.sentence, "rows": rows, "redundancy": round(redundancy)}
    concerns = {kind: _CONCERNS[kind].format(**details) for kind in raised if raised[kind]}
    concerns |= _on_groups(prepared) | _on_humps(prepared.humped, dataset.variables)
    return concerns | _on_constants(dataset)


def _add_up(dataset: Dataset) -> bool:
    rows = np.concatenate([part[:200] - part[:200].mean(axis=0) for part in dataset.samples])
    return bool(len(rows) > 10 and rows.sum(axis=1).var() < 0.02 * rows.var(axis=0).sum())


def _on_constants(dataset: Dataset) -> dict[str, str]:
    held = [np.ptp(rows, axis=0) == 0 for rows in dataset.samples if len(rows) >= _ROWS_TO_VARY]
    if not np.any(held):
        return {}
    names = [dataset.variables[j] for j in np.flatnonzero(np.any(held, axis=0))]
    return {
        "constant": f"In some conditions, every value of {listing(names)} is the same. That was "
        "taken for a real state. If a reading is only saturated or under the limit of detection, "
        "its arrows may point the wrong way: leave out that column or those conditions."
    }


def _on_groups(prepared: Prepared) -> dict[str, str]:
    if (groups := prepared.nuisance.groups) is None:
        return {}
    names, furthest = prepared.dataset.variables, np.argsort(-np.ptp(groups.centres, axis=0))[:3]
    told = (
        f"The rows fall into about {len(groups.centres)} groups, such as cell types, which differ "
        f"most in {listing([names[j] for j in furthest])}. The graph is that within a group, and "
        "takes all groups to work alike. To check that, keep one of them, with a gate."
    )
    sizes, usual = prepared.problem.moments.sizes[:, None], groups.shares.mean(axis=0)
    if (np.abs(groups.shares - usual) > _OTHER_SHARES + 2 / np.sqrt(sizes)).any():
        told += " Their shares differ between conditions, which alone changes the averages."
    return {"groups": told}


def _on_humps(humped: np.ndarray, names: list[str]) -> dict[str, str]:
    if not humped.any():
        return {}
    return {
        "two groups": f"The values of {listing([names[j] for j in np.flatnonzero(humped)])} fall "
        "into two groups, as in a mixture of cell types. Their links may only mark those groups."
    }


def on_chains(disputed: np.ndarray, names: list[str]) -> dict[str, str]:
    pairs = np.argwhere(np.triu(np.maximum(disputed, disputed.T)) > DISAGREEMENT)
    if not len(pairs):
        return {}
    spelt = join((f"{quote(names[i])} – {quote(names[j])}" for i, j in pairs), limit=4)
    return {
        "chains": f"Independent chains of the sampler disagree about {count(len(pairs), 'link')} "
        f"({spelt}), so those probabilities are rough. Fewer variables give steadier ones."
    }


def on_required(required: np.ndarray, unforced: np.ndarray, names: list[str]) -> dict[str, str]:
    notes = []
    for i, j in np.argwhere(required):
        edge = f"{quote(names[i])} → {quote(names[j])} is shown because it is required"
        if (link := unforced[i, j] + unforced[j, i]) < 0.5:
            notes.append(
                f"{edge}. The data do not support it: alone, they give the link {link:.0%}."
            )
        elif unforced[j, i] >= FIRM:
            notes.append(
                f"{edge}. The data do not support it: alone, they give the opposite direction "
                f"{unforced[j, i]:.0%}."
            )
    return {"required": " ".join(notes)} if notes else {}
