"""How right and how fast `assess` is. Cells are precision / recall of firm claims.

python -m benchmarks.support [TABLE ...] [--runs N] [--systems NAME ...]

The peers pin old packages, so they get a virtual environment of their own:

    uv venv peer && uv pip install -p peer causalchange==0.1.1 utlvce==0.1.1
    python -m benchmarks.support rivals --runs 4 --peers peer/bin/python
"""

import argparse
from collections.abc import Iterator

import numpy as np

from benchmarks.support import cases, open_systems, speed
from benchmarks.support.cases import (
    SHARED,
    Case,
    Claims,
    pooled,
    simulated,
    tally,
    with_factors,
    with_sizes,
    world,
)
from benchmarks.support.designs import print_designs
from benchmarks.support.rivals import print_rivals
from benchmarks.timing import print_head, print_row
from gnies_core import Scenario, assess, simulate
from gnies_core.examples.catalogue import load_example
from gnies_core.simulation.scenario import lab_scenario
from gnies_core.simulation.worlds import OPEN_WORLDS, WORLDS
from gnies_core.studies.catalogue import STUDIES
from gnies_core.studies.firm_claims import true_hits
from gnies_core.studies.sources import Draw
from gnies_core.support.assess import warm_up

_HUB = "; ".join(f"C{k} -> H" for k in range(8)) + "; H -> E"


def _print_tallies(title: str, groups: dict[str, Iterator[Case]]) -> list[cases.Tally]:
    print_head(title, "Arrows", "Links", "Targets", "Factor reported")
    tallies = []
    for name, group in groups.items():
        tallies.append(tally(listed := list(group)))
        print_row(name, *tallies[-1][:3], f"{tallies[-1].factors} of {len(listed)}")
    return tallies


def print_worlds(seeds: range) -> None:
    """On the data sets of ``gnies-explorer study worlds``, without the open systems."""
    groups: dict[str, Iterator[Case]] = {}
    for setting in STUDIES["worlds"].settings(None)[: -len(OPEN_WORLDS)]:
        drawn = [setting.source.data(Draw(seed, 0), 0) for seed in seeds]
        groups[setting.name] = iter([Case(d, t.dag != 0, true_hits(t)) for d, t in drawn])
    tallies = _print_tallies("World", groups)[:-1]
    print_head("Stated → true", *(f"{k / 5:.1f} to {(k + 1) / 5:.1f}" for k in range(5)))
    for kind in ("arrows", "links", "hits"):
        print_row(
            kind.replace("hits", "targets"),
            *_fifths(pooled(getattr(each, kind) for each in tallies)),
        )


def _fifths(claims: Claims) -> Iterator[str]:
    for fifth in range(5):
        inside = np.minimum(claims.stated * 5, 4).astype(int) == fifth
        yield f"{claims.stated[inside].mean():.2f} → {claims.true[inside].mean():.2f}"


def print_sizes(seeds: range) -> None:
    few, unequal = seeds[: max(1, len(seeds) // 5)], [2000, 10, 30, 100, 500, 20]
    groups = {
        "5 variables": world("shift", seeds, variables=5),
        "30 variables": world("shift", few, variables=30),
        "100 variables": world("shift", few, variables=100),
        "30 variables, hidden factor": world("hidden-factor", few, variables=30),
        "30 variables, 20 rows": world("shift", few, variables=30, rows=20),
        "1 condition": world("shift", seeds, conditions=1),
        "25 conditions": world("shift", seeds, conditions=25),
        "5 targets a condition": world("shift", seeds, targets_per_condition=5),
        "5 edges at a variable": world("shift", seeds, degree=5.0),
        "The same, all effects positive": simulated(Scenario(degree=5.0), seeds),
        "A hub with 8 causes": world("shift", seeds, graph=_HUB),
        "10 to 2,000 rows": (with_sizes(c, unequal) for c in world("shift", seeds, rows=2000)),
        "2 hidden factors, of any sign": (with_factors(c, 2) for c in world("shift", seeds)),
        "The same, 30 variables": (with_factors(c, 2) for c in world("shift", few, variables=30)),
        "Hidden factor, 30 rows": world("hidden-factor", seeds, rows=30),
        "Counts, 30 rows": world("counts", seeds, rows=30),
        "Curved, 20 rows": world("curved", seeds, rows=20),
    }
    _print_tallies("Shift world, but", groups)


def print_nothing(seeds: range) -> None:
    print_head("Nothing there", "Firm claims per data set")
    for claims in (cases.claims_in_noise, cases.links_in_shuffled_sachs, cases.hits_in_split_sachs):
        print_row(claims.__name__, f"{np.mean([claims(seed) for seed in seeds]):.2f}")


def print_real(seeds: range) -> None:
    _print_tallies(
        "Light tunnel", {f"{n} variables": cases.tunnel(SHARED, n, seeds) for n in (11, 20)}
    )
    print("\nPapalexi:", {gene: round(p, 2) for gene, p in cases.knock_outs(SHARED).items()})
    dataset, truth = load_example("sachs")
    support, place = assess(dataset), dataset.variables.index
    firm = [(place(link.source), place(link.target)) for link in support.links if link.firm]
    known = sum(bool(truth.dag[i, j] or truth.dag[j, i]) for i, j in firm)
    directions = sum(link.firm_direction for link in support.links)
    print(f"Sachs: {len(firm)} firm links, {known} in the consensus; {directions} firm directions")


def print_intervals(seeds: range) -> None:
    print_head("Rows", "95% intervals of listed true links that hold the strength")
    for rows in (8, 20, 500):
        held = []
        for seed in seeds:
            dataset, _, model = simulate(lab_scenario("shift", rows=rows, seed=seed))
            mixing = np.linalg.inv(np.eye(len(model.weights)) - model.weights)
            spreads = np.sqrt(model.variances @ mixing**2)
            strengths = model.weights * spreads[:, None] / spreads
            for link in assess(dataset).links:
                i, j = map(dataset.variables.index, link[:2])
                if true := strengths[i, j] + strengths[j, i]:
                    held.append(link.low <= true <= link.high)
        print_row(rows, f"{np.mean(held):.1%}")


def main() -> None:
    options: argparse.Namespace  # parsed below, before any table is printed
    tables = {
        "worlds": print_worlds,
        "open": lambda seeds: open_systems.print_open(seeds, options.systems),
        "batches": open_systems.print_batches,
        "predictions": lambda seeds: open_systems.print_predictions(seeds, options.systems),
        "self-test": lambda seeds: open_systems.print_self_tests(seeds, options.systems),
        "designs": lambda seeds: print_designs(seeds, not options.design_given),
        "sizes": print_sizes,
        "nothing": print_nothing,
        "real": print_real,
        "intervals": print_intervals,
        "rivals": lambda seeds: print_rivals(seeds, options.peers),
        "speed": lambda seeds: speed.print_speed(),
        "self-test-speed": lambda seeds: speed.print_self_test_speed(),
        "growth": lambda seeds: speed.print_growth(),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("tables", nargs="*", help=f"any of {', '.join(tables)} (default: all)")
    add("--runs", type=int, default=50, help="data sets in each row")
    add("--first-seed", type=int, default=3000)
    add("--systems", nargs="+", choices=WORLDS, default=list(OPEN_WORLDS), metavar="NAME")
    add("--design-given", action="store_true", help="skip the reader in the table of designs")
    add("--peers", help="the peers' interpreter")
    options = parser.parse_args()
    if unknown := set(options.tables) - set(tables):
        parser.error(f"there is no table {unknown.pop()!r}; use {', '.join(tables)}")
    warm_up()
    for name in options.tables or tables:
        tables[name](range(options.first_seed, options.first_seed + options.runs))


if __name__ == "__main__":
    main()
