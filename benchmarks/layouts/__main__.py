"""python -m benchmarks.layouts [--first SEED] [--cases N] [--faults]"""

import argparse
from collections import Counter, defaultdict

from benchmarks.layouts.files import PLAIN
from benchmarks.layouts.judging import (
    ASKED,
    RIGHT,
    VERDICTS,
    draw_case,
    fault_of,
    judge,
    plain_reading,
)


def main() -> None:
    parser = argparse.ArgumentParser(description="Read generated studies, and count the outcomes.")
    parser.add_argument("--first", type=int, default=300_000, help="the first seed")
    parser.add_argument("--cases", type=int, default=1000)
    parser.add_argument("--faults", action="store_true", help="list each case that went wrong")
    parser.add_argument("--questions", action="store_true", help="list each that asked")
    options = parser.parse_args()
    tally: dict[str, Counter[str]] = defaultdict(Counter)
    for seed in range(options.first, options.first + options.cases):
        case = draw_case(seed)
        found = judge(case)
        groups = ["all", *["plain tables"] * (case.layout in PLAIN)]
        for group in (*groups, f"layout: {case.layout}", f"study: {case.study.kind}"):
            tally[group].update(["cases", found.verdict, *["unasked"] * (not found.questions)])
            tally[group]["baseline"] += not fault_of(plain_reading(case.study), case.study)
        is_faulty = found.verdict not in (RIGHT, ASKED)
        if (options.faults and is_faulty) or (options.questions and found.questions):
            print(seed, case.study.kind, case.layout, *found, list(case.study.table), sep=" | ")
    print("| | Cases |", " | ".join(VERDICTS), "| no question | baseline: right |")
    print("|---" * (len(VERDICTS) + 4) + "|")
    for group, own in sorted(tally.items(), key=lambda pair: (":" in pair[0], pair[0])):
        shares = (f"{own[key] / own['cases']:.1%}" for key in (*VERDICTS, "unasked", "baseline"))
        print(f"| {group} | {own['cases']} |", " | ".join(shares), "|")


if __name__ == "__main__":
    main()
