"""A forecast for more data, in words, as a table and as a figure."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gnies_core.data.nouns import counted
from gnies_core.support.result import Support
from gnies_core.wording import count
from gnies_ui.present import palette
from gnies_ui.present.verdict.claims import firm_hits
from gnies_ui.present.verdict.summary import firm_counts

if TYPE_CHECKING:
    from gnies_core.analysis.planning import Forecast

ASSUMPTIONS = (
    "The simulation takes every link and target that is more likely than not as real, with "
    "straight-line effects of the estimated size. It cannot foresee links that are still too weak "
    "to show, so more data often find more than this. Beyond a few thousand rows little is "
    "gained, because the method ignores very weak links."
)
NOTHING_TO_SIMULATE = (
    "No link is more likely than not, so these data cannot say whether more rows would find "
    "anything. To plan for a graph that you expect, simulate it on the Data page with different "
    "numbers of rows."
)
_KINDS = {
    "Firm links": palette.BLUE,
    "Firm directions": palette.GREEN,
    "Firm targets": palette.ORANGE,
}
_ENOUGH = 0.9  # of what the largest experiment gives


def forecast_sentences(forecast: "Forecast", support: Support) -> list[str]:
    """The answer, and then what limits it."""
    links, directions = forecast.links.mean(axis=1), forecast.directions.mean(axis=1)
    claims, now = links + directions, firm_counts(support)
    units, largest = _units(forecast), forecast.multiples[-1]
    if forecast.directions[0].min() > now[1] + max(1, forecast.possible / 4):
        return [
            f"More {units} are unlikely to settle the directions.",
            f"Simulated data of your present size already give {_firm(forecast, 0)}, and yours "
            f"give {_counted(*now)}. So the simulation is too optimistic for your data. "
            "A treatment that acts on one variable alone would help more.",
        ]
    if claims[-1] < max(claims[0], sum(now)) + 1:
        answer = f"More {units} would add little to the links seen so far: {largest} times as many"
        sentences = [f"{answer} would give {_firm(forecast, -1)}."]
    else:
        gains = claims[1:] - claims[0]
        k = 1 + int(np.argmax(gains >= _ENOUGH * gains[-1]))
        multiple = forecast.multiples[k]
        sentences = [
            f"With {multiple} times as many {units} ({multiple * forecast.now:,} in all), "
            f"expect {_firm(forecast, k)}."
        ]
    sentences.append(
        f"Your data give {_counted(*now)}. The simulated system contains "
        f"{count(forecast.possible, 'link')}."
    )
    if forecast.links[0].max() < now[0]:
        sentences.append(
            "At your present size the simulation finds fewer links than your data do, so look at "
            "how its counts grow rather than at the counts themselves."
        )
    if links[-1] - directions[-1] >= 1:
        sentences.append(
            f"Even with {largest} times as many, some directions stay open in the simulation. "
            "Those may need another treatment."
        )
    return sentences


def _units(forecast: "Forecast") -> str:
    return counted(2, forecast.unit).removeprefix("2 ")


def _firm(forecast: "Forecast", k: int) -> str:
    links, directions = round(forecast.links[k].mean()), round(forecast.directions[k].mean())
    return f"about {_counted(links, directions)}"


def _counted(links: int, directions: int) -> str:
    return f"{count(links, 'firm link')} and {count(directions, 'firm direction')}"


def _series(forecast: "Forecast", support: Support) -> list[tuple[str, int, np.ndarray]]:
    now = (*firm_counts(support), len(firm_hits(support)))
    simulated = forecast.links, forecast.directions, forecast.hits
    return list(zip(_KINDS, now, simulated, strict=True))


def forecast_table(forecast: "Forecast", support: Support) -> pd.DataFrame:
    """The mean over the runs, and their range."""
    columns: dict[str, list[object]] = {
        "Data": ["Yours", *(f"Simulated, × {multiple}" for multiple in forecast.multiples)],
        _units(forecast).capitalize(): [forecast.now * m for m in (1, *forecast.multiples)],
    }
    for kind, now, counts in _series(forecast, support):
        columns[kind] = [
            str(now),
            *(
                f"{runs.mean():.3g}" + f" ({runs.min()} to {runs.max()})" * bool(np.ptp(runs))
                for runs in counts
            ),
        ]
    return pd.DataFrame(columns)


def forecast_figure(forecast: "Forecast", support: Support) -> go.Figure:
    sizes, figure = [f"× {multiple}" for multiple in forecast.multiples], go.Figure()
    for kind, now, counts in _series(forecast, support):
        means = counts.mean(axis=1)
        above, below = counts.max(axis=1) - means, means - counts.min(axis=1)
        figure.add_bar(
            x=["Yours", *sizes],
            y=[now, *means],
            name=kind,
            marker_color=_KINDS[kind],
            error_y={"array": [None, *above], "arrayminus": [None, *below], "color": palette.GREY},
        )
    return figure.update_layout(legend={"orientation": "h", "y": 1.02, "yanchor": "bottom"})
