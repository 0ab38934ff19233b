"""The plots that go into a paper: one variable by group, dose or time, and a forest of changes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gnies_core.arguments import Variable, index_of
from gnies_core.changes.strata import sums
from gnies_core.changes.table import Changes
from gnies_core.data.design import distinct_rows, log_doses
from gnies_core.data.factors import Factor
from gnies_core.data.scales import Scale, rescaled
from gnies_core.support.result import FIRM
from gnies_core.wording import count
from gnies_ui.present.palette import BLUE, CATEGORICAL, GREY
from gnies_ui.present.responses.canvas import (
    GUIDE,
    INK,
    Axis,
    Canvas,
    Chart,
    axis_for,
    fitted,
    fitted_apart,
    widest,
)
from gnies_ui.present.responses.names import title_of
from gnies_ui.present.responses.sentences import unit_of
from gnies_ui.present.responses.sizes import sizes_of

_MOST_GROUPS, _MOST_COLOURS, _MOST_VARIABLES = 24, 6, 30
_MOST_POINTS, _MOST_SCATTERED = 120, 1500  # drawn in one group; against a continuous factor
_MANY_CELLS = 20  # in a sample, from which its mean is drawn instead
_MOST_PAIRS = 40  # donors whose points are joined
_FAR = 30  # SD, beyond which a straight axis would hide all smaller changes
_TOP, _HEIGHT, _ROW = 14, 240, 21


class _Points(NamedTuple):
    values: np.ndarray  # on the scale of the analysis
    rows: np.ndarray  # a row of the design for each
    noun: str


def variable_plot(changes: Changes, variable: Variable, factor: str | None = None) -> Chart:
    """Against ``factor``, or the one that changed it most; a second factor gives the colours.

    Doses and times make curves, and the name of an interaction joins the means of its groups.
    """
    j = index_of(variable, changes.dataset.variables)
    across, colours, joined = _factors_for(changes, j, factor)
    points = _points(changes, j, [across, colours])
    vertical = axis_for(points.values, *_scale(changes, j))
    series = across.values is not None and len(across.values) > 2 and across.values[-1] < np.inf
    numbers = series or across.continuous
    places, horizontal = _by_value(across) if numbers else _by_level(changes, j, across)
    hues = len(colours.levels)
    width = 360.0 if numbers else max(len(horizontal.ticks) * max(30 * hues + 16, 56), 200)
    width = min(width, 760)
    canvas, left = Canvas(), 42 + widest(vertical.ticks.values())
    name = changes.dataset.variables[j]
    bottom = _axes(canvas, left, width, horizontal, vertical, across.name, name)

    def at(x: float, y: float, aside: float = 0) -> tuple[float, float]:
        return (
            horizontal.place(x, left, left + width) + aside,
            vertical.place(y, _TOP + _HEIGHT, _TOP),
        )

    room = 9.0 if numbers else min(width / len(horizontal.ticks) * 0.8 / hues, 34)
    thinned = with_lines = False
    for hue in range(hues):
        own = colours.codes[points.rows] == hue
        own &= np.isfinite(places[across.codes[points.rows]])
        x, y = places[across.codes[points.rows[own]]], points.values[own]
        if across.continuous:
            thinned |= _scatter(canvas, at, x, y, hue)
        else:
            aside = (hue - (hues - 1) / 2) * room
            donors = None if changes.donors is None else changes.donors[points.rows[own]]
            paired = not (numbers or joined) and _pairs(canvas, at, x, y, donors, aside)
            with_lines |= paired
            thinned |= _groups(canvas, at, x, y, hue, aside, room, numbers or joined, not paired)
    right = left + width + 16
    if hues > 1:
        right += _legend(canvas, right, colours)
    by = f" by {across.name}" + f" and {colours.name}" * (hues > 1) if across.name else ""
    caption = f"{name}{by}. Each point is {points.noun}"
    caption += ", and only some are drawn. " if thinned else ". "
    caption += "Lines are straight fits" if across.continuous else "Bars show the mean and the SD"
    kind = changes.scaling.kinds[j]
    caption += {"log": ", on a logarithmic scale.", "arcsinh": ", on an arcsinh scale."}.get(
        kind, "."
    )
    if with_lines:
        caption += f" Grey lines join the values of one {unit_of(changes)}."
    if not numbers and len(horizontal.ticks) < len(across.levels):
        caption += f" Of {len(across.levels):,} groups, those that differ most are shown."
    return canvas.chart(right, bottom, caption)


def forest_plot(changes: Changes, term: int) -> Chart:
    """The changes that one term made, with their intervals."""
    sizes = sizes_of(changes, [term])
    ends, firm = np.vstack(sizes[:3]), changes.probability[term] >= FIRM
    shown = np.flatnonzero(np.isfinite(ends).all(axis=0) & (ends[1] < ends[2]))
    total = len(shown)
    shown = shown[np.argsort(-abs(changes.estimates.t[term, shown]))[:_MOST_VARIABLES]]
    folds = bool(sizes.fold[0, shown].all())
    if not folds:
        units = np.where(changes.spread > 0, changes.spread, changes.estimates.error[term])
        ends = changes.estimates.of([term]).bounds()[:, 0] / np.where(units > 0, units, 1)
    shown = shown[np.argsort(ends[0, shown])]
    kind = "log" if folds else "arcsinh" if (abs(ends[:, shown]) > _FAR).any() else "none"
    ends = np.arcsinh(ends) if kind == "arcsinh" else ends
    axis = axis_for(np.append(ends[:, shown], [-0.1, 0.1]), kind)
    names = fitted_apart(changes.dataset.variables[j] for j in shown)
    title = title_of(changes.terms.terms[term], changes.terms.terms)
    short = " vs ".join(fitted_apart(title.split(" vs ")))
    label = f"{short}: {'fold change' if folds else 'change in SD'}"
    canvas, left, width = Canvas(), 22 + widest(names), max(320, widest([label]))
    bottom = _TOP + _ROW * max(len(shown), 1)
    zero = axis.place(0, left, left + width)
    canvas.line([(zero, _TOP - 4), (zero, bottom)], GUIDE)
    for row, (j, name) in enumerate(zip(shown, names, strict=True)):
        middle, low, high = (axis.place(x, left, left + width) for x in ends[:, j])
        y, colour = _TOP + _ROW * (row + 0.4), BLUE if firm[j] else GREY
        canvas.text(left - 10, y, name, "end")
        canvas.line([(low, y), (high, y)], colour, 1.8)
        canvas.marker(middle, y, colour, radius=4, opacity=1, hollow=not firm[j])
    height = _bottom_axis(canvas, left, width, bottom, axis, label)
    caption = (
        f"{title}: the {'fold change' if folds else 'change'} of each variable"
        f"{'' if folds else ', in SD within groups'}, with its 95% interval. "
        "Filled points are firm."
    )
    if total > len(shown):
        caption += f" These are the {len(shown)} clearest of {count(total, 'variable')}."
    return canvas.chart(left + width + 24, height, caption)


def _factors_for(changes: Changes, j: int, chosen: str | None) -> tuple[Factor, Factor, bool]:
    """The factor along the bottom, the one in colour, and whether they are shown as crossed."""
    terms, factors = changes.terms.terms, {factor.name: factor for factor in changes.terms.factors}
    single = Factor("", [""], np.zeros(len(changes.terms.cell_of_row), np.intp), 0)
    if not factors:
        return single, single, False
    weight = dict.fromkeys(factors, 0.0)
    clearness = abs(changes.estimates.t[:, j]) * changes.probability[:, j]
    for term, clear in zip(terms, clearness, strict=True):
        weight[term.factor] = max(weight.get(term.factor, 0), clear)
    chosen = chosen if chosen in weight else max(weight, key=weight.__getitem__)
    pairs = {t.factor: [terms[k].factor for k in t.parts] for t in terms if t.parts}
    if chosen in pairs:
        across, colours = sorted(
            (factors[name] for name in pairs[chosen]), key=lambda f: len(f.levels)
        )[::-1]
        return across, colours if len(colours.levels) <= _MOST_COLOURS else single, True
    for name, pair in pairs.items():
        for part in pair if chosen in pair else ():
            weight[part] += 10 * weight[name]
    across = factors[chosen]
    others = [
        factor
        for factor in factors.values()
        if factor is not across
        and len(factor.levels) <= _MOST_COLOURS
        and (not factor.covariate or weight[factor.name] > 2)
    ]
    colours = max(others, key=lambda f: (not f.covariate, weight[f.name]), default=single)
    return across, colours, False


def _scale(changes: Changes, j: int) -> Scale:
    """With the user's own transform, so that the ticks are in the units that were measured."""
    name = changes.dataset.variables[j]
    done = [each for each in changes.dataset.transforms if name in each.variables]
    if len(done) + (changes.scaling.scales[j].kind != "none") > 1:
        return changes.scaling.scales[j]
    return Scale(done[0].kind, done[0].cofactor or 1.0) if done else changes.scaling.scales[j]


def _points(changes: Changes, j: int, factors: list[Factor]) -> _Points:
    column = np.concatenate([rows[:, [j]] for rows in changes.dataset.samples])
    values = rescaled(column, [changes.scaling.scales[j]])[:, 0]
    rows = np.flatnonzero(np.isfinite(values))
    regression = changes.regression
    if changes.donors is not None and regression and not regression.unreplicated and len(rows):
        treatment = regression.cells.treatment[regression.cells.of_row]
        codes = [changes.donors, treatment, *(factor.codes for factor in factors)]
        first, sample = distinct_rows([each[rows] for each in codes], len(rows))
        sizes = np.bincount(sample)
        if np.median(sizes) >= _MANY_CELLS or changes.dataset.technical_repeats:
            noun = f"the mean of one {unit_of(changes)}"
            return _Points(sums(values[rows], sample) / sizes, rows[first], noun)
    return _Points(values[rows], rows, f"one {changes.dataset.row_noun}")


def _by_value(factor: Factor) -> tuple[np.ndarray, Axis]:
    """Where each level stands. On a logarithmic axis, a dose of 0 stands one step to the left."""
    values = np.asarray(factor.values)
    logs = None if factor.covariate else log_doses(values)
    places = values if logs is None else logs
    axis = axis_for(places, "none" if logs is None else "log")
    if factor.continuous:
        if logs is not None and values[0] == 0:
            ticks = {x: text for x, text in axis.ticks.items() if x > logs[:2].mean()}
            axis = axis._replace(ticks={logs[0]: "0", **ticks})
        return places, axis
    ticks, last, pad = {}, -np.inf, 0.04 * (axis.high - axis.low)
    for place, level in zip(places.tolist(), factor.levels, strict=True):
        if place - last > pad:
            ticks[last := place] = level
    return places, Axis(axis.low - pad, axis.high + pad, ticks)


def _by_level(changes: Changes, j: int, factor: Factor) -> tuple[np.ndarray, Axis]:
    shown = np.arange(len(factor.levels))
    if len(shown) > _MOST_GROUPS:
        own = zip(changes.terms.terms, abs(changes.estimates.t[:, j]), strict=True)
        clearness = {term.level: t for term, t in own if term.factor == factor.name}
        order = np.argsort(
            [-clearness.get(level, np.inf) for level in factor.levels], kind="stable"
        )
        shown = np.sort(order[:_MOST_GROUPS])
    places = np.full(len(factor.levels), np.nan)
    places[shown] = np.arange(len(shown))
    ticks = {float(i): text for i, text in enumerate(fitted_apart(factor.levels[k] for k in shown))}
    return places, Axis(-0.55, len(shown) - 0.45, ticks)


def _groups(
    canvas: Canvas,
    at: Callable[..., tuple[float, float]],
    x: np.ndarray,
    y: np.ndarray,
    hue: int,
    aside: float,
    room: float,
    joined: bool,
    jittered: bool,
) -> bool:
    """Points with their mean and SD. Returns whether some points were left out."""
    groups = [(place, y[x == place]) for place in np.unique(x)]
    if joined:
        means = [at(place, values.mean(), aside) for place, values in groups]
        canvas.line(means, CATEGORICAL[hue], 1.8)
    for place, values in groups:
        some = _some(np.sort(values), _MOST_POINTS)
        # The golden ratio keeps points of similar height apart, and always in the same way.
        offsets = ((np.arange(len(some)) * 0.618 + 0.5) % 1 - 0.5) * room * 0.7 * jittered
        look = (3.2, 0.75) if len(some) <= 40 else (1.9, 0.5)
        for value, offset in zip(some, offsets, strict=True):
            canvas.marker(*at(place, value, aside + offset), CATEGORICAL[hue], hue, *look)
        if len(values) > 1:
            mean, sd, half = values.mean(), values.std(ddof=1), max(room * 0.42, 5)
            canvas.line([at(place, mean, aside + side) for side in (-half, half)], INK, 1.8)
            ends = [at(place, mean + side, aside) for side in (-sd, sd)]
            canvas.line([(u, min(max(v, _TOP), _TOP + _HEIGHT)) for u, v in ends], INK, 1.1)
    return any(len(values) > _MOST_POINTS for _, values in groups)


def _pairs(
    canvas: Canvas,
    at: Callable[..., tuple[float, float]],
    x: np.ndarray,
    y: np.ndarray,
    donors: np.ndarray | None,
    aside: float,
) -> bool:
    """Joins each donor's points, if it has one in each of several groups. Returns whether."""
    if donors is None or len(set(zip(donors, x, strict=True))) < len(x):
        return False
    each = [np.flatnonzero(donors == donor) for donor in np.unique(donors)[: _MOST_PAIRS + 1]]
    if len(each) > _MOST_PAIRS or len(each) == len(x):
        return False
    for own in each:
        canvas.line([at(x[i], y[i], aside) for i in own[np.argsort(x[own])]], GUIDE, 0.8)
    return True


def _scatter(
    canvas: Canvas, at: Callable[..., tuple[float, float]], x: np.ndarray, y: np.ndarray, hue: int
) -> bool:
    some = _some(np.arange(len(x)), _MOST_SCATTERED)
    look = (3.2, 0.75) if len(some) <= 150 else (1.9, 0.5)
    for i in some:
        canvas.marker(*at(x[i], y[i]), CATEGORICAL[hue], hue, *look)
    if len(x) > 2 and np.ptp(x) > 0:
        fit = np.polynomial.Polynomial.fit(x, y, 1)
        canvas.line([at(end, fit(end)) for end in (x.min(), x.max())], CATEGORICAL[hue], 1.8)
    return len(some) < len(x)


def _some(values: np.ndarray, most: int) -> np.ndarray:
    """Evenly spaced, with the first and the last."""
    return values[np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int)]


def _axes(
    canvas: Canvas, left: float, width: float, x: Axis, y: Axis, x_name: str, y_name: str
) -> float:
    """Returns the height of the chart."""
    bottom = _TOP + _HEIGHT
    canvas.line([(left, _TOP), (left, bottom)])
    for value, label in y.ticks.items():
        height = y.place(value, bottom, _TOP)
        canvas.line([(left - 5, height), (left, height)])
        canvas.text(left - 8, height, label, "end")
    canvas.text(16, _TOP + _HEIGHT / 2, fitted(y_name, 36), angle=-90)
    return _bottom_axis(canvas, left, width, bottom, x, fitted(x_name, 36))


def _bottom_axis(
    canvas: Canvas, left: float, width: float, bottom: float, axis: Axis, name: str
) -> float:
    places = [axis.place(value, left, left + width) for value in axis.ticks]
    longest = widest(axis.ticks.values())
    crowded = longest + 4 > np.diff(sorted(places)).min(initial=width)
    slanted = crowded and 0.72 * longest < min(places)  # else the first label would be cut off
    canvas.line([(left, bottom), (left + width, bottom)])
    for x, label in zip(places, axis.ticks.values(), strict=True):
        canvas.line([(x, bottom), (x, bottom + 5)])
        if crowded:
            canvas.text(x, bottom + 11, label, "end", -45 if slanted else -90)
        else:
            canvas.text(x, bottom + 16, label)
    below = bottom + (28 + longest * (0.72 if slanted else 1) if crowded else 38)
    canvas.text(left + width / 2, below, name)
    return below + 16


def _legend(canvas: Canvas, left: float, factor: Factor) -> float:
    """Returns its width."""
    labels = [fitted(factor.name), *fitted_apart(factor.levels)]
    canvas.text(left, _TOP + 6, labels[0], "start")
    for hue, label in enumerate(labels[1:]):
        y = _TOP + 6 + 20 * (hue + 1)
        canvas.marker(left + 5, y, CATEGORICAL[hue], hue, 4, 1)
        canvas.text(left + 16, y, label, "start")
    return widest(labels) + 26
