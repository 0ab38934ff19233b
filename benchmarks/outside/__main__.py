"""`assess` on other people's data. "3 of 4" is how many firm claims are true, of how many.

python -m benchmarks.outside [COLLECTION ...] [--small] [--each] [--self-test] [--no-baselines]
"""

import argparse
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from sklearn.metrics import average_precision_score, roc_auc_score

from benchmarks.outside.cases import LARGE, WITH_CONSENSUS, WITH_GRAPHS, WITH_TARGETS, Case
from benchmarks.support.baselines import FIRM_Z, ges_arrows, knock_out_z, welch_t
from benchmarks.support.cases import Claims, between_pairs, pooled
from benchmarks.timing import print_head, print_row
from gnies_core import DataError, Support, assess
from gnies_core.analysis.checks import review_support
from gnies_core.support.result import FIRM
from gnies_ui.present.verdict.judgement import judge, outcome_of

_GOOD = 0.8  # the share of a good run's firm arrows that are true


class Run(NamedTuple):
    case: Case
    arrows: Claims
    reach: Claims
    support: Support | None  # None if the data were refused


def run(case: Case, seed: int = 0) -> Run:
    """A refusal makes no claim."""
    arrows = reach = np.zeros(case.arrows.shape)
    support = None
    with suppress(DataError):
        support = assess(case.dataset, seed=seed, knowledge=case.knowledge)
        arrows, reach = support.arrow_probability, np.asarray(support.reach_probability)
    claims = between_pairs(arrows, case.arrows), between_pairs(reach, case.truth.reach)
    return Run(case, *claims, support)


def _baseline(case: Case) -> Claims:
    screen = case.name.startswith("screens")
    drawn = knock_out_z(case.dataset) >= FIRM_Z if screen else ges_arrows(case.dataset)
    return between_pairs(drawn, case.arrows)


def print_arrows(names: list[str], options: argparse.Namespace) -> list[Run]:
    columns = "Runs", "Refused", "Firm arrows", "True arrows", "Firm reach"
    print_head("Collection", *columns, f"GES; for screens, z ≥ {FIRM_Z}")
    runs: list[Run] = []
    baselines: dict[str, Claims] = {}

    def print_runs(title: str, some: list[Run]) -> None:
        arrows, refused = pooled(r.arrows for r in some), sum(r.support is None for r in some)
        plain = pooled(baselines[r.case.name] for r in some).counts if baselines else ""
        reach = pooled(r.reach for r in some).counts
        print_row(title, len(some), refused, arrows.counts, arrows.true.sum(), reach, plain)

    for name in names:
        first = len(runs)
        for case in (WITH_GRAPHS | WITH_CONSENSUS)[name](not options.small):
            runs.append(run(case, options.seed))
            if not options.no_baselines:
                baselines[case.name] = _baseline(case)
            if options.each and name in WITH_GRAPHS:
                print_runs(case.name, runs[-1:])
        print_runs(name, runs[first:])
    if known := [r for r in runs if r.case.name not in WITH_CONSENSUS]:
        print_runs("Pooled, without Sachs", known)
    return runs


def print_screens(runs: list[Run]) -> None:
    """Reach is precision / recall. The area is under the precision-recall curve of the arrows."""
    print_head("Screen", "Firm reach", f"z ≥ {FIRM_Z}", "Area", "Area of z", "Area by chance")
    rows = []
    for case, arrows, reach, _ in runs:
        z = knock_out_z(case.dataset)
        ranked = arrows, between_pairs(z, case.arrows)
        areas = [*(average_precision_score(c.true, c.stated) for c in ranked), arrows.true.mean()]
        rows.append((reach, between_pairs(z >= FIRM_Z, case.truth.reach), areas))
        print_row(case.name, *rows[-1][:2], *(f"{area:.2f}" for area in areas))
    ours, plain, every_area = zip(*rows, strict=True)
    print_row("All", pooled(ours), pooled(plain), *(f"{a:.2f}" for a in np.mean(every_area, 0)))


def print_targets(names: Iterable[str], seed: int) -> None:
    """The baseline is the rank of the known target among the t statistics of its treatment."""
    print_head("Data", "Treatment", "Known target", "Probability", "Other firm ones", "Rank by t")
    for name in names:
        try:
            _, dataset, targets = WITH_TARGETS[name]()
            effects = assess(dataset, seed=seed).direct_effects
        except DataError as error:
            print_row(name, f"Refused: {error}", "", "", "", "")
            continue
        assert effects is not None
        for treatment, variable in targets:
            own = effects[(effects.level == treatment) | (effects.factor == treatment)]
            chances = own.groupby("variable").probability.max().reindex(dataset.variables)
            others, t = np.sum(chances.drop(variable) >= FIRM), welch_t(dataset, treatment)
            rank = f"{np.sum(t >= t[dataset.variables.index(variable)])} of {len(t)}"
            print_row(name, treatment, variable, f"{chances[variable]:.2f}", others, rank)


def print_self_tests(runs: list[Run]) -> None:
    """Do the self-test and the judgement tell the runs with true arrows from the others?"""
    print_head("Run", "Skill", "95% interval", "Firm arrows", "Firm reach")
    groups: dict[str, dict[str, list[Run]]] = {"Self-test": {}, "Judgement": {}}
    scored = []
    for each in runs:
        if each.support is None:
            continue
        review = review_support(each.case.dataset, each.support, each.case.knowledge)
        test = review.self_test
        assert test is not None
        if test.skill is not None:
            skill = f"{test.skill:.2f}", f"{test.low:.2f} to {test.high:.2f}"
            print_row(each.case.name, *skill, each.arrows.counts, each.reach.counts)
            if not np.isnan(each.arrows.precision):
                scored.append((test.skill, each.arrows.precision >= _GOOD))
        groups["Self-test"].setdefault(outcome_of(test), []).append(each)
        groups["Judgement"].setdefault(judge(each.support, review).grade, []).append(each)
    for title, by_answer in groups.items():
        print_head(title, "Runs", "Firm arrows", "Firm reach")
        for answer, some in by_answer.items():
            counts = pooled(r.arrows for r in some).counts, pooled(r.reach for r in some).counts
            print_row(answer, len(some), *counts)
    good = [is_good for _, is_good in scored]
    print(f"\nOf {len(scored)} runs with a skill and a firm arrow, {sum(good)} are good.")
    if 0 < sum(good) < len(good):
        area = roc_auc_score(good, [skill for skill, _ in scored])
        print(f"A good run has more skill than a bad one in {area:.2f} of pairs; chance is 0.50.")


def main() -> None:
    known = [*WITH_GRAPHS, *WITH_CONSENSUS, *WITH_TARGETS]
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("collections", nargs="*", help=f"any of {', '.join(known)} (default: all)")
    add("--small", action="store_true", help=f"skip networks of more than {LARGE} variables")
    add("--each", action="store_true", help="also a row for each network")
    add("--self-test", action="store_true", help="set each run's skill against its precision")
    add("--no-baselines", action="store_true", help="skip GES")
    add("--seed", type=int, default=0)
    options = parser.parse_args()
    chosen = options.collections or known
    if unknown := set(chosen) - set(known):
        parser.error(f"there is no collection {unknown.pop()!r}; use {', '.join(known)}")
    with_graphs = [name for name in chosen if name not in WITH_TARGETS]
    runs = print_arrows(with_graphs, options) if with_graphs else []
    if "screens" in chosen:
        print_screens([r for r in runs if r.case.name.startswith("screens")])
    if with_targets := [name for name in chosen if name in WITH_TARGETS]:
        print_targets(with_targets, options.seed)
    if options.self_test:
        print_self_tests(runs)


if __name__ == "__main__":
    main()
