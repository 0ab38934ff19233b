"""How often the checks warn in vain, how often they catch a violation, and what they cost.

python -m benchmarks.checks [--runs 200]
"""

import argparse
import time
from collections import Counter
from dataclasses import replace

import numpy as np

from benchmarks.planted import STEADY_HIDDEN_CAUSE, VIOLATIONS, Violation, plant
from gnies_core import fit
from gnies_core.analysis.checks import run_checks
from gnies_core.data.simulation import Scenario, simulate

GREEDY, BEST = {}, {"approach": "exact", "model": "flexible"}
CLEAN = {
    "The paper's setting": (Scenario(), GREEDY),
    "The same, exact search and flexible model": (Scenario(), BEST),
    "10 rows per condition": (Scenario(rows=10), GREEDY),
    "100 rows per condition": (Scenario(rows=100), GREEDY),
    "10,000 rows per condition": (Scenario(rows=10_000), GREEDY),
    "One condition": (Scenario(conditions=1), GREEDY),
    "Average degree 4": (Scenario(degree=4), GREEDY),
    "3 targets per condition": (Scenario(targets_per_condition=3), GREEDY),
    "30 variables, joint search": (Scenario(variables=30), {"approach": "joint", "ebic": 0.5}),
}
LARGE = {
    "1,000,000 rows × 30 variables": Scenario(variables=30, rows=200_000),
    "5,000 rows × 300 variables": Scenario(variables=300),
}


def false_alarms(scenario: Scenario, options: dict, seeds: range) -> tuple[float, float, Counter]:
    """The share of data sets with a warning, the intervals' coverage, and which checks warned."""
    warned, covered, culprits = [], [], Counter[str]()
    for seed in seeds:
        dataset, _, model = simulate(replace(scenario, seed=seed))
        review = run_checks(dataset, fit(dataset, **options))
        warned.append(bool(review.warnings))
        culprits.update(check.key for check in review.warnings)
        true = np.array([model.under(condition)[1] for condition in model.conditions])
        inside = (review.ratios.low <= true / true[0]) & (true / true[0] <= review.ratios.high)
        covered += inside[1:].ravel().tolist()
    return float(np.mean(warned)), float(np.mean(covered)) if covered else np.nan, culprits


def detection(violation: Violation, scenario: Scenario, seeds: range) -> float:
    caught = []
    for seed in seeds:
        dataset, knowledge = plant(violation, replace(scenario, seed=seed))
        approach = "exact" if violation.forbids_edge else "greedy"
        review = run_checks(dataset, fit(dataset, approach=approach, knowledge=knowledge))
        caught.append(any(check.key in violation.checks for check in review.warnings))
    return float(np.mean(caught))


def cost(scenario: Scenario) -> tuple[float, float]:
    """CPU seconds of the checks, and of the fit that they check."""
    dataset = simulate(scenario).dataset
    start = time.process_time()
    result = fit(dataset, approach="joint", ebic=0.5)
    fitted = time.process_time()
    run_checks(dataset, result)
    return time.process_time() - fitted, fitted - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200, help="data sets per row")
    parser.add_argument("--first-seed", type=int, default=10_000)
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.runs)
    print("| Data from the model | Any warning | 95% intervals that hold | Warnings |\n|---|---|---|---|")
    for name, (scenario, options) in CLEAN.items():
        rate, coverage, culprits = false_alarms(scenario, options, seeds)
        print(f"| {name} | {rate:.1%} | {coverage:.1%} | {dict(culprits)} |", flush=True)
    print("\n| Violation | Caught, 1,000 rows per condition | 100 rows |\n|---|---|---|")
    for violation in (*VIOLATIONS.values(), STEADY_HIDDEN_CAUSE):
        many, few = (detection(violation, Scenario(rows=rows), seeds) for rows in (1000, 100))
        print(f"| {violation.description} | {many:.1%} | {few:.1%} |", flush=True)
    print("\n| Data | Checks | ÷ the joint search |\n|---|---|---|")
    for name, scenario in LARGE.items():
        checks, search = cost(scenario)
        print(f"| {name} | {checks:.1f} s | {checks / search:.2f} |")


if __name__ == "__main__":
    main()
