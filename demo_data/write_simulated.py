"""Rewrite the simulated files here: python -m demo_data.write_simulated"""

import numpy as np
import pandas as pd

from gnies_core.examples.catalogue import EXAMPLES, demo_folder, load_example
from gnies_core.graph.edges import list_edges

for name in EXAMPLES.keys() - {"sachs"}:
    dataset, truth = load_example(name)
    labels, digits = dataset.design, "%.1f"
    if labels is None:
        sizes, digits = [len(rows) for rows in dataset.samples], "%.3f"
        labels = pd.DataFrame({"condition": np.repeat(dataset.conditions, sizes)})
        if dataset.replicates:
            labels["animal"] = np.concatenate(dataset.replicates)
    table = labels.join(pd.DataFrame(np.concatenate(dataset.samples), columns=dataset.variables))
    edges = [edge[:2] for edge in list_edges(truth.dag, dataset.variables)]
    graph = pd.DataFrame(edges, columns=["cause", "effect"])
    for stem, rows in ((name, table), (f"{name}_truth", graph)):
        path = demo_folder() / f"{stem}.csv"
        rows.to_csv(path, index=False, float_format=digits, lineterminator="\n")
