"""Predicted against measured changes, as a picture that needs no script."""

from typing import TYPE_CHECKING

from gnies_ui.present.checks.self_test import READING
from gnies_ui.present.palette import BLUE, CATEGORICAL
from gnies_ui.present.responses.canvas import GUIDE, Canvas, Chart, axis_for, fitted, widest

if TYPE_CHECKING:
    import pandas as pd

_LEFT, _TOP, _SIDE, _ROW = 56, 10, 260, 20
_MOST_COLOURS = 6


def self_test_plot(predictions: "pd.DataFrame") -> Chart:
    axis, canvas = axis_for(predictions[["predicted", "observed"]].to_numpy(float)), Canvas()
    right, bottom = _LEFT + _SIDE, _TOP + _SIDE

    def at(measured: float, predicted: float) -> tuple[float, float]:
        return axis.place(measured, _LEFT, right), axis.place(predicted, bottom, _TOP)

    canvas.line([(_LEFT, bottom), (right, _TOP)], GUIDE)
    canvas.line([(_LEFT, _TOP), (_LEFT, bottom), (right, bottom)])
    for value, label in axis.ticks.items():
        x, y = at(value, value)
        canvas.line([(x, bottom), (x, bottom + 4)])
        canvas.text(x, bottom + 14, label)
        canvas.line([(_LEFT - 4, y), (_LEFT, y)])
        canvas.text(_LEFT - 7, y, label, "end")
    canvas.text(_LEFT + _SIDE / 2, bottom + 34, "Measured change (SD)")
    canvas.text(12, _TOP + _SIDE / 2, "Predicted change (SD)", angle=-90)
    groups = list(predictions.groupby("treatment", sort=False))
    names = [fitted(str(name)) for name, _ in groups] if len(groups) <= _MOST_COLOURS else []
    for k, (_, rows) in enumerate(groups):
        look = (CATEGORICAL[k], k) if names else (BLUE, 0)
        for point in zip(rows["observed"], rows["predicted"], strict=True):
            canvas.marker(*at(*point), *look)
        if names:
            canvas.marker(right + 20, _TOP + _ROW * (k + 0.5), *look)
            canvas.text(right + 30, _TOP + _ROW * (k + 0.5), names[k], "start")
    return canvas.chart(right + 36 + widest(names), bottom + 46, READING)
