"""Axes and marks as SVG, so that a plot for a paper needs neither a browser nor a network."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from gnies_ui.present.pictures.placement.labels import (
    printable,
    shortened,
    shortened_apart,
    text_width,
)
from gnies_ui.present.pictures.png import png_of

INK, GUIDE = "#1A1D23", "#B9C0C7"
SIZE = 13
_MARKERS = (  # around (0, 0), with about the area of a circle of radius 1
    "M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0",
    "M-.9-.9h1.8v1.8h-1.8z",
    "M0-1.3L1.2 .9H-1.2z",
    "M0-1.25L1.25 0L0 1.25L-1.25 0z",
    "M0 1.3L1.2-.9H-1.2z",
    "M-1.3 0L.9 1.2V-1.2z",
)


class Chart(NamedTuple):
    svg: str
    caption: str
    width: float
    height: float

    def png(self) -> bytes:
        return png_of(self.svg, self.width, self.height)


class Axis(NamedTuple):
    """``low``, ``high`` and the ticks are on the scale of the plot, such as logarithms."""

    low: float
    high: float
    ticks: dict[float, str]

    def place(self, value: float, start: float, end: float) -> float:
        return start + (end - start) * (value - self.low) / (self.high - self.low)


def axis_for(values: np.ndarray, kind: str = "none", cofactor: float = 1.0) -> Axis:
    """``values`` are on the scale ``kind``; the ticks are labelled in the original units."""
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    pad = 0.06 * (high - low) if high - low > 1e-9 * abs(high) else 0.1 * abs(high) or 0.5
    low, high = low - pad, high + pad
    if kind == "none" or max(-low, high) > 300:
        return Axis(low, high, {tick: _label(tick) for tick in _even_ticks(low, high)})

    def forth(x: float) -> float:
        return math.log(x) if kind == "log" else math.asinh(x / cofactor)

    ends = [math.exp(x) if kind == "log" else cofactor * math.sinh(x) for x in (low, high)]
    ticks = _even_ticks(*ends)
    if high - low > 1.8:
        least = ends[0] if kind == "log" else cofactor
        powers = range(
            math.floor(math.log10(least)), math.ceil(math.log10(max(map(abs, ends)))) + 1
        )
        for steps, stride in (((1, 2, 5), 1), ((1, 3), 1), ((1,), 1), ((1,), len(powers) // 7 + 1)):
            ticks = [step * 10.0**power for power in powers[::stride] for step in steps]
            ticks = [tick for tick in ticks if tick >= least * 0.99]
            ticks += [] if kind == "log" else [0.0, *(-tick for tick in ticks)]
            ticks = [tick for tick in ticks if ends[0] <= tick <= ends[1]]
            if len(ticks) <= 7:
                break
    return Axis(low, high, {forth(tick): _label(tick) for tick in ticks})


def fitted(text: str, longest: int = 28) -> str:
    return shortened(printable(text), longest)


def fitted_apart(texts: Iterable[str], longest: int = 28) -> list[str]:
    return shortened_apart([printable(text) for text in texts], longest)


def widest(texts: Iterable[str], size: float = SIZE) -> float:
    return max((text_width(text, size) for text in texts), default=0)


class Canvas:
    def __init__(self) -> None:
        self.parts: list[str] = []

    def line(
        self, points: Sequence[tuple[float, float]], colour: str = INK, width: float = 1.0
    ) -> None:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        self.parts.append(
            f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width:g}"/>'
        )

    def marker(
        self,
        x: float,
        y: float,
        colour: str,
        shape: int = 0,
        radius: float = 3.2,
        opacity: float = 0.75,
        hollow: bool = False,
    ) -> None:
        paint = f'fill="{colour}"'
        if hollow:
            paint = f'fill="#FFFFFF" stroke="{colour}" stroke-width="{1.3 / radius:.2f}"'
        self.parts.append(
            f'<path transform="translate({x:.1f} {y:.1f}) scale({radius:g})" '
            f'd="{_MARKERS[shape % len(_MARKERS)]}" {paint} opacity="{opacity:g}"/>'
        )

    def text(self, x: float, y: float, text: str, anchor: str = "middle", angle: int = 0) -> None:
        """``y`` is the middle of the line."""
        self.parts.append(
            f'<text transform="translate({x:.1f} {y:.1f}) rotate({angle})" y="{0.35 * SIZE:.1f}" '
            f'text-anchor="{anchor}">{escape(printable(text))}</text>'
        )

    def chart(self, width: float, height: float, caption: str) -> Chart:
        width, height = math.ceil(width), math.ceil(height)
        size = f'width="{width}" height="{height}"'
        head = (
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}" '
            f'role="img" aria-label="{escape(printable(caption))}" fill="{INK}" '
            f'font-family="Helvetica, Arial, sans-serif" font-size="{SIZE}">'
        )
        svg = "\n".join([head, f'<rect {size} fill="#FFFFFF"/>', *self.parts, "</svg>\n"])
        return Chart(svg, caption, width, height)


def _even_ticks(low: float, high: float) -> list[float]:
    power = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(power * m for m in (1, 2, 5, 10) if (high - low) / (power * m) <= 6.5)
    return [i * step for i in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _label(value: float) -> str:
    text = f"{value:,.10g}" if not value or 1e-4 <= abs(value) < 1e7 else f"{value:.6g}"
    return text.replace("-", "−")
