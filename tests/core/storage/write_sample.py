"""Writes the sample of the newest format: python -m tests.core.storage.write_sample

Only until that format is released. From then on, the sample stands for users' files.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from gnies_core import Knowledge, assess, fit
from gnies_core.reading import Choices, Upload, read
from gnies_core.storage import Analysis, save_analysis
from gnies_core.storage.archive import FORMAT

SAMPLE = Path(__file__).with_name(f"format_{FORMAT}") / "crossed.gnies"


def mice():
    """The drug lowers TNFa, which drives IL-6 and so CXCL1. Males have more IL-10."""
    rng = np.random.default_rng(0)
    cells = [["WT", "KO"], ["vehicle", "drug"], ["F", "M"], range(8)]
    rows = pd.MultiIndex.from_product(cells, names=["Genotype", "Treatment", "Sex", "Mouse"])
    table = rows.to_frame(index=False).assign(Mouse=[f"m{k}" for k in range(len(rows))])
    noise = 0.3 * rng.normal(size=(4, len(table)))
    logs = {"TNFa": noise[0] - (table["Treatment"] == "drug")}
    logs["IL-6"] = logs["TNFa"] + noise[1]
    logs["CXCL1"] = logs["IL-6"] + noise[2]
    logs["IL-10"] = noise[3] + (table["Sex"] == "M")
    return table.assign(**{name: (50 * np.exp(log)).round(1) for name, log in logs.items()})


def main():
    upload = Upload("mice.csv", mice().to_csv(index=False, lineterminator="\n").encode())
    choices = Choices(factors=["Genotype", "Treatment"], covariates=["Sex"], transform="log")
    dataset = read([upload], choices).dataset
    knowledge = Knowledge(hits=[("drug", "TNFa")], blocks=[("KO", "IL-10")])
    analysis = Analysis(
        dataset,
        fit(dataset, knowledge=knowledge),
        title="A crossed study",
        reading=choices.to_json(),
        support=assess(dataset, knowledge=knowledge),
        files=(upload,),
    )
    SAMPLE.parent.mkdir(exist_ok=True)
    save_analysis(analysis, SAMPLE)


if __name__ == "__main__":
    main()
