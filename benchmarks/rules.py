"""What each rule of `assess` is worth: firm claims with all rules, and with each switched off.

python -m benchmarks.rules [DATA ...] [--runs 6] [--first-seed 3000]

Cells say how many of the firm claims are true. A dot means no difference. Links and targets are
listed only where a rule changes them.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from benchmarks.outside import cases as outside
from benchmarks.support import cases
from gnies_core import Dataset, Knowledge
from gnies_core.monitor import Monitor
from gnies_core.support.assess import support_of
from gnies_core.support.inference import prepare
from gnies_core.support.result import FIRM
from gnies_core.support.rules import Rules

_OUTSIDE = ("bnlearn", "fmri", "pairs", "syntren", "series", "screens", "sachs")
_ONLY_FIRST = ("series", "screens")  # network of 100 genes, since each takes long
_WORLDS = ("half-measured", "half-measured-loops", "curved")
_CASCADE = "; ".join(f"{a} -> {b}" for a, b in pairwise("ABCDEFGH"))
_BEFORE_SAMPLING = ("leeway", "time_order", "contradicted")

Case = tuple[Dataset, Knowledge | None, np.ndarray, np.ndarray | None]


def _collections(seeds: range) -> Iterator[tuple[str, list[Case]]]:
    for name in _OUTSIDE:
        found = (outside.WITH_GRAPHS | outside.WITH_CONSENSUS)[name](name in _ONLY_FIRST)
        listed: list[Case] = [(case.dataset, case.knowledge, case.arrows, None) for case in found]
        yield name, listed[:1] if name in _ONLY_FIRST else listed
    simulated = {f"tunnel, {size}": cases.tunnel(cases.SHARED, size, seeds) for size in (11, 20)}
    simulated |= {name: cases.world(name, seeds) for name in _WORLDS}
    simulated["untreated cascade"] = cases.world("shift", seeds, graph=_CASCADE, conditions=1)
    simulated["unnamed animals"] = (
        case._replace(dataset=replace(case.dataset, replicates=None))
        for case in cases.world("animals", seeds)
    )
    for name, made in simulated.items():
        yield name, [(case.dataset, None, case.dag != 0, case.hits != 0) for case in made]


def _counts(case: Case) -> np.ndarray:
    """(all rules and then each off, arrows and links and targets, true and firm)."""
    dataset, knowledge, arrows, hits = case
    usual = prepare(dataset, 0, 0, knowledge, Monitor(), Rules())
    counts = []
    for off in (None, *Rules._fields):
        rules = Rules(**{off: False}) if off else Rules()
        is_new = off in _BEFORE_SAMPLING
        prepared = prepare(dataset, 0, 0, knowledge, Monitor(), rules) if is_new else usual
        support = support_of(prepared, Monitor(), rules)
        firm, hit = support.arrow_probability >= FIRM, support.target_probability >= FIRM
        targets = (0, 0) if hits is None else ((hit & hits).sum(), hit.sum())
        linked = np.triu(support.link_probability >= FIRM)
        links = (linked & (arrows | arrows.T)).sum(), linked.sum()
        counts.append([((firm & arrows).sum(), firm.sum()), links, targets])
    return np.array(counts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="*", help="the names of some rows (default: all)")
    parser.add_argument("--runs", type=int, default=6)
    parser.add_argument("--first-seed", type=int, default=3000)
    options = parser.parse_args()
    names = ["All rules", *(f"No {name.replace('_', ' ')}" for name in Rules._fields)]
    print(f"| Data | {' | '.join(names)} |\n|{' --- |' * (len(names) + 1)}")
    for name, found in _collections(range(options.first_seed, options.first_seed + options.runs)):
        if options.data and name not in options.data:
            continue
        counts = np.sum([_counts(case) for case in found], axis=0)
        for kind, label in enumerate((name, f"{name}: links", f"{name}: targets")):
            cells = [f"{true} of {firm}" for true, firm in counts[:, kind]]
            cells[1:] = ["·" if cell == cells[0] else cell for cell in cells[1:]]
            if not kind or (counts[:, kind] != counts[0, kind]).any():
                print(f"| {label} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
