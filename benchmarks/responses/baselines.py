"""What a scientist would do without us. limma is run as a black box, through Rscript."""

import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from gnies_core import Dataset
from gnies_core.data.factors import factors_of

_LIMMA = """
suppressMessages(library(limma))
y <- t(as.matrix(read.csv("y.csv"))); x <- as.matrix(read.csv("x.csv"))
run <- function() topTable(eBayes(lmFit(y, x)), 2, Inf, sort.by = "none", confint = TRUE)
write.csv(run(), "out.csv")
cat(median(replicate(9, system.time(for (i in 1:20) run())[["user.self"]])) / 20)
"""


def t_tests(dataset: Dataset) -> pd.DataFrame:
    """Welch's test of each level against its reference, on logarithms where there are any.

    ``firm`` is p < 0.05, and ``corrected`` a false discovery rate of 5%.
    """
    values = np.concatenate(dataset.samples)
    values = np.log(values) if np.nanmin(values) > 0 else values
    tables = []
    for factor in factors_of(dataset):
        control = _summary(values[factor.codes == factor.reference])
        for code in set(range(len(factor.levels))) - {factor.reference}:
            own = _summary(values[factor.codes == code])
            with np.errstate(all="ignore"):
                if own[2].max() == 1:  # a lone row is judged by the spread of the control
                    own[1], own[2] = control[1] * control[2], control[2]
                change, variance = own[0] - control[0], own[1] + control[1]
                freedom = variance**2 / sum(side[1] ** 2 / (side[2] - 1) for side in (own, control))
                p = 2 * stats.t.sf(abs(change) / np.sqrt(variance), freedom)
            margin = stats.t.ppf(0.975, freedom) * np.sqrt(variance)
            columns = {"factor": factor.name, "level": factor.levels[code], "change": change}
            columns |= {
                "low": change - margin,
                "high": change + margin,
                "p": np.nan_to_num(p, nan=1),
            }
            tables.append(pd.DataFrame({**columns, "variable": dataset.variables}))
    table = pd.concat(tables, ignore_index=True)
    return table.assign(
        firm=table.p < 0.05, corrected=stats.false_discovery_control(table.p) < 0.05
    )


def limma(values: np.ndarray, design: np.ndarray) -> tuple[pd.DataFrame, float]:
    """Its table for the design's second column, and the CPU seconds that one such table takes."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pd.DataFrame(values).to_csv(folder / "y.csv", index=False)
        pd.DataFrame(design).to_csv(folder / "x.csv", index=False)
        (folder / "run.R").write_text(_LIMMA)
        done = subprocess.run(["Rscript", "run.R"], cwd=folder, capture_output=True, check=True)
        return pd.read_csv(folder / "out.csv"), float(done.stdout)


def _summary(rows: np.ndarray) -> list[np.ndarray]:
    """The mean, its variance, and the number of values."""
    known = np.isfinite(rows).sum(axis=0)
    with warnings.catch_warnings(action="ignore"):
        return [np.nanmean(rows, axis=0), np.nanvar(rows, axis=0, ddof=1) / known, known]
