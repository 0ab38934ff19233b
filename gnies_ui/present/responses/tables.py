"""The responses as a table for people."""

import numpy as np
import pandas as pd

from gnies_core.changes.table import Changes
from gnies_core.support.result import FIRM
from gnies_ui.present.responses.names import Routes, by_response, route_in_words, title_of
from gnies_ui.present.responses.sizes import Size, sizes_of


def response_table(
    changes: Changes, routes: Routes = None, term: int | None = None, firm_only: bool = False
) -> pd.DataFrame:
    """Of one term or of all, each with its clearest response first. Probability is 0 to 1."""
    terms, names = changes.terms.terms, changes.dataset.variables
    sizes, known, t = sizes_of(changes), by_response(routes), changes.estimates.t
    rows = []
    for k in range(len(terms)) if term is None else [term]:
        order = np.lexsort([-abs(t[k]), -changes.probability[k].round(2)])
        title = title_of(terms[k], terms)
        for j in order[changes.probability[k, order] >= FIRM * firm_only].tolist():
            kind = "fold" if sizes.fold[k, j] else changes.scaling.kinds[j]
            size = Size(sizes.change[k, j], sizes.low[k, j], sizes.high[k, j], kind)
            change = size.comparison if size.change else "none"
            rows.append(
                (
                    title,
                    names[j],
                    change if np.isfinite(size.change) else "cannot be told",
                    size.interval if size.low < size.high else "",
                    changes.probability[k, j],
                    route_in_words(known.get((terms[k].factor, terms[k].level, names[j]))),
                )
            )
    columns = ["Comparison", "Variable", "Change", "95% interval", "Probability", "Route"]
    unwanted = ["Comparison"] * (term is not None) + ["Route"] * (routes is None)
    return pd.DataFrame(rows, columns=columns).drop(columns=unwanted)
