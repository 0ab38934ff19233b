"""Combinations of treatments: which can be chosen, and what is predicted of one."""

from collections import Counter
from contextlib import suppress
from itertools import combinations, islice

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gnies_core.changes.combinations import was_run
from gnies_core.changes.table import Changes
from gnies_core.data.factors import NOT_GIVEN
from gnies_core.errors import DataError
from gnies_core.wording import count, join, quote
from gnies_ui.present.verdict.predictions import SIZES, prediction_figure, size_of

Treatment = tuple[str, str]  # a factor and one of its levels

_MOST_TRIED, _MOST_NAMED = 200, 4


def treatments_of(changes: Changes) -> dict[str, Treatment]:
    """By label: the level alone where that says enough, as ``KO`` does and ``10`` does not."""
    found = [
        (factor.name, level, factor.values is None and level.casefold() not in ("yes", "true", "+"))
        for factor in changes.terms.factors
        if not factor.covariate
        for k, level in enumerate(factor.levels)
        if k != factor.reference and level != NOT_GIVEN
    ]
    uses = Counter(level for _, level, _ in found)
    return {
        level if is_name and uses[level] == 1 else f"{factor} = {level}": (factor, level)
        for factor, level, is_name in found
    }


def combination_of(changes: Changes, treatments: list[Treatment]) -> dict[str, list[str]]:
    combination: dict[str, list[str]] = {}
    for name, level in treatments:
        combination.setdefault(name, []).append(level)
    for factor in changes.terms.factors:
        if factor.values is not None and len(combination.get(factor.name, ())) > 1:
            raise DataError(f"{quote(factor.name)} can have only one value. Remove the others.")
    return combination


def first_not_run(changes: Changes, options: dict[str, Treatment]) -> list[str]:
    """The labels of a pair that no row had, of two factors if there is one; or else any pair."""
    pairs = list(islice(combinations(options, 2), _MOST_TRIED))
    pairs.sort(key=lambda pair: options[pair[0]][0] == options[pair[1]][0])
    for pair in pairs:
        with suppress(DataError):
            if not was_run(changes, combination_of(changes, [options[label] for label in pair])):
                return list(pair)
    return list(pairs[0] if pairs else options)


def sentences(labels: list[str], prediction: pd.DataFrame, run: bool) -> list[str]:
    """The prediction, and then what it rests on."""
    clear = prediction[(prediction["low"] > 0) | (prediction["high"] < 0)].to_dict("records")
    moves = join(f"{row['variable']} {size_of(row).comparison}" for row in clear[:_MOST_NAMED])
    expected = f"expect {moves} than in the control." if clear else "no clear change is predicted."
    if more := len(clear[_MOST_NAMED:]):
        expected += f" Clear changes are predicted for {count(more, 'more variable')}."
    basis = (
        "You have run this combination, so the prediction rests on its rows too."
        if run
        else "You have not run this combination. The prediction puts together the effects of its "
        "parts, so it cannot foresee a synergy, or that one treatment cancels another. The "
        "intervals are wider for that reason, and can still be too narrow."
    )
    return [f"With {join(labels)}, {expected}", basis]


def figure(changes: Changes, prediction: pd.DataFrame) -> go.Figure:
    """In fold changes if all variables have them."""
    if (prediction["scale"] == "log").all():
        return prediction_figure(prediction, folds=True)
    spread = np.where(changes.spread > 0, changes.spread, np.nan)[prediction.index]
    return prediction_figure(prediction.assign(**{s: prediction[s] / spread for s in SIZES}))
