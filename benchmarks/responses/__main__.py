"""python -m benchmarks.responses [simulated] [outside] [limma] [combinations] [--seeds N]"""

import argparse
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.outside import cases as outside_cases
from benchmarks.responses import baselines, cases
from benchmarks.timing import timed
from gnies_core import Dataset, responses
from gnies_core.changes.combinations import predict_combination
from gnies_core.changes.table import changes_of
from gnies_core.data.scales import rescaled
from gnies_core.data.subsets import design_rows
from gnies_core.data.transforms import transform
from gnies_core.examples.catalogue import load_example
from gnies_core.support.result import FIRM

_KEYS = ["factor", "level", "variable"]
_METHODS = ["`responses`", "t-test, p < 0.05", "t-test, 5% FDR"]
_LARGE = 1.5  # SD


def ours(dataset: Dataset) -> pd.DataFrame:
    table = responses(dataset)
    return table.assign(firm=table.probability >= FIRM)


def judged(method: Callable[[Dataset], pd.DataFrame], made: Iterable[cases.Case]) -> pd.DataFrame:
    """The true responses, each with what the method said."""
    tables = []
    for case in made:
        truth = case.truth.stack().rename_axis(_KEYS).rename("true").reset_index()
        table = truth.merge(method(case.dataset), how="left", on=_KEYS)
        tables.append(table.assign(large=abs(table.true) >= _LARGE * case.sd))
    return pd.concat(tables, ignore_index=True)


def simulated(seeds: range) -> None:
    print("True of firm / large ones firm / intervals that hold / firm in a data set of noise\n")
    _head("Study", *_METHODS)
    for name, make in (cases.STUDIES | cases.HARDER).items():
        real, noise = ([make(seed, shift=shift) for seed in seeds] for shift in (1, 0))
        cells = []
        for method, flags in ((ours, ["firm"]), (baselines.t_tests, ["firm", "corrected"])):
            table, idle = judged(method, real), judged(method, noise)
            sized = table[table.low.notna() & (table.get("scale", "log") == "log")]
            held = ((sized.low <= sized.true) & (sized.true <= sized.high)).mean()
            for flag in flags:
                firm = table[flag].eq(True)
                shares = [(table.true[firm] != 0).mean(), firm[table.large].mean()]
                shares += [held if make is not cases.counts else np.nan]
                shares += [idle[flag].eq(True).sum() / len(seeds)]
                cells.append(" / ".join(f"{share:.2f}" for share in shares).replace("nan", "–"))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def outside(seeds: range) -> None:
    methods = [(ours, "firm"), (baselines.t_tests, "firm"), (baselines.t_tests, "corrected")]
    _head("Data", *_METHODS)
    for size in (10, 100):
        tally = np.zeros((len(methods), 3), int)
        for case in (c for c in outside_cases.screens() if len(c.dataset.variables) == size):
            position = {name: j for j, name in enumerate(case.dataset.variables)}
            for row, (method, flag) in zip(tally, methods, strict=True):
                table = method(case.dataset)
                hit, read = table.level.str[3:].map(position), table.variable.map(position)
                true, firm = case.truth.reach[hit, read][hit != read], table[flag][hit != read]
                row += [(true & firm).sum(), firm.sum(), true.sum()]
        cells = " | ".join(f"{right} of {firm}" for right, firm, _ in tally)
        print(f"| DREAM4, {size} genes: firm ones among the {tally[0, 2]:,} downstream | {cells} |")
    for load in (outside_cases.aimera, outside_cases.dixit):
        name, dataset, targets = load()
        found = []
        for method, flag in methods:
            table = method(dataset).set_index(["level", "variable"]).loc[targets]
            found.append(f"{(table[flag] & (table.change < 0)).sum()} of {len(targets)}")
        print(f"| {name}: own gene firmly lowered | {' | '.join(found)} |")
        shuffled = [_shuffled(dataset, seed) for seed in seeds[:10]]
        firm = [np.mean([method(d)[flag].sum() for d in shuffled]) for method, flag in methods]
        print(f"| {name}, rows shuffled: firm | {' | '.join(f'{x:.1f}' for x in firm)} |")


def _shuffled(dataset: Dataset, seed: int) -> Dataset:
    rows = np.random.default_rng(seed).permutation(np.concatenate(dataset.samples))
    return replace(dataset, samples=np.split(rows, np.cumsum(list(map(len, dataset.samples)))[:-1]))


def limma(seeds: range) -> None:
    titles = ["300 variables", "Largest difference in size", "Rank correlation"]
    titles += ["Ratio of intervals", "Firm, by both, at 5% FDR"]
    _head(*titles, "limma, CPU ms", "`responses`", "also choosing the scales")
    for rows in (3, 6, 50):
        dataset = cases.groups([rows] * 2, seeds[0], noise=cases.own_variances, width=300).dataset
        design = np.column_stack([np.ones(2 * rows), np.repeat([0, 1], rows)])
        theirs, seconds = baselines.limma(np.log(np.concatenate(dataset.samples)), design)
        table = ours(dataset)
        given_logs, choosing = (
            timed(partial(responses, data), 50)[0] for data in (transform(dataset, "log"), dataset)
        )
        logs, found = table.scale == "log", theirs["adj.P.Val"] < 0.05
        width = ((table.high - table.low) / (theirs["CI.R"] - theirs["CI.L"]))[logs].median()
        print(
            f"| 2 × {rows} rows | {abs(table.change - theirs.logFC)[logs].max():.0e} "
            f"| {stats.spearmanr(table.probability, abs(theirs.t))[0]:.3f} | {width:.2f} "
            f"| {table.firm.sum()}, {(table.firm & found).sum()}, {found.sum()} "
            f"| {1000 * seconds:.1f} | {1000 * given_logs:.1f} | {1000 * choosing:.1f} |"
        )


def left_out(dataset: Dataset) -> pd.DataFrame:
    """Each condition with two treatments or more, predicted from all the others. In SD."""
    whole, tables = changes_of(dataset), []
    means = [rescaled(rows, whole.scaling.scales).mean(axis=0) for rows in dataset.samples]
    firsts = np.cumsum([0, *map(len, dataset.samples)])[:-1]
    factors = [factor for factor in whole.terms.factors if not factor.covariate]
    given = [
        {f.name: f.levels[f.codes[row]] for f in factors if f.codes[row] != f.reference}
        for row in firsts
    ]
    for e in (e for e, levels in enumerate(given) if len(levels) > 1):
        kept = [np.arange(len(rows) * (i != e)) for i, rows in enumerate(dataset.samples)]
        rest = replace(
            dataset,
            samples=[rows[own] for rows, own in zip(dataset.samples, kept, strict=True)],
            replicates=dataset.replicates
            and [labels[own] for labels, own in zip(dataset.replicates, kept, strict=True)],
            design=design_rows(dataset, kept),
        )
        table = predict_combination(changes_of(rest, 0, whole.scaling), given[e])
        alone = [means[given.index({name: level})] - means[0] for name, level in given[e].items()]
        table = table.assign(observed=means[e] - means[0], added=np.sum(alone, axis=0))
        tables.append(table.drop(columns=["variable", "scale"]).div(whole.spread, axis=0))
    return pd.concat(tables)


def combinations(seeds: range) -> None:
    few = seeds[:5]
    collections = {
        "aimera (real)": [outside_cases.aimera().dataset],
        "The bench example": [load_example("bench")[0]],
        "genotype-drug": [cases.study("genotype-drug", s).dataset for s in seeds],
        "genotype-drug, an interaction": [
            cases.study("genotype-drug", s, 1, 1).dataset for s in seeds
        ],
        "dose-time": [cases.study("dose-time", s).dataset for s in few],
        "5 drugs, a row each, 3 interactions": [
            cases.all_combinations(5, 1, s, 1, 3).dataset for s in few
        ],
        "4 drugs that saturate together": [cases.saturating_drugs(s) for s in few],
    }
    titles = ["Study", "r", "Error in SD", "Adding single effects", "Predicting no change"]
    _head(*titles, "Observed means in the interval")
    for name, datasets in collections.items():
        table = pd.concat(map(left_out, datasets))
        errors = [
            np.sqrt(((x - table.observed) ** 2).mean()) for x in (table.change, table.added, 0)
        ]
        held = ((table.low <= table.observed) & (table.observed <= table.high)).mean()
        cells = [np.corrcoef(table.change, table.observed)[0, 1], *errors, held]
        print(f"| {name} | {' | '.join(f'{x:.2f}' for x in cells)} |", flush=True)


def _head(*titles: str) -> None:
    print(f"| {' | '.join(titles)} |\n{'|---' * len(titles)}|")


def main() -> None:
    parts = {part.__name__: part for part in (simulated, outside, limma, combinations)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--seeds", type=int, default=50)
    parser.add_argument("--first", type=int, default=3000, help="the first seed")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()!r}")
    for name in options.parts or parts:
        parts[name](range(options.first, options.first + options.seeds))
        print()


if __name__ == "__main__":
    main()
