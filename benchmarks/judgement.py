"""Does "Can I believe it?" warn where the firm arrows are false, and only there?

python -m benchmarks.judgement [KIND ...] [--runs 10] [--rows 500]
"""

import argparse
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import get_args

import numpy as np

from benchmarks.support.cases import Claims, between_pairs, pooled
from benchmarks.timing import print_head, print_row
from gnies_core import Dataset, assess
from gnies_core.analysis.checks import review_support
from gnies_core.simulation.scenario import lab_scenario, simulate
from gnies_core.simulation.worlds import WORLDS
from gnies_ui.present.verdict.judgement import Grade, judge, outcome_of

# Faults that `assess` has no model for. Each changes one condition's rows, which are in SD, with
# the help of three fixed random directions.
Fault = Callable[[np.ndarray, np.ndarray, np.random.Generator], np.ndarray]
FAULTS: dict[str, Fault] = {
    "saturation": lambda rows, ways, rng: np.where(ways[0] > 0, rows.clip(max=0.5), rows),
    "dropout": lambda rows, ways, rng: np.exp(0.7 * rows) * (rng.random(rows.shape) > 0.2),
    "drift": lambda rows, ways, rng: rows + np.linspace(-1, 1, len(rows))[:, None] * ways[0],
    "three cell types": lambda rows, ways, rng: rows + 2 * ways[rng.integers(3, size=len(rows))],
    "three factors": lambda rows, ways, rng: rows + rng.normal(0, 0.5, (len(rows), 3)) @ ways,
}


def draw(kind: str, seed: int, **changes: int) -> tuple[Dataset, np.ndarray]:
    """Data of a world, or of the world "shift" with a fault; and the true arrows."""
    world = kind if kind in WORLDS else "shift"
    dataset, truth, _ = simulate(lab_scenario(world, seed=seed, **changes))
    if kind in FAULTS:
        rng, spread = np.random.default_rng(seed), dataset.samples[0].std(axis=0)
        ways = rng.normal(size=(3, len(spread)))
        samples = [FAULTS[kind](rows / spread, ways, rng) for rows in dataset.samples]
        dataset = replace(dataset, samples=samples)
    return dataset, truth.dag != 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=[*WORLDS, *FAULTS])
    parser.add_argument("--runs", type=int, default=10)
    parser.add_argument("--rows", type=int, default=500)
    parser.add_argument("--first-seed", type=int, default=1000)
    options, grades = parser.parse_args(), get_args(Grade)
    print_head("Data", *grades, "Reasons for doubt", "True firm arrows")
    by_grade: dict[str, list[Claims]] = {grade: [] for grade in grades}
    for kind in options.kinds:
        given, arrows = [], []
        reasons: Counter[str] = Counter()
        for seed in range(options.first_seed, options.first_seed + options.runs):
            dataset, true = draw(kind, seed, rows=options.rows)
            review = review_support(dataset, support := assess(dataset))
            given.append(judge(support, review).grade)
            reasons.update([*(check.key for check in review.warnings), *support.concerns])
            assert review.self_test is not None
            reasons["self-test"] += outcome_of(review.self_test) == "missed"
            arrows.append(between_pairs(support.arrow_probability, true))
            by_grade[given[-1]].append(arrows[-1])
        listed = ", ".join(f"{reason} {n}" for reason, n in (+reasons).most_common())
        print_row(kind, *map(given.count, grades), listed, pooled(arrows).counts)
    print_head("Judgement", "Data sets", "True firm arrows")
    for grade, arrows in by_grade.items():
        print_row(grade, len(arrows), pooled(arrows).counts if arrows else "")


if __name__ == "__main__":
    main()
